//! Lowers statements: which arrow goes with what, and where a move takes from.

use stipulac_syntax::ast::{self, Recipients};
use stipulac_syntax::{Diagnostic, Span};

use super::{Lowering, every, misplaced};
use crate::scope::{Symbol, as_grant};
use crate::{Event, EventId, Holder, PartyId, Receiver, Statement, StatementKind, Target, Trigger, Type};

const ARROWS: &str = "`->` sends a value to a field or a party; `-o` moves an asset to another asset or a party";

impl<'a> Lowering<'a> {
    pub(super) fn block(&mut self, block: &ast::Block<'a>) -> Option<Vec<Statement>> {
        every(block.statements.iter().map(|statement| {
            let kind = match &statement.kind {
                ast::StatementKind::Send { value, arrow, targets } => self.send(value, *arrow, targets),
                ast::StatementKind::Move { amount, arrow, from, to } => self.transfer(amount, *arrow, *from, *to),
                ast::StatementKind::If { arms, otherwise } => self.choice(arms, otherwise.as_ref()),
                ast::StatementKind::Event(event) => self.schedule(statement.span, event),
                ast::StatementKind::Error => None,
            };
            Some(Statement { span: statement.span, kind: kind? })
        }))
    }

    fn choice(
        &mut self,
        arms: &[(ast::Expr<'a>, ast::Block<'a>)],
        otherwise: Option<&ast::Block<'a>>,
    ) -> Option<StatementKind> {
        let arms = every(
            arms.iter().map(|(condition, block)| self.expect(condition, Type::Bool, None).zip(self.block(block))),
        );
        let otherwise = otherwise.map_or(Some(Vec::new()), |block| self.block(block));
        Some(StatementKind::If { arms: arms?, otherwise: otherwise? })
    }

    fn schedule(&mut self, span: Span, event: &ast::Event<'a>) -> Option<StatementKind> {
        let opening = event.time.span.to(event.state.span);
        if let Some(outer) = self.event {
            self.diagnostics.push(
                Diagnostic::error("nested-event", opening, "an event cannot schedule another event")
                    .related(outer, "it is inside this one")
                    .help(
                        "schedule both in a function, or store the second time in a field and follow it with `after`",
                    ),
            );
        }
        let time = self.expect(&event.time, Type::Time, None);
        let state = self.state(event.state);
        let outer = self.event.replace(opening);
        let body = self.block(&event.body);
        self.event = outer;
        let (target, trigger) = (self.next_state(event.target, &[state]), Trigger::Scheduled(self.clause));
        self.events.push(Event { span, doc: self.parsed.doc(span), trigger, states: vec![state], body: body?, target });
        Some(StatementKind::Schedule { time: time?, event: EventId(self.events.len() - 1) })
    }

    fn send(&mut self, value: &ast::Expr<'a>, arrow: Span, recipients: &Recipients<'a>) -> Option<StatementKind> {
        let targets = match recipients {
            Recipients::Everyone(_) => {
                Some((0..self.scope.declarations.parties.len()).map(|at| Target::Party(PartyId(at))).collect())
            }
            Recipients::Named(names) => every(names.iter().map(|&name| self.target(name, value, arrow))),
        };
        let stores: Vec<(ast::Name, Type)> = (recipients.names().iter())
            .filter_map(|&name| Some((name, self.types[self.scope.value_slot(self.scope.find(name.text)?.0)?].0)))
            .collect();
        let agree = |lowering: &mut Self, ty: Type| match stores.iter().find(|&&(_, stored)| stored != ty) {
            Some(&(name, stored)) => lowering.mismatch(value, ty.into(), stored, Some(name)),
            None => Some(()),
        };
        if let Some((arguments, once)) = as_grant(value) {
            let (nft, user) = self.grant(value.span, arguments)?;
            agree(self, Type::String)?;
            return Some(StatementKind::Grant { nft, user, once, targets: targets? });
        }
        let lowered = match stores.first() {
            Some(&(name, ty)) => self.expect(value, ty, Some(name))?,
            None => self.value(value)?,
        };
        agree(self, lowered.ty)?;
        Some(StatementKind::Send { value: lowered, targets: targets? })
    }

