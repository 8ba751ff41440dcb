//! Finds a call's operation, and reads the literals of calls, terms and observations.

use stipulac_syntax::Diagnostic;
use stipulac_syntax::ast::Literal;
use stipulac_syntax::scenario::{Call, Written};

use super::reader::listed;
use super::{Invocation, Reader};
use crate::lower::every;
use crate::{ClauseId, Contract, Kind, Name, Type, Value, literal, typed};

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

/// A bare number as it is written.
pub(super) fn spelling(literal: &Literal) -> Option<String> {
    let &Literal::Number { negative, digits, unit: None } = literal else { return None };
    Some(literal::signed(negative, digits))
}

/// Whether a text in quotes could be a number with a unit.
pub(super) fn is_measure(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit()) && text.contains(char::is_alphabetic)
}

/// The text of a value that is left to the reader of typed values, where this type is needed.
fn typed_text<'w>(written: &'w Written, ty: Type) -> Option<&'w str> {
    let Literal::String(text) = &written.literal else { return None };
    let is_typed = match ty {
        Type::String => false,
        _ if written.is_phrase => true,
        Type::Number => is_measure(text) || text.contains([',', '%']),
        Type::Duration => is_measure(text),
        Type::Time => true,
        Type::Id | Type::Bool => false,
    };
    is_typed.then_some(text)
}

/// Whether a comma without a space follows a number, as in `1,000`.
fn has_split_number(values: &[Written]) -> bool {
    values.windows(2).any(|pair| spelling(&pair[0].literal).is_some() && pair[0].span.end + 1 == pair[1].span.start)
}

fn read(contract: &Contract, written: &Written, ty: Type) -> literal::Result<Value> {
    match (typed_text(written, ty), number_as_text(&written.literal)) {
        (Some(text), _) if ty == Type::Duration => typed::duration(text).map(Value::Duration),
        (Some(text), _) => typed::value(contract, ty, text),
        _ if written.is_phrase => {
            literal::fail("type-mismatch", "expected a string, but this has no quotes", "put it in quotes")
        }
        (_, Some(text)) if ty == Type::String && text.len() <= crate::MAX_STRING_BYTES => Ok(Value::String(text)),
        _ => literal::read(&written.literal, ty),
    }
}

impl Reader<'_> {
    pub(super) fn invocation(&mut self, call: &Call) -> Option<Invocation> {
        let contract = self.contract;
        let names = contract.operations.iter().map(|operation| operation.name.as_str());
        let name = &contract.operations[self.find(call.name, "a function of this contract", "", names)?].name;
        let namesakes = contract.operation_ids().filter(|&id| contract[id].name == *name);
        let counts = (call.arguments.len(), call.assets.len());
        let Some(id) = namesakes.clone().find(|&id| (contract[id].params.len(), contract[id].assets.len()) == counts)
        else {
            let [values, assets] = [(counts.0, "value"), (counts.1, "asset")]
                .map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
            let message = format!("`{}` does not take {values} and {assets}", call.name.text);
            let candidates: Vec<String> = namesakes.map(|id| contract.signature(contract[id].clauses[0])).collect();
            let mut error = Diagnostic::error("wrong-arguments", call.span, message)
                .note("values stand in `(…)` and assets in `[…]`, and a comma always separates two of them");
            if has_split_number(&call.arguments) || has_split_number(&call.assets) {
                error = error.note("a number has no thousands separators, and its decimals follow a point: `1250.75`");
            }
            return self.fail(error.help(format!("call {}", listed("", candidates.iter().map(String::as_str)))));
        };
        let (operation, clause) = (&contract[id], &contract[contract[id].clauses[0]]);
        let arguments = call.arguments.iter().zip(&operation.params).zip(&clause.params);
        let arguments = every(arguments.map(|((written, &ty), name)| self.value(written, ty, &name.text)));
        let assets = call.assets.iter().zip(&operation.assets).zip(&clause.asset_params);
        let assets = every(assets.map(|((written, &kind), name)| self.asset(written, kind, &name.text)));
        Some(Invocation { operation: id, arguments: arguments?, assets: assets? })
    }

    /// The value of a term or an argument, which is called `name`.
    pub(super) fn value(&mut self, written: &Written, ty: Type, name: &str) -> Option<Value> {
        self.given(read(self.contract, written, ty), written, name)
    }

    /// Reports what is wrong or doubtful about a value that was read for `name`.
    fn given(&mut self, read: literal::Result<Value>, written: &Written, name: &str) -> Option<Value> {
        let error = match read {
            Ok(Value::Duration(..0)) => {
                Diagnostic::error("out-of-range", written.span, "a duration that a party gives cannot be negative")
                    .help("leave out the minus sign")
            }
            Ok(value) => {
                let doubt = spelling(&written.literal).and_then(|was| typed::doubt(name, &was, &value, written.span));
                self.diagnostics.extend(doubt);
                return Some(value);
            }
            Err(error) => error.at(written.span),
        };
        self.fail(error.label(format!("given for `{name}`")))
    }

    fn asset(&mut self, written: &Written, kind: Kind, name: &str) -> Option<Value> {
        let value = match (kind, typed_text(written, Type::Number)) {
            (Kind::Nft(_), _) => self.value(written, Type::Id, name),
            (_, None) => self.value(written, Type::Number, name),
            (_, Some(text)) => {
                let amount = typed::amount(self.contract, Some(kind), text);
                self.given(amount.map(|(amount, _)| Value::Number(amount)), written, name)
            }
        }?;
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
    /// A payment may also name its currency.
    pub(super) fn readings(&mut self, written: &Written, is_payment: bool) -> Option<(Vec<Value>, Option<Kind>)> {
        let contract = self.contract;
        if let Some(text) = typed_text(written, Type::Number).filter(|_| is_payment) {
            return match typed::amount(contract, None, text) {
                Ok((amount, currency)) => Some((vec![Value::Number(amount)], currency)),
                Err(error) => self.fail(error.at(written.span)),
            };
        }
        let is_quoted = matches!(written.literal, Literal::String(_)) && !written.is_phrase;
        let types: &[Type] = match (is_payment, is_quoted) {
            (true, _) => &[Type::Number, Type::Id],
            (false, true) => &[Type::String, Type::Time],
            (false, false) => &Type::ALL,
        };
        let readings: Vec<Value> = types.iter().filter_map(|&ty| read(contract, written, ty).ok()).collect();
        if !readings.is_empty() {
            return Some((readings, None));
        }
        let is_length = match &written.literal {
            Literal::String(text) => typed::length(text).is_ok(),
            other => matches!(other, Literal::Number { unit: Some(_), .. }),
        };
        let error =
            read(contract, written, if is_length && !is_payment { Type::Duration } else { Type::Number }).err()?;
        self.fail(error.at(written.span))
    }
}
