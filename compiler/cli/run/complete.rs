//! What Tab offers at the prompt.

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};
use stipulac_interpreter::{Machine, Reason};
use stipulac_sema::{Clause, ClauseId, Contract};
use stipulac_syntax::is_name_part;
use stipulac_syntax::scenario::KEYWORDS;

use super::session::COMMANDS;

const UNITS: [&str; 7] = ["seconds", "minutes", "hours", "days", "weeks", "months", "years"];

pub struct Completion<'c> {
    pub contract: &'c Contract,
    /// None until the parties have agreed.
    pub machine: Option<Machine<'c>>,
}

fn followed_by<'a>(end: &str, words: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    words.into_iter().map(|word| format!("{word}{end}")).collect()
}

impl Completion<'_> {
    /// Where the word at the end of the text starts, and the ways to finish it.
    fn offers(&self, typed: &str) -> (usize, Vec<String>) {
        let before = typed.trim_end_matches(|c| is_name_part(c) || c == '@');
        let mut offers = self.after(before);
        offers.retain(|offer| offer.starts_with(&typed[before.len()..]));
        offers.sort();
        offers.dedup();
        (before.len(), offers)
    }

    fn after(&self, before: &str) -> Vec<String> {
        let contract = self.contract;
        let parties = || contract.parties.iter().map(|party| party.name.text.as_str());
        let values = || {
            let names =
                contract.fields.iter().map(|field| &field.name).chain(contract.assets.iter().map(|each| &each.name));
            names.map(|name| name.text.as_str()).chain(["now"])
        };
        let words: Vec<&str> = before.split_whitespace().collect();
        if let Some(caller) = before.trim_end().strip_suffix(':') {
            return self.calls(caller.split_whitespace().last().filter(|_| words[0] != "refuse"));
        }
        match words[..] {
            _ if before.matches('"').count() % 2 == 1 => Vec::new(),
            [] => [followed_by(": ", parties()), followed_by(" ", KEYWORDS.into_iter().chain(COMMANDS))].concat(),
            [.., last] if last.ends_with(|c: char| c.is_ascii_digit()) && words[0] != "expect" => {
                followed_by("", UNITS)
            }
            ["refuse"] => followed_by(" ", Reason::ALL.map(Reason::word)),
            ["refuse", "grant"] => followed_by(" ", ["spend"]),
            ["refuse", _] => followed_by(": ", parties()),
            ["retract"] => contract.joint_operations().map(|id| contract.joint_name(id) + " by ").collect(),
            ["transfer"] => {
                followed_by("", contract.transferable_roles().map(|role| contract[role].name.text.as_str()))
            }
            ["same", ..] | ["transfer", _, "to"] | [.., "by" | "->" | "-o"] => followed_by("", parties()),
            ["agree", .., "="] => Vec::new(),
            ["agree", ..] => {
                let terms = contract.agreement.terms.iter().map(|&term| contract[term].name.text.as_str());
                followed_by(" = ", terms.filter(|term| !words[1..].contains(term)))
            }
            ["wait"] => [followed_by(" ", ["until"]), followed_by("", values())].concat(),
            ["expect"] => {
                let states = contract.states.iter().map(|state| format!("@{}", state.name.text)).collect();
                [states, followed_by("", values().chain(["nothing"])), followed_by(" may ", parties())].concat()
            }
            ["wait" | "expect", ..] => followed_by("", values()),
            _ => Vec::new(),
        }
    }

    /// The functions that this party may call now, or all of them if there are none such.
    fn calls(&self, caller: Option<&str>) -> Vec<String> {
        let contract = self.contract;
        let party = contract.party_ids().find(|&party| Some(contract[party].name.text.as_str()) == caller);
        let is_open = |&id: &ClauseId| {
            let asked = self.machine.as_ref().zip(party);
            asked.is_some_and(|(machine, party)| {
                contract[id].states.contains(machine.state()) && machine.may_call(party, id)
            })
        };
        let start = |Clause { name, params, asset_params, .. }: &Clause| match (params.len(), asset_params.len()) {
            (0, 0) => name.text.clone(),
            (0, _) => format!("{}[", name.text),
            _ => format!("{}(", name.text),
        };
        let open: Vec<String> = contract.clause_ids().filter(is_open).map(|id| start(&contract[id])).collect();
        if open.is_empty() { contract.clauses.iter().map(start).collect() } else { open }
    }
}

impl Completer for Completion<'_> {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line[..at].trim_start().starts_with("save ") {
            return FilenameCompleter::new().complete_path(line, at);
        }
        let (start, offers) = self.offers(&line[..at]);
        let pair = |offer: String| Pair { display: offer.trim_end().to_owned(), replacement: offer };
        Ok((start, offers.into_iter().map(pair).collect()))
    }
}

impl Hinter for Completion<'_> {
    type Hint = String;
}

impl Highlighter for Completion<'_> {}

impl Validator for Completion<'_> {}

impl Helper for Completion<'_> {}

#[cfg(test)]
mod tests {
    use stipulac_interpreter::Setup;

    use super::*;

    #[test]
    fn offers_follow_the_place_and_the_state() {
        let source = "stipula C { assets pot fields fee = 1, fine = 2 agreement (Ann, Bob) { Ann : fee, fine } => @Open
            @Open Ann : pay[h] { h -o pot } => @Paid
            @Paid Ann : praise(text) { text -> Bob } => @Paid }";
        let contract = &stipulac_sema::check(source).contract.unwrap();
        let machine = Some(Machine::new(contract, &Setup::new(contract, Vec::new())));
        let completion = Completion { contract, machine };
        for (typed, start, offers) in [
            ("A", 0, &["Ann: "][..]),
            ("Ann: p", 5, &["pay["]),
            ("refuse state Ann: p", 18, &["pay[", "praise("]),
            ("refuse c", 7, &["caller "]),
            ("agree fee = 1, f", 15, &["fine = "]),
            ("wait 2 h", 7, &["hours"]),
            ("expect @P", 7, &["@Paid"]),
            ("expect 1 -o ", 12, &["Ann", "Bob"]),
            ("expect \"p", 8, &[]),
        ] {
            assert_eq!(completion.offers(typed), (start, followed_by("", offers.iter().copied())), "{typed}");
        }
    }
}