    fn target(&mut self, name: ast::Name, value: &ast::Expr, arrow: Span) -> Option<Target> {
        match self.resolve(name, || "add it to `fields`, or to the agreement's parties".to_owned())? {
            (Symbol::Party(party), _) => Some(Target::Party(party)),
            (Symbol::Field(field), _) => Some(Target::Field(field)),
            (Symbol::Param(at), _) => Some(Target::Param(at)),
            found @ (Symbol::Definition(_), _) => self.fail(
                misplaced("wrong-arrow", name, found, "a field or a party")
                    .help("a definition is computed wherever it is read; to store a value, declare a field"),
            ),
            found => {
                let error = misplaced("wrong-arrow", name, found, "a field or a party").note(ARROWS);
                let moves_asset = value.as_name().is_some_and(|value| self.scope.holder(value.text).is_some());
                self.fail(if moves_asset {
                    error.help("write `-o` in place of `->`").fix(arrow, "-o")
                } else {
                    error.help(format!("fill it from another asset: `amount -o source, {}`", name.text))
                })
            }
        }
    }

    fn grant(&mut self, span: Span, arguments: &[ast::Expr<'a>]) -> Option<(Holder, Option<PartyId>)> {
        let names: Option<Vec<ast::Name>> = arguments.iter().map(ast::Expr::as_name).collect();
        let (nft, user) = match names.as_deref() {
            Some(&[nft]) => (nft, None),
            Some(&[nft, user]) => (nft, Some(user)),
            _ => {
                let error = Diagnostic::error("syntax", span, "a grant names an asset, and may then name a party");
                return self.fail(error.help("write `uses(asset)` or `uses(asset, Party)`"));
            }
        };
        let holder = self.resolve(nft, || "add it to `assets`".to_owned()).and_then(|found| match found {
            (Symbol::Holder(holder), _) => Some(holder),
            _ => self.fail(misplaced("kind-mismatch", nft, found, "an asset").help("name an asset that holds an NFT")),
        });
        let user = user.map_or(Some(None), |user| self.party(user).map(Some));
        holder.zip(user)
    }

    fn transfer(
        &mut self,
        amount: &ast::Expr<'a>,
        arrow: Span,
        from: Option<ast::Name<'a>>,
        to: ast::Name<'a>,
    ) -> Option<StatementKind> {
        let receiver = match self.resolve(to, || "add it to `assets`, or to the agreement's parties".to_owned()) {
            Some((Symbol::Party(party), _)) => Some(Receiver::Party(party)),
            Some((Symbol::Holder(holder), _)) => Some(Receiver::Holder(holder)),
            Some(found) => {
                let error = misplaced("wrong-arrow", to, found, "an asset or a party").note(ARROWS);
                self.diagnostics.push(error.help("store a value in it with `->`, or list it after `assets`"));
                // What is stored is no amount, so it has no source to look for.
                self.value(amount);
                return None;
            }
            None => None,
        };
        let Some(source) = self.scope.source(amount, from) else {
            self.value(amount)?;
            return self.fail(self.no_source(amount, arrow, to));
        };
        let is_whole = amount.as_name().is_some_and(|name| name.text == source.text);
        let holder = if from.is_some() || is_whole { self.source(source) } else { self.scope.holder(source.text) };
        let amount = match holder.map(|holder| self.scope.asset_slot(holder)) {
            _ if is_whole => None,
            Some(slot) if self.kinds.is_nft(slot) => {
                let mut error = Diagnostic::error("kind-mismatch", amount.span, "an NFT moves whole, not by amount")
                    .help(format!("write `{} -o {}`", source.text, to.text));
                if let Some(origin) = self.kinds.origin(slot) {
                    error = error.related(origin, format!("`{}` holds an NFT because of this", source.text));
                }
                return self.fail(error);
            }
            _ => Some(self.expect(amount, Type::Number, None)?),
        };
        Some(StatementKind::Move { amount, from: holder?, to: receiver? })
    }

    fn source(&mut self, name: ast::Name) -> Option<Holder> {
        match self.resolve(name, || "add it to `assets`".to_owned())? {
            (Symbol::Holder(holder), _) => Some(holder),
            found => self.fail(
                misplaced("wrong-arrow", name, found, "an asset")
                    .help("a move is `amount -o source, receiver`, and its source is an asset or an asset parameter"),
            ),
        }
    }

    fn no_source(&self, amount: &ast::Expr<'a>, arrow: Span, to: ast::Name) -> Diagnostic {
        let help = format!("name the asset that pays: `… -o asset, {}`", to.text);
        if let Some((name, found)) = amount.as_name().and_then(|name| Some((name, self.scope.find(name.text)?))) {
            return misplaced("wrong-arrow", name, found, "an asset").note(ARROWS).help(help);
        }
        let error = Diagnostic::error("ambiguous-source", arrow, "this move does not say which asset it takes from");
        match self.scope.mentioned(amount)[..] {
            [one, other] => error.related(one.span, "it could be this one").related(other.span, "or this one"),
            _ => error.related(amount.span, "this mentions no asset"),
        }
        .help(help)
    }
}
