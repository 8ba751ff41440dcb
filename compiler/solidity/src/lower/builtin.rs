//! The built-in functions, and the reading of a definition.

use stipulac_runtime::Helper;
use stipulac_sema::{self as sema, Builtin, DefinitionId, ExprKind, Type};

use super::Writer;
use super::expression::name_for;
use crate::text::unit;
use crate::tree::{Expr, Own, Statement, Ty};

impl Writer<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[sema::Expr], ty: Type) -> Expr {
        let function = match builtin {
            Builtin::If => return self.choice(&arguments[0], [&arguments[1], &arguments[2]], ty),
            Builtin::Min if ty == Type::Time => Helper::Earliest,
            Builtin::Max if ty == Type::Time => Helper::Latest,
            Builtin::Min => Helper::Min,
            Builtin::Max => Helper::Max,
            Builtin::Abs => Helper::Abs,
            Builtin::Floor => Helper::Floor,
            Builtin::Ceil => Helper::Ceil,
            Builtin::Round => Helper::Round,
            Builtin::Mod => Helper::Mod,
            Builtin::Pow => Helper::Pow,
            Builtin::Year => Helper::Year,
            Builtin::Month => Helper::Month,
            Builtin::Day => Helper::Day,
            Builtin::Weekday => Helper::Weekday,
            Builtin::Days360 => Helper::Days360,
            Builtin::Hash => Helper::Keccak,
        };
        let (call, first) = (|operands: Vec<Expr>| Expr::call(function, operands, Ty::wide(ty)), &arguments[0]);
        let (mut value, mut running) = (self.operand(first), None);
        match (builtin, &arguments[1..]) {
            (Builtin::Floor | Builtin::Ceil | Builtin::Round, [places]) => {
                call(vec![value, Expr::number(unit(places.rounding_unit()))])
            }
            (_, []) if ty == Type::Duration => Expr::call(Helper::Duration, [call(vec![value])], Ty::AMOUNT),
            (_, []) => call(vec![value]),
            (_, others) => {
                for other in others {
                    let (left, right) = self.operands((value, first.ty), other, &mut running);
                    value = call(vec![left, right]);
                }
                value
            }
        }
    }

    /// Only the operand that is chosen is computed, and so is checked.
    fn choice(&mut self, condition: &sema::Expr, operands: [&sema::Expr; 2], ty: Type) -> Expr {
        let (condition, wide) = (self.operand(condition), Ty::wide(ty));
        let [(mut first, one), (mut second, other)] = operands.map(|operand| {
            let certain = self.facts.clone();
            let (before, value) = self.aside(|this| this.operand(operand));
            self.facts = certain;
            (before, value)
        });
        if first.is_empty() && second.is_empty() {
            // A literal has to be given a type unless the other operand has the whole of it.
            let typed =
                |value: Expr, beside: Ty| if beside == wide && wide == Ty::WORD { value } else { value.typed(wide) };
            let (one, other) = (typed(one.clone(), other.ty), typed(other, one.ty));
            return condition.choose(one, other, wide);
        }
        let chosen = self.declare(wide, name_for(ty), Expr::blank(wide));
        first.push(Statement::Assign(chosen.clone(), one));
        second.push(Statement::Assign(chosen.clone(), other));
        self.line(Statement::If { arms: vec![(condition, first)], otherwise: second });
        chosen
    }

    /// One that may read an unset field is computed ahead, as the check for such a field is made ahead.
    pub(super) fn defined(&mut self, id: DefinitionId, value: &sema::Expr) -> Expr {
        let time = value.has(|part| part.kind == ExprKind::Now).then(|| self.now.clone());
        let call = Expr::call(Own::Definition(id), Vec::from_iter(time), Ty::wide(value.ty));
        match value.has(|part| matches!(part.kind, ExprKind::Field(field) if !self.facts.is_set(self.context, field))) {
            true => self.declare(call.ty, name_for(value.ty), call),
            false => call,
        }
    }
}
