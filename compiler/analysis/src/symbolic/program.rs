//! Where a contract's fields and assets are among a world's variables.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use stipulac_interpreter::Machine;
use stipulac_sema::{
    AssetId, ClauseId, Contract, EventId, Expr, ExprKind, FieldId, Holder, Kind, Receiver, StatementKind, Type, Value,
};

use super::form::Form;
use super::world::World;

/// The most pairs of amounts whose difference is tracked.
const MAX_PAIRS: usize = 24;
const MAX_SUMMANDS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Time,
    /// A multiple of this unit.
    Balance(i128),
    /// 0 or 1.
    Flag,
    Number,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub sort: Sort,
    /// Whether it keeps its first value for ever, so that others can be given in terms of it.
    pub is_fixed: bool,
}

/// Integers for strings and ids, which can only be told apart. The id 0 is 0.
#[derive(Default)]
pub struct Codes(RefCell<(Vec<Value>, HashMap<Value, i128>)>);

impl Codes {
    pub fn form(&self, value: &Value) -> Form {
        Form::constant(match value {
            Value::Number(number) => *number,
            Value::Bool(truth) => (*truth).into(),
            Value::Time(seconds) | Value::Duration(seconds) => (*seconds).into(),
            Value::Id(id) if *id == 0 => 0,
            Value::String(_) | Value::Id(_) => {
                let (values, codes) = &mut *self.0.borrow_mut();
                *codes.entry(value.clone()).or_insert_with(|| {
                    values.push(value.clone());
                    values.len() as i128
                })
            }
        })
    }

    /// The string or the id that has been given this code.
    pub fn value(&self, code: i128, ty: Type) -> Option<Value> {
        let Some(index) = usize::try_from(code).ok()?.checked_sub(1) else {
            return (ty == Type::Id).then(|| Value::Id(0_u8.into()));
        };
        self.0.borrow().0.get(index).filter(|value| value.ty() == ty).cloned()
    }

    pub fn text(&self, form: &Form) -> Option<String> {
        if let Value::String(text) = self.value(form.as_constant()?, Type::String)? { Some(text) } else { None }
    }
}

pub struct Program<'c> {
    pub contract: &'c Contract,
    pub codes: &'c Codes,
    /// The clauses that are for each state.
    pub open: Vec<Vec<ClauseId>>,
    /// The assets that grants are issued on.
    pub granted: BTreeSet<AssetId>,
    /// Variables that meet in a statement or a condition, and whose difference so matters.
    pub pairs: Vec<(usize, usize)>,
    /// Its first variable.
    base: usize,
    /// The variable that says whether a field is set or an NFT held.
    set_flags: Vec<Option<usize>>,
    held_flags: Vec<Option<usize>>,
    /// The variable that counts the grants.
    pub grants: Option<usize>,
    /// For each standing deadline, the variable with the first time that it has not served.
    pub unserved: BTreeMap<EventId, usize>,
    /// Whether the terms are given, so that an overflow may follow from them.
    pub watches_ranges: bool,
}

/// The first variable of any world.
pub const NOW: usize = 0;

