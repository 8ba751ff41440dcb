//! Finds a Solidity compiler, native or `solcjs`, and runs it through its standard JSON interface.
//!
//! Internal to stipulac: nothing here is a stable API.

mod built;
pub mod cache;
pub mod places;

use std::collections::BTreeMap;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fmt, fs};

use alloy::primitives::Bytes;
use serde::Deserialize;
use serde_json::{Value, json};

pub use built::Built;
use places::Places;
pub use stipulac_deal::Settings;

/// The first release with transient state variables, which the emitted code uses.
const OLDEST: Release = [0, 8, 28];
/// The first release that `pragma solidity ^0.8.28` rules out.
const TOO_NEW: Release = [0, 9, 0];
const HOW_TO_GET: &str = "Install solc 0.8.28 or a later 0.8: run `npm install solc@0.8` in this folder, or see \
    https://docs.soliditylang.org/en/latest/installing-solidity.html. If it is not on the path, name it in SOLC.";

type Release = [u32; 3];

/// A Solidity compiler that runs, and whose version can build the emitted code.
#[derive(Clone, Debug)]
pub struct Solc {
    program: PathBuf,
    version: String,
    cache: Option<PathBuf>,
}

/// What one run of solc produced.
#[derive(Clone, Debug)]
pub struct Compilation {
    /// As in `0.8.39+commit.ce47f2c8`.
    pub version: String,
    /// Ordered by source, then by name.
    pub contracts: Vec<Artifact>,
    pub warnings: Vec<Message>,
}

impl Compilation {
    pub fn contract(&self, source: &str, name: &str) -> Option<&Artifact> {
        self.contracts.iter().find(|contract| contract.source == source && contract.name == name)
    }
}

/// One compiled contract. An abstract one has no code.
#[derive(Clone, Debug)]
pub struct Artifact {
    pub source: String,
    pub name: String,
    pub abi: Value,
    pub creation_code: Vec<u8>,
    pub runtime_code: Vec<u8>,
    /// Where in the runtime code the constructor writes each immutable, by the AST id of its declaration.
    pub immutables: BTreeMap<String, Vec<CodeRange>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub struct CodeRange {
    pub start: usize,
    pub length: usize,
}

/// An error or a warning of solc's.
#[derive(Clone, Debug)]
pub struct Message {
    /// solc's number for this kind of message.
    pub code: Option<String>,
    /// The name of the source that it is about.
    pub source: Option<String>,
    /// As solc would print it, with the lines that it quotes.
    pub text: String,
}

impl Message {
    /// Whether it warns of code over the limit, which `build` reports in its own words.
    pub fn is_about_size(&self) -> bool {
        matches!(self.code.as_deref(), Some("5574" | "3860"))
    }
}

#[derive(Debug)]
pub enum Error {
    NotFound,
    VersionNotFound(String),
    /// The program does not run, or is not a solc that can build the emitted code.
    Unusable {
        program: PathBuf,
        reason: String,
    },
    /// The program crashed, or its answer could not be read.
    Failed {
        program: PathBuf,
        reason: String,
    },
    /// solc found errors in the sources.
    Rejected(Vec<Message>),
    /// solc's answer lacks the contract of this name.
    NoCode(String),
}

impl Error {
    /// 2 for a missing program, otherwise 1.
    pub fn exit_code(&self) -> u8 {
        if matches!(self, Self::NotFound | Self::VersionNotFound(_) | Self::Unusable { .. }) { 2 } else { 1 }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFound => write!(f, "no Solidity compiler was found\n{HOW_TO_GET}"),
            Self::VersionNotFound(version) => {
                let number = release(version).unwrap_or_default().map(|part| part.to_string()).join(".");
                writeln!(f, "this needs solc {}, which was not found", version.escape_debug())?;
                write!(f, "Run `npm install solc@{number}` in this folder, or name that compiler in SOLC.")
            }
            Self::Unusable { program, reason } => {
                write!(f, "cannot use `{}` as the Solidity compiler: {reason}\n{HOW_TO_GET}", program.display())
            }
            Self::Failed { program, reason } => write!(f, "`{}` failed: {reason}", program.display()),
            Self::NoCode(name) => write!(f, "solc gave no code for {name}"),
            Self::Rejected(errors) => {
                write!(f, "solc rejected the Solidity:")?;
                errors.iter().try_for_each(|error| write!(f, "\n{}", error.text))
            }
        }
    }
}

impl std::error::Error for Error {}

