//! Compiles every contract once for the whole run.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use ethers::abi::Abi;
use ethers::utils::hex;
use stipulac_solc::{Settings, Solc};

pub struct Artifact {
    pub abi: Abi,
    pub code: Vec<u8>,
    /// An agreement's states, in the order of its enum.
    pub states: Vec<String>,
}

pub fn agreement(name: &str) -> &'static Artifact {
    static BUILT: LazyLock<HashMap<String, Artifact>> = LazyLock::new(build_agreements);
    &BUILT[name]
}

pub fn mock(name: &str) -> &'static Artifact {
    static BUILT: LazyLock<HashMap<String, Artifact>> = LazyLock::new(build_mocks);
    &BUILT[name]
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|file| file.extension() == Some(extension.as_ref())).collect()
}

fn build_agreements() -> HashMap<String, Artifact> {
    let sources = [files("examples", "stipula"), files("tests/anvil/contracts", "stipula")].concat();
    let out = tempfile::tempdir().unwrap();
    let mut build = Command::new(env!("CARGO_BIN_EXE_stipulac"));
    build.args(["build", "--target", "solidity", "--emit", "abi,bin", "-o"]).arg(out.path()).args(&sources);
    let built = build.output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));

    let artifact = |source: &PathBuf| {
        let name = source.file_stem().unwrap().to_str().unwrap();
        let emitted = |extension| fs::read_to_string(out.path().join(name).with_extension(extension)).unwrap();
        let abi = serde_json::from_str(&emitted("abi")).unwrap();
        let code = hex::decode(emitted("bin").trim()).unwrap();
        (name.into(), Artifact { abi, code, states: states(&fs::read_to_string(source).unwrap()) })
    };
    sources.iter().map(artifact).collect()
}

/// The states of a source, in order of first mention.
fn states(source: &str) -> Vec<String> {
    let mut states = Vec::new();
    for rest in source.lines().flat_map(|line| line.split("//").next().unwrap().split('@').skip(1)) {
        let state = rest.chars().take_while(|letter| letter.is_alphanumeric()).collect();
        if !states.contains(&state) {
            states.push(state);
        }
    }
    states
}

fn build_mocks() -> HashMap<String, Artifact> {
    let files = [files("runtime-sol/test/mocks", "sol"), files("runtime-sol/automation", "sol")].concat();
    let texts: Vec<_> = files.iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    let sources: Vec<_> = files.iter().zip(&texts).map(|(file, text)| (file.to_str().unwrap(), &**text)).collect();
    let compiled = Solc::find().unwrap().compile(&sources, &Settings { via_ir: false, ..Settings::default() }).unwrap();
    let artifacts = compiled.contracts.into_iter().map(|mock| {
        let abi = serde_json::from_value(mock.abi).unwrap();
        (mock.name, Artifact { abi, code: mock.creation_code, states: Vec::new() })
    });
    artifacts.collect()
}
