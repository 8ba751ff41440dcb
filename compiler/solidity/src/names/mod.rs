//! The Solidity name of everything that the contract declares.

mod abi;
mod private;

use std::collections::{HashMap, HashSet};

use stipulac_sema::{Contract, EventId, Name};

use crate::interface::{BUILT_IN_SIGNATURES, keccak, optional_signatures, signature};
use crate::link::Linked;
use crate::plan::{Plan, Variable};
use crate::reserved;
use crate::scope::{Scope, ascii, capitalized};
use crate::tree::{Own, Symbol};
pub use abi::{Arguments, Tuple};

pub struct Names {
    pub contract: String,
    pub factory: String,
    pub states: Vec<String>,
    own: HashMap<Own, String>,
    /// The source's names. The parameters in the ABI give way to these alone.
    abi_scope: Scope<'static>,
    /// Also what the compiler adds without a leading `_`.
    pub scope: Scope<'static>,
    /// For a private name that a parameter in the runtime's ABI may claim, the one that it then takes.
    substitutes: Vec<(Own, String)>,
}

impl Names {
    pub fn new(plan: &Plan) -> Self {
        let contract = plan.contract;
        let (mut outer, mut scope) = (Scope::new(reserved::as_contract), Scope::new(reserved::in_contract));
        if optional_signatures(contract).next().is_some() {
            [&mut outer, &mut scope].into_iter().for_each(|scope| drop(scope.take_all(&reserved::FOR_DEALINGS)));
        }
        let name = outer.take(&contract.name.text);
        scope.take(&name);
        let [_, factory, _] = ["Runtime", "Factory", "FactoryRuntime"].map(|part| scope.take(&format!("{name}{part}")));
        let own = of_the_source(plan, &mut scope);
        let states: Vec<&str> = texts(contract.states.iter().map(|each| &each.name)).collect();
        let mut names = Self {
            contract: name,
            factory,
            states: Scope::new(reserved::by_solidity).take_all(&states),
            own,
            abi_scope: scope.clone(),
            scope,
            substitutes: Vec::new(),
        };
        names.own.extend(private::names(plan, &plan.contract.event_ids().collect::<Vec<_>>()));
        names.add_beside_the_abi(plan);
        names
    }

    /// Names that must shadow no parameter.
    fn add_beside_the_abi(&mut self, plan: &Plan) {
        let mut all = self.abi_scope.clone();
        for parameter in self.parameter_names(plan) {
            if all.is_free(&parameter) {
                all.take(&parameter);
            }
        }
        self.own.insert(Own::CompiledFrom, self.scope.take(&all.take("CompiledFrom")));

        let claimed: HashSet<&str> =
            stipulac_runtime::MEMBERS.iter().flat_map(|member| member.inputs).copied().collect();
        let mut private: Vec<(&Own, &String)> =
            self.own.iter().filter(|(_, name)| claimed.contains(name.as_str())).collect();
        private.sort();
        for (&own, name) in private {
            let ending = match own {
                Own::Role(_) => "Role",
                Own::Token(_) => "Contract",
                Own::Stored(Variable::Asset(_)) => "Asset",
                Own::Stored(_) | Own::Fixed(_) => "Field",
                Own::Definition(_) => "Value",
                _ => continue,
            };
            self.substitutes.push((own, self.scope.take(&all.take(&format!("{name}{ending}")))));
        }
    }

    /// Names a function that several events share after them all. `first` has, by event, the one whose function it uses.
    pub fn name_shared(&mut self, plan: &Plan, first: &[EventId]) {
        self.own.extend(private::names(plan, first));
    }

    /// Lets the functions of the runtime keep the names of their parameters, which are part of the ABI.
    pub fn give_way_to(&mut self, linked: &Linked) {
        for (own, substitute) in std::mem::take(&mut self.substitutes) {
            if linked.helpers.iter().any(|helper| helper.member().inputs.contains(&self.own[&own].as_str())) {
                self.own.insert(own, substitute);
            }
        }
    }

