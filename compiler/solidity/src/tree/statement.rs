//! Statements.

use stipulac_runtime::Helper;

use super::{Expr, Symbol, Ty};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Statement {
    /// A local variable, and its first value.
    Declare(Ty, String, Expr),
    Assign(Expr, Expr),
    Do(Expr),
    Emit(Symbol, Vec<Expr>),
    Revert(Helper),
    Return(Option<Expr>),
    /// An `if` around one statement, which stands on the same line where it fits.
    Guard(Expr, Box<Statement>),
    If {
        arms: Vec<(Expr, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Comment(&'static str),
    /// Lines of Yul.
    Assembly(Vec<String>),
    /// Separates two paragraphs.
    Blank,
}

impl Statement {
    /// A call for its effect.
    pub fn call(function: impl Into<Symbol>, arguments: impl Into<Vec<Expr>>) -> Self {
        Statement::Do(Expr::call(function, arguments, Ty::Other))
    }

    pub fn assign(place: Expr, value: Expr) -> Self {
        let value = value.fitted(place.ty);
        Statement::Assign(place, value)
    }

    pub fn returning(value: Expr) -> Self {
        Statement::Return(Some(value))
    }

    pub fn only_if(self, condition: Expr) -> Self {
        Statement::Guard(condition, self.into())
    }

    pub fn when(condition: Expr, block: Vec<Statement>) -> Self {
        Statement::If { arms: vec![(condition, block)], otherwise: Vec::new() }
    }

    /// Its own expressions, without those of its blocks.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Statement::Declare(.., expr) | Statement::Do(expr) | Statement::Guard(expr, _) => vec![expr],
            Statement::Assign(place, value) => vec![place, value],
            Statement::Emit(_, arguments) => arguments.iter().collect(),
            Statement::Return(value) => value.iter().collect(),
            Statement::If { arms, .. } => arms.iter().map(|(condition, _)| condition).collect(),
            Statement::Revert(_) | Statement::Comment(_) | Statement::Assembly(_) | Statement::Blank => Vec::new(),
        }
    }

    pub fn blocks(&self) -> Vec<&[Statement]> {
        match self {
            Statement::Guard(_, inner) => vec![std::slice::from_ref(inner)],
            Statement::If { arms, otherwise } => {
                arms.iter().map(|(_, block)| block.as_slice()).chain([otherwise.as_slice()]).collect()
            }
            Statement::Declare(..)
            | Statement::Assign(..)
            | Statement::Do(_)
            | Statement::Emit(..)
            | Statement::Revert(_)
            | Statement::Return(_)
            | Statement::Comment(_)
            | Statement::Assembly(_)
            | Statement::Blank => Vec::new(),
        }
    }

    /// Visits each statement of a block, and of the blocks inside it.
    pub fn walk<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
        for statement in block {
            visit(statement);
            statement.blocks().into_iter().for_each(|inner| Self::walk(inner, visit));
        }
    }

    /// Visits each expression of a block, and each one inside it.
    pub fn each_expression<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Expr)) {
        Self::walk(block, &mut |statement| statement.expressions().into_iter().for_each(|expr| expr.walk(visit)));
    }

    /// Visits each symbol that a block mentions.
    pub fn each_symbol(block: &[Statement], visit: &mut impl FnMut(Symbol)) {
        Self::walk(block, &mut |statement| match *statement {
            Statement::Emit(symbol, _) | Statement::Declare(Ty::Named(symbol), ..) => visit(symbol),
            Statement::Revert(error) => visit(error.into()),
            _ => {}
        });
        Self::each_expression(block, &mut |expr| {
            if let super::ExprKind::Symbol(symbol) | super::ExprKind::Call(symbol, _) = expr.kind {
                visit(symbol);
            }
        });
    }
}
