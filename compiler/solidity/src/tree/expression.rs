//! Types and expressions.

use stipulac_sema::{StateId, Type, Value};

use super::{Own, Symbol};
use crate::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ty {
    Bool,
    Int(u16),
    Uint(u16),
    Address,
    Bytes32,
    Bytes,
    String,
    /// An enum or a struct.
    Named(Symbol),
    /// A number that solc computes with at compile time, and that fits wherever the language puts it.
    Literal,
    /// Of a call that returns no value, or several.
    Other,
}

impl Ty {
    pub const WORD: Ty = Ty::Uint(256);
    pub const AMOUNT: Ty = Ty::Int(256);

    /// How a value is computed. Whole words need no masks, and so take less code.
    pub fn wide(ty: Type) -> Self {
        match ty {
            Type::Number | Type::Duration => Ty::Int(256),
            Type::Time | Type::Id => Ty::Uint(256),
            Type::Bool => Ty::Bool,
            Type::String => Ty::String,
        }
    }

    /// Empty for a type that has no name of Solidity's.
    pub fn elementary_name(self) -> String {
        match self {
            Ty::Bool => "bool".into(),
            Ty::Int(bits) => format!("int{bits}"),
            Ty::Uint(bits) => format!("uint{bits}"),
            Ty::Address => "address".into(),
            Ty::Bytes32 => "bytes32".into(),
            Ty::Bytes => "bytes".into(),
            Ty::String => "string".into(),
            Ty::Named(_) | Ty::Literal | Ty::Other => String::new(),
        }
    }