impl<'c> Program<'c> {
    /// Adds the contract's variables to `variables`.
    pub fn new(contract: &'c Contract, codes: &'c Codes, variables: &mut Vec<Variable>) -> Self {
        if variables.is_empty() {
            variables.push(Variable { sort: Sort::Time, is_fixed: false });
        }
        let (mut assigned, mut granted, mut has_grants) = (vec![false; contract.fields.len()], BTreeSet::new(), false);
        contract.each_statement(&mut |statement| {
            if let StatementKind::Grant { nft, .. } = statement.kind {
                has_grants = true;
                granted.extend(if let Holder::Asset(asset) = nft { Some(asset) } else { None });
            }
            statement.assigned().for_each(|field| assigned[field.0] = true);
        });

        let base = variables.len();
        variables.extend(
            contract
                .fields
                .iter()
                .zip(&assigned)
                .map(|(field, assigned)| Variable { sort: sort(field.ty), is_fixed: !assigned }),
        );
        variables.extend(contract.assets.iter().map(|asset| Variable {
            sort: if matches!(asset.kind, Kind::Nft(_)) {
                Sort::Other
            } else {
                Sort::Balance(contract.smallest_unit(asset.kind))
            },
            is_fixed: false,
        }));
        let mut add = |is_needed: bool, sort: Sort| {
            variables.extend(is_needed.then_some(Variable { sort, is_fixed: false }));
            is_needed.then(|| variables.len() - 1)
        };
        let mut starts_unset: Vec<bool> = contract.fields.iter().map(|field| field.initial.is_none()).collect();
        contract.agreement.terms.iter().for_each(|term| starts_unset[term.0] = false);
        let set_flags = starts_unset.into_iter().map(|unset| add(unset, Sort::Flag)).collect();
        let held_flags =
            contract.assets.iter().map(|asset| add(matches!(asset.kind, Kind::Nft(_)), Sort::Flag)).collect();
        let grants = add(has_grants, Sort::Other);
        let unserved = contract.standing_deadlines().filter_map(|(id, _)| Some((id, add(true, Sort::Time)?))).collect();

        let mut open = vec![Vec::new(); contract.states.len()];
        for id in contract.clause_ids() {
            contract.states_of(&contract[id]).into_iter().for_each(|state| open[state.0].push(id));
        }
        let mut program = Self {
            contract,
            codes,
            open,
            granted,
            pairs: Vec::new(),
            base,
            set_flags,
            held_flags,
            grants,
            unserved,
            watches_ranges: false,
        };
        program.pairs = program.related_amounts();
        program
    }

    pub fn field(&self, field: FieldId) -> usize {
        self.base + field.0
    }

    pub fn asset(&self, asset: AssetId) -> usize {
        self.base + self.contract.fields.len() + asset.0
    }

    pub fn is_set(&self, field: FieldId) -> Option<usize> {
        self.set_flags[field.0]
    }

    pub fn is_held(&self, asset: AssetId) -> Option<usize> {
        self.held_flags[asset.0]
    }

    /// The variable that is zero exactly when the asset is empty, and otherwise positive.
    pub fn fullness(&self, asset: AssetId) -> usize {
        self.is_held(asset).unwrap_or(self.asset(asset))
    }

    /// Gives all but the terms their first values.
    pub fn start(&self, world: &mut World) {
        let terms: BTreeSet<&FieldId> = self.contract.agreement.terms.iter().collect();
        for id in self.contract.field_ids().filter(|id| !terms.contains(id)) {
            world.variables[self.field(id)] =
                self.contract[id].initial.as_ref().map(|value| self.codes.form(value)).unwrap_or_default();
        }
        let flags = self.set_flags.iter().chain(&self.held_flags).chain([&self.grants]).flatten().copied();
        flags
            .chain(self.contract.asset_ids().map(|id| self.asset(id)))
            .chain(self.unserved.values().copied())
            .for_each(|at| world.variables[at] = Form::default());
    }

    /// Gives the variables the values that they have in the interpreter.
    pub fn copy_from(&self, machine: &Machine, world: &mut World) {
        world.variables[NOW] = Form::constant(machine.now().into());
        let fields = self.contract.field_ids().map(|id| (self.field(id), self.is_set(id), machine.field(id)));
        let assets = self.contract.asset_ids().map(|id| (self.asset(id), self.is_held(id), machine.asset(id)));
        for (at, flag, value) in fields.chain(assets) {
            world.variables[at] = value.map(|value| self.codes.form(value)).unwrap_or_default();
            flag.into_iter().for_each(|flag| world.variables[flag] = Form::constant(value.is_some().into()));
        }
        for (&event, &at) in &self.unserved {
            world.variables[at] = Form::constant(machine.served(event).map_or(0, |served| served + 1).into());
        }
        self.grants.into_iter().for_each(|at| world.variables[at] = Form::constant(machine.grants_issued().into()));
    }