impl Solc {
    /// The compiler named in `SOLC`, or else the first usable one on the path, in svm's folders or in `node_modules`.
    pub fn find() -> Result<Self, Error> {
        Self::find_in(places::variable("SOLC"), &Places::from_env())
    }

    /// The compiler of exactly this version, wherever it is: another would give other bytecode.
    pub fn find_version(version: &str) -> Result<Self, Error> {
        let places = Places::from_env();
        let usable =
            places::variable("SOLC").into_iter().chain(candidates(&places)).filter_map(|each| Self::probe(&each).ok());
        usable.into_iter().find(|solc| solc.version == version).ok_or_else(|| Error::VersionNotFound(version.into()))
    }

    fn find_in(named: Option<PathBuf>, places: &Places) -> Result<Self, Error> {
        if let Some(program) = named {
            let unusable = |reason| Error::Unusable { program: program.clone(), reason };
            return Self::probe(&program).map_err(|reason| unusable(format!("SOLC names it, but {reason}")));
        }
        let mut first_failure = None;
        for program in candidates(places) {
            match Self::probe(&program) {
                Ok(solc) => return Ok(solc),
                Err(reason) => first_failure.get_or_insert(Error::Unusable { program, reason }),
            };
        }
        Err(first_failure.unwrap_or(Error::NotFound))
    }

    fn probe(program: &Path) -> Result<Self, String> {
        let answer = run(program, "--version", b"").map_err(|error| format!("it does not run: {error}"))?;
        let (version, release) = answer
            .split_whitespace()
            .find_map(|word| Some((word, release(word)?)))
            .ok_or("it does not answer `--version` as solc does")?;
        if !(OLDEST..TOO_NEW).contains(&release) {
            return Err(format!("its version is {}", release.map(|part| part.to_string()).join(".")));
        }
        // The platform follows the commit, and has no bearing on the bytecode.
        let commit = version.find("+commit.").map(|at| at + "+commit.".len());
        let end = commit.and_then(|start| Some(start + version[start..].find('.')?)).unwrap_or(version.len());
        Ok(Self { program: program.into(), version: version[..end].into(), cache: None })
    }

    /// Keeps each answer in the user's cache folder, under the hash of the version and the input.
    pub fn cached(self) -> Self {
        Self { cache: cache::folder(), ..self }
    }

    /// As in `0.8.39+commit.ce47f2c8`.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// Compiles `sources`, each a file name and its text, in one run.
    pub fn compile(&self, sources: &[(&str, &str)], settings: &Settings) -> Result<Compilation, Error> {
        let code = ["evm.bytecode.object", "evm.deployedBytecode.object", "evm.deployedBytecode.immutableReferences"];
        self.select(sources, settings, &[&["abi"], code.as_slice()].concat())
    }

    /// Checks names and types, which is much quicker than compiling. The contracts have an ABI and no code.
    pub fn analyze(&self, sources: &[(&str, &str)]) -> Result<Compilation, Error> {
        self.select(sources, &Settings::plain(), &["abi"])
    }

    fn select(&self, sources: &[(&str, &str)], settings: &Settings, outputs: &[&str]) -> Result<Compilation, Error> {
        let failed = |reason| Error::Failed { program: self.program.clone(), reason };
        let mut contents = BTreeMap::new();
        for (name, text) in sources {
            if contents.insert(name, json!({ "content": text })).is_some() {
                return Err(failed(format!("two sources are named `{name}`")));
            }
        }
        let mut input = json!({ "language": "Solidity", "sources": contents, "settings": settings });
        input["settings"]["outputSelection"] = json!({ "*": { "*": outputs } });

        let input = input.to_string();
        let entry = self.cache.as_ref().map(|folder| cache::Entry::new(folder, &self.version, &input));
        if let Some(output) = entry.as_ref().and_then(|entry| serde_json::from_str::<Output>(&entry.read()?).ok()) {
            return output.into_compilation(self.version.clone());
        }
        let answer =
            run(&self.program, "--standard-json", input.as_bytes()).map_err(|error| failed(error.to_string()))?;
        // solcjs can print remarks of its own first.
        let remarks: usize = answer.split_inclusive('\n').take_while(|line| !line.starts_with('{')).map(str::len).sum();
        let output: Output = serde_json::from_str(&answer[remarks..])
            .map_err(|error| failed(format!("its answer is not solc's standard JSON: {error}")))?;
        let compilation = output.into_compilation(self.version.clone())?;
        entry.inspect(|entry| entry.write(&answer[remarks..]));
        Ok(compilation)
    }
}

