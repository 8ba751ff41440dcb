//! Whether a function's variables stay within the reach of the EVM's stack, as solc's plain pipeline lays them out.

use super::{Expr, ExprKind, Function, Operator, Statement};

/// The EVM reaches 16 slots deep. An assignment and a member of a struct each take one of them.
const REACH: usize = 14;

/// How many slots lie above an operand's own while it is computed.
fn pushed_before(expr: &Expr, operand: usize) -> usize {
    match expr.kind {
        // The place to return to comes first.
        ExprKind::Call(..) | ExprKind::Library(..) => 1 + operand,
        ExprKind::Tuple(_) => operand,
        ExprKind::Binary(Operator::And | Operator::Or, _) => 0,
        ExprKind::Binary(..) | ExprKind::Index(_) => 1,
        _ => 0,
    }
}

/// How many slots an expression piles up, at most.
pub fn height(expr: &Expr) -> usize {
    let operands = expr.operands().iter().enumerate();
    operands.map(|(index, operand)| pushed_before(expr, index) + height(operand)).max().unwrap_or(0)
}

pub fn fits(function: &Function) -> bool {
    let mut frame = Frame { function, slots: Vec::new() };
    frame.slots.extend(function.parameters.iter().chain(&function.results).map(|each| each.name.as_str()));
    frame.slots.extend(function.spill.iter().map(|spill| spill.variable.as_str()));
    frame.block(&function.body)
}

struct Frame<'a> {
    function: &'a Function,
    /// The variables on the stack, from the bottom up.
    slots: Vec<&'a str>,
}

impl<'a> Frame<'a> {
    fn block(&mut self, block: &'a [Statement]) -> bool {
        let outer = self.slots.len();
        let fits = block.iter().all(|statement| self.statement(statement));
        self.slots.truncate(outer);
        fits
    }

    fn statement(&mut self, statement: &'a Statement) -> bool {
        let is_list = matches!(statement, Statement::Emit(..));
        let mut expressions = statement.expressions().into_iter().enumerate();
        let fits = expressions.all(|(index, expr)| self.reaches(expr, if is_list { index } else { 0 }));
        match statement {
            Statement::Declare(_, name, _) if self.function.spill.is_none() => self.slots.push(name),
            // The results lie just above the parameters.
            Statement::Return(Some(_)) if self.slots.len() - self.function.parameters.len() >= REACH => return false,
            _ => {}
        }
        fits && statement.blocks().into_iter().all(|block| self.block(block))
    }

    fn reaches(&self, expr: &Expr, above: usize) -> bool {
        let name = match (&expr.kind, &self.function.spill) {
            (ExprKind::Local(_), Some(spill)) => &spill.variable,
            (ExprKind::Local(name) | ExprKind::Parameter(name), _) => name,
            _ => {
                let mut operands = expr.operands().iter().enumerate();
                return operands.all(|(index, operand)| self.reaches(operand, above + pushed_before(expr, index)));
            }
        };
        self.slots.iter().rev().take(REACH.saturating_sub(above)).any(|slot| slot == name)
    }
}