    /// The amounts that conditions ask about, or that are paid out bit by bit.
    pub fn counters(&self) -> BTreeSet<usize> {
        let mut counters = BTreeSet::new();
        let mut conditions: Vec<&Expr> =
            self.contract.clauses.iter().filter_map(|clause| clause.precondition.as_ref()).collect();
        conditions.extend(self.contract.standing_deadlines().flat_map(|(_, standing)| &standing.condition));
        self.contract.each_statement(&mut |statement| match statement.kind {
            StatementKind::If { .. } => conditions.extend(statement.expressions()),
            StatementKind::Move { amount: Some(_), from: Holder::Asset(asset), .. } => {
                counters.insert(self.asset(asset));
            }
            _ => {}
        });
        conditions.iter().for_each(|condition| condition.walk(&mut |part| counters.extend(self.amount(part))));
        counters
    }

    /// The amounts of which one may always be the sum of two others, as a balance is of what was paid in and out.
    pub fn summands(&self) -> Vec<usize> {
        let mut found = BTreeSet::new();
        self.contract.each_statement(&mut |statement| {
            statement.expressions().into_iter().for_each(|expr| expr.walk(&mut |part| found.extend(self.amount(part))));
            if let StatementKind::Move { amount: Some(_), from: Holder::Asset(asset), .. } = statement.kind {
                found.insert(self.asset(asset));
            }
        });
        found.extend(self.counters());
        if found.len() <= MAX_SUMMANDS { found.into_iter().collect() } else { Vec::new() }
    }

    /// The variable that an expression is, if that is a number.
    fn amount(&self, expr: &Expr) -> Option<usize> {
        match expr.kind {
            ExprKind::Field(field) if expr.ty == Type::Number => Some(self.field(field)),
            ExprKind::Holding(Holder::Asset(asset)) if expr.ty == Type::Number => Some(self.asset(asset)),
            _ => None,
        }
    }

    fn related_amounts(&self) -> Vec<(usize, usize)> {
        let mut pairs = BTreeSet::new();
        let mut relate = |expressions: Vec<&Expr>, mut met: Vec<usize>| {
            for expression in expressions {
                expression.walk(&mut |part| met.extend(self.amount(part).filter(|_| met.len() < 6)));
            }
            pairs.extend(met.iter().flat_map(|&a| met.iter().map(move |&b| (a, b))).filter(|(a, b)| a < b));
        };
        let standing = self.contract.standing_deadlines().flat_map(|(_, standing)| &standing.condition);
        let parts = standing.chain(&self.contract.agreement.condition).flat_map(Expr::conjuncts);
        parts.for_each(|part| relate(vec![part], Vec::new()));
        self.contract.clauses.iter().for_each(|clause| relate(clause.precondition.iter().collect(), Vec::new()));
        self.contract.each_statement(&mut |statement| {
            let holders = match statement.kind {
                StatementKind::Move { amount: Some(_), from, to: Receiver::Holder(to) } => vec![from, to],
                StatementKind::Move { amount: Some(_), from, .. } => vec![from],
                _ => Vec::new(),
            };
            let assets = holders
                .into_iter()
                .filter_map(|holder| if let Holder::Asset(asset) = holder { Some(self.asset(asset)) } else { None });
            let fields = statement
                .assigned()
                .filter(|&field| self.contract[field].ty == Type::Number)
                .map(|field| self.field(field));
            relate(statement.expressions(), assets.chain(fields).take(4).collect());
        });
        pairs.into_iter().take(MAX_PAIRS).collect()
    }
}

pub fn sort(ty: Type) -> Sort {
    match ty {
        Type::Time => Sort::Time,
        Type::Bool => Sort::Flag,
        Type::Number => Sort::Number,
        _ => Sort::Other,
    }
}

impl World {
    /// Notes what holds for any term or argument of a type.
    pub fn know_range(&mut self, value: &Form, ty: Type) {
        if matches!(ty, Type::Bool | Type::Time | Type::Duration) {
            self.know(Some(value.clone()));
        }
        self.know(Form::constant(1).minus(value).filter(|_| ty == Type::Bool));
    }
}
