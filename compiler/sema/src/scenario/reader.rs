//! Checks single lines against a contract. A method returns `None` after it has reported an error.

use stipulac_syntax::ast::{self, Recipients};
use stipulac_syntax::scenario::{self as written, KEYWORDS};
use stipulac_syntax::{Diagnostic, Span};

use super::expression::Vocabulary;
use super::{Act, Expectation, Invocation, Line, LineKind, Scenario};
use crate::lower::every;
use crate::suggest::Suggester;
use crate::{Contract, OperationId, PartyId, StateId, same_name};

/// An error lists at most this many of the names that could have been meant.
const MAX_LISTED: usize = 12;

pub struct Reader<'c> {
    pub(super) contract: &'c Contract,
    pub(super) vocabulary: Vocabulary<'c>,
    pub(super) diagnostics: Vec<Diagnostic>,
    reasons: &'c [&'c str],
    suggester: Suggester,
}

/// Each of these gives its diagnostics in source order, and a result exactly when none of them is an error.
impl<'c> Reader<'c> {
    /// `reasons` are the words that may follow `refuse`.
    pub fn new(contract: &'c Contract, reasons: &'c [&'c str]) -> Self {
        let vocabulary = Vocabulary::of(contract);
        Reader { contract, vocabulary, diagnostics: Vec::new(), reasons, suggester: Suggester::default() }
    }

    /// A whole file.
    pub fn scenarios(mut self, text: &str) -> (Option<Vec<Scenario>>, Vec<Diagnostic>) {
        let lines = written::parse(text, &mut self.diagnostics);
        let scenarios = self.file(lines);
        self.finish(scenarios)
    }

    /// Steps and expectations that continue a scenario.
    pub fn lines(mut self, text: &str) -> (Option<Vec<Line>>, Vec<Diagnostic>) {
        let lines = written::parse(text, &mut self.diagnostics);
        let lines = every(lines.into_iter().map(|line| self.line(line)));
        self.finish(lines)
    }

    /// A call without its party: `pay[2]`.
    pub fn call(mut self, text: &str) -> (Option<Invocation>, Vec<Diagnostic>) {
        let call = written::parse_call(text, &mut self.diagnostics).and_then(|call| self.invocation(&call));
        self.finish(call)
    }

    /// The name of a joint function, as `retract` takes it.
    pub fn joint_name(mut self, text: &str) -> (Option<OperationId>, Vec<Diagnostic>) {
        let found = written::parse_joint_name(text, &mut self.diagnostics).and_then(|name| self.joint(name));
        self.finish(found)
    }

    fn finish<T>(mut self, result: Option<T>) -> (Option<T>, Vec<Diagnostic>) {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
        (result.filter(|_| !self.diagnostics.iter().any(Diagnostic::is_error)), self.diagnostics)
    }
}

impl Reader<'_> {
    pub(super) fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.push(error);
        None
    }

    pub(super) fn line(&mut self, written::Line { span, kind }: written::Line) -> Option<Line> {
        use written::LineKind as Written;
        let kind = match kind {
            Written::Act(act, reason) => {
                let reasons = self.reasons.iter().copied();
                let reason = reason.map(|reason| self.find(reason, "a reason for a refusal", "", reasons));
                LineKind::Act(self.act(act)?, reason.map_or(Some(None), |found| found.map(Some))?)
            }
            Written::WaitFor(length) => LineKind::Wait(self.time_after(length)?),
            Written::WaitUntil(time) => LineKind::Wait(self.expression(time, crate::Type::Time)?),
            Written::Expect(expectation) => LineKind::Expect(self.expectation(expectation)?),
            Written::Scenario(_) | Written::Start(_) | Written::Same(_) | Written::Agree(_) => {
                return self.fail(
                    Diagnostic::error("syntax", span, "this line comes too late: the contract is already running")
                        .help(
                            "`start`, `same` and `agree` come before the first step; `scenario \"name\"` starts afresh",
                        ),
                );
            }
            Written::Unknown(word) => return self.unknown_line(word),
            Written::Error => return None,
        };
        Some(Line { span, kind })
    }

    fn unknown_line(&mut self, word: ast::Name) -> Option<Line> {
        let error = Diagnostic::error("syntax", word.span, format!("`{}` does not start a step", word.text));
        let error = if self.contract.parties.iter().any(|party| party.name.text == word.text) {
            let end = Span { start: word.span.end, ..word.span };
            error.help(format!("a call is written `{}: name(values)[assets]`", word.text)).fix(end, ":")
        } else if self.contract.operations.iter().any(|operation| operation.name == word.text) {
            error.help(format!("say who calls it: `Party: {}`", word.text))
        } else if let Some(nearest) = self.suggester.nearest(word.text, KEYWORDS.into_iter()) {
            error.help(format!("did you mean `{nearest}`?")).fix(word.span, nearest)
        } else {
            error.help(format!(
                "a line is a call, `Party: name(values)[assets]`, or starts with {}",
                listed("", KEYWORDS)
            ))
        };
        self.fail(error)
    }

    fn act(&mut self, act: written::Act) -> Option<Act> {
        Some(match act {
            written::Act::Call(party, call) => {
                let (party, call) = self.party(party).zip(self.invocation(&call))?;
                Act::Call(party, call)
            }
            written::Act::Spend(party, code) => Act::Spend(self.party(party)?, code),
            written::Act::Retract(party, name) => {
                let (party, operation) = self.party(party).zip(self.joint(name))?;
                Act::Retract(party, operation)
            }
            written::Act::Transfer(role, to) => {
                let (contract, roles) = (self.contract, self.contract.transferable_roles());
                let names = roles.clone().map(|role| contract[role].name.text.as_str());
                let role = roles.clone().nth(self.find(role, "a transferable role", "", names)?)?;
                Act::Transfer(role, to.map_or(Some(None), |party| self.party(party).map(Some))?)
            }
        })
    }

    fn joint(&mut self, written::JointName { name, count }: written::JointName) -> Option<OperationId> {
        let (contract, mut all) = (self.contract, self.contract.joint_operations());
        let names: Vec<String> = all.clone().map(|id| contract.joint_name(id)).collect();
        let text = &count.map_or(name.text.to_owned(), |count| format!("{}/{count}", name.text));
        let is_shared = names.iter().any(|each| each.split_once('/').is_some_and(|(stem, _)| stem == name.text));
        let wanted = if is_shared { "the name of just one joint function" } else { "a joint function" };
        all.nth(self.find(ast::Name { text, ..name }, wanted, "", names.iter().map(String::as_str))?)
    }

    fn expectation(&mut self, expectation: written::Expectation) -> Option<Expectation> {
        Some(match expectation {
            written::Expectation::Nothing => Expectation::Nothing,
            written::Expectation::Observation { value, is_payment, to } => {
                let readings = self.readings(&value, is_payment);
                let to = match to {
                    Recipients::Everyone(_) => self.contract.party_ids().collect(),
                    Recipients::Named(names) => every(names.iter().map(|&name| self.party(name)))?,
                };
                let (readings, currency) = readings?;
                Expectation::Observations { readings, is_payment, currency, to }
            }
            written::Expectation::State(name) => {
                let states = self.contract.states.iter().map(|state| state.name.text.as_str());
                Expectation::State(StateId(self.find(name, "a state of this contract", "@", states)?))
            }
            written::Expectation::MayUse { party, code, may } => {
                Expectation::MayUse { party: self.party(party)?, code, may }
            }
            written::Expectation::Holds(condition) => {
                Expectation::Holds(self.expression(condition, crate::Type::Bool)?)
            }
        })
    }

    pub(super) fn party(&mut self, name: ast::Name) -> Option<PartyId> {
        let parties = self.contract.parties.iter().map(|party| party.name.text.as_str());
        self.find(name, "a party to this contract", "", parties).map(PartyId)
    }

    /// A name's place among the candidates, each of which is written after `sigil`.
    pub(super) fn find<'n>(
        &mut self,
        name: ast::Name,
        wanted: &str,
        sigil: &str,
        candidates: impl Iterator<Item = &'n str> + Clone,
    ) -> Option<usize> {
        if let Some(found) = candidates
            .clone()
            .position(|candidate| candidate == name.text)
            .or_else(|| candidates.clone().position(|candidate| same_name(candidate, name.text)))
        {
            return Some(found);
        }
        let error = Diagnostic::error("unknown-name", name.span, format!("`{sigil}{}` is not {wanted}", name.text));
        let error = match self.suggester.nearest(name.text, candidates.clone()) {
            Some(nearest) => {
                error.help(format!("did you mean `{sigil}{nearest}`?")).fix(name.span, format!("{sigil}{nearest}"))
            }
            None if candidates.clone().next().is_none() => error.note("it has none"),
            None => error.help(format!("write {}", listed(sigil, candidates))),
        };
        self.fail(error)
    }
}

/// The first few different names, as alternatives.
pub(super) fn listed<'n>(sigil: &str, names: impl IntoIterator<Item = &'n str>) -> String {
    let mut shown: Vec<String> = Vec::new();
    for name in names.into_iter().map(|name| format!("`{sigil}{name}`")) {
        if shown.len() == MAX_LISTED {
            shown.push("one of the others".to_owned());
            break;
        }
        if !shown.contains(&name) {
            shown.push(name);
        }
    }
    let last = shown.pop().unwrap_or_default();
    if shown.is_empty() { last } else { format!("{} or {last}", shown.join(", ")) }
}
