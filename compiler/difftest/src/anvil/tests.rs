use stipulac_solc::places::script;

use super::*;

fn chain_id(url: &str) -> String {
    let request = r#"{"jsonrpc":"2.0","id":1,"method":"eth_chainId","params":[]}"#;
    let agent = ureq::Agent::from(ureq::Agent::config_builder().proxy(None).build());
    let mut response = agent.post(url).content_type("application/json").send(request).unwrap();
    let answer: serde_json::Value = serde_json::from_reader(response.body_mut().as_reader()).unwrap();
    answer["result"].as_str().unwrap().into()
}

/// A zombie has ended too.
#[cfg(target_os = "linux")]
fn is_running(process: u32) -> bool {
    std::fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

#[test]
fn searches_the_path_then_foundry_then_node_modules() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    let at = |path: &str| root.join(path);
    let places = Places { path: vec![at("bin")], home: Some(at("home")), current: Some(at("a/b")), data_home: None };
    let native = format!("a/node_modules/{}/bin/anvil", npm_package());
    for file in [&native, "home/.foundry/bin/anvil", "bin/anvil"] {
        script(at(file), "");
        assert_eq!(find(None, &places).unwrap(), at(file));
    }
    assert_eq!(find(Some(at("absent")), &places).unwrap(), at("absent"));

    let launcher = script(at("a/node_modules/@foundry-rs/anvil/bin.mjs"), "");
    std::os::unix::fs::symlink(launcher, at("bin/from-npm")).unwrap();
    assert_eq!(find(Some("from-npm".into()), &places).unwrap(), at(&native));
}

#[test]
fn says_why_it_cannot_start() {
    let empty = tempfile::tempdir().unwrap();
    for (error, cause, exit_code) in [
        (find(None, &Places::default()).unwrap_err(), "npm install", 2),
        (Anvil::start_program(empty.path().join("anvil"), &[]).unwrap_err(), "cannot run", 2),
        (Anvil::start(&["--no-such-flag"]).unwrap_err(), "--no-such-flag", 1),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(error.exit_code(), exit_code);
    }
}

#[test]
fn nodes_run_side_by_side_and_outlive_the_thread_that_started_them() {
    let first = thread::spawn(|| Anvil::start(&["--chain-id", "7"]).unwrap()).join().unwrap();
    let second = Anvil::start(&[]).unwrap();
    assert_eq!([chain_id(first.url()), chain_id(second.url())], ["0x7", "0x7a69"]);
}

#[test]
#[cfg(target_os = "linux")]
fn stops_when_dropped() {
    let anvil = Anvil::start(&[]).unwrap();
    let process = anvil.child.id();
    assert!(is_running(process));
    drop(anvil);
    assert!(!is_running(process));
}

/// Runs itself again as the parent, which exits without dropping its node.
#[test]
#[cfg(target_os = "linux")]
fn stops_when_its_parent_dies() {
    const AS_PARENT: &str = "STIPULAC_TEST_ANVIL_PARENT";
    if std::env::var_os(AS_PARENT).is_some() {
        let anvil = Anvil::start(&[]).unwrap();
        eprint!("{}", anvil.child.id());
        std::process::exit(0);
    }
    let mut parent = Command::new(std::env::current_exe().unwrap());
    let output = parent.args(["stops_when_its_parent_dies", "--nocapture"]).env(AS_PARENT, "1").output().unwrap();
    let process = String::from_utf8(output.stderr).unwrap().parse().unwrap();
    let stopped = (0..500).any(|_| {
        thread::sleep(Duration::from_millis(20));
        !is_running(process)
    });
    assert!(stopped);
}
