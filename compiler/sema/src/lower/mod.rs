//! Builds the checked contract from the tree, once types and kinds are known, and reports whatever does not fit.
//!
//! A function here returns `None` after an error, which its callers pass on without reporting another.

mod arithmetic;
mod builtin;
mod definition;
mod expr;
mod joint;
mod standing;
mod statement;

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use stipulac_syntax::ast::{self, Recipients};
use stipulac_syntax::{Diagnostic, Parsed, Span};

use crate::declare::{self, Declarations, Declared};
use crate::infer::Types;
use crate::kinds::Kinds;
use crate::scope::{Scope, Symbol};
use crate::suggest::Suggester;
use crate::*;

pub fn lower<'a>(
    parsed: &'a Parsed<'a>,
    declarations: &'a Declarations<'a>,
    kinds: &'a Kinds<'a>,
    types: &'a Types,
    diagnostics: &'a mut Vec<Diagnostic>,
) -> Option<Contract> {
    Lowering::new(parsed, declarations, kinds, types, diagnostics).contract()
}

/// Lowers an expression that stands outside any function.
pub fn expression(
    declarations: &Declarations,
    kinds: &Kinds,
    types: &Types,
    definitions: &[Definition],
    (expr, ty): (&ast::Expr, Type),
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Expr> {
    let parsed = Parsed::default();
    let mut lowering = Lowering::new(&parsed, declarations, kinds, types, diagnostics);
    lowering.definitions = definitions.iter().cloned().map(Some).collect();
    lowering.expect(expr, ty, None)
}

struct Lowering<'a> {
    parsed: &'a Parsed<'a>,
    kinds: &'a Kinds<'a>,
    types: &'a Types,
    diagnostics: &'a mut Vec<Diagnostic>,
    scope: Scope<'a>,
    clause: ClauseId,
    /// The start of the event whose block is being lowered.
    event: Option<Span>,
    suggester: Suggester,
    states: Vec<State>,
    state_ids: HashMap<&'a str, StateId>,
    states_in_lower_case: HashMap<String, ast::Name<'a>>,
    events: Vec<Event>,
    /// Those so far. One with an error is `None`.
    definitions: Vec<Option<Definition>>,
}

/// Goes on past a failure, so that every item's errors are reported.
pub fn every<T>(items: impl ExactSizeIterator<Item = Option<T>>) -> Option<Vec<T>> {
    let count = items.len();
    let mut all = Vec::with_capacity(count);
    all.extend(items.flatten());
    (all.len() == count).then_some(all)
}

/// For a part that may be absent, and may have had an error if it is not.
fn optional<T>(part: Option<Option<T>>) -> Option<Option<T>> {
    part.map_or(Some(None), |lowered| lowered.map(Some))
}

fn without_repeats<T: Copy + Eq + Hash>(mut items: Vec<T>) -> Vec<T> {
    if items.len() > 1 {
        let mut seen = HashSet::new();
        items.retain(|&item| seen.insert(item));
    }
    items
}

