//! Respells the values in a scenario's expression as a contract has them, so that it can be checked as one.

use std::collections::BTreeMap;

use stipulac_syntax::Span;
use stipulac_syntax::ast::{Expr, ExprKind, Literal, Operator, Unit};

use super::Reader;
use super::call::{is_measure, number_as_text, spelling};
use crate::literal::LiteralError;
use crate::typed::{self, Length};
use crate::{Kind, Type, Value, same_name};

/// What stands in the place of a value.
pub(super) enum Respelled {
    Text(String),
    Number(String, Option<Unit>),
    /// Months, and then seconds.
    Steps(String, String),
}

pub(super) type Respellings = BTreeMap<Span, Respelled>;

/// What the surroundings of a value say about it.
#[derive(Clone, Copy)]
enum Place<'e> {
    Typed(Type, &'e str),
    Amount(Kind),
    /// Added to or subtracted from something that is no asset.
    Sum,
    Open,
}

impl Reader<'_> {
    /// There are none if a value has an error.
    pub(super) fn respellings(&mut self, expr: &Expr, ty: Type) -> Option<Respellings> {
        let mut found = Respellings::new();
        self.respell(expr, Place::Typed(ty, ""), &mut found).then_some(found)
    }

    fn respell(&mut self, expr: &Expr, place: Place, found: &mut Respellings) -> bool {
        let operands: Vec<(&Expr, Place)> = match &expr.kind {
            ExprKind::Group(inner) | ExprKind::Not(inner) | ExprKind::Negate(inner) => vec![(&**inner, place)],
            ExprKind::All(all) | ExprKind::Any(all) => all.iter().map(|each| (each, Place::Open)).collect(),
            ExprKind::Call(_, all) => all.iter().map(|each| (each, Place::Open)).collect(),
            ExprKind::Compare(_, left, right) => vec![(&**left, self.beside(right)), (&**right, self.beside(left))],
            ExprKind::Chain(first, links) => {
                let place = match (place, self.beside(expr), links[0].0) {
                    (_, amount @ Place::Amount(_), _) | (amount @ Place::Amount(_), ..) => amount,
                    (.., Operator::Add | Operator::Subtract) => Place::Sum,
                    _ => Place::Open,
                };
                [&**first].into_iter().chain(links.iter().map(|(_, each)| each)).map(|each| (each, place)).collect()
            }
            _ => match self.respelled(expr, place) {
                Ok(respelled) => {
                    found.extend(respelled.map(|respelled| (expr.span, respelled)));
                    return true;
                }
                Err(error) => return self.fail(error.at(expr.span)).unwrap_or(false),
            },
        };
        operands.into_iter().filter(|&(operand, place)| !self.respell(operand, place, found)).count() == 0
    }

    /// The place of what is compared with this.
    fn beside<'e>(&self, other: &Expr<'e>) -> Place<'e> {
        let contract = self.contract;
        match &other.bare().kind {
            ExprKind::Now => Place::Typed(Type::Time, "now"),
            &ExprKind::Name(name) => {
                let field = contract.fields.iter().find(|field| same_name(&field.name.text, name));
                let asset = contract.assets.iter().find(|asset| same_name(&asset.name.text, name));
                let defined = contract.definitions.iter().find(|each| same_name(&each.name.text, name));
                let ty = field.map(|field| field.ty).or(defined.map(|defined| defined.value.ty));
                let place = ty.map(|ty| Place::Typed(ty, name));
                place.or(asset.map(|asset| Place::Amount(asset.kind))).unwrap_or(Place::Open)
            }
            ExprKind::Chain(first, links) => {
                let operands = [&**first].into_iter().chain(links.iter().map(|(_, each)| each));
                let amount = operands.map(|each| self.beside(each)).find(|place| matches!(place, Place::Amount(_)));
                let is_sum = matches!(links[0].0, Operator::Add | Operator::Subtract);
                amount.unwrap_or(if is_sum { Place::Sum } else { Place::Open })
            }
            _ => Place::Open,
        }
    }

    fn respelled(&mut self, expr: &Expr, place: Place) -> Result<Option<Respelled>, LiteralError> {
        let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
        match (&expr.kind, place) {
            (&ExprKind::Name(text), _) if self.is_phrase(text) => self.phrase(text, place).map(Some),
            (ExprKind::Literal(Literal::String(text)), Place::Typed(Type::Time, _) | Place::Sum) if has_digit(text) => {
                match typed::length(text) {
                    Ok(length) if is_measure(text) && matches!(place, Place::Sum) => Ok(Some(of_length(length))),
                    _ => typed::time(text).map(|time| Some(of_time(time))),
                }
            }
            (ExprKind::Literal(Literal::String(text)), Place::Typed(Type::Duration, _) | Place::Amount(_))
                if is_measure(text) =>
            {
                self.phrase(text, place).map(Some)
            }
            // A number that is compared with a string field is its text, as it was when it was given.
            (ExprKind::Literal(literal), Place::Typed(Type::String, name)) => Ok(number_as_text(literal).map(|text| {
                let value = Value::String(text.clone());
                self.diagnostics.extend(spelling(literal).and_then(|was| typed::doubt(name, &was, &value, expr.span)));
                Respelled::Text(text)
            })),
            _ => Ok(None),
        }
    }

    /// The parser passes `90 min` on as a name. `P30D` is one, unless the contract declares it.
    fn is_phrase(&self, name: &str) -> bool {
        name.starts_with(|c: char| c.is_ascii_digit())
            || (stipulac_syntax::scenario::is_iso_duration(name) && !self.vocabulary.declares(name))
    }

    fn phrase(&self, text: &str, place: Place) -> Result<Respelled, LiteralError> {
        let number = |scaled| Respelled::Number(Value::Number(scaled).to_string(), None);
        match place {
            Place::Amount(kind) => match typed::amount(self.contract, Some(kind), text) {
                Ok((amount, _)) => Ok(number(amount)),
                Err(error) => typed::length(text).map(of_length).or(Err(error)),
            },
            Place::Typed(Type::Number, _) => typed::number_in(self.contract, text).map(number),
            _ if typed::resembles_time(text) => typed::time(text).map(of_time),
            _ => typed::length(text).map(of_length).or_else(|error| match typed::amount(self.contract, None, text) {
                Ok(_) => typed::number_in(self.contract, text).map(number),
                Err(_) => Err(error),
            }),
        }
    }
}

