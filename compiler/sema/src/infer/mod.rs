//! Infers the type of each field and parameter from all its uses. Mismatches are left for lowering to report.

mod solver;

use stipulac_syntax::ast::{self, Comparison, ExprKind, Literal, Operator, StatementKind};
use stipulac_syntax::{Diagnostic, Span};

use self::solver::{Set, Solver, Unknown};
use crate::builtin::{Builtin, Part};
use crate::declare::Declarations;
use crate::kinds::Kinds;
use crate::literal::looks_like_date;
use crate::scope::{Scope, Symbol, as_grant};
use crate::shape::{ORDERED, SIGNED, Shape};
use crate::{Type, annotation};

/// By value slot: the type, and the place that decided it, if any did.
pub type Types = Vec<(Type, Option<Span>)>;

pub fn infer<'a>(declarations: &'a Declarations<'a>, kinds: &'a Kinds, diagnostics: &mut Vec<Diagnostic>) -> Types {
    let solver = Solver::new(declarations.value_slots);
    let mut uses = Uses { solver, scope: Scope::global(declarations), kinds };
    annotations(declarations, &mut uses.solver, diagnostics);
    for (slot, field) in declarations.fields.iter().enumerate() {
        if let Some(initial) = field.initial {
            let value = uses.expr(initial);
            uses.solver.same(Unknown::slot(slot), value, field.name.span.to(initial.span));
        }
    }
    for (slot, (span, definition)) in (declarations.first_definition_slot..).zip(&declarations.definitions) {
        let value = uses.expr(&definition.value);
        uses.solver.same(Unknown::slot(slot), value, *span);
    }
    uses.conditions(declarations.agreement.and_then(|(_, agreement)| agreement.condition.as_ref()));
    for (_, standing) in &declarations.standing {
        uses.require(&standing.time, &[Shape::Time], standing.opening);
        uses.conditions(&standing.condition);
        standing.body.walk(&mut |statement| uses.statement(statement));
    }
    for function in &declarations.functions {
        uses.scope = Scope::of(declarations, function);
        if let Some(precondition) = &function.syntax.heading.precondition {
            uses.require(precondition, &[Shape::Bool], precondition.span);
        }
        function.syntax.body.walk(&mut |statement| uses.statement(statement));
    }
    uses.solver.solve()
}

fn annotations(declarations: &Declarations, solver: &mut Solver, diagnostics: &mut Vec<Diagnostic>) {
    let fields = declarations.fields.iter().map(|field| field.annotation).enumerate();
    let params = declarations.functions.iter().flat_map(|function| {
        let slots = declarations.operations[function.operation.0].value_slots.clone();
        slots.zip(function.syntax.heading.params.iter().map(|param| param.annotation.as_deref()))
    });
    let mut written = vec![None; declarations.value_slots];
    for (slot, annotation) in fields.chain(params) {
        let Some(annotation) = annotation else { continue };
        let Some(shape) = annotation::ty(annotation, diagnostics).map(Shape::from) else { continue };
        solver.restrict(Unknown::slot(slot), &[shape], annotation.span);
        let (first, place) = *written[slot].get_or_insert((shape, annotation.span));
        if first != shape {
            let message = format!("this parameter is {shape} here, but {first} in another clause");
            diagnostics.push(
                Diagnostic::error("type-mismatch", annotation.span, message)
                    .related(place, format!("here it is {first}"))
                    .help("functions with one name and the same numbers of parameters take the same types: rename one"),
            );
        }
    }
}

struct Uses<'a> {
    solver: Solver,
    scope: Scope<'a>,
    kinds: &'a Kinds<'a>,
}

fn is_bare_number(expr: &ast::Expr) -> bool {
    matches!(expr.as_literal(), Some(Literal::Number { unit: None, .. }))
}

