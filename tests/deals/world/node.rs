//! The nodes that a test can run on. Each stops when it is dropped.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use stipulac_difftest::anvil::Anvil;

use super::ROOT;

/// The rules that Hardhat follows.
#[derive(Clone, Copy, Debug)]
pub enum Fork {
    Osaka,
    Amsterdam,
}

pub enum Node {
    Anvil(Anvil),
    Hardhat(Hardhat),
}

impl Node {
    pub fn url(&self) -> &str {
        match self {
            Self::Anvil(anvil) => anvil.url(),
            Self::Hardhat(hardhat) => &hardhat.url,
        }
    }
}

pub struct Hardhat {
    child: Child,
    url: String,
}

impl Hardhat {
    pub fn start(fork: Fork) -> Self {
        let mut command = Command::new(format!("{ROOT}/node_modules/.bin/node"));
        command.arg("tests/deals/world/hardhat.mjs").arg(format!("{fork:?}").to_lowercase()).current_dir(ROOT);
        command.env("HARDHAT_DISABLE_TELEMETRY", "true").stdin(Stdio::piped()).stdout(Stdio::piped());
        let child = command.spawn().expect("`source tools/env` installs Hardhat and its Node.js");
        let mut hardhat = Self { child, url: String::new() };
        let mut lines = BufReader::new(hardhat.child.stdout.as_mut().unwrap()).lines().map_while(Result::ok);
        hardhat.url = lines.find(|line| line.starts_with("http://")).expect("Hardhat ended without naming a port");
        hardhat
    }
}

impl Drop for Hardhat {
    fn drop(&mut self) {
        // Either fails only if the node has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
