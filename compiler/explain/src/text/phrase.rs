//! Expressions in words. Wherever two conditions or functions meet, brackets say which comes first.

use stipulac_sema::{
    Builtin, Clause, Comparison, Expr, ExprKind, FieldId, Holder, Kind, Link, ONE, Operator, Type, Value,
};

use super::formula::is_formula;
use super::{Writer, series};
use crate::document::{literal, name};

/// Where an expression or a statement stands.
pub struct Scope<'a> {
    pub writer: &'a Writer<'a>,
    /// The clause whose parameters it may mention.
    pub clause: Option<&'a Clause>,
    /// What happens at `now`: "this action", "this deadline".
    pub occasion: &'a str,
    /// Whether no step has run yet, as in a precondition.
    pub is_fresh: bool,
}

pub fn constant(value: &Value) -> String {
    match value {
        Value::String(_) => literal(&value.to_string()),
        Value::Time(seconds) => {
            let midnight = if seconds % 86_400 == 0 { " 00:00" } else { "" };
            format!("{}{midnight} UTC", value.to_string().trim_matches('"'))
        }
        _ => value.to_string(),
    }
}

pub fn sort(ty: Type) -> &'static str {
    match ty {
        Type::Number => "a number",
        Type::Bool => "true or false",
        Type::String => "a text",
        Type::Time => "a date and time",
        Type::Duration => "a length of time",
        Type::Id => "the id of an NFT",
    }
}

fn relation(comparison: Comparison, ty: Type) -> &'static str {
    let [number, time, duration] = match comparison {
        Comparison::Equal => ["is exactly"; 3],
        Comparison::NotEqual => ["differs from"; 3],
        Comparison::Less => ["is less than", "is before", "is shorter than"],
        Comparison::LessOrEqual => ["is at most", "is no later than", "is no longer than"],
        Comparison::Greater => ["is more than", "is after", "is longer than"],
        Comparison::GreaterOrEqual => ["is at least", "is no earlier than", "is no shorter than"],
    };
    match ty {
        Type::Time => time,
        Type::Duration => duration,
        _ => number,
    }
}