impl Uses<'_> {
    fn statement(&mut self, statement: &ast::Statement) {
        match &statement.kind {
            StatementKind::Send { value, targets, .. } => {
                let value = if as_grant(value).is_some() { self.known(Shape::String) } else { self.expr(value) };
                for target in targets.names() {
                    if let Some(slot) = self.scope.find(target.text).and_then(|(found, _)| self.scope.value_slot(found))
                    {
                        self.solver.same(Unknown::slot(slot), value, statement.span);
                    }
                }
            }
            StatementKind::Move { amount, .. } => drop(self.require(amount, &[Shape::Number], statement.span)),
            StatementKind::If { arms, .. } => {
                for (condition, _) in arms {
                    self.require(condition, &[Shape::Bool], condition.span);
                }
            }
            StatementKind::Event(event) => {
                self.require(&event.time, &[Shape::Time], event.time.span.to(event.state.span));
            }
            StatementKind::Error => {}
        }
    }

    fn known(&mut self, shape: Shape) -> Unknown {
        self.solver.fresh(Set::of(&[shape]))
    }

    fn require(&mut self, expr: &ast::Expr, shapes: &[Shape], place: Span) -> Unknown {
        let unknown = self.expr(expr);
        self.solver.restrict(unknown, shapes, place);
        unknown
    }

    fn expr(&mut self, expr: &ast::Expr) -> Unknown {
        match &expr.kind {
            ExprKind::Literal(literal) => self.solver.fresh(match literal {
                Literal::Number { unit: None, .. } => Set::of(&[Shape::Number, Shape::Duration, Shape::Id]),
                Literal::String(text) if looks_like_date(text) => Set::of(&[Shape::String, Shape::Time]),
                _ => Set::of(&[Shape::of(literal)]),
            }),
            ExprKind::Now => self.known(Shape::Time),
            ExprKind::Name(name) => self.name(name),
            ExprKind::Group(inner) => self.expr(inner),
            ExprKind::Not(inner) => self.conditions([&**inner]),
            ExprKind::All(operands) | ExprKind::Any(operands) => self.conditions(operands),
            ExprKind::Negate(inner) => {
                let operand =
                    self.require(inner, if is_bare_number(inner) { &[Shape::Number] } else { &SIGNED }, expr.span);
                self.solver.in_arithmetic(operand);
                operand
            }
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Compare(comparison, left, right) => {
                let (left, right) = (self.expr(left), self.expr(right));
                self.solver.same(left, right, expr.span);
                if !matches!(comparison, Comparison::Equal | Comparison::NotEqual) {
                    for side in [left, right] {
                        self.solver.restrict(side, &ORDERED, expr.span);
                        self.solver.in_arithmetic(side);
                    }
                }
                self.known(Shape::Bool)
            }
            ExprKind::Call(name, arguments) => {
                let known = Builtin::named(name.text).and_then(|builtin| self.call(builtin, arguments, expr.span));
                known.unwrap_or_else(|| self.solver.fresh(Set::ANY))
            }
            ExprKind::Error => self.solver.fresh(Set::ANY),
        }
    }

    fn call(&mut self, builtin: Builtin, arguments: &[ast::Expr], place: Span) -> Option<Unknown> {
        let row = builtin.row();
        let parts: Vec<(Part, &ast::Expr)> = row.parts(arguments.len())?.into_iter().zip(arguments).collect();
        // Bare numbers take the type of their company, and on their own are numbers.
        let has_company = parts.iter().any(|&(part, argument)| part == Part::Same && !is_bare_number(argument));
        let same = self.solver.fresh(Set::of(if has_company { row.among } else { &[Shape::Number] }));
        for (part, argument) in parts {
            match part {
                Part::Is(shape) => drop(self.require(argument, &[shape], place)),
                Part::Same => {
                    let operand = self.expr(argument);
                    self.solver.same(same, operand, place);
                    if builtin != Builtin::If {
                        self.solver.in_arithmetic(operand);
                    }
                }
                Part::Places => {}
            }
        }
        Some(if let Part::Is(shape) = row.gives { self.known(shape) } else { same })
    }

    fn name(&mut self, name: &str) -> Unknown {
        match self.scope.find(name).map(|(symbol, _)| (symbol, self.scope.value_slot(symbol))) {
            Some((_, Some(slot))) => Unknown::slot(slot),
            Some((Symbol::Holder(holder), _)) if self.kinds.is_nft(self.scope.asset_slot(holder)) => {
                self.known(Shape::Id)
            }
            Some((Symbol::Holder(_), _)) => self.known(Shape::Number),
            _ => self.solver.fresh(Set::ANY),
        }
    }

    fn conditions<'e>(&mut self, operands: impl IntoIterator<Item = &'e ast::Expr<'e>>) -> Unknown {
        for operand in operands {
            self.require(operand, &[Shape::Bool], operand.span);
        }
        self.known(Shape::Bool)
    }

    fn chain(&mut self, first: &ast::Expr, links: &[(Operator, ast::Expr)]) -> Unknown {
        let mut left = self.expr(first);
        let (mut left_is_number, mut previous) = (is_bare_number(first), first.span);
        for (operator, operand) in links {
            let (mut right, right_is_number) = (self.expr(operand), is_bare_number(operand));
            // A bare number counts minutes only in a sum with a time or a duration, never as a factor.
            if matches!(operator, Operator::Multiply | Operator::Divide) || (left_is_number && right_is_number) {
                for (side, is_number) in [(&mut left, left_is_number), (&mut right, right_is_number)] {
                    if is_number {
                        *side = self.known(Shape::Number);
                    }
                }
            }
            left = self.solver.operation(*operator, left, right, previous.to(operand.span));
            (left_is_number, previous) = (false, operand.span);
        }
        left
    }
}
