//! Cuts a file's lines into scenarios, and reads how each one starts.

use stipulac_syntax::ast::Name;
use stipulac_syntax::scenario::{Line, LineKind, Written};
use stipulac_syntax::{Diagnostic, Span};

use super::{Reader, Scenario};
use crate::lower::every;
use crate::{PartyId, Type, Value};

/// What the lines before the first step have said so far.
struct Opening {
    start_line: Option<Span>,
    agree_line: Option<Span>,
    /// By term: where it is given, and its value unless that has an error.
    given: Vec<Option<(Span, Option<Value>)>>,
    /// A term may seem to be missing only because something could not be read.
    is_damaged: bool,
}

impl Reader<'_> {
    pub(super) fn file(&mut self, lines: Vec<Line>) -> Option<Vec<Scenario>> {
        if lines.is_empty() && self.diagnostics.is_empty() {
            return self.fail(
                Diagnostic::error("no-scenario", Span::default(), "this file holds no scenario")
                    .help("write `scenario \"its name\"`, then `agree` with the terms, then one step a line"),
            );
        }
        let mut groups: Vec<Vec<Line>> = Vec::new();
        for line in lines {
            match groups.last_mut() {
                Some(group) if !matches!(line.kind, LineKind::Scenario(_)) => group.push(line),
                _ => groups.push(vec![line]),
            }
        }
        every(groups.into_iter().map(|group| self.scenario(group)))
    }

    fn scenario(&mut self, lines: Vec<Line>) -> Option<Scenario> {
        let mut scenario = Scenario {
            name: None,
            span: lines.first()?.span,
            agreement: lines.first()?.span,
            start: None,
            accounts: self.contract.party_ids().collect(),
            terms: Vec::new(),
            lines: Vec::new(),
        };
        let given = vec![None; self.contract.agreement.terms.len()];
        let mut opening = Opening { start_line: None, agree_line: None, given, is_damaged: false };
        let mut is_running = false;
        for line in lines {
            match line.kind {
                LineKind::Scenario(name) => scenario.name = name,
                LineKind::Start(time) if !is_running => {
                    self.only_once("start", &mut opening.start_line, line.span);
                    if let Some(Value::Time(start)) = self.value(&time, Type::Time, "start") {
                        scenario.start = Some(start);
                    }
                }
                LineKind::Same(names) if !is_running => {
                    let roles: Vec<PartyId> = names.into_iter().filter_map(|name| self.party(name)).collect();
                    merge(&mut scenario.accounts, &roles);
                }
                LineKind::Agree(terms) if !is_running => {
                    self.only_once("agree", &mut opening.agree_line, line.span);
                    terms.iter().for_each(|(name, value)| self.term(*name, value, &mut opening));
                }
                _ => {
                    let is_unread = matches!(line.kind, LineKind::Error | LineKind::Unknown(_));
                    opening.is_damaged |= (is_unread && !is_running) || matches!(line.kind, LineKind::Agree(_));
                    is_running |= !is_unread;
                    scenario.lines.extend(self.line(line));
                }
            }
        }
        scenario.agreement = opening.agree_line.unwrap_or(scenario.span);
        scenario.terms = self.terms(opening, scenario.span)?;
        Some(scenario)
    }

    fn only_once(&mut self, keyword: &str, seen: &mut Option<Span>, line: Span) {
        if let Some(first) = seen.replace(line) {
            self.diagnostics.push(
                Diagnostic::error("syntax", line, format!("a scenario has only one `{keyword}` line"))
                    .related(first, "it has this one already")
                    .help("keep one, or start another scenario between them with `scenario \"its name\"`"),
            );
        }
    }

    fn term(&mut self, name: Name, value: &Written, opening: &mut Opening) {
        let contract = self.contract;
        let terms = contract.agreement.terms.iter().map(|&term| contract[term].name.text.as_str());
        let Some(at) = self.find(name, "a term of the agreement", "", terms) else {
            opening.is_damaged = true;
            return;
        };
        let value = self.value(value, contract[contract.agreement.terms[at]].ty, name.text);
        if let Some((first, _)) = opening.given[at].replace((name.span, value)) {
            self.diagnostics.push(
                Diagnostic::error("duplicate-name", name.span, format!("`{}` is given twice", name.text))
                    .related(first, "first here")
                    .help("keep one"),
            );
        }
    }

    fn terms(&mut self, opening: Opening, first_line: Span) -> Option<Vec<Value>> {
        let (mut values, mut missing) = (Vec::new(), Vec::new());
        for (&term, given) in self.contract.agreement.terms.iter().zip(opening.given) {
            let field = &self.contract[term];
            match (given, &field.initial) {
                (Some((_, value)), _) => values.push(value),
                (None, Some(default)) => values.push(Some(default.clone())),
                (None, None) => missing.push(field),
            }
        }
        if missing.is_empty() || opening.is_damaged {
            return values.into_iter().collect();
        }
        let names: Vec<String> = missing.iter().map(|field| format!("`{}`", field.name.text)).collect();
        let blanks: Vec<String> = missing.iter().map(|field| format!("{} = <{}>", field.name.text, field.ty)).collect();
        let help = match opening.agree_line {
            Some(_) => format!("add `{}`", blanks.join(", ")),
            None => format!("before the first step, write `agree {}`", blanks.join(", ")),
        };
        let message = format!("the parties have not agreed on {}", names.join(", "));
        self.fail(Diagnostic::error("missing-term", opening.agree_line.unwrap_or(first_line), message).help(help))
    }
}

/// Gives one account to these roles, and to all that share an account with any of them.
fn merge(accounts: &mut [PartyId], roles: &[PartyId]) {
    let merged: Vec<PartyId> = roles.iter().map(|role| accounts[role.0]).collect();
    if let Some(&first) = merged.iter().min() {
        accounts.iter_mut().filter(|account| merged.contains(account)).for_each(|account| *account = first);
    }
}
