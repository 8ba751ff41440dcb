//! Where `test` and `fuzz` run a contract: a compiled contract and a chain to put it on.

use stipulac_chain::Built;
use stipulac_chain::anvil::Anvil;
use stipulac_chain::solc::Solc;
use stipulac_chain::testing::{Embedded, Node, Remote, StandIns, Subject};
use stipulac_solidity::Form;

use crate::compile;
use crate::failure::Failure;
use crate::report::Reporter;
use crate::source::Source;

#[derive(clap::Args)]
pub struct Options {
    /// Where to run. On a chain, each step is also compared with the interpreter
    #[arg(long, value_enum, default_value_t = Engine::Evm)]
    on: Engine,
    /// An anvil that is already running, for `--on anvil`. It is left as it was
    #[arg(long, value_name = "URL")]
    rpc_url: Option<String>,
    /// Have the parties reject payments and the tokens blocklist them, at random
    #[arg(long)]
    pub rejecting: bool,
    /// Run each agreement as a clone that its factory creates
    #[arg(long)]
    factory: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Engine {
    /// The interpreter alone
    Interpreter,
    /// An embedded EVM
    Evm,
    /// An anvil node
    Anvil,
}

pub struct Stage {
    node: Box<dyn Node>,
    /// Dropped after the node that talks to it.
    _anvil: Option<Anvil>,
    /// The form that is tested comes first.
    forms: Vec<Built>,
    stand_ins: StandIns,
}

impl Options {
    pub fn validate(&self, both_forms: bool) -> Result<(), Failure> {
        match self.on {
            Engine::Interpreter | Engine::Evm if self.rpc_url.is_some() => {
                Err(Failure::usage("--rpc-url needs --on anvil"))
            }
            Engine::Interpreter if self.rejecting || self.factory || both_forms => {
                Err(Failure::usage("--rejecting, --factory and --gas need a chain: --on evm or --on anvil"))
            }
            _ => Ok(()),
        }
    }

    /// None for the interpreter alone.
    pub fn stage(&self, source: &Source, both_forms: bool, reporter: &mut Reporter) -> Result<Option<Stage>, Failure> {
        if self.on == Engine::Interpreter {
            return Ok(None);
        }
        let solc = Solc::find()?.cached();
        let forms = if self.factory { [Form::Clone, Form::Alone] } else { [Form::Alone, Form::Clone] };
        let forms =
            forms[..1 + usize::from(both_forms)].iter().map(|&form| compile::build(source, form, &solc, reporter));
        let forms = forms.collect::<Result<_, _>>()?;
        let (node, anvil): (Box<dyn Node>, _) = match (self.on, &self.rpc_url) {
            (Engine::Anvil, Some(url)) => (Box::new(Remote::new(url)?), None),
            (Engine::Anvil, None) => {
                let anvil = Anvil::start(&[])?;
                (Box::new(Remote::new(anvil.url())?), Some(anvil))
            }
            _ => (Box::new(Embedded::default()), None),
        };
        Ok(Some(Stage { node, _anvil: anvil, forms, stand_ins: StandIns::compile(&solc)? }))
    }
}

impl Stage {
    pub fn open<'a>(&'a mut self, source: &'a Source) -> Result<(&'a mut dyn Node, Vec<Subject<'a>>), Failure> {
        let subjects =
            self.forms.iter().map(|built| Subject::new(&source.text, &source.contract, built, &self.stand_ins));
        Ok((self.node.as_mut(), subjects.collect::<Result<_, _>>()?))
    }
}
