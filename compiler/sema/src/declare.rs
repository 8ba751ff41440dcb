//! Collects what a contract declares: parties, assets, fields and operations.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use stipulac_syntax::ast::{self, Declaration, File, ItemKind, Name};
use stipulac_syntax::{Diagnostic, Span, is_name_part, same_name};

use crate::scope::{Names, Symbol};
use crate::suggest::Suggester;
use crate::{AssetId, DefinitionId, FieldId, Holder, OperationId, PartyId};

const MAX_PARTIES: usize = 64;

/// Each field, operation parameter and definition has a value slot, and each asset and asset parameter an asset slot.
/// Slots are numbered without regard to the order of the clauses, so inference can break ties by them.
#[derive(Default)]
pub struct Declarations<'a> {
    pub parties: Vec<Name<'a>>,
    pub assets: Vec<Declared<'a>>,
    pub fields: Vec<Declared<'a>>,
    pub agreement: Option<(Span, &'a ast::Agreement<'a>)>,
    pub functions: Vec<Function<'a>>,
    pub standing: Vec<(Span, &'a ast::Standing<'a>)>,
    pub definitions: Vec<(Span, &'a ast::Definition<'a>)>,
    pub transferable: Vec<(Span, &'a [Name<'a>])>,
    pub operations: Vec<Signature<'a>>,
    pub first_definition_slot: usize,
    pub value_slots: usize,
    pub asset_slots: usize,
    pub globals: Names<'a>,
    /// The words of declarations that could not be read. Any of them may have been meant as a name.
    pub excused: HashSet<&'a str>,
}

impl Declarations<'_> {
    /// A scenario may encode a name's accents otherwise than the contract does.
    pub fn global(&self, name: &str) -> Option<(Symbol, Span)> {
        let alike = || self.globals.iter().filter(|(known, _)| same_name(known, name)).min_by_key(|(known, _)| **known);
        self.globals.get(name).or_else(|| Some((!name.is_ascii()).then(alike)??.1)).copied()
    }
}

pub struct Declared<'a> {
    pub name: Name<'a>,
    /// The keyword before the first name of a list, whose documentation is that name's.
    pub keyword: Option<Span>,
    pub annotation: Option<&'a ast::Annotation<'a>>,
    pub initial: Option<&'a ast::Expr<'a>>,
}

pub struct Function<'a> {
    pub span: Span,
    pub syntax: &'a ast::Function<'a>,
    pub operation: OperationId,
}

pub struct Signature<'a> {
    pub name: &'a str,
    pub value_slots: std::ops::Range<usize>,
    pub asset_slots: std::ops::Range<usize>,
}

/// Fails only where a limit is passed.
pub fn declare<'a>(
    text: &'a str,
    file: &'a File<'a>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Declarations<'a>, Box<Diagnostic>> {
    let mut collector = Collector { all: Declarations::default(), fields_end: None, diagnostics };
    let mut functions = Vec::new();
    for item in &file.items {
        match &item.kind {
            ItemKind::Assets(list) => collector.section(item.span, list, true),
            ItemKind::Fields(list) => collector.section(item.span, list, false),
            ItemKind::Agreement(agreement) if collector.all.agreement.is_none() => {
                collector.all.agreement = Some((item.span, agreement));
                agreement.parties.iter().try_for_each(|&party| collector.party(party))?;
            }
            ItemKind::Function(function) => functions.push((item.span, &**function)),
            ItemKind::Standing(standing) => collector.all.standing.push((item.span, standing)),
            ItemKind::Definition(definition) => collector.all.definitions.push((item.span, definition)),
            ItemKind::Transferable(names) => collector.all.transferable.push((item.span, names)),
            ItemKind::Agreement(_) | ItemKind::Error
                if functions.is_empty() || text[item.span.range()].starts_with("define") =>
            {
                collector.all.excused.extend(text[item.span.range()].split(|c| !is_name_part(c)));
            }
            ItemKind::Init(_) | ItemKind::Agreement(_) | ItemKind::Error => {}
        }
    }
    collector.undeclared_fields();
    for (_, function) in &functions {
        function.heading.callers.names().iter().try_for_each(|&caller| collector.caller(caller))?;
    }
    collector.operations(&functions);
    collector.definitions();
    Ok(collector.all)
}

struct Collector<'a, 'd> {
    all: Declarations<'a>,
    /// The empty span after the last declared field.
    fields_end: Option<Span>,
    diagnostics: &'d mut Vec<Diagnostic>,
}

