//! Finds a call's operation, and reads the literals of calls, terms and observations.

use stipulac_syntax::Diagnostic;
use stipulac_syntax::ast::Literal;
use stipulac_syntax::scenario::{Call, Written};

use super::reader::listed;
use super::{Invocation, Reader};
use crate::lower::every;
use crate::{ClauseId, Contract, Kind, Name, Type, Value, literal};

impl Contract {
    /// How a clause is called: `offer(code: string)[fee: ether]`.
    pub fn signature(&self, clause: ClauseId) -> String {
        let (operation, clause) = (&self[self[clause].operation], &self[clause]);
        let list = |open: char, names: &[Name], types: Vec<String>, close: char| {
            let typed: Vec<String> = names.iter().zip(types).map(|(name, ty)| format!("{}: {ty}", name.text)).collect();
            if typed.is_empty() { String::new() } else { format!("{open}{}{close}", typed.join(", ")) }
        };
        let types = operation.params.iter().map(Type::to_string).collect();
        let kinds = operation.assets.iter().map(|&kind| self.kind_text(kind)).collect();
        operation.name.clone() + &list('(', &clause.params, types, ')') + &list('[', &clause.asset_params, kinds, ']')
    }
}

/// A bare number as the shortest decimal text of its value.
pub(super) fn number_as_text(literal: &Literal) -> Option<String> {
    let &Literal::Number { negative, digits, unit: None } = literal else { return None };
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
    let sign = if negative && whole.len() + fraction.len() > 0 { "-" } else { "" };
    Some(format!("{sign}{whole:0>1}{}{fraction}", if fraction.is_empty() { "" } else { "." }))
}

fn read(literal: &Literal, ty: Type) -> Result<Value, literal::LiteralError> {
    match number_as_text(literal) {
        Some(text) if ty == Type::String && text.len() <= crate::MAX_STRING_BYTES => Ok(Value::String(text)),
        _ => literal::read(literal, ty),
    }
}

impl Reader<'_> {
    pub(super) fn invocation(&mut self, call: &Call) -> Option<Invocation> {
        let contract = self.contract;
        let names = contract.operations.iter().map(|operation| operation.name.as_str());
        self.find(call.name, "a function of this contract", "", names)?;
        let namesakes = contract.operation_ids().filter(|&id| contract[id].name == call.name.text);
        let counts = (call.arguments.len(), call.assets.len());
        let Some(id) = namesakes.clone().find(|&id| (contract[id].params.len(), contract[id].assets.len()) == counts)
        else {
            let [values, assets] = [(counts.0, "value"), (counts.1, "asset")]
                .map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
            let message = format!("`{}` does not take {values} and {assets}", call.name.text);
            let candidates: Vec<String> = namesakes.map(|id| contract.signature(contract[id].clauses[0])).collect();
            return self.fail(
                Diagnostic::error("wrong-arguments", call.span, message)
                    .note("values stand in `(…)` and assets in `[…]`, and a comma always separates two of them")
                    .help(format!("call {}", listed("", candidates.iter().map(String::as_str)))),
            );
        };
        let (operation, clause) = (&contract[id], &contract[contract[id].clauses[0]]);
        let arguments = call.arguments.iter().zip(&operation.params).zip(&clause.params);
        let arguments = every(arguments.map(|((written, &ty), name)| self.value(written, ty, &name.text)));
        let assets = call.assets.iter().zip(&operation.assets).zip(&clause.asset_params);
        let assets = every(assets.map(|((written, &kind), name)| self.asset(written, kind, &name.text)));
        Some(Invocation { operation: id, arguments: arguments?, assets: assets? })
    }

    /// The value of a term or an argument, which is called `name`.
    pub(super) fn value(&mut self, Written { span, literal }: &Written, ty: Type, name: &str) -> Option<Value> {
        let value = match read(literal, ty) {
            Ok(value) => value,
            Err(error) => return self.fail(error.at(*span).label(format!("given for `{name}`"))),
        };
        match (literal, &value) {
            (_, Value::Duration(..=-1)) => {
                let error =
                    Diagnostic::error("out-of-range", *span, "a duration that a party gives cannot be negative");
                return self.fail(error.label(format!("given for `{name}`")).help("leave out the minus sign"));
            }
            (Literal::Number { unit: None, .. }, Value::Duration(1..)) => self.diagnostics.push(
                Diagnostic::warning("unitless-time", *span, format!("`{name}` is a duration, so this counts minutes"))
                    .label(format!("read as {value}"))
                    .help("write the unit after it: `minutes`, `hours`, `days`, `weeks`"),
            ),
            _ => {}
        }
        Some(value)
    }

    fn asset(&mut self, written: &Written, kind: Kind, name: &str) -> Option<Value> {
        let value = self.value(written, if matches!(kind, Kind::Nft(_)) { Type::Id } else { Type::Number }, name)?;
        let (unit, span) = (self.contract.smallest_unit(kind), written.span);
        match value {
            Value::Number(..0) => self.fail(
                Diagnostic::error("out-of-range", span, "a party cannot hand over a negative amount")
                    .help("leave out the minus sign"),
            ),
            Value::Number(amount) if amount % unit != 0 => {
                let message = format!("`{}` cannot be divided this finely", self.contract.kind_text(kind));
                let help = format!("its smallest unit is {}", Value::Number(unit));
                self.fail(Diagnostic::error("out-of-range", span, message).help(help))
            }
            _ => Some(value),
        }
    }

    /// An observed value's type is known only when it is sent, so the literal is read as each type that it can be.
    pub(super) fn readings(&mut self, written: &Written, is_payment: bool) -> Option<Vec<Value>> {
        let types: &[Type] = if is_payment { &[Type::Number, Type::Id] } else { &Type::ALL };
        let readings: Vec<Value> = types.iter().filter_map(|&ty| read(&written.literal, ty).ok()).collect();
        if !readings.is_empty() {
            return Some(readings);
        }
        let has_unit = matches!(written.literal, Literal::Number { unit: Some(_), .. });
        let error =
            read(&written.literal, if has_unit && !is_payment { Type::Duration } else { Type::Number }).err()?;
        self.fail(error.at(written.span))
    }
}
