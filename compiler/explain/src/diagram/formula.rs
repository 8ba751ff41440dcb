//! An expression in the few signs of school arithmetic, for a label.

use stipulac_sema::{Clause, Comparison, Contract, Expr, ExprKind, Holder, ONE, Operator, Value};

#[derive(Clone, Copy)]
pub struct Formula<'a> {
    pub contract: &'a Contract,
    /// The clause whose parameters it may mention.
    pub clause: Option<&'a Clause>,
    pub now: &'a str,
}

impl Formula<'_> {
    pub fn of(&self, expr: &Expr) -> String {
        let joined = |operands: &[Expr], word: &str| {
            let each = operands.iter().map(|operand| match operand.kind {
                ExprKind::All(_) | ExprKind::Any(_) => format!("({})", self.of(operand)),
                _ => self.of(operand),
            });
            each.collect::<Vec<_>>().join(word)
        };
        match &expr.kind {
            ExprKind::Literal(time @ Value::Time(_)) => format!("{} UTC", time.to_string().trim_matches('"')),
            ExprKind::Literal(value) => value.to_string(),
            ExprKind::Now => self.now.into(),
            ExprKind::Field(field) => self.contract[*field].name.text.clone(),
            ExprKind::Param(index) => self.clause.map_or("", |clause| &clause.params[*index].text).into(),
            ExprKind::Holding(Holder::Asset(asset)) => self.contract[*asset].name.text.clone(),
            ExprKind::Holding(Holder::Param(index)) => {
                self.clause.map_or("", |clause| &clause.asset_params[*index].text).into()
            }
            ExprKind::Defined(id, _) => self.contract[*id].name.text.clone(),
            ExprKind::Call(builtin, arguments) => {
                format!(
                    "{}({})",
                    builtin.row().name,
                    arguments.iter().map(|each| self.of(each)).collect::<Vec<_>>().join(", ")
                )
            }
            ExprKind::Not(inner) => format!("not ({})", self.of(inner)),
            ExprKind::Negate(inner) => format!("−{}", self.operand(inner)),
            ExprKind::Minutes(inner) => format!("{} minutes", self.operand(inner)),
            ExprKind::Chain(first, links) => {
                let (mut text, mut is_sum) = (self.operand(first), false);
                for link in links {
                    let is_one = link.operand.kind == ExprKind::Literal(Value::Number(ONE));
                    let months = match link.operand.kind {
                        ExprKind::Literal(_) if is_one => " month",
                        ExprKind::Literal(_) => " months",
                        _ => " × 1 month",
                    };
                    let (sign, unit) = match link.operator {
                        Operator::Add => ("+", ""),
                        Operator::Subtract => ("−", ""),
                        Operator::Multiply | Operator::Share => ("×", ""),
                        Operator::Divide | Operator::Per => ("÷", ""),
                        Operator::Join => ("followed by", ""),
                        Operator::AddMonths => ("+", months),
                        Operator::SubtractMonths => ("−", months),
                    };
                    let is_product = matches!(sign, "×" | "÷");
                    if std::mem::replace(&mut is_sum, !is_product) && is_product {
                        text = format!("({text})");
                    }
                    text += &format!(" {sign} {}{unit}", self.operand(&link.operand));
                }
                text
            }
            ExprKind::Compare(comparison, left, right) => {
                let sign = match comparison {
                    Comparison::Equal => "=",
                    Comparison::NotEqual => "≠",
                    Comparison::Less => "<",
                    Comparison::LessOrEqual => "≤",
                    Comparison::Greater => ">",
                    Comparison::GreaterOrEqual => "≥",
                };
                let side = |side: &Expr| match side.kind {
                    ExprKind::Chain(..) => self.of(side),
                    _ => self.operand(side),
                };
                format!("{} {sign} {}", side(left), side(right))
            }
            ExprKind::All(operands) => joined(operands, " and "),
            ExprKind::Any(operands) => joined(operands, " or "),
        }
    }

    fn operand(&self, expr: &Expr) -> String {
        match expr.kind {
            ExprKind::Literal(_) | ExprKind::Now | ExprKind::Field(_) | ExprKind::Param(_) | ExprKind::Holding(_) => {
                self.of(expr)
            }
            ExprKind::Defined(..) | ExprKind::Call(..) => self.of(expr),
            _ => format!("({})", self.of(expr)),
        }
    }
}
