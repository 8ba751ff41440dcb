//! Infers what each asset holds. Assets that a move links form a group with one kind.

use std::collections::{HashMap, HashSet};

use stipulac_syntax::ast::{Annotation, Name, Statement, StatementKind};
use stipulac_syntax::{Diagnostic, Span};

use crate::annotation::{self, WrittenKind};
use crate::declare::Declarations;
use crate::scope::{Scope, as_grant};
use crate::{Holder, Kind, TokenId};

pub struct Kinds<'a> {
    /// By asset slot, with the place that decided it, if any did.
    slots: Vec<(Kind, Option<Span>)>,
    /// By asset slot, one slot of its group.
    groups: Vec<usize>,
    /// Each token where it is first mentioned, and its decimals.
    pub tokens: Vec<(Name<'a>, Option<u8>)>,
}

impl Kinds<'_> {
    /// Those of a checked contract's own assets.
    pub fn settled(kinds: impl Iterator<Item = Kind>) -> Self {
        Kinds {
            slots: kinds.map(|kind| (kind, Some(Span::default()))).collect(),
            groups: Vec::new(),
            tokens: Vec::new(),
        }
    }

    pub fn of(&self, slot: usize) -> Kind {
        self.slots[slot].0
    }

    pub fn is_nft(&self, slot: usize) -> bool {
        matches!(self.of(slot), Kind::Nft(_))
    }

    pub fn origin(&self, slot: usize) -> Option<Span> {
        self.slots[slot].1
    }

    /// In a contract about a token, a warning for each group that holds ether only because nothing says otherwise.
    pub fn defaults(&self, declarations: &Declarations) -> Vec<Diagnostic> {
        let Some((token, decimals)) = self.tokens.iter().find_map(|&(name, decimals)| Some((name, decimals?))) else {
            return Vec::new();
        };
        let params = declarations.functions.iter().flat_map(|function| {
            let slots = declarations.operations[function.operation.0].asset_slots.clone();
            slots.zip(function.syntax.heading.assets.iter().map(|param| param.name))
        });
        let mut told = HashSet::new();
        let all = declarations.assets.iter().map(|asset| asset.name).enumerate().chain(params);
        let warning = |(_, Name { text, span }): (usize, Name)| {
            Diagnostic::warning("default-ether", span, format!("`{text}` holds ether, since nothing says otherwise"))
                .related(token.span, format!("other sums are in `{}`", token.text))
                .help(format!("write `{text}: erc20({}, {decimals})`, or `{text}: ether` if that is meant", token.text))
        };
        all.filter(|&(slot, _)| self.origin(slot).is_none() && told.insert(self.groups[slot])).map(warning).collect()
    }
}

pub fn infer<'a>(declarations: &'a Declarations<'a>, diagnostics: &mut Vec<Diagnostic>) -> Kinds<'a> {
    let slots = declarations.asset_slots;
    let mut groups =
        Groups { parents: (0..slots).collect(), known: vec![None; slots], mentions: Vec::new(), diagnostics };
    // The names that a bare `nft` can take for its token, the best first.
    let mut namesakes = Vec::new();
    for (slot, asset) in declarations.assets.iter().enumerate() {
        groups.annotate(slot, asset.name, asset.annotation);
        namesakes.push((asset.annotation.is_none(), slot, asset.name));
    }
    for function in &declarations.functions {
        let first = declarations.operations[function.operation.0].asset_slots.start;
        for (slot, param) in (first..).zip(&function.syntax.heading.assets) {
            groups.annotate(slot, param.name, param.annotation.as_deref());
            namesakes.push((true, slot, param.name));
        }
    }
    for function in &declarations.functions {
        let scope = Scope::of(declarations, function);
        function.syntax.body.walk(&mut |statement| groups.statement(&scope, statement));
    }
    for (_, standing) in &declarations.standing {
        standing.body.walk(&mut |statement| groups.statement(&Scope::global(declarations), statement));
    }
    namesakes.sort_by_key(|&(is_plain, slot, name)| (is_plain, slot, name.text));
    for (_, slot, name) in namesakes {
        let root = groups.root(slot);
        if let Some((WrittenKind::Nft(token @ None), _)) = &mut groups.known[root] {
            *token = Some(name);
            groups.mentions.push((name, None));
        }
    }
    groups.finish()
}

/// A kind, and the place that says so.
type Known<'a> = (WrittenKind<'a>, Span);

struct Groups<'a, 'd> {
    parents: Vec<usize>,
    /// Valid at each group's root.
    known: Vec<Option<Known<'a>>>,
    mentions: Vec<(Name<'a>, Option<u8>)>,
    diagnostics: &'d mut Vec<Diagnostic>,
}

/// The kind that two agree on, if they do.
fn meet<'a>(first: Known<'a>, second: Known<'a>) -> Option<Known<'a>> {
    use WrittenKind::{Erc20, Ether, Nft};
    match (first.0, second.0) {
        (Ether, Ether) | (Nft(_), Nft(None)) => Some(first),
        (Nft(None), Nft(_)) => Some(second),
        // Decimals that differ are reported once, with the tokens.
        (Erc20(one, _), Erc20(other, _)) | (Nft(Some(one)), Nft(Some(other))) if one.text == other.text => Some(first),
        _ => None,
    }
}

impl<'a> Groups<'a, '_> {
    fn root(&mut self, mut slot: usize) -> usize {
        while self.parents[slot] != slot {
            self.parents[slot] = self.parents[self.parents[slot]];
            slot = self.parents[slot];
        }
        slot
    }

