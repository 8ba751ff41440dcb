//! Keystores work, and no key, password or URL credential reaches output or files.

use std::fs;

use crate::proxy::{Faults, Proxy};
use crate::world::{ALICE, BOB, DEPLOY, Ran, World};

const PASSWORD: &str = "correct-horse";
const CREDENTIALS: [&str; 3] = ["basicsecret", "pathsecret", "querysecret"];

#[track_caller]
fn assert_clean(text: &str) {
    for secret in [&ALICE.key[2..34], &BOB.key[2..34], PASSWORD].into_iter().chain(CREDENTIALS) {
        assert!(!text.contains(secret), "`{secret}` is in:\n{text}");
    }
}

#[test]
fn a_keystore_from_cast_works_by_path_and_by_name() {
    let world = World::deployed();
    let import = format!("cast wallet import bob --private-key {} --unsafe-password {PASSWORD}", BOB.key);
    world.shell(&format!("source tools/env\n{import} --keystore-dir \"$FOLDER/.foundry/keystores\"")).ok();
    world.write("password", &format!("{PASSWORD}\r\n"));
    world.write("wrong", &format!("{PASSWORD}s\n"));
    let decline = |flags: &str| {
        let ran = Ran::of(
            world.command(&format!("decline deal.json -y {flags}")).env("HOME", world.path("")).spawn().unwrap(),
        );
        assert_clean(&ran.text);
        ran
    };
    decline("--keystore .foundry/keystores/bob --password-file wrong").refused("the password is wrong");
    decline("--keystore deal.json --password-file password").refused("not a file of Web3 Secret Storage");
    decline(&format!("--account bob --password-file {PASSWORD}")).refused("cannot read the password file");
    decline("--account bob --password-file password").ok();
    assert_eq!(world.sent(BOB), 1);
}

#[test]
fn nothing_secret_is_printed_or_stored() {
    let mut world = World::with_terms(&[]);
    let proxy = Proxy::start(world.node.url(), 1, Faults::default());
    let [basic, path, query] = CREDENTIALS;
    let url = format!("{}/v3/{path}?key={query}", proxy.url().replace("://", &format!("://user:{basic}@")));
    world.url = url.clone();
    let run = |line: &str, code: i32| {
        let mut command = world.command(line);
        let ran = Ran::of(command.env("ETH_PRIVATE_KEY", ALICE.key).env("ETH_PASSWORD", PASSWORD).spawn().unwrap());
        assert_clean(&ran.text);
        assert_eq!(ran.code, Some(code), "{line}: {}", ran.text);
    };
    let (key, bare) = (BOB.key, &BOB.key[2..]);
    run(&format!("{DEPLOY} --yes"), 0);
    for command in ["deploy", "agree", "call", "status", "keeper"] {
        run(&format!("{command} --help"), 0);
    }
    // Slips of the hand.
    for flags in [
        format!("--private-key {key}0"),
        format!("--keystore {key}"),
        format!("--account {bare}"),
        format!("--as {key}"),
        format!("--rpc-url {}", url.replace("http", "ws")),
    ] {
        run(&format!("decline deal.json {flags}"), 1);
    }
    for flags in [
        key.to_owned(),
        url.clone(),
        format!("--privatekey={key}"),
        format!("--chain-id {url}"),
        format!("--password {PASSWORD}"),
    ] {
        run(&format!("decline deal.json {flags}"), 2);
    }
    run(&format!("status {key}"), 1);
    run(&format!("status {url}"), 1);
    run(&format!("call deal.json {key}"), 1);
    run(&format!("withdraw deal.json --to {key}"), 1);

    world.edit("terms.toml", BOB.address, key);
    run(&DEPLOY.replace("deal.json", "other.json"), 1);
    fs::remove_file(world.path("terms.toml")).unwrap();

    proxy.set(|faults| faults.down = true);
    run("status deal.json", 1);
    for file in fs::read_dir(world.path("")).unwrap() {
        assert_clean(&fs::read_to_string(file.unwrap().path()).unwrap());
    }
}
