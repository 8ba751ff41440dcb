//! Statements, apart from the moves of assets.

use stipulac_runtime::Helper;
use stipulac_sema::{self as sema, Callers, EventId, Holder, PartyId, StatementKind, Target, Type};

use super::{Writer, roles};
use crate::plan::{Timer, Variable};
use crate::scope::capitalized;
use crate::tree::{Expr, Failure, Operator, Own, Statement, Ty};

/// A longer `else if` chain is written flat, since solc nests its arms and recurses over them.
const MAX_CHAINED_ARMS: usize = 16;

struct Arm {
    /// What precedes the condition.
    before: Vec<Statement>,
    condition: Expr,
    block: Vec<Statement>,
}

impl Writer<'_> {
    pub(super) fn statements(&mut self, block: &[sema::Statement]) {
        for statement in block {
            let (lines, ()) = self.aside(|this| this.statement(statement));
            if self.nesting == 0 {
                self.lines.append(&mut self.hoisted);
            }
            self.lines.extend(lines);
        }
    }

    fn statement(&mut self, statement: &sema::Statement) {
        match &statement.kind {
            StatementKind::If { arms, otherwise } => return self.branch(arms, otherwise),
            StatementKind::Send { value, targets } => {
                let code = self.expression(value);
                self.deliver(code, value.ty, targets);
            }
            StatementKind::Grant { nft, user, once, targets } => self.grant(*nft, *user, *once, targets),
            StatementKind::Move { amount, from, to } => self.transfer(amount.as_ref(), *from, *to),
            StatementKind::Schedule { time, event } => self.schedule(time, *event),
        }
        self.facts.apply(self.context, statement);
    }

    /// The value of a statement in a variable, named after where it goes.
    pub(super) fn hold(&mut self, value: Expr, ty: Type, targets: &[Target]) -> Expr {
        let field =
            targets.iter().find_map(|target| if let Target::Field(field) = target { Some(*field) } else { None });
        let wanted = field.map(|field| format!("new{}", capitalized(&self.plan.contract[field].name.text)));
        self.declare(Ty::wide(ty), wanted.as_deref().unwrap_or("message"), value)
    }

    pub(super) fn deliver(&mut self, value: Expr, ty: Type, targets: &[Target]) {
        // A string that goes from storage to storage would take a routine of its own.
        let is_copied = ty == Type::String && value.operands().is_empty() && !matches!(targets, [Target::Party(_)]);
        let is_held = !value.is_simple() && (targets.len() > 1 || is_copied);
        let value = if is_held { self.hold(value, ty, targets) } else { value };
        let mut parties = Vec::new();
        for target in targets {
            match *target {
                Target::Param(index) => self.line(Statement::assign(self.params[index].clone(), value.clone())),
                Target::Party(party) => parties.push(party),
                Target::Field(field) => {
                    self.store(Variable::Field(field), value.clone());
                    if !self.facts.is_set(self.context, field) {
                        self.store(Variable::IsSet(field), Expr::truth(true));
                    }
                }
            }
        }
        if !parties.is_empty() {
            self.send(value, ty, &parties);
        }
    }

    fn grant(&mut self, nft: Holder, user: Option<PartyId>, once: bool, targets: &[Target]) {
        if !self.facts.holds_nft(nft) {
            self.fail_if(self.is_held(nft).negated(), Failure::Overdraft);
        }
        let arguments = match nft {
            Holder::Asset(asset) => {
                [Expr::symbol(Own::AssetNumber(asset), Ty::WORD), user.map_or(roles(&Callers::Any), Expr::role)]
            }
            Holder::Param(_) => {
                self.line(Statement::Comment(
                    "The NFT leaves its parameter before the call ends, so nobody can use this.",
                ));
                [Expr::number(0), Expr::number(0)]
            }
        };
        self.changes(&Expr::symbol(Helper::GrantsIssued, Ty::WORD), "grants");
        let issue = Expr::call(if once { Helper::UseOnce } else { Helper::Uses }, arguments, Ty::String);
        let code = self.declare(Ty::String, "usageCode", issue);
        self.deliver(code, Type::String, targets);
    }

    fn schedule(&mut self, time: &sema::Expr, event: EventId) {
        let value = match self.plan.timers[event.0] {
            Timer::Flag(_) => Expr::truth(true),
            Timer::Deadline => self.expression(time),
            Timer::Computed | Timer::Final | Timer::Reviewed => unreachable!("a standing deadline is never scheduled"),
            Timer::Queue => self.plan.on_queue(self.plan.queues().schedule, event, self.operand(time)),
        };
        self.store(Variable::Timer(event), value);
    }

    fn branch(&mut self, arms: &[(sema::Expr, Vec<sema::Statement>)], otherwise: &[sema::Statement]) {
        let (mut written, mut outcomes) = (Vec::new(), Vec::new());
        let mut fork = self.observations.fork();
        self.nesting += 1;
        for (condition, block) in arms {
            let (before, condition) = self.aside(|this| this.expression(condition));
            let untaken = self.facts.clone();
            let (block, ()) = self.aside(|this| this.statements(block));
            self.observations.next_branch(&mut fork);
            outcomes.push(std::mem::replace(&mut self.facts, untaken));
            written.push(Arm { before, condition, block });
        }
        let (otherwise, ()) = self.aside(|this| this.statements(otherwise));
        self.observations.join(fork);
        self.nesting -= 1;
        for outcome in &outcomes {
            self.facts.join(outcome);
        }

        self.lines.append(&mut written[0].before);
        if written.len() <= MAX_CHAINED_ARMS && written.iter().all(|arm| arm.before.is_empty()) {
            let arms = written.into_iter().map(|arm| (arm.condition, arm.block)).collect();
            return self.line(Statement::If { arms, otherwise });
        }
        self.flat(written, otherwise);
    }

    /// A flag says whether a branch is still to be taken. In a loop with `break`s, solc's optimizer would compute all the
    /// conditions ahead of it, and run out of stack.
    fn flat(&mut self, arms: Vec<Arm>, otherwise: Vec<Statement>) {
        self.line(Statement::Comment("Only the first branch whose condition holds is taken."));
        let undecided = self.declare(Ty::Bool, "undecided", Expr::truth(true));
        for (index, Arm { mut before, condition, mut block }) in arms.into_iter().enumerate() {
            block.insert(0, Statement::Assign(undecided.clone(), Expr::truth(false)));
            self.line(match (index, before.is_empty()) {
                (0, _) => Statement::when(condition, block),
                (_, true) => Statement::when(undecided.clone().binary(Operator::And, condition), block),
                (_, false) => {
                    before.push(Statement::when(condition, block));
                    Statement::when(undecided.clone(), before)
                }
            });
        }
        self.lines.extend((!otherwise.is_empty()).then(|| Statement::when(undecided, otherwise)));
    }
}
