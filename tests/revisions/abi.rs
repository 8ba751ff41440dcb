//! Whatever drives a contract of revision 1 can drive one of the latest revision.
//!
//! A spread of the corpus is compared. `WHOLE_CORPUS=1` compares all of it.

use std::collections::BTreeSet;

use serde_json::Value;
use stipulac_solc::{Compilation, Solc};
use stipulac_solidity::{Emitted, Form, Revision};

use crate::corpus::{Case, FORMS, with_deep_stack};
use crate::pins::Pin;

/// Beside the examples. Every twentieth of the other contracts joins them.
const ALWAYS: [&str; 8] = [
    "agreement/Works",
    "deal/Kinds",
    "fault/TermNames",
    "names/contract-All",
    "names/terms-1",
    "odd/selectors",
    "wide/values-6",
    "wide/values-7",
];
/// Revision 1 copied these into an agreement whose source happened to use such a word. No agreement can raise them.
const OF_THE_FACTORY: [&str; 4] = ["AlreadyCreated", "ConsentMissing", "Created", "ProposalExpired"];
/// The most Solidity for one run of solcjs, whose memory is limited. The spread fits in one.
const BATCH_BYTES: usize = 6_000_000;

/// One contract in one form, under both revisions.
struct Pair {
    case: &'static Case,
    form: Form,
    first: Emitted,
    latest: Emitted,
}

impl Pair {
    fn both_forms(case: &'static Case) -> impl Iterator<Item = Pair> {
        let emitted = case.emit(Revision::One).into_iter().zip(case.emit(Revision::LATEST));
        emitted.zip(FORMS).map(move |((first, latest), form)| Pair { case, form, first, latest })
    }

    fn file(&self, emitted: &Emitted) -> String {
        format!("{}.{:?}.{}.sol", self.case.name, self.form, emitted.revision)
    }

    fn differences(&self, compilation: &Compilation) -> Vec<String> {
        let Self { first, latest, .. } = self;
        let [before, after] = [first, latest].map(|emitted| (&emitted.name, &emitted.factory));
        if before != after {
            return vec![format!("{before:?} has become {after:?}")];
        }
        let mut found = Vec::new();
        if first.interface != latest.interface {
            found.push(format!("{:?} has become {:?}", first.interface, latest.interface));
        }
        for name in first.factory.iter().chain([&first.name]) {
            let [before, after] = [first, latest]
                .map(|emitted| compilation.contract(&self.file(emitted), name).unwrap().abi.as_array().unwrap());
            assert!(!before.is_empty());
            let is_agreement = *name == first.name;
            let lost = lost(before, after).filter(|entry| {
                let excused = self.was_pulled_in_by_a_name(entry) || self.gave_way_to_a_function(entry, after);
                !(excused || (is_agreement && OF_THE_FACTORY.iter().any(|name| entry["name"] == *name)))
            });
            found.extend(lost.map(|entry| {
                let namesakes = after.iter().filter(|other| other["name"] == entry["name"]);
                format!("{name} had {}, and has {:?}", describe(entry), namesakes.map(describe).collect::<Vec<_>>())
            }));
        }
        found
    }

    /// In revision 1 the parameter of `withdraw(to)` shadowed a function called `to`. Now it is `to_`, and the
    /// selector is the same.
    fn gave_way_to_a_function(&self, entry: &Value, after: &[Value]) -> bool {
        let mut renamed = entry.clone();
        for input in renamed["inputs"].as_array_mut().into_iter().flatten() {
            let name = input["name"].as_str().unwrap().to_owned();
            if self
                .first
                .interface
                .operations
                .iter()
                .any(|operation| operation.signature.starts_with(&format!("{name}(")))
            {
                input["name"] = format!("{name}_").into();
            }
        }
        lost(&[renamed], after).next().is_none()
    }

    /// Revision 1 took a term called `spend` for a use of its runtime's `spend`. What came in that way is absent once
    /// the source's names are others.
    fn was_pulled_in_by_a_name(&self, entry: &Value) -> bool {
        let Some(name) = entry["name"].as_str() else { return false };
        let mut contract = self.case.check(Revision::One);
        let names = (contract.parties.iter_mut().map(|party| &mut party.name))
            .chain(contract.tokens.iter_mut().map(|token| &mut token.name))
            .chain(contract.assets.iter_mut().map(|asset| &mut asset.name))
            .chain(contract.fields.iter_mut().map(|field| &mut field.name));
        names.for_each(|name| name.text.push_str("Renamed"));
        let renamed = Revision::One.emit(&contract, self.case.source, self.form).unwrap().solidity;
        let code = renamed.lines().filter(|line| !line.trim_start().starts_with("//"));
        let is_absent =
            code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).all(|it| it != name);
        is_absent && self.first.interface.operations.iter().all(|operation| operation.event != name)
    }
}

/// The entries of one ABI that the other lacks, or has in another shape.
fn lost<'a>(before: &'a [Value], after: &[Value]) -> impl Iterator<Item = &'a Value> + use<'a> {
    let kept: BTreeSet<String> = after.iter().map(describe).collect();
    before.iter().filter(move |entry| !kept.contains(&describe(entry)))
}