impl<'a> Lowering<'a> {
    fn new(
        parsed: &'a Parsed<'a>,
        declarations: &'a Declarations<'a>,
        kinds: &'a Kinds<'a>,
        types: &'a Types,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Lowering {
            parsed,
            kinds,
            types,
            diagnostics,
            scope: Scope::global(declarations),
            clause: ClauseId(0),
            event: None,
            suggester: Suggester::default(),
            states: Vec::new(),
            state_ids: HashMap::new(),
            states_in_lower_case: HashMap::new(),
            events: Vec::new(),
            definitions: Vec::new(),
        }
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.push(error);
        None
    }

    /// `opening` is where the declaration starts, if that is before its name.
    fn name(&self, name: ast::Name, opening: Option<Span>) -> Name {
        let doc = self.parsed.doc(name.span).or_else(|| self.parsed.doc(opening?));
        Name { text: name.text.to_owned(), span: name.span, doc }
    }

    fn contract(mut self) -> Option<Contract> {
        let all = self.scope.declarations;
        all.definitions.iter().for_each(|&(span, definition)| self.define(span, definition));
        let agreement = all.agreement.and_then(|(span, agreement)| self.agreement(span, agreement));
        let terms: HashSet<FieldId> = agreement.iter().flat_map(|agreement| agreement.terms.clone()).collect();
        let fields = all.fields.iter().enumerate();
        let fields = every(fields.map(|(at, field)| self.field(at, field, terms.contains(&FieldId(at)))));
        let transferable = self.transferable();
        // States and events are numbered in source order, so the standing deadlines go between the clauses.
        let (mut standing, mut is_whole) = (all.standing.iter().peekable(), true);
        let mut clauses = every(all.functions.iter().enumerate().map(|(at, function)| {
            while let Some(&(span, earlier)) = standing.next_if(|(span, _)| *span < function.span) {
                is_whole &= self.standing(span, earlier).is_some();
            }
            self.clause(ClauseId(at), function)
        }));
        standing.for_each(|&(span, last)| is_whole &= self.standing(span, last).is_some());

        let operation = |signature: &declare::Signature| Operation {
            name: signature.name.to_owned(),
            params: signature.value_slots.clone().map(|slot| self.types[slot].0).collect(),
            assets: signature.asset_slots.clone().map(|slot| self.kinds.of(slot)).collect(),
            clauses: Vec::new(),
            joint: Vec::new(),
        };
        let mut operations: Vec<Operation> = all.operations.iter().map(operation).collect();
        for (at, function) in all.functions.iter().enumerate() {
            operations[function.operation.0].clauses.push(ClauseId(at));
        }
        clauses.iter_mut().for_each(|clauses| self.join(&all.functions, &mut operations, clauses));
        let party = |(&name, transferable)| Party { name: self.party_name(name), transferable };
        let asset = |(slot, asset): (usize, &Declared)| Asset {
            name: self.name(asset.name, asset.keyword),
            kind: self.kinds.of(slot),
        };
        let token = |&(name, decimals)| Token { name: self.name(name, None), decimals };
        Some(Contract {
            name: self.name(self.parsed.file.name?, Some(self.parsed.file.span)),
            parties: all.parties.iter().zip(transferable).map(party).collect(),
            tokens: self.kinds.tokens.iter().map(token).collect(),
            assets: all.assets.iter().enumerate().map(asset).collect(),
            fields: fields?,
            agreement: agreement?,
            operations,
            clauses: clauses.filter(|_| is_whole)?,
            states: self.states,
            events: self.events,
            definitions: every(self.definitions.into_iter())?,
        })
    }

    /// The lines above a caller document its function, and not the party.
    fn party_name(&self, party: ast::Name) -> Name {
        let is_listed = self.scope.declarations.agreement.is_some_and(|(span, _)| party.span.end <= span.end);
        let name = self.name(party, None);
        Name { doc: name.doc.filter(|_| is_listed), ..name }
    }

    fn agreement(&mut self, span: Span, agreement: &'a ast::Agreement<'a>) -> Option<Agreement> {
        self.state(agreement.target);
        let lines = every(agreement.lines.iter().map(|line| {
            let parties = every(line.parties.iter().map(|&party| self.party(party)));
            let fields = every(line.fields.iter().map(|field| match self.scope.find(field.text)? {
                (Symbol::Field(field), _) => Some(field),
                _ => None,
            }));
            Some((without_repeats(parties?), without_repeats(fields?)))
        }))?;
        let terms = without_repeats(lines.iter().flat_map(|(_, fields)| fields.clone()).collect());
        let condition = optional(agreement.condition.as_ref().map(|condition| self.on_terms(condition, &terms)))?;
        Some(Agreement { span, doc: self.parsed.doc(span), lines, terms, condition })
    }

    /// The condition on the terms is computed before anything has happened.
    fn on_terms(&mut self, condition: &ast::Expr<'a>, terms: &[FieldId]) -> Option<Expr> {
        let (lowered, fields) = (self.expect(condition, Type::Bool, None)?, &self.scope.declarations.fields);
        let (span, what) = match definition::first_read(&lowered, &|part| match part.kind {
            ExprKind::Field(field) => !terms.contains(&field) && fields[field.0].initial.is_none(),
            ExprKind::Now | ExprKind::Holding(_) => true,
            _ => false,
        }) {
            None => return Some(lowered),
            Some((span, ExprKind::Now)) => (span, "`now`".into()),
            Some((span, ExprKind::Field(field))) => {
                (span, format!("`{}`, which has no value yet", fields[field.0].name.text))
            }
            Some((span, _)) => (span, "an asset".into()),
        };
        self.fail(
            Diagnostic::error("misplaced-read", span, format!("the condition on the terms cannot read {what}"))
                .note("it reads only the terms, and fields that have an initial value")
                .help("require this in the precondition of the first function"),
        )
    }

    fn field(&mut self, slot: usize, field: &Declared<'a>, is_term: bool) -> Option<Field> {
        let ty = self.types[slot].0;
        let initial = match field.initial {
            Some(initial) => Some(self.initial(field.name, ty, initial, is_term)?),
            None => None,
        };
        Some(Field { name: self.name(field.name, field.keyword), ty, initial })
    }

    fn initial(&mut self, field: ast::Name<'a>, ty: Type, initial: &ast::Expr<'a>, is_term: bool) -> Option<Value> {
        if initial.as_literal().is_none() {
            return self.fail(
                Diagnostic::error("syntax", initial.span, "a field's initial value must be written out").help(
                    "write a number, a duration, a text in quotes, `true` or `false`; compute others in a function",
                ),
            );
        }
        match self.expect(initial, ty, Some(field))?.kind {
            ExprKind::Literal(Value::Duration(..0)) if is_term => self.fail(
                Diagnostic::error(
                    "out-of-range",
                    initial.span,
                    "a duration that the parties agree on cannot be negative",
                )
                .help("make it positive, and subtract it where it is used"),
            ),
            ExprKind::Literal(value) => Some(value),
            _ => None,
        }
    }

    fn clause(&mut self, id: ClauseId, function: &declare::Function<'a>) -> Option<Clause> {
        let ast::Function { heading, body, target } = function.syntax;
        let declarations = self.scope.declarations;
        let states = match &heading.states {
            ast::States::Any => States::Any,
            ast::States::AllBut(state) => States::AllBut(self.state(*state)),
            ast::States::Only(states) => {
                States::Only(without_repeats(states.iter().map(|&state| self.state(state)).collect()))
            }
        };
        let callers = match &heading.callers {
            Recipients::Everyone(_) => Some(Callers::Any),
            Recipients::Named(names) => every(names.iter().map(|name| match declarations.globals.get(name.text)? {
                (Symbol::Party(party), _) => Some(*party),
                _ => None,
            }))
            .map(|parties| Callers::Only(without_repeats(parties))),
        };

        if heading.is_joint {
            self.check_joint(heading);
        }

        (self.scope, self.clause) = (Scope::of(declarations, function), id);
        for (name, symbol) in self.scope.parameters() {
            let first = declarations.globals.get(name.text).copied().or_else(|| self.scope.find(name.text));
            if let Some(first) = first.filter(|&(first, _)| first != symbol) {
                self.diagnostics.push(declare::duplicate(name, symbol, first));
            }
        }
        let precondition = heading.precondition.as_ref().map(|condition| self.expect(condition, Type::Bool, None));
        let body = self.block(body);
        let listed = if let States::Only(listed) = &states { &listed[..] } else { &[] };
        let target = target.map(|target| self.next_state(target, listed));
        let names = |params: &[ast::Declaration]| params.iter().map(|param| self.name(param.name, None)).collect();
        Some(Clause {
            name: self.name(heading.name, Some(function.span)),
            span: function.span,
            operation: function.operation,
            states,
            callers: callers?,
            params: names(&heading.params),
            asset_params: names(&heading.assets),
            precondition: optional(precondition)?,
            body: body?,
            target: target?,
        })
    }

    /// `listed` are the states that the step is for, if it lists them.
    fn next_state(&mut self, target: ast::Target<'a>, listed: &[StateId]) -> Option<StateId> {
        match (target, listed) {
            (ast::Target::State(name), _) => {
                if name.text == "_" {
                    self.diagnostics.push(
                        Diagnostic::warning("underscore-state", name.span, "this leads to a state that is called `_`")
                            .help("to keep whichever state the contract is in, write `=> stay`"),
                    );
                }
                Some(self.state(name))
            }
            (ast::Target::Stay, &[only]) => Some(only),
            (ast::Target::Stay, _) => None,
        }
    }

    fn state(&mut self, name: ast::Name<'a>) -> StateId {
        let next = StateId(self.states.len());
        let id = *self.state_ids.entry(name.text).or_insert(next);
        if id == next {
            self.states.push(State { name: Name { text: name.text.to_owned(), span: name.span, doc: None } });
            let first = *self.states_in_lower_case.entry(name.text.to_lowercase()).or_insert(name);
            if first != name {
                let message = format!("`@{}` and `@{}` are two different states", name.text, first.text);
                self.diagnostics.push(
                    Diagnostic::warning("similar-states", name.span, message)
                        .related(first.span, "this one differs only in its capitals")
                        .help("spell them alike if they are one state, or rename one if they are not"),
                );
            }
        }
        id
    }

    /// `otherwise` is the advice for an unknown name that is close to no other.
    fn resolve(&mut self, name: ast::Name, otherwise: impl FnOnce() -> String) -> Option<(Symbol, Span)> {
        let Some((symbol, declared)) = self.scope.find(name.text) else {
            if self.scope.declarations.excused.contains(name.text) {
                return None;
            }
            let error = Diagnostic::error("unknown-name", name.span, format!("`{}` is not declared", name.text));
            let error = match self.suggester.nearest(name.text, self.scope.visible()) {
                Some(nearest) => error.help(format!("did you mean `{nearest}`?")).fix(name.span, nearest),
                None => error.help(otherwise()),
            };
            return self.fail(error);
        };
        if self.event.is_some() && symbol.is_parameter() {
            let keep = match symbol {
                Symbol::Param(_) => format!("store it in a field first, with `{} -> field`", name.text),
                _ => format!("move it to an asset first, with `{} -o asset`", name.text),
            };
            let message = format!("an event cannot use the parameter `{}`", name.text);
            return self.fail(
                Diagnostic::error("captured-parameter", name.span, message)
                    .related(declared, "it is gone when the call ends, before the event runs")
                    .help(format!("{keep}, and use that in the event")),
            );
        }
        Some((symbol, declared))
    }

    fn party(&mut self, name: ast::Name) -> Option<PartyId> {
        match self.resolve(name, || "add it to the parties in `agreement (…)`".to_owned())? {
            (Symbol::Party(party), _) => Some(party),
            found => self.fail(misplaced("type-mismatch", name, found, "a party").help("name one of the parties")),
        }
    }
}

fn misplaced(code: &'static str, name: ast::Name, (symbol, declared): (Symbol, Span), wanted: &str) -> Diagnostic {
    Diagnostic::error(code, name.span, format!("`{}` is {}, not {wanted}", name.text, symbol.role()))
        .related(declared, "it is declared here")
}