    /// How a value is stored, and how the ABI has it.
    pub fn narrow(ty: Type) -> Self {
        match ty {
            Type::Number => Ty::Int(128),
            Type::Duration => Ty::Int(40),
            Type::Time => Ty::Uint(40),
            Type::Id | Type::Bool | Type::String => Ty::wide(ty),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    Literal(String),
    /// One of Solidity's own values, such as `msg.sender`.
    Global(&'static str),
    State(StateId),
    Symbol(Symbol),
    Parameter(String),
    Local(String),
    Call(Symbol, Vec<Expr>),
    /// A call of one of Solidity's own functions, such as `keccak256`.
    Library(&'static str, Vec<Expr>),
    Member(Box<Expr>, String),
    Index(Box<[Expr; 2]>),
    /// To the expression's type.
    Cast(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    Tuple(Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    BitOr,
    BitAnd,
    Add,
    Divide,
}

impl Operator {
    /// The comparison that holds when this one does not.
    fn opposite(self) -> Option<Self> {
        use Operator::*;
        let pairs = [(Equal, NotEqual), (Less, GreaterOrEqual), (Greater, LessOrEqual)];
        pairs
            .into_iter()
            .flat_map(|(one, other)| [(one, other), (other, one)])
            .find(|pair| pair.0 == self)
            .map(|pair| pair.1)
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Ty) -> Self {
        Self { kind, ty }
    }

    pub fn value(value: &Value) -> Self {
        let ty = match value {
            Value::Bool(_) => Ty::Bool,
            Value::String(_) => Ty::String,
            Value::Number(_) | Value::Time(_) | Value::Duration(_) | Value::Id(_) => Ty::Literal,
        };
        Self::new(ExprKind::Literal(text::literal(value)), ty)
    }

    pub fn number(number: impl ToString) -> Self {
        Self::new(ExprKind::Literal(number.to_string()), Ty::Literal)
    }

    pub fn truth(truth: bool) -> Self {
        Self::value(&Value::Bool(truth))
    }

    /// What a variable of this type starts with.
    pub fn blank(ty: Ty) -> Self {
        match ty {
            Ty::Bool => Self::truth(false),
            Ty::String => Self::value(&Value::String(String::new())),
            _ => Self::number(0),
        }
    }

    pub fn sender() -> Self {
        Self::new(ExprKind::Global("msg.sender"), Ty::Address)
    }

    pub fn ether_sent() -> Self {
        Self::new(ExprKind::Global("msg.value"), Ty::WORD)
    }

    pub fn block_time() -> Self {
        Self::new(ExprKind::Global("block.timestamp"), Ty::WORD)
    }

    pub fn state(state: StateId) -> Self {
        Self::new(ExprKind::State(state), Ty::Named(Own::States.into()))
    }

    pub fn symbol(symbol: impl Into<Symbol>, ty: Ty) -> Self {
        Self::new(ExprKind::Symbol(symbol.into()), ty)
    }

    pub fn call(function: impl Into<Symbol>, arguments: impl Into<Vec<Expr>>, ty: Ty) -> Self {
        Self::new(ExprKind::Call(function.into(), arguments.into()), ty)
    }

    pub fn library(function: &'static str, arguments: impl Into<Vec<Expr>>, ty: Ty) -> Self {
        Self::new(ExprKind::Library(function, arguments.into()), ty)
    }

    pub fn tuple(members: impl Into<Vec<Expr>>) -> Self {
        Self::new(ExprKind::Tuple(members.into()), Ty::Other)
    }

    pub fn member(self, name: &str, ty: Ty) -> Self {
        Self::new(ExprKind::Member(self.into(), name.into()), ty)
    }

    pub fn index(self, key: Expr, ty: Ty) -> Self {
        Self::new(ExprKind::Index([self, key].into()), ty)
    }

    pub fn cast(self, ty: Ty) -> Self {
        Self::new(ExprKind::Cast(self.into()), ty)
    }

    /// The same value, fit to be assigned to something of this type. Its range has been checked.
    pub fn fitted(self, ty: Ty) -> Self {
        match (self.ty, ty) {
            (Ty::Int(own), Ty::Int(bits)) | (Ty::Uint(own), Ty::Uint(bits)) if own > bits => self.cast(ty),
            _ => self,
        }
    }

    /// With a type of its own, if it is a literal.
    pub fn typed(self, ty: Ty) -> Self {
        if self.ty == Ty::Literal { self.cast(ty) } else { self }
    }

    pub fn binary(self, operator: Operator, right: Expr) -> Self {
        let is_test = operator.opposite().is_some() || matches!(operator, Operator::And | Operator::Or);
        let ty = if is_test { Ty::Bool } else { self.ty };
        Self::new(ExprKind::Binary(operator, [self, right].into()), ty)
    }

    pub fn equals(self, right: Expr) -> Self {
        self.binary(Operator::Equal, right)
    }

    /// `None` if there are no operands.
    pub fn joined(operator: Operator, operands: impl IntoIterator<Item = Expr>) -> Option<Self> {
        operands.into_iter().reduce(|left, right| left.binary(operator, right))
    }

    pub fn choose(self, then: Expr, otherwise: Expr, ty: Ty) -> Self {
        Self::new(ExprKind::Conditional([self, then, otherwise].into()), ty)
    }

    /// The opposite condition, in its plainest form.
    pub fn negated(self) -> Self {
        match self.kind {
            ExprKind::Not(inner) => *inner,
            ExprKind::Binary(operator, operands) if let Some(opposite) = operator.opposite() => {
                Self::new(ExprKind::Binary(opposite, operands), Ty::Bool)
            }
            _ => Self::new(ExprKind::Not(self.into()), Ty::Bool),
        }
    }

    pub fn operands(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Literal(_)
            | ExprKind::Global(_)
            | ExprKind::State(_)
            | ExprKind::Symbol(_)
            | ExprKind::Parameter(_)
            | ExprKind::Local(_) => &[],
            ExprKind::Call(_, operands) | ExprKind::Library(_, operands) | ExprKind::Tuple(operands) => operands,
            ExprKind::Member(inner, _) | ExprKind::Cast(inner) | ExprKind::Not(inner) => std::slice::from_ref(inner),
            ExprKind::Index(operands) | ExprKind::Binary(_, operands) => &operands[..],
            ExprKind::Conditional(operands) => &operands[..],
        }
    }

    /// Visits this expression, then each one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.operands().iter().for_each(|operand| operand.walk(visit));
    }

    pub fn size(&self) -> usize {
        1 + self.operands().iter().map(Expr::size).sum::<usize>()
    }

    /// Whether it costs next to nothing to mention again, or later. A definition may by then fail, or have changed.
    pub fn is_simple(&self) -> bool {
        match &self.kind {
            ExprKind::Call(Symbol::Own(Own::Definition(_)), _) => false,
            ExprKind::Member(inner, _) => inner.is_simple(),
            ExprKind::Symbol(Symbol::Own(Own::Stored(_))) => self.ty != Ty::String,
            _ => self.operands().is_empty(),
        }
    }

    /// Whether its arithmetic can fail.
    pub fn can_fail(&self) -> bool {
        matches!(self.kind, ExprKind::Call(Symbol::Helper(helper), _) if helper.member().can_fail)
            || matches!(self.kind, ExprKind::Call(Symbol::Own(Own::Definition(_)), _))
            || self.operands().iter().any(Expr::can_fail)
    }
}