    fn annotate(&mut self, slot: usize, name: Name, annotation: Option<&Annotation<'a>>) {
        let Some(annotation) = annotation else { return };
        let Some(kind) = annotation::kind(annotation, self.diagnostics) else { return };
        match kind {
            WrittenKind::Erc20(token, decimals) => self.mentions.push((token, Some(decimals))),
            WrittenKind::Nft(Some(token)) => self.mentions.push((token, None)),
            WrittenKind::Ether | WrittenKind::Nft(None) => {}
        }
        let help = "functions with one name and the same numbers of parameters take the same kinds: rename one";
        self.require(slot, name, (kind, annotation.span), help);
    }

    fn require(&mut self, slot: usize, name: Name, needed: Known<'a>, help: &str) {
        let root = self.root(slot);
        let held = self.known[root].unwrap_or(needed);
        match meet(held, needed) {
            Some(both) => self.known[root] = Some(both),
            None => {
                let (wanted, found) = (needed.0.describe(), held.0.describe());
                let message = format!("`{}` holds {found}, so it cannot hold {wanted}", name.text);
                self.diagnostics.push(
                    Diagnostic::error("kind-mismatch", needed.1, message)
                        .label(format!("this needs {wanted}"))
                        .related(held.1, format!("`{}` holds {found} because of this", name.text))
                        .help(help),
                );
            }
        }
    }

    fn statement(&mut self, scope: &Scope<'a>, statement: &Statement<'a>) {
        let slot = |name: Name<'a>| scope.holder(name.text).map(|holder: Holder| (scope.asset_slot(holder), name));
        match &statement.kind {
            StatementKind::Move { amount, from, to, .. } => {
                if let (Some(from), Some(to)) = (scope.source(amount, *from).and_then(slot), slot(*to)) {
                    self.link(from, to, statement.span);
                }
            }
            StatementKind::Send { value, .. } => {
                if let Some((slot, name)) = as_grant(value).and_then(|(list, _)| slot(list.first()?.as_name()?)) {
                    self.require(slot, name, (WrittenKind::Nft(None), value.span), "only an NFT's use can be granted");
                }
            }
            _ => {}
        }
    }

    fn link(&mut self, (from, from_name): (usize, Name), (to, to_name): (usize, Name), span: Span) {
        let (from, to) = (self.root(from), self.root(to));
        let merged = match (self.known[from], self.known[to]) {
            (Some(source), Some(target)) if meet(source, target).is_none() => {
                let holds = |name: Name, known: Known| format!("`{}` holds {}", name.text, known.0.describe());
                let (source_holds, target_holds) = (holds(from_name, source), holds(to_name, target));
                return self.diagnostics.push(
                    Diagnostic::error("kind-mismatch", span, format!("{source_holds}, but {target_holds}"))
                        .related(source.1, format!("{source_holds} because of this"))
                        .related(target.1, format!("{target_holds} because of this"))
                        .help("an asset holds one kind of thing: declare another asset for this one"),
                );
            }
            (Some(source), Some(target)) => meet(source, target),
            (source, target) => source.or(target),
        };
        self.parents[from] = to;
        self.known[to] = merged;
    }

    fn finish(mut self) -> Kinds<'a> {
        let describe = |token: Name<'a>, decimals: Option<u8>| match decimals {
            Some(decimals) => format!("here `{}` is a token with {decimals} decimals", token.text),
            None => format!("here `{}` is a collection of NFTs", token.text),
        };
        self.mentions.sort_by_key(|(name, _)| name.span);
        let mut tokens = Vec::new();
        let mut ids = HashMap::new();
        for &(name, decimals) in &self.mentions {
            let id = *ids.entry(name.text).or_insert_with(|| {
                tokens.push((name, decimals));
                TokenId(tokens.len() - 1)
            });
            let (first, first_decimals) = tokens[id.0];
            if first_decimals != decimals {
                self.diagnostics.push(
                    Diagnostic::error("kind-mismatch", name.span, format!("`{}` is described in two ways", name.text))
                        .label(describe(name, decimals))
                        .related(first.span, describe(first, first_decimals))
                        .help("make the two agree, or give two different tokens different names"),
                );
            }
        }
        let slots = (0..self.parents.len()).map(|slot| {
            let root = self.root(slot);
            let kind = match self.known[root] {
                Some((WrittenKind::Erc20(token, _), _)) => Kind::Erc20(ids[token.text]),
                Some((WrittenKind::Nft(Some(token)), _)) => Kind::Nft(ids[token.text]),
                _ => Kind::Ether,
            };
            (kind, self.known[root].map(|(_, origin)| origin))
        });
        let slots = slots.collect();
        Kinds { slots, groups: (0..self.parents.len()).map(|slot| self.root(slot)).collect(), tokens }
    }
}