fn candidates(places: &Places) -> impl Iterator<Item = PathBuf> {
    places
        .on_path("solc")
        .chain(places.on_path("solcjs"))
        .chain(installed_by_svm(places))
        .chain(places.node_modules().filter_map(|folder| places::program_in(&folder.join(".bin"), "solcjs")))
}

/// The three numbers that a version starts with.
fn release(version: &str) -> Option<Release> {
    let mut parts = version.split(['.', '+', '-']).map(|part| part.parse().ok());
    Some([parts.next()??, parts.next()??, parts.next()??])
}

/// The compilers that svm, and so Foundry, has downloaded, newest first.
fn installed_by_svm(places: &Places) -> Vec<PathBuf> {
    let in_home = [".svm", ".local/share/svm", "Library/Application Support/svm", "AppData/Roaming/svm"];
    let roots = places.home.iter().flat_map(|home| in_home.map(|folder| home.join(folder)));
    let mut found: Vec<_> = roots
        .chain(places.data_home.iter().map(|folder| folder.join("svm")))
        .filter_map(|root| fs::read_dir(root).ok())
        .flatten()
        .filter_map(|entry| {
            let folder = entry.ok()?.path();
            let version = folder.file_name()?.to_str()?;
            Some((release(version)?, places::program_in(&folder, &format!("solc-{version}"))?))
        })
        .collect();
    found.sort();
    found.into_iter().rev().map(|(_, program)| program).collect()
}

/// Runs `program` on files rather than pipes, which node cuts short when they carry much.
fn run(program: &Path, flag: &str, input: &[u8]) -> io::Result<String> {
    let (mut stdin, mut stdout) = (tempfile::tempfile()?, tempfile::tempfile()?);
    stdin.write_all(input)?;
    stdin.rewind()?;
    let done =
        Command::new(program).arg(flag).stdin(stdin).stdout(stdout.try_clone()?).stderr(Stdio::piped()).output()?;
    if !done.status.success() {
        // When node crashes it can quote a line of solc-js, which is megabytes long.
        let stderr = String::from_utf8_lossy(&done.stderr);
        let lines: Vec<_> = stderr.lines().filter(|line| line.len() < 1000).take(20).collect();
        return Err(io::Error::other(format!("{}\n{}", done.status, lines.join("\n")).trim_end()));
    }
    let mut answer = Vec::new();
    stdout.rewind()?;
    stdout.read_to_end(&mut answer)?;
    Ok(String::from_utf8_lossy(&answer).into_owned())
}

#[derive(Deserialize)]
struct Output {
    #[serde(default)]
    errors: Vec<OutputMessage>,
    #[serde(default)]
    contracts: BTreeMap<String, BTreeMap<String, OutputContract>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct OutputMessage {
    severity: Option<String>,
    error_code: Option<String>,
    message: String,
    formatted_message: Option<String>,
    source_location: Option<OutputLocation>,
}

#[derive(Deserialize)]
struct OutputLocation {
    file: String,
}

#[derive(Deserialize)]
struct OutputContract {
    #[serde(default)]
    abi: Value,
    #[serde(default)]
    evm: OutputEvm,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct OutputEvm {
    bytecode: OutputCode,
    deployed_bytecode: OutputCode,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct OutputCode {
    object: Bytes,
    #[serde(default)]
    immutable_references: BTreeMap<String, Vec<CodeRange>>,
}

impl Output {
    fn into_compilation(self, version: String) -> Result<Compilation, Error> {
        let (mut errors, mut warnings) = (Vec::new(), Vec::new());
        for message in self.errors {
            let list = if message.severity.as_deref() == Some("error") { &mut errors } else { &mut warnings };
            list.push(Message {
                code: message.error_code,
                source: message.source_location.map(|location| location.file),
                text: message.formatted_message.unwrap_or(message.message).trim_end().into(),
            });
        }
        if !errors.is_empty() {
            return Err(Error::Rejected(errors));
        }
        let mut contracts = Vec::new();
        for (source, by_name) in self.contracts {
            contracts.extend(by_name.into_iter().map(|(name, OutputContract { abi, evm })| Artifact {
                source: source.clone(),
                name,
                abi,
                creation_code: evm.bytecode.object.into(),
                runtime_code: evm.deployed_bytecode.object.into(),
                immutables: evm.deployed_bytecode.immutable_references,
            }));
        }
        Ok(Compilation { version, contracts, warnings })
    }
}

#[cfg(all(test, unix))]
mod tests;