impl<'a> Collector<'a, '_> {
    /// Returns whether the name was free.
    fn global(&mut self, name: Name<'a>, symbol: Symbol) -> bool {
        match self.all.globals.entry(name.text) {
            Entry::Occupied(taken) => {
                self.diagnostics.push(duplicate(name, symbol, *taken.get()));
                false
            }
            Entry::Vacant(free) => {
                free.insert((symbol, name.span));
                true
            }
        }
    }

    fn section(&mut self, span: Span, list: &'a [Declaration<'a>], holds_assets: bool) {
        for (at, Declaration { name, annotation, initial }) in list.iter().enumerate() {
            let keyword = (at == 0).then_some(span);
            let declared =
                Declared { name: *name, keyword, annotation: annotation.as_deref(), initial: initial.as_deref() };
            if holds_assets {
                self.global(*name, Symbol::Holder(Holder::Asset(AssetId(self.all.assets.len()))));
                self.all.assets.push(declared);
            } else {
                self.global(*name, Symbol::Field(FieldId(self.all.fields.len())));
                self.all.fields.push(declared);
                self.fields_end = Some(Span { start: span.end, ..span });
            }
        }
    }

    fn party(&mut self, name: Name<'a>) -> Result<(), Box<Diagnostic>> {
        if self.global(name, Symbol::Party(PartyId(self.all.parties.len()))) {
            self.all.parties.push(name);
        }
        if self.all.parties.len() > MAX_PARTIES {
            let error = Diagnostic::error("limit", name.span, "this is one party more than the limit of 64");
            return Err(error.help("let one account, such as a multi-signature wallet, stand for a group").into());
        }
        Ok(())
    }

    fn undeclared_fields(&mut self) {
        let Some((_, agreement)) = self.all.agreement else { return };
        let mut suggester = Suggester::default();
        let declared = self.all.fields.len();
        for &name in agreement.lines.iter().flat_map(|line| &line.fields) {
            let is_field = matches!(self.all.globals.get(name.text), Some((Symbol::Field(_), _)));
            if is_field || !self.global(name, Symbol::Field(FieldId(self.all.fields.len()))) {
                continue;
            }
            self.all.fields.push(Declared { name, keyword: None, annotation: None, initial: None });
            if self.all.excused.contains(name.text) {
                continue;
            }
            let message = format!("`{}` is not listed after `fields`", name.text);
            let warning =
                Diagnostic::warning("undeclared-field", name.span, message).label("it is read as a new field");
            let nearest = suggester.nearest(name.text, self.all.fields[..declared].iter().map(|field| field.name.text));
            self.diagnostics.push(match (nearest, self.fields_end) {
                (Some(nearest), _) => warning.help(format!("did you mean `{nearest}`? If not, add it to `fields`")),
                (None, Some(end)) => warning.help("add it to `fields`").fix(end, format!(", {}", name.text)),
                (None, None) => warning.help(format!("write `fields {}` before the agreement", name.text)),
            });
        }
    }

    fn caller(&mut self, name: Name<'a>) -> Result<(), Box<Diagnostic>> {
        let known = self.all.globals.get(name.text).map(|&(symbol, _)| symbol);
        if let (None, Some((_, agreement))) = (known, self.all.agreement) {
            let message = format!("`{}` is not among the agreement's parties", name.text);
            let warning = Diagnostic::warning("undeclared-party", name.span, message)
                .label("it is read as one more party, who must agree too");
            let nearest = Suggester::default().nearest(name.text, self.all.parties.iter().map(|party| party.text));
            let end = agreement.parties.last().map_or(0, |last| last.span.end);
            self.diagnostics.push(match nearest {
                Some(nearest) => warning.help(format!("did you mean `{nearest}`? If not, add it to `agreement (…)`")),
                None => {
                    warning.help("add it to `agreement (…)`").fix(Span { start: end, end }, format!(", {}", name.text))
                }
            });
        }
        if matches!(known, Some(Symbol::Party(_))) { Ok(()) } else { self.party(name) }
    }

    fn definitions(&mut self) {
        for (at, (_, definition)) in self.all.definitions.clone().into_iter().enumerate() {
            self.global(definition.name, Symbol::Definition(DefinitionId(at)));
        }
        self.all.first_definition_slot = self.all.value_slots;
        self.all.value_slots += self.all.definitions.len();
    }

    fn operations(&mut self, functions: &[(Span, &'a ast::Function<'a>)]) {
        let all = &mut self.all;
        let mut ids = HashMap::new();
        for &(span, syntax) in functions {
            let ast::Heading { name, params, assets, .. } = &syntax.heading;
            let next = OperationId(ids.len());
            let operation = *ids.entry((name.text, params.len(), assets.len())).or_insert(next);
            if operation == next {
                all.operations.push(Signature { name: name.text, value_slots: 0..0, asset_slots: 0..0 });
            }
            all.functions.push(Function { span, syntax, operation });
        }
        let mut sorted: Vec<_> = ids.into_iter().collect();
        sorted.sort_unstable();
        (all.value_slots, all.asset_slots) = (all.fields.len(), all.assets.len());
        for ((_, params, assets), operation) in sorted {
            let signature = &mut all.operations[operation.0];
            signature.value_slots = all.value_slots..all.value_slots + params;
            signature.asset_slots = all.asset_slots..all.asset_slots + assets;
            (all.value_slots, all.asset_slots) = (signature.value_slots.end, signature.asset_slots.end);
        }
    }
}

pub fn duplicate(name: Name, symbol: Symbol, (first, place): (Symbol, Span)) -> Diagnostic {
    Diagnostic::error("duplicate-name", name.span, format!("the name `{}` is already taken", name.text))
        .label(format!("here it is {}", symbol.role()))
        .related(place, format!("here it is {}", first.role()))
        .help("rename one of them: parties, assets, fields and parameters all need different names")
}
