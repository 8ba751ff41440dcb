//! Copies of a checked contract that differ in one respect.

use std::sync::Arc;

use stipulac_syntax::Span;

use crate::{Contract, EventId, Expr, ExprKind, Name, Statement, StatementKind, Trigger};

fn each_statement(block: &mut [Statement], visit: &mut impl FnMut(&mut Statement)) {
    for statement in block {
        visit(statement);
        if let StatementKind::If { arms, otherwise } = &mut statement.kind {
            arms.iter_mut().map(|(_, block)| block).chain([otherwise]).for_each(|block| each_statement(block, visit));
        }
    }
}

fn unplace(expr: &mut Expr) {
    expr.span = Span::default();
    match &mut expr.kind {
        ExprKind::Literal(_) | ExprKind::Now | ExprKind::Field(_) | ExprKind::Param(_) | ExprKind::Holding(_) => {}
        ExprKind::Not(inner) | ExprKind::Negate(inner) | ExprKind::Minutes(inner) => unplace(inner),
        ExprKind::Defined(_, value) => unplace(Arc::make_mut(value)),
        ExprKind::Chain(first, links) => {
            links.iter_mut().map(|link| &mut link.operand).chain([&mut **first]).for_each(unplace)
        }
        ExprKind::Compare(_, left, right) => [left, right].into_iter().for_each(|side| unplace(side)),
        ExprKind::Call(_, operands) | ExprKind::All(operands) | ExprKind::Any(operands) => {
            operands.iter_mut().for_each(unplace)
        }
    }
}

impl Contract {
    fn rewrite_statements(&mut self, mut visit: impl FnMut(&mut Statement)) {
        let clauses = self.clauses.iter_mut().map(|clause| &mut clause.body);
        clauses
            .chain(self.events.iter_mut().map(|event| &mut event.body))
            .for_each(|block| each_statement(block, &mut visit));
    }

    fn each_name(&mut self, visit: impl FnMut(&mut Name)) {
        let clauses = self
            .clauses
            .iter_mut()
            .flat_map(|each| each.params.iter_mut().chain(&mut each.asset_params).chain([&mut each.name]));
        (self.parties.iter_mut().flat_map(|each| each.transferable.iter_mut().chain([&mut each.name])))
            .chain(self.tokens.iter_mut().map(|each| &mut each.name))
            .chain(self.assets.iter_mut().map(|each| &mut each.name))
            .chain(self.fields.iter_mut().map(|each| &mut each.name))
            .chain(self.states.iter_mut().map(|each| &mut each.name))
            .chain(self.definitions.iter_mut().map(|each| &mut each.name))
            .chain(clauses)
            .chain([&mut self.name])
            .for_each(visit);
    }

    /// Without any place in the source, so that two layouts of one contract compare equal.
    pub fn unplaced(&self) -> Contract {
        let mut copy = self.clone();
        copy.each_name(|name| name.span = Span::default());
        copy.rewrite_statements(|statement| {
            statement.span = Span::default();
            match &mut statement.kind {
                StatementKind::Send { value: expr, .. } | StatementKind::Schedule { time: expr, .. } => unplace(expr),
                StatementKind::Move { amount, .. } => amount.iter_mut().for_each(unplace),
                StatementKind::If { arms, .. } => arms.iter_mut().for_each(|(condition, _)| unplace(condition)),
                StatementKind::Grant { .. } => {}
            }
        });
        for clause in &mut copy.clauses {
            clause.span = Span::default();
            clause.precondition.iter_mut().for_each(unplace);
        }
        for event in &mut copy.events {
            event.span = Span::default();
            if let Trigger::Standing(standing) = &mut event.trigger {
                standing.condition.iter_mut().chain([&mut standing.time]).for_each(unplace);
            }
        }
        for definition in &mut copy.definitions {
            definition.span = Span::default();
            unplace(Arc::make_mut(&mut definition.value));
        }
        copy.agreement.condition.iter_mut().for_each(unplace);
        copy.agreement.span = Span::default();
        copy
    }

    /// As if two events stood in each other's place in the source.
    pub fn with_events_swapped(&self, a: EventId, b: EventId) -> Contract {
        let mut copy = self.clone();
        copy.events.swap(a.0, b.0);
        copy.rewrite_statements(|statement| match &mut statement.kind {
            StatementKind::Schedule { event, .. } if *event == a => *event = b,
            StatementKind::Schedule { event, .. } if *event == b => *event = a,
            _ => {}
        });
        copy
    }
}
