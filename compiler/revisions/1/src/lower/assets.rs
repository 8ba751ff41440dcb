//! The moves of assets, as changes to balances. Transfers wait for the end of the step.

use stipulac_sema::{Expr, Holder, Receiver, Statement, StatementKind, Type};

use super::code::Code;
use super::expression::zero;
use super::{Failure, Writer};
use crate::plan::Variable;
use crate::text::unit;

pub struct AssetParameter {
    /// The variable of its balance or its id.
    pub content: String,
    /// For an NFT that is not `plain`, the variable that says whether it is still there.
    pub is_held: Option<String>,
    /// Whether it is known at each statement if it has been emptied, so that its variable need not be cleared.
    pub plain: bool,
    pub emptied: bool,
}

/// Whether nothing moves into the parameter, and it is emptied, if at all, by its last move and outside any `if`.
pub fn is_plain(body: &[Statement], param: Holder) -> bool {
    let (mut plain, mut emptied) = (true, false);
    for outer in body {
        Statement::walk(std::slice::from_ref(outer), &mut |statement| {
            if let StatementKind::Move { amount, from, to } = &statement.kind {
                plain &= *to != Receiver::Holder(param);
                if *from == param {
                    plain &= !emptied && (amount.is_some() || std::ptr::eq(statement, outer));
                    emptied |= amount.is_none();
                }
            }
        });
    }
    plain
}

impl Writer<'_> {
    pub(super) fn holding(&self, holder: Holder) -> Code {
        match holder {
            Holder::Asset(asset) => Code::atom(self.read(Variable::Asset(asset))),
            Holder::Param(index) if self.asset_params[index].emptied => zero(),
            Holder::Param(index) => Code::atom(&self.asset_params[index].content),
        }
    }

    pub(super) fn is_held(&self, holder: Holder) -> String {
        match holder {
            Holder::Asset(asset) => self.read(Variable::Held(asset)),
            Holder::Param(index) => {
                let param = &self.asset_params[index];
                param.is_held.clone().unwrap_or_else(|| (!param.emptied).to_string())
            }
        }
    }

    fn content_target(&mut self, holder: Holder) -> String {
        match holder {
            Holder::Asset(asset) => self.write(Variable::Asset(asset)),
            Holder::Param(index) => self.asset_params[index].content.clone(),
        }
    }

    fn set_nft(&mut self, holder: Holder, id: &str, held: bool) {
        let (content, flag) = match holder {
            Holder::Asset(asset) => (self.content_target(holder), self.write(Variable::Held(asset))),
            Holder::Param(_) => (self.content_target(holder), self.is_held(holder)),
        };
        self.line(format!("{content} = {id};"));
        self.line(format!("{flag} = {held};"));
    }

    fn plain_parameter(&mut self, holder: Holder) -> Option<&mut AssetParameter> {
        match holder {
            Holder::Param(index) => Some(&mut self.asset_params[index]).filter(|param| param.plain),
            Holder::Asset(_) => None,
        }
    }

    fn empty(&mut self, holder: Holder) {
        if let Some(param) = self.plain_parameter(holder) {
            param.emptied = true;
        } else if self.context.is_nft(holder) {
            self.set_nft(holder, "0", false);
        } else {
            let content = self.content_target(holder);
            self.line(format!("{content} = 0;"));
        }
    }

    pub(super) fn transfer(&mut self, amount: Option<&Expr>, from: Holder, to: Receiver, has_effect: bool) {
        if amount.is_none() && self.facts.is_empty(from) {
            return;
        }
        if !self.context.is_nft(from) {
            self.transfer_amount(amount, from, to, has_effect);
        } else if self.facts.holds_nft(from) {
            self.transfer_nft(from, to, has_effect);
        } else {
            let condition = self.is_held(from);
            self.nesting += 1;
            let (lines, ()) = self.aside(|this| this.transfer_nft(from, to, has_effect));
            self.nesting -= 1;
            if !lines.is_empty() {
                self.block(&format!("if ({condition}) "), lines);
            }
        }
    }

    fn transfer_nft(&mut self, from: Holder, to: Receiver, has_effect: bool) {
        if let Receiver::Holder(to) = to
            && self.facts.move_checks(self.context, None, from, Receiver::Holder(to)).receiver
        {
            self.fail_if(&self.is_held(to), Failure::Occupied);
        }
        if !has_effect || to == Receiver::Holder(from) {
            return;
        }
        let id = self.holding(from).text;
        let stays = self.plain_parameter(from).is_some();
        match to {
            Receiver::Holder(to) => self.set_nft(to, &id, true),
            Receiver::Party(party) if !self.in_trial() => self.pay_nft(self.context.kind(from), party, &id, stays),
            Receiver::Party(_) => {}
        }
        self.empty(from);
        if let Holder::Asset(asset) = from
            && self.plan.granted.contains(&asset)
            && !self.in_trial()
        {
            self.line(format!("_endGrants({{asset: {}}});", asset.0));
        }
    }

    fn transfer_amount(&mut self, amount: Option<&Expr>, from: Holder, to: Receiver, has_effect: bool) {
        let kind = self.context.kind(from);
        let checks = self.facts.move_checks(self.context, amount, from, to);
        let balance = self.holding(from).text;
        let mut moved = match (amount, self.plan.contract.smallest_unit(kind)) {
            (None, _) => self.holding(from),
            (Some(amount), 1) => self.expression(amount),
            (Some(amount), size) => Code::call("_roundDown", &[&self.expression(amount), &Code::literal(unit(size))]),
        };
        self.locals.note_expression(moved.slots);

        if let Receiver::Party(party) = to
            && !self.in_trial()
        {
            let stays = amount.is_none() && self.plain_parameter(from).is_some();
            moved = self.pay_amount(kind, party, moved, stays);
        } else {
            moved = self.repeatable(moved, Type::Number, "amount");
        }
        // The source changes first, so an amount that is one of the two balances must be read before.
        if amount.is_some() && moved.text == balance {
            moved = Code::atom(self.temporary("int128", "amount", &moved.text));
        }
        let moved = moved.text;

        let to_itself = to == Receiver::Holder(from);
        if checks.overdraft && (self.in_trial() || to_itself) {
            self.fail_if(&format!("!_covers({balance}, {moved})"), Failure::Overdraft);
        }
        if let Receiver::Holder(to) = to
            && checks.receiver
            && self.in_trial()
        {
            self.fail_if(&format!("!_isNumber(int256({}) + {moved})", self.holding(to).text), Failure::Arithmetic);
        }
        if !has_effect || to_itself {
            return;
        }
        if amount.is_some() {
            self.debit(from, &moved, checks.overdraft && self.mode == super::Mode::Call);
        }
        if let Receiver::Holder(to) = to {
            let content = self.content_target(to);
            self.line(format!("{content} {} {moved};", if checks.receiver { "+=" } else { "=" }));
        }
        if amount.is_none() {
            self.empty(from);
        }
    }

    fn debit(&mut self, from: Holder, moved: &str, checked: bool) {
        let content = self.content_target(from);
        if checked {
            self.line(format!("{content} = _take({content}, {moved});"));
        } else {
            self.line("// The balance is known to cover this.");
            self.block("unchecked ", vec![format!("{content} -= {moved};")]);
        }
    }
}