/// All of an entry that a caller relies on.
fn describe(entry: &Value) -> String {
    let [kind, name, mutability] = ["type", "name", "stateMutability"].map(|key| entry[key].as_str().unwrap_or(""));
    let anonymous = if entry["anonymous"] == true { "anonymous" } else { "" };
    let (inputs, outputs) = (parameters(&entry["inputs"], true), parameters(&entry["outputs"], false));
    format!("{kind} {name}{inputs} {mutability}{anonymous} -> {outputs}")
}

fn parameters(list: &Value, with_names: bool) -> String {
    let parameter = |each: &Value| {
        let members = each.get("components").map(|members| parameters(members, with_names)).unwrap_or_default();
        let indexed = if each["indexed"] == true { " indexed" } else { "" };
        let name = if with_names { format!(" {}", each["name"].as_str().unwrap()) } else { String::new() };
        format!("{}{members}{indexed}{name}", each["type"].as_str().unwrap())
    };
    format!("({})", list.as_array().into_iter().flatten().map(parameter).collect::<Vec<_>>().join(", "))
}

fn batches(pairs: &[Pair]) -> Vec<&[Pair]> {
    let (mut batches, mut start, mut bytes) = (Vec::new(), 0, 0);
    for (index, pair) in pairs.iter().enumerate() {
        let size = pair.first.solidity.len() + pair.latest.solidity.len();
        if bytes + size > BATCH_BYTES && index > start {
            batches.push(&pairs[start..index]);
            (start, bytes) = (index, 0);
        }
        bytes += size;
    }
    batches.push(&pairs[start..]);
    batches
}

fn compare(solc: &Solc, pairs: &[Pair]) -> Vec<String> {
    let files = pairs.iter().flat_map(|pair| [&pair.first, &pair.latest].map(|each| (pair.file(each), &each.solidity)));
    let files: Vec<_> = files.collect();
    let sources: Vec<_> = files.iter().map(|(file, text)| (file.as_str(), text.as_str())).collect();
    let compilation = solc.analyze(&sources).unwrap_or_else(|error| panic!("from {} on: {error}", pairs[0].case.name));
    let of_pair = |pair: &Pair| -> Vec<String> {
        let differences = pair.differences(&compilation);
        differences.iter().map(|text| format!("{} ({:?}): {text}", pair.case.name, pair.form)).collect()
    };
    pairs.iter().flat_map(of_pair).collect()
}

#[test]
fn the_latest_revision_keeps_the_first_one_s_abi() {
    let stride = if std::env::var_os("WHOLE_CORPUS").is_some() { 1 } else { 20 };
    let (examples, mut others): (Vec<&Case>, Vec<&Case>) =
        Pin::read(Revision::One).cases().into_iter().partition(|case| case.name.starts_with("example/"));
    others.retain(|case| !ALWAYS.contains(&case.name));
    let cases = examples.into_iter().chain(ALWAYS.map(Case::named)).chain(others.into_iter().step_by(stride));

    let solc = Solc::find().unwrap();
    let differences: Vec<String> = with_deep_stack(|| {
        let pairs: Vec<Pair> = cases.flat_map(Pair::both_forms).collect();
        batches(&pairs).into_iter().flat_map(|batch| compare(&solc, batch)).collect()
    });
    assert!(differences.is_empty(), "{} differences:\n{}", differences.len(), differences.join("\n"));
}

#[test]
fn only_what_a_name_pulled_in_may_go() {
    let may_go = |case: &str, name: &str| {
        let clone = Pair::both_forms(Case::named(case)).last().unwrap();
        clone.was_pulled_in_by_a_name(&serde_json::json!({ "name": name }))
    };
    for name in ["mayUse", "spend", "withdraw"] {
        assert!(may_go("fault/TermNames", name) && !may_go("example/Licence", name), "{name}");
    }
    for name in ["go", "GoCalled", "status", "create"] {
        assert!(!may_go("fault/TermNames", name), "{name}");
    }
}

#[test]
fn any_change_that_a_caller_could_notice_is_a_loss() {
    let abi = r#"[
        { "type": "event", "name": "Paid", "inputs": [{ "name": "to", "type": "address", "indexed": true }] },
        { "type": "function", "name": "pay", "stateMutability": "payable", "outputs": [{ "name": "ok", "type": "bool" }],
          "inputs": [{ "name": "all", "type": "tuple", "components": [{ "name": "sum", "type": "int128" }] }] }
    ]"#;
    let losses = |old: &str, new: &str| {
        let [before, after]: [Vec<Value>; 2] =
            [abi, &abi.replace(old, new)].map(|text| serde_json::from_str(text).unwrap());
        lost(&before, &after).count()
    };
    for (old, new) in [("true", "false"), ("payable", "view"), ("bool", "uint8"), ("int128", "int256"), ("sum", "n")] {
        assert_eq!(losses(old, new), 1, "{old}");
    }
    assert_eq!(losses("ok", "done"), 0);
}
