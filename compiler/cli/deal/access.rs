//! The node, the key and the user's go-ahead, under Foundry's flags and variables.

use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use stipulac_chain::{Chain, Key, Patience, Wallet};

use crate::failure::Failure;
use crate::{flags, output};

#[derive(clap::Args)]
pub struct NodeArgs {
    /// The node [default: http://localhost:8545]
    #[arg(short, long, value_name = "URL", env = "ETH_RPC_URL", hide_env_values = true)]
    rpc_url: Option<String>,
    /// Refuse a node that is on another chain
    #[arg(long, value_name = "ID")]
    pub chain_id: Option<u64>,
}

impl NodeArgs {
    pub fn url(&self) -> &str {
        self.rpc_url.as_deref().filter(|url| !url.is_empty()).unwrap_or("http://localhost:8545")
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Node and key")]
pub struct Access {
    #[command(flatten)]
    node: NodeArgs,
    /// A keystore in ~/.foundry/keystores, by name [env: ETH_KEYSTORE_ACCOUNT]
    #[arg(long, value_name = "NAME", group = "key")]
    account: Option<String>,
    /// A keystore file [env: ETH_KEYSTORE]
    #[arg(long, value_name = "PATH", group = "key")]
    keystore: Option<PathBuf>,
    /// A key, in hexadecimal; other users of this machine can see it [env: ETH_PRIVATE_KEY]
    #[arg(long, value_name = "KEY", group = "key")]
    private_key: Option<String>,
    /// A file with the keystore's password, which is otherwise asked for
    #[arg(long, value_name = "PATH", env = "ETH_PASSWORD", hide_env_values = true)]
    password_file: Option<PathBuf>,
    /// Sign and send without asking
    #[arg(short, long)]
    yes: bool,
    /// Allow a chain that is not known as a test network
    #[arg(long)]
    pub mainnet: bool,
    /// The most to pay for each unit of gas: gwei, or an amount such as "500 wei"
    #[arg(long, value_name = "GWEI", value_parser = flags::fee)]
    max_fee: Option<u128>,
    /// Offer a higher fee for a transaction that has waited this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = flags::pause)]
    replace_after: Duration,
    /// Stop waiting for a transaction after this long: seconds, or a duration such as "5 min"
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = flags::pause)]
    timeout: Duration,
    /// Replace the account's pending transaction that has this nonce
    #[arg(long, value_name = "N")]
    pub nonce: Option<u64>,
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

impl Access {
    pub fn connect(&self) -> Result<Chain, Failure> {
        let hint = |error| Failure::input(format!("{error}\nName a node with --rpc-url or ETH_RPC_URL."));
        let chain = Chain::connect(self.node.url()).map_err(hint)?;
        self.node.chain_id.map_or(Ok(()), |id| chain.require_id(id, "--chain-id names"))?;
        Ok(chain)
    }

    pub fn wallet(&self) -> Result<Wallet, Failure> {
        let missing = || Failure::usage("this needs a key: give --account, --keystore or --private-key");
        self.optional_wallet()?.ok_or_else(missing)
    }

    /// A flag comes before any variable.
    pub fn optional_wallet(&self) -> Result<Option<Wallet>, Failure> {
        let mut given = (self.private_key.clone(), self.keystore.clone(), self.account.clone());
        if given == (None, None, None) {
            given = (
                variable("ETH_PRIVATE_KEY"),
                variable("ETH_KEYSTORE").map(PathBuf::from),
                variable("ETH_KEYSTORE_ACCOUNT"),
            );
        }
        let key = match given {
            (Some(key), ..) => Key::from_hex(&key)?,
            (_, Some(file), _) => self.unlock(&file)?,
            (.., Some(name)) => {
                self.unlock(&env::home_dir().unwrap_or_default().join(".foundry/keystores").join(name))?
            }
            _ => return Ok(None),
        };
        Ok(Some(Wallet { key, fee_cap: self.max_fee }))
    }

    fn unlock(&self, keystore: &Path) -> Result<Key, Failure> {
        if !keystore.is_file() {
            return Err(Failure::input(format!("there is no keystore at {}", keystore.display())));
        }
        let password = match &self.password_file {
            // Its name is left out, in case the password itself was given.
            Some(file) => fs::read_to_string(file)
                .map_err(|cause| Failure::input(format!("cannot read the password file: {cause}")))?,
            None => rpassword::prompt_password("Keystore password: ")
                .map_err(|_| Failure::usage("the keystore needs a password: give --password-file"))?,
        };
        let password = password.trim_start_matches('\u{feff}');
        Ok(Key::from_keystore(keystore, password.trim_end_matches(['\r', '\n']))
            .or_else(|_| Key::from_keystore(keystore, password.trim_end()))?)
    }

    pub fn patience(&self) -> Patience {
        Patience { replace_after: self.replace_after, give_up_after: self.timeout }
    }

    /// Goes on only after a yes.
    pub fn confirm(&self, question: &str) -> Result<(), Failure> {
        self.confirm_offering(question, None)
    }

    /// The same, but the answer `e` shows the agreement in plain English, and asks again.
    pub fn confirm_offering(&self, question: &str, text: Option<&dyn Fn() -> String>) -> Result<(), Failure> {
        if self.yes {
            return Ok(());
        }
        let offer = if text.is_some() { " (or e, to read it in plain English first)" } else { "" };
        let answer = loop {
            match (ask(&format!("{question} [y/N]{offer} ")), text) {
                (Some(answer), Some(text)) if matches!(&*answer, "e" | "explain") => {
                    output::status(format_args!("\n{}", text()));
                }
                (answer, _) => break answer,
            }
        };
        match answer.as_deref() {
            Some("y" | "yes") => Ok(()),
            Some(_) => Err(Failure::input("nothing was signed or sent")),
            None => {
                Err(Failure::input("nothing was signed or sent, since nobody answered. --yes goes on without asking"))
            }
        }
    }
}

/// The answer in lower case; none if the input has ended.
fn ask(question: &str) -> Option<String> {
    let _ = write!(io::stderr(), "{question}");
    let answer = io::stdin().lock().lines().next().and_then(Result::ok);
    if answer.is_none() {
        let _ = writeln!(io::stderr());
    }
    answer.map(|answer| answer.trim().to_lowercase())
}
