//! What a contract declares. A member's name comes from its symbol.

use stipulac_runtime::Helper;

use super::{Expr, ExprKind, Statement, Symbol, Ty};

/// Each has its comment, as lines.
#[derive(Clone, Debug)]
pub enum Member {
    Enum { doc: Vec<String>, variants: Vec<String> },
    Struct { doc: Vec<String>, fields: Vec<Parameter> },
    Log { doc: Vec<String>, parameters: Vec<Parameter> },
    Variable { doc: Vec<String>, ty: Ty, storage: Storage, value: Option<Expr> },
    Function(Function),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Constant,
    Immutable,
    Stored,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub ty: Ty,
    /// Empty for a result without a name.
    pub name: String,
}

impl Parameter {
    pub fn new(ty: Ty, name: impl Into<String>) -> Self {
        Self { ty, name: name.into() }
    }

    pub fn read(&self) -> Expr {
        Expr::new(ExprKind::Parameter(self.name.clone()), self.ty)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    Constructor,
    External,
    /// External, and under the modifier `step`.
    Step,
    /// External, and called only by a contract, which has its struct in calldata already.
    Forwarded,
    #[default]
    Private,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mutability {
    Pure,
    View,
    #[default]
    Writes,
    Payable,
}

/// The struct in memory that holds a function's locals, where the EVM's stack cannot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spill {
    pub variable: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Function {
    pub doc: Vec<String>,
    pub parameters: Vec<Parameter>,
    pub visibility: Visibility,
    pub mutability: Mutability,
    pub results: Vec<Parameter>,
    pub body: Vec<Statement>,
    pub spill: Option<Spill>,
}

impl Function {
    pub fn locals(&self) -> Vec<Parameter> {
        let mut locals = Vec::new();
        Statement::walk(&self.body, &mut |statement| {
            if let Statement::Declare(ty, name, _) = statement {
                locals.push(Parameter::new(*ty, name));
            }
        });
        locals
    }
}

impl Member {
    /// Visits each symbol that it mentions.
    pub fn each_symbol(&self, visit: &mut impl FnMut(Symbol)) {
        let mut visit_types = |types: &mut dyn Iterator<Item = Ty>| {
            types.filter_map(|ty| if let Ty::Named(symbol) = ty { Some(symbol) } else { None }).for_each(&mut *visit);
        };
        match self {
            Member::Enum { .. } => {}
            Member::Struct { fields: list, .. } | Member::Log { parameters: list, .. } => {
                visit_types(&mut list.iter().map(|each| each.ty));
            }
            Member::Variable { ty, .. } => visit_types(&mut [*ty].into_iter()),
            Member::Function(function) => {
                visit_types(&mut function.parameters.iter().chain(&function.results).map(|each| each.ty));
                if function.visibility == Visibility::Step {
                    visit(Helper::Step.into());
                }
                Statement::each_symbol(&function.body, visit);
            }
        }
    }
}
