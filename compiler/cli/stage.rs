//! Where `test` and `fuzz` run a contract: a compiled contract and a chain to put it on.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use stipulac_difftest::anvil::Anvil;
use stipulac_difftest::{Embedded, Hardfork, Node, Remote, StandIns, Subject};
use stipulac_solc::{Built, Solc};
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
    /// The rules of the chain, which set its gas costs and the most code that it takes [default: osaka]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = hardforks())]
    hardfork: Option<Hardfork>,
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

fn hardforks() -> impl TypedValueParser<Value = Hardfork> {
    PossibleValuesParser::new(Hardfork::ALL.map(Hardfork::name)).try_map(|name| name.parse::<Hardfork>())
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
            Engine::Interpreter if self.hardfork.is_some() => {
                Err(Failure::usage("--hardfork needs a chain, and the interpreter has none: use --on evm"))
            }
            Engine::Anvil if self.hardfork == Some(Hardfork::Amsterdam) => {
                Err(Failure::usage("--hardfork amsterdam needs --on evm: anvil 1.7.1 does not have Amsterdam's rules"))
            }
            _ => Ok(()),
        }
    }

    /// None for the interpreter alone.
    pub fn stage(&self, source: &Source, both_forms: bool, reporter: &mut Reporter) -> Result<Option<Stage>, Failure> {
        if self.on == Engine::Interpreter {
            return Ok(None);
        }
        let (solc, hardfork) = (Solc::find()?.cached(), self.hardfork.unwrap_or_default());
        let forms = if self.factory { [Form::Clone, Form::Alone] } else { [Form::Alone, Form::Clone] };
        let forms = forms[..1 + usize::from(both_forms)]
            .iter()
            .map(|&form| compile::build_for(hardfork, source, form, &solc, reporter));
        let forms = forms.collect::<Result<_, _>>()?;
        let (node, anvil): (Box<dyn Node>, _) = match (self.on, &self.rpc_url) {
            (Engine::Anvil, Some(url)) => {
                let remote = Remote::new(url)?;
                self.hardfork.map_or(Ok(()), |hardfork| remote.require(hardfork))?;
                (Box::new(remote), None)
            }
            (Engine::Anvil, None) => {
                let flags = self.hardfork.map_or(Vec::new(), |hardfork| vec!["--hardfork", hardfork.name()]);
                let anvil = Anvil::start(&flags)?;
                (Box::new(Remote::new(anvil.url())?), Some(anvil))
            }
            _ => (Box::new(Embedded::new(hardfork)), None),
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
