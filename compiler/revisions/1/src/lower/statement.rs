//! Statements, apart from the moves of assets.

use stipulac_sema::{EventId, Expr, Holder, PartyId, Statement, StatementKind, Target, Type};

use super::code::Code;
use super::{Failure, Writer};
use crate::plan::{Timer, Variable};

/// A longer `else if` chain is written flat, since solc nests its arms and recurses over them.
const MAX_CHAINED_ARMS: usize = 16;

/// One arm of an `if`: what precedes its condition, the condition, and its block.
type Arm = (Vec<String>, String, Vec<String>);

impl Writer<'_> {
    /// `is_last` says that nothing runs after the block, so that a trial need not note what its last step changes.
    pub(super) fn statements(&mut self, block: &[Statement], is_last: bool) {
        for (index, statement) in block.iter().enumerate() {
            let mark = self.locals.mark();
            self.statement(statement, is_last && index + 1 == block.len());
            self.locals.release(mark);
        }
    }

    fn statement(&mut self, statement: &Statement, is_last: bool) {
        let has_effect = !(self.in_trial() && is_last);
        match &statement.kind {
            StatementKind::If { arms, otherwise } => return self.branch(arms, otherwise, is_last),
            StatementKind::Send { value, targets } => {
                let is_stored = targets.iter().any(|target| !matches!(target, Target::Party(_)));
                let code = if is_stored { self.storable(value) } else { self.expression(value) };
                if has_effect {
                    self.deliver(code, value.ty, targets);
                }
            }
            StatementKind::Grant { nft, user, once, targets } => {
                if !self.facts.holds_nft(*nft) {
                    self.fail_if(&format!("!{}", self.is_held(*nft)), Failure::Overdraft);
                }
                if has_effect {
                    self.grant(*nft, *user, *once, targets);
                }
            }
            StatementKind::Move { amount, from, to } => self.transfer(amount.as_ref(), *from, *to, has_effect),
            StatementKind::Schedule { time, event } => self.schedule(time, *event),
        }
        self.facts.apply(self.context, statement);
    }

    fn deliver(&mut self, value: Code, ty: Type, targets: &[Target]) {
        let observed = !self.in_trial();
        let targets: Vec<&Target> =
            targets.iter().filter(|each| observed || !matches!(each, Target::Party(_))).collect();
        let value = if targets.len() > 1 { self.repeatable(value, ty, "value") } else { value }.text;
        for target in targets {
            match *target {
                Target::Param(index) => self.line(format!("{} = {value};", self.params[index])),
                Target::Party(party) => {
                    self.line(format!("_send{ty:?}({}, {value}, {});", self.names.parties[party.0], self.now));
                }
                Target::Field(field) => {
                    let variable = self.write(Variable::Field(field));
                    self.line(format!("{variable} = {value};"));
                    if !self.facts.is_set(self.context, field) {
                        let flag = self.write(Variable::IsSet(field));
                        self.line(format!("{flag} = true;"));
                    }
                }
            }
        }
    }

    fn grant(&mut self, nft: Holder, user: Option<PartyId>, once: bool, targets: &[Target]) {
        let issue = if self.in_trial() {
            let issued = self.writable("uint256", "_grantsIssued");
            self.line(format!("++{issued};"));
            Code::call("_grantCode", &[&Code::atom(issued)])
        } else {
            let users = user.map_or("ANY_PARTY", |party| &self.names.parties[party.0]);
            let call = match nft {
                Holder::Asset(asset) => format!("_grant({{asset: {}, users: {users}, once: {once}}})", asset.0),
                // The NFT leaves a parameter before the call ends, so the code is of use to nobody.
                Holder::Param(_) => format!("_grant({{asset: 0, users: 0, once: {once}}})"),
            };
            Code::atom(self.temporary("string", "code", &call))
        };
        self.deliver(issue, Type::String, targets);
    }

    fn schedule(&mut self, time: &Expr, event: EventId) {
        let timer = self.names.variable(Variable::Timer(event));
        let line = match self.plan.timers[event.0] {
            Timer::Flag(_) => format!("{timer} = true;"),
            Timer::Deadline => format!("{timer} = {};", self.storable(time).text),
            Timer::Queue => format!("{timer} = _schedule({}, {});", self.names.queue(event), self.storable(time).text),
        };
        self.line(line);
    }

    fn branch(&mut self, arms: &[(Expr, Vec<Statement>)], otherwise: &[Statement], is_last: bool) {
        let mut written: Vec<Arm> = Vec::new();
        let mut outcomes = Vec::new();
        self.nesting += 1;
        for (condition, block) in arms {
            let mark = self.locals.mark();
            let (before, condition) = self.aside(|this| this.expression(condition));
            self.locals.release(mark);
            let untaken = self.facts.clone();
            let (lines, ()) = self.aside(|this| this.statements(block, is_last));
            outcomes.push(std::mem::replace(&mut self.facts, untaken));
            written.push((before, condition.text, lines));
        }
        let (otherwise, ()) = self.aside(|this| this.statements(otherwise, is_last));
        self.nesting -= 1;
        for outcome in &outcomes {
            self.facts.join(outcome);
        }

        self.lines.append(&mut written[0].0);
        if written.len() <= MAX_CHAINED_ARMS && written.iter().all(|(before, ..)| before.is_empty()) {
            self.chained(written, otherwise);
        } else {
            self.flat(written, otherwise);
        }
    }

    fn chained(&mut self, arms: Vec<Arm>, otherwise: Vec<String>) {
        for (index, (_, condition, lines)) in arms.into_iter().enumerate() {
            self.line(format!("{}if ({condition}) {{", if index == 0 { "" } else { "} else " }));
            self.indented(lines);
        }
        if !otherwise.is_empty() {
            self.line("} else {");
            self.indented(otherwise);
        }
        self.line("}");
    }

    fn flat(&mut self, arms: Vec<Arm>, otherwise: Vec<String>) {
        let (lines, ()) = self.aside(|this| {
            for (before, condition, mut lines) in arms {
                this.lines.extend(before);
                lines.push("break;".into());
                this.block(&format!("if ({condition}) "), lines);
            }
            this.lines.extend(otherwise);
        });
        self.line("// Runs once: the first branch that is taken leaves it.");
        self.line("do {");
        self.indented(lines);
        self.line("} while (false);");
    }
}