impl Scope<'_> {
    pub fn field(&self, field: FieldId) -> String {
        name(&self.writer.contract[field].name.text)
    }

    pub fn clause(&self) -> &Clause {
        self.clause.expect("only a clause has parameters")
    }

    pub fn param(&self, index: usize) -> String {
        name(&self.clause().params[index].text)
    }

    pub fn holder(&self, holder: Holder) -> (String, Kind) {
        let contract = self.writer.contract;
        match holder {
            Holder::Asset(asset) => (name(&contract[asset].name.text), contract[asset].kind),
            Holder::Param(index) => {
                (name(&self.clause().asset_params[index].text), contract[self.clause().operation].assets[index])
            }
        }
    }

    /// As a noun.
    pub fn value(&self, expr: &Expr) -> String {
        match &expr.kind {
            _ if is_formula(expr) => self.formula(expr),
            ExprKind::Literal(value) => constant(value),
            ExprKind::Now => format!("the time of {}", self.occasion),
            ExprKind::Field(field) => match self.writer.constants.get(field) {
                Some(value) => format!("{} [{}]", self.field(*field), constant(value)),
                None => self.field(*field),
            },
            ExprKind::Param(index) => self.param(*index),
            ExprKind::Holding(Holder::Param(_)) if self.is_fresh && self.clause().asset_params.len() == 1 => {
                format!("the {} handed over", if expr.ty == Type::Id { "id of the NFT" } else { "sum" })
            }
            ExprKind::Holding(holder) => match self.holder(*holder) {
                (holder, Kind::Nft(_)) => format!("the id of the NFT in {holder}"),
                (holder, _) => format!("the amount in {holder}"),
            },
            ExprKind::Defined(id, _) => name(&self.writer.contract[*id].name.text),
            ExprKind::Call(builtin, arguments) => self.call(*builtin, arguments),
            ExprKind::Negate(inner) => format!("the negative of {}", self.operand(inner)),
            ExprKind::Minutes(inner) => format!("{} minutes", self.operand(inner)),
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Not(_) | ExprKind::Compare(..) | ExprKind::All(_) | ExprKind::Any(_) => {
                format!("(true if {}, and otherwise false)", self.condition(expr))
            }
        }
    }

    /// When something falls due: "3 days after this action" where that is all there is to say.
    pub fn moment(&self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Chain(first, links) if first.kind == ExprKind::Now => match &links[..] {
                [link] if matches!(link.operator, Operator::Add | Operator::AddMonths) => {
                    format!("{} after {}", self.step(link).1, self.occasion)
                }
                _ => format!("at {}", self.value(expr)),
            },
            _ => format!("at {}", self.value(expr)),
        }
    }

    pub fn operand(&self, expr: &Expr) -> String {
        match expr.kind {
            ExprKind::Call(Builtin::If, _) => self.value(expr),
            ExprKind::Chain(..) | ExprKind::Call(..) | ExprKind::Negate(_) | ExprKind::Minutes(_) => {
                format!("({})", self.value(expr))
            }
            _ => self.value(expr),
        }
    }

    fn call(&self, builtin: Builtin, arguments: &[Expr]) -> String {
        let all: Vec<String> = arguments.iter().map(|argument| self.operand(argument)).collect();
        let (first, last) = (&all[0], &all[all.len() - 1]);
        let extreme = |words: [[&str; 2]; 3]| {
            let row = [Type::Time, Type::Duration].iter().position(|&ty| ty == arguments[0].ty).map_or(0, |at| at + 1);
            format!("the {} of {}", words[row][usize::from(all.len() > 2)], series(all.clone(), "and"))
        };
        let rounded = |way: &str| match last.as_str() {
            "0" => format!("{first}, rounded {way}to a whole number"),
            "1" => format!("{first}, rounded {way}to 1 decimal place"),
            places => format!("{first}, rounded {way}to {places} decimal places"),
        };
        match builtin {
            Builtin::If => format!("({} if {}, and otherwise {last})", all[1], self.condition(&arguments[0])),
            Builtin::Min => extreme([["lesser", "least"], ["earlier", "earliest"], ["shorter", "shortest"]]),
            Builtin::Max => extreme([["greater", "greatest"], ["later", "latest"], ["longer", "longest"]]),
            Builtin::Abs => format!("{first} without its sign"),
            Builtin::Floor => rounded("down "),
            Builtin::Ceil => rounded("up "),
            Builtin::Round => rounded(""),
            Builtin::Mod => format!("the remainder when {first} is divided by {last}"),
            Builtin::Pow => format!("{first} to the power {last}"),
            Builtin::Year => format!("the year of {first}"),
            Builtin::Month => format!("the number of the month of {first}"),
            Builtin::Day => format!("the day of the month of {first}"),
            Builtin::Weekday => format!("the day of the week of {first}, counting Monday as 1"),
            Builtin::Days360 => format!("the days from {first} to {last}, counted by 30E/360"),
            Builtin::Hash => format!("the Keccak-256 hash of {first}"),
        }
    }

    fn step(&self, link: &Link) -> (&'static str, String) {
        let operand = self.operand(&link.operand);
        let plural = if link.operand.kind == ExprKind::Literal(Value::Number(ONE)) { "" } else { "s" };
        match link.operator {
            Operator::Add => ("plus", operand),
            Operator::Subtract => ("minus", operand),
            Operator::Multiply | Operator::Share => ("multiplied by", operand),
            Operator::Divide | Operator::Per => ("divided by", operand),
            Operator::Join => ("followed by", operand),
            Operator::AddMonths => ("plus", format!("{operand} calendar month{plural}")),
            Operator::SubtractMonths => ("minus", format!("{operand} calendar month{plural}")),
        }
    }

    /// One operation, or texts that are joined.
    fn chain(&self, first: &Expr, links: &[Link]) -> String {
        let steps = links.iter().map(|link| self.step(link)).map(|(word, operand)| format!(" {word} {operand}"));
        self.operand(first) + &steps.collect::<String>()
    }

    /// As a sentence that is true or false.
    pub fn condition(&self, expr: &Expr) -> String {
        let joined = |operands: &[Expr], word: &str| {
            let each = operands.iter().map(|operand| match &operand.kind {
                ExprKind::Not(inner) if is_single(inner) => self.condition(operand),
                ExprKind::All(_) | ExprKind::Any(_) | ExprKind::Not(_) => format!("({})", self.condition(operand)),
                _ => self.condition(operand),
            });
            each.collect::<Vec<_>>().join(word)
        };
        match &expr.kind {
            ExprKind::Not(inner) if is_single(inner) => format!("{} is false", self.value(inner)),
            ExprKind::Not(inner) => format!("it is not the case that ({})", self.condition(inner)),
            ExprKind::Compare(comparison, left, right) => {
                let side = |side: &Expr| {
                    if matches!(side.kind, ExprKind::Call(..)) { self.operand(side) } else { self.value(side) }
                };
                format!("{} {} {}", side(left), relation(*comparison, left.ty), side(right))
            }
            ExprKind::All(operands) => joined(operands, " and "),
            ExprKind::Any(operands) => joined(operands, " or "),
            _ => format!("{} is true", self.value(expr)),
        }
    }
}

fn is_single(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Literal(_) | ExprKind::Field(_) | ExprKind::Param(_) | ExprKind::Defined(..))
}
