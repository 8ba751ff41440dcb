//! Measures the gas of a contract's scenarios.

use std::fs;
use std::path::Path;

use stipulac_difftest::{Life, Node, StandIns, Subject};
use stipulac_interpreter::{Narrator, Play, scenario};
use stipulac_sema::Contract;
use stipulac_solc::{Built, Settings, Solc};
use stipulac_solidity::Form;

pub struct Meter {
    solc: Solc,
    stand_ins: StandIns,
}

pub struct Measured {
    pub scenario: String,
    pub play: Play,
    pub alone: Life,
    pub clone: Life,
}

impl Meter {
    pub fn new() -> Self {
        let solc = Solc::find().unwrap().cached();
        Self { stand_ins: StandIns::compile(&solc).unwrap(), solc }
    }

    pub fn lives(
        &self,
        node: &mut dyn Node,
        source: &str,
        contract: &Contract,
        form: Form,
        plays: &[Play],
    ) -> Vec<Life> {
        let emitted = stipulac_solidity::emit(contract, source, form).unwrap();
        let compilation =
            self.solc.compile(&[(&emitted.file_name(), &emitted.solidity)], &Settings::default()).unwrap();
        assert!(compilation.warnings.is_empty(), "{:?}", compilation.warnings);
        let built = Built::pick(&compilation, &emitted.file_name(), &emitted).unwrap();
        let subject = Subject::new(source, contract, &built, &self.stand_ins).unwrap();
        plays.iter().map(|play| Life::measure(node, &subject, play, true).unwrap()).collect()
    }

    /// Each scenario beside the file.
    pub fn file(&self, node: &mut dyn Node, file: &Path) -> (Contract, Vec<Measured>) {
        let source = fs::read_to_string(file).unwrap();
        let contract = stipulac_sema::check(&source).contract.unwrap();
        let scenarios =
            scenario::read(&contract, &fs::read_to_string(file.with_extension("scenario")).unwrap()).0.unwrap();
        let outcomes = scenarios.iter().map(|each| scenario::run(&Narrator::new(&contract, &source), each));
        let (names, plays): (Vec<String>, Vec<Play>) = outcomes.map(|outcome| (outcome.name, outcome.play)).unzip();
        let [alone, clone] = [Form::Alone, Form::Clone].map(|form| self.lives(node, &source, &contract, form, &plays));
        let rows = names.into_iter().zip(plays).zip(alone.into_iter().zip(clone));
        let measured =
            rows.map(|((scenario, play), (alone, clone))| Measured { scenario, play, alone, clone }).collect();
        (contract, measured)
    }
}
