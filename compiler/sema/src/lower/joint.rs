//! Joint functions and transferable roles.

use stipulac_syntax::Diagnostic;
use stipulac_syntax::ast;

use super::Lowering;
use crate::declare::Function;
use crate::{Callers, Clause, Name, Operation, PartyId};

fn sorted(callers: &Callers) -> Vec<PartyId> {
    let Callers::Only(parties) = callers else { return Vec::new() };
    let mut parties = parties.clone();
    parties.sort_unstable();
    parties
}

impl<'a> Lowering<'a> {
    /// What is wrong with a joint function by itself.
    pub(super) fn check_joint(&mut self, heading: &ast::Heading) {
        let names = heading.callers.names();
        if let Some((_, again)) =
            names.iter().enumerate().find(|(at, name)| names[..*at].iter().any(|it| it.text == name.text))
        {
            let error = Diagnostic::error("joint-call", again.span, format!("`{}` is named twice", again.text));
            self.diagnostics.push(error.help("a joint function names two or more different parties"));
        }
        if let Some(asset) = heading.assets.first() {
            self.diagnostics.push(
                Diagnostic::error("joint-call", asset.name.span, "a joint function cannot take assets")
                    .note("a call that only makes an offer changes nothing, so nothing could keep them")
                    .help("pay them in with a function of one party, and let the joint one move them"),
            );
        }
    }

    /// Records the parties of each joint operation, which all its clauses must share.
    pub(super) fn join(&mut self, functions: &[Function], operations: &mut [Operation], clauses: &mut [Clause]) {
        let heading = |at: usize| &functions[at].syntax.heading;
        for operation in operations.iter_mut() {
            let Some(first) = operation.clauses.iter().map(|id| id.0).find(|&at| heading(at).is_joint) else {
                continue;
            };
            let callers = clauses[first].callers.clone();
            for at in operation.clauses.iter().map(|id| id.0) {
                if !heading(at).is_joint || sorted(&clauses[at].callers) != sorted(&callers) {
                    let message = format!("every clause of `{}` must be joint, with the same parties", operation.name);
                    self.diagnostics.push(
                        Diagnostic::error("joint-call", heading(at).name.span, message)
                            .related(heading(first).name.span, "this one is joint")
                            .help("give it the same parties, joined by `&`, or another name"),
                    );
                }
                clauses[at].callers = callers.clone();
            }
            if let Callers::Only(parties) = callers {
                operation.joint = parties;
            }
        }
    }

    /// By party, where it is first called transferable.
    pub(super) fn transferable(&mut self) -> Vec<Option<Name>> {
        let all = self.scope.declarations;
        let mut mentions = vec![None; all.parties.len()];
        for &(span, names) in &all.transferable {
            for &name in names {
                if let Some(party) = self.party(name) {
                    mentions[party.0].get_or_insert_with(|| self.name(name, Some(span)));
                }
            }
        }
        mentions
    }
}
