//! Payments to parties. A step settles its books first, and transfers at its very end.

use std::collections::{HashMap, HashSet};

use stipulac_sema::{Kind, PartyId, Receiver, Statement, StatementKind, Target, Type};

use super::Writer;
use super::code::Code;
use crate::scope::capitalized;
use crate::text::unit;

#[derive(Default)]
pub struct Payouts {
    /// Whether each payment is logged where it stands, and those to one party are sent as one. Otherwise a payment is
    /// logged with its transfer, which gives the same order of observations in less code.
    logged_in_place: bool,
    /// The running total for each kind and party.
    totals: HashMap<(Kind, PartyId), String>,
    transfers: Vec<String>,
}

impl Writer<'_> {
    /// Writes a step's statements, and leaves its transfers for `transfer_all`.
    pub(super) fn effects(&mut self, body: &[Statement]) {
        let mut paid: HashSet<(Kind, PartyId)> = HashSet::new();
        Statement::walk(body, &mut |statement| {
            self.payouts.logged_in_place |= match &statement.kind {
                StatementKind::Move { from, to: Receiver::Party(party), .. } => {
                    !paid.insert((self.context.kind(*from), *party)) && !self.context.is_nft(*from)
                }
                StatementKind::Send { targets, .. } | StatementKind::Grant { targets, .. } => {
                    !paid.is_empty() && targets.iter().any(|target| matches!(target, Target::Party(_)))
                }
                _ => false,
            }
        });
        let (lines, ()) = self.aside(|this| this.statements(body, false));
        self.lines.extend(self.locals.take_hoisted());
        self.lines.extend(lines);
    }

    pub(super) fn transfer_all(&mut self) {
        self.lines.append(&mut self.payouts.transfers);
    }

    /// Notes a payment, and returns its amount as something that can be mentioned again.
    /// `stays` says that the amount is a variable that keeps its value to the end.
    pub(super) fn pay_amount(&mut self, kind: Kind, party: PartyId, amount: Code, stays: bool) -> Code {
        let role = &self.names.parties[party.0];
        let wanted = format!("to{}", capitalized(role));
        if !self.payouts.logged_in_place {
            let kept = if stays { amount.text } else { self.keep("int128", &wanted, &amount.text, "0") };
            self.payouts.transfers.push(self.payment("pay", kind, role, &kept));
            return Code::atom(kept);
        }
        let amount = self.repeatable(amount, Type::Number, "amount");
        self.line(self.payment("log", kind, role, &amount.text));
        match self.payouts.totals.get(&(kind, party)) {
            Some(total) => self.line(format!("{total} += {};", amount.text)),
            None => {
                let total = self.keep("int256", &wanted, &amount.text, "0");
                self.payouts.transfers.push(self.payment("push", kind, role, &total));
                self.payouts.totals.insert((kind, party), total);
            }
        }
        amount
    }

    pub(super) fn pay_nft(&mut self, kind: Kind, party: PartyId, id: &str, stays: bool) {
        let role = &self.names.parties[party.0];
        let wanted = format!("nftTo{}", capitalized(role));
        let kept = if stays { id.into() } else { self.keep("uint256", &wanted, id, "0") };
        if self.payouts.logged_in_place {
            self.line(self.payment("log", kind, role, &kept));
        }
        let mut transfer = self.payment(if self.payouts.logged_in_place { "push" } else { "pay" }, kind, role, &kept);
        if self.nesting > 0 {
            transfer = format!("if ({}) {transfer}", self.keep("bool", &format!("{wanted}IsDue"), "true", "false"));
        }
        self.payouts.transfers.push(transfer);
    }

    /// A variable that lasts until the transfers, and is `otherwise` if this statement is not reached.
    fn keep(&mut self, ty: &'static str, wanted: &str, value: &str, otherwise: &str) -> String {
        if self.nesting == 0 {
            return self.declare(ty, wanted, value);
        }
        let name = self.locals.hoist(ty, wanted, otherwise);
        self.line(format!("{name} = {value};"));
        name
    }

    /// A call of the runtime's `_pay…`, `_log…` or `_push…`.
    pub(super) fn payment(&self, verb: &str, kind: Kind, role: &str, amount: &str) -> String {
        let (noun, token) = self.names.kind(kind);
        let amount = match self.plan.contract.smallest_unit(kind) {
            1 => amount.into(),
            size => format!("{amount} / {}", unit(size)),
        };
        let time = if verb == "push" { String::new() } else { format!(", {}", self.now) };
        format!("_{verb}{noun}({token}{role}, {amount}{time});")
    }
}