    pub fn of(&self, symbol: impl Into<Symbol>) -> &str {
        match symbol.into() {
            Symbol::Helper(helper) => helper.member().name,
            Symbol::Own(own) => private::fixed(own).unwrap_or_else(|| &self.own[&own]),
        }
    }

    /// The type that holds a function's local variables. Overloads share their name, so it has a number too.
    pub fn locals_struct(&self, function: Own) -> String {
        let number =
            if let Own::Operation(operation) = function { (operation.0 + 1).to_string() } else { String::new() };
        format!("_LocalsOf{}{number}", capitalized(self.of(function)))
    }

    /// A name for a parameter or a local variable of the compiler's own.
    pub fn local(&self, wanted: &str) -> String {
        self.scope.inner().take(wanted)
    }
}

/// Events are numbered from 1, in source order.
pub fn number(event: EventId) -> usize {
    event.0 + 1
}

fn texts<'a>(names: impl Iterator<Item = &'a Name>) -> impl Iterator<Item = &'a str> {
    names.map(|name| name.text.as_str())
}

/// The order in which these are given out decides the ABI.
fn of_the_source(plan: &Plan, scope: &mut Scope) -> HashMap<Own, String> {
    let contract = plan.contract;
    let mut seen = HashSet::new();
    let functions: Vec<&str> =
        contract.operations.iter().map(|each| each.name.as_str()).filter(|name| seen.insert(*name)).collect();
    let mut wanted = functions.clone();
    wanted.extend(texts(contract.parties.iter().map(|each| &each.name)));
    wanted.extend(texts(contract.assets.iter().map(|each| &each.name)));
    wanted.extend(texts(contract.fields.iter().map(|each| &each.name)));
    let mut given = scope.take_all(&wanted).into_iter();

    let functions: HashMap<&str, String> = functions.into_iter().zip(given.by_ref()).collect();
    let roles = contract.party_ids().map(Own::Role);
    let assets = contract.asset_ids().map(|asset| Own::Stored(Variable::Asset(asset)));
    let fields = contract.field_ids().map(|field| match plan.places[field.0].is_fixed() {
        true => Own::Fixed(field),
        false => Own::Stored(Variable::Field(field)),
    });
    let mut own: HashMap<Own, String> = roles.chain(assets).chain(fields).zip(given).collect();
    own.extend(operations(contract, &functions, scope));

    for token in contract.token_ids() {
        let name = &contract[token].name.text;
        let wanted = if scope.is_free(&ascii(name)) { name.clone() } else { format!("{name}Contract") };
        own.insert(Own::Token(token), scope.take(&wanted));
    }
    own.extend(contract.definition_ids().map(|id| (Own::Definition(id), scope.take(&contract[id].name.text))));
    for &variable in &plan.layout {
        let wanted = match variable {
            Variable::Held(asset) => format!("{}IsHeld", contract[asset].name.text),
            Variable::IsSet(field) => format!("{}IsSet", contract[field].name.text),
            Variable::Asset(_)
            | Variable::Field(_)
            | Variable::Timer(_)
            | Variable::Queue(_)
            | Variable::Unserved(_) => continue,
        };
        own.insert(Own::Stored(variable), scope.take(&wanted));
    }
    own
}

/// Operations of one name overload it, unless the EVM could not tell their selectors apart.
fn operations(contract: &Contract, functions: &HashMap<&str, String>, scope: &mut Scope) -> Vec<(Own, String)> {
    let selector = |signature: &str| keccak(signature)[..4].to_vec();
    let mut selectors: HashSet<Vec<u8>> =
        BUILT_IN_SIGNATURES.into_iter().chain(optional_signatures(contract)).map(selector).collect();
    let mut names = Vec::new();
    for id in contract.operation_ids() {
        let operation = &contract[id];
        let mut function = functions[operation.name.as_str()].clone();
        while !selectors.insert(selector(&signature(&function, operation))) {
            function = scope.take(&function);
        }
        names.push((Own::Operation(id), function));
        names.push((Own::Called(id), scope.take(&format!("{}Called", capitalized(&operation.name)))));
        names.push((Own::ArgumentsStruct(id), format!("_{}Arguments{}", capitalized(&operation.name), id.0 + 1)));
    }
    names
}