fn of_time(time: i64) -> Respelled {
    Respelled::Text(Value::Time(time).to_string().replace('"', ""))
}

fn of_length(Length { months, seconds }: Length) -> Respelled {
    match (months, seconds) {
        (None, _) => Respelled::Number(seconds.to_string(), Some(Unit::Second)),
        (Some(months), 0) => Respelled::Number(months.to_string(), Some(Unit::Month)),
        (Some(months), _) => Respelled::Steps(months.to_string(), seconds.to_string()),
    }
}

/// Puts each respelling in its place.
pub(super) fn apply<'a>(expr: &mut Expr<'a>, respellings: &'a Respellings) {
    let number = |text: &'a str, unit| {
        let digits = text.trim_start_matches('-');
        ExprKind::Literal(Literal::Number { negative: digits != text, digits, unit })
    };
    match &mut expr.kind {
        ExprKind::Group(inner) | ExprKind::Not(inner) | ExprKind::Negate(inner) => apply(inner, respellings),
        ExprKind::Call(_, all) | ExprKind::All(all) | ExprKind::Any(all) => {
            all.iter_mut().for_each(|each| apply(each, respellings))
        }
        ExprKind::Compare(_, left, right) => [left, right].into_iter().for_each(|each| apply(each, respellings)),
        ExprKind::Chain(first, links) => {
            apply(first, respellings);
            let mut applied = Vec::new();
            for (operator, mut operand) in std::mem::take(links) {
                let span = operand.span;
                apply(&mut operand, respellings);
                applied.push((operator, operand));
                // Months cannot be added to seconds, so each is added to the time in turn.
                if let (Some(Respelled::Steps(months, seconds)), Operator::Add | Operator::Subtract) =
                    (respellings.get(&span), operator)
                {
                    applied.pop();
                    applied.push((operator, Expr { span, kind: number(months, Some(Unit::Month)) }));
                    applied.push((operator, Expr { span, kind: number(seconds, Some(Unit::Second)) }));
                }
            }
            *links = applied.into();
        }
        kind => match respellings.get(&expr.span) {
            Some(Respelled::Text(text)) => *kind = ExprKind::Literal(Literal::String(text.as_str().into())),
            Some(Respelled::Number(text, unit)) => *kind = number(text, *unit),
            Some(Respelled::Steps(months, seconds)) => {
                let part = |text, unit| Expr { span: expr.span, kind: number(text, Some(unit)) };
                let rest = [(Operator::Add, part(seconds, Unit::Second))];
                *kind = ExprKind::Chain(part(months, Unit::Month).into(), rest.into());
            }
            None => {}
        },
    }
}
