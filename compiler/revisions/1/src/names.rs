//! The Solidity name of everything that the contract declares.

use std::collections::{HashMap, HashSet};

use stipulac_sema::{Callers, Contract, EventId, FieldId, Kind, Name, StateId, TokenId};

use crate::interface::{BUILT_IN_SIGNATURES, keccak, signature};
use crate::plan::{Form, Place, Plan, Timer, Variable};
use crate::scope::{Scope, ascii, capitalized};
use crate::{reserved, runtime};

/// What the factory's template declares, none of which may shadow the contract.
const FACTORY_NAMES: [&str; 11] = [
    "PROPOSAL_TYPE",
    "SOURCE",
    "TERMS_TYPE",
    "agreement",
    "create",
    "digestOf",
    "encoded",
    "expiry",
    "implementation",
    "salt",
    "signatures",
];

pub struct Names {
    pub contract: String,
    pub runtime: String,
    pub factory: String,
    pub factory_runtime: String,
    pub states: Vec<String>,
    /// The constants that stand for the roles.
    pub parties: Vec<String>,
    pub tokens: Vec<String>,
    pub operations: Vec<OperationNames>,
    variables: HashMap<Variable, String>,
    /// A clone reads these through functions of their names, and its tokens too.
    read_by_call: Option<HashSet<FieldId>>,
    pub scope: Scope<'static>,
}

pub struct OperationNames {
    pub function: String,
    pub event: String,
}

impl Names {
    pub fn new(plan: &Plan) -> Self {
        let contract = plan.contract;
        let own =
            Scope::new(|name| reserved::in_contract(name) || runtime::mentions(name) || FACTORY_NAMES.contains(&name))
                .take(&contract.name.text);
        let mut scope = Scope::new(reserved::in_contract);
        scope.take(&own);
        let [runtime, factory, factory_runtime] =
            ["Runtime", "Factory", "FactoryRuntime"].map(|part| scope.take(&format!("{own}{part}")));

        // Functions are served first, since their names are the ABI.
        let mut seen = HashSet::new();
        let functions: Vec<&str> =
            contract.operations.iter().map(|each| each.name.as_str()).filter(|name| seen.insert(*name)).collect();
        let mut wanted = functions.clone();
        wanted.extend(texts(contract.parties.iter().map(|each| &each.name)));
        wanted.extend(texts(contract.assets.iter().map(|each| &each.name)));
        wanted.extend(texts(contract.fields.iter().map(|each| &each.name)));
        let mut given = scope.take_all(&wanted).into_iter();

        let functions: HashMap<&str, String> = functions.into_iter().zip(given.by_ref()).collect();
        let parties = given.by_ref().take(contract.parties.len()).collect();
        let assets = contract.asset_ids().map(Variable::Asset);
        let mut variables: HashMap<_, _> = assets.chain(contract.field_ids().map(Variable::Field)).zip(given).collect();
        let operations = operations(contract, &functions, &mut scope);

        let token = |name: &str| match scope.is_free(&ascii(name)) {
            true => scope.take(name),
            false => scope.take(&format!("{name}Contract")),
        };
        let tokens = texts(contract.tokens.iter().map(|each| &each.name)).map(token).collect();
        for &variable in &plan.layout {
            let name = match variable {
                Variable::Asset(_) | Variable::Field(_) => continue,
                Variable::Held(asset) => scope.take(&format!("{}IsHeld", contract[asset].name.text)),
                Variable::IsSet(field) => scope.take(&format!("{}IsSet", contract[field].name.text)),
                Variable::Timer(event) => match plan.timers[event.0] {
                    Timer::Flag(_) => format!("_scheduled{}", number(event)),
                    Timer::Deadline | Timer::Queue => format!("_deadline{}", number(event)),
                },
                Variable::Queue(event) => format!("_queue{}", number(event)),
            };
            variables.insert(variable, name);
        }

        let states: Vec<&str> = texts(contract.states.iter().map(|each| &each.name)).collect();
        let states = Scope::new(reserved::by_solidity).take_all(&states);
        let immutable = contract.field_ids().filter(|field| plan.places[field.0] == Place::Immutable);
        let read_by_call = (plan.form == Form::Clone).then(|| immutable.collect());
        Self {
            contract: own,
            runtime,
            factory,
            factory_runtime,
            read_by_call,
            states,
            parties,
            tokens,
            operations,
            variables,
            scope,
        }
    }

    pub fn variable(&self, variable: Variable) -> &str {
        &self.variables[&variable]
    }

    /// The expression that reads a field.
    pub fn field(&self, field: FieldId) -> String {
        let is_call = self.read_by_call.as_ref().is_some_and(|fields| fields.contains(&field));
        format!("{}{}", self.variable(Variable::Field(field)), if is_call { "()" } else { "" })
    }

    /// The expression that reads a token's address.
    pub fn token(&self, token: TokenId) -> String {
        format!("{}{}", self.tokens[token.0], if self.read_by_call.is_some() { "()" } else { "" })
    }

    /// The leading arguments of the runtime's helpers for an event with a queue.
    pub fn queue(&self, event: EventId) -> String {
        format!("{}, {}", self.variable(Variable::Queue(event)), self.variable(Variable::Timer(event)))
    }

    pub fn state(&self, state: StateId) -> String {
        format!("State.{}", self.states[state.0])
    }

    pub fn roles(&self, callers: &Callers) -> String {
        match callers {
            Callers::Any => "ANY_PARTY".into(),
            Callers::Only(parties) => {
                parties.iter().map(|party| self.parties[party.0].as_str()).collect::<Vec<_>>().join(" | ")
            }
        }
    }

    /// The runtime's word for a kind, and the leading argument that its helpers take.
    pub fn kind(&self, kind: Kind) -> (&'static str, String) {
        match kind {
            Kind::Ether => ("Ether", String::new()),
            Kind::Erc20(token) => ("Token", format!("{}, ", self.token(token))),
            Kind::Nft(token) => ("Nft", format!("{}, ", self.token(token))),
        }
    }
}

/// Events are numbered from 1, in source order.
pub fn number(event: EventId) -> usize {
    event.0 + 1
}

fn texts<'a>(names: impl Iterator<Item = &'a Name>) -> impl Iterator<Item = &'a str> {
    names.map(|name| name.text.as_str())
}

/// Operations of one name overload it, unless the EVM could not tell their selectors apart.
fn operations(contract: &Contract, functions: &HashMap<&str, String>, scope: &mut Scope) -> Vec<OperationNames> {
    let selector = |signature: &str| keccak(signature)[..4].to_vec();
    let mut selectors: HashSet<Vec<u8>> = BUILT_IN_SIGNATURES.into_iter().map(selector).collect();
    let mut names = Vec::new();
    for operation in &contract.operations {
        let mut function = functions[operation.name.as_str()].clone();
        while !selectors.insert(selector(&signature(&function, operation))) {
            function = scope.take(&function);
        }
        names.push(OperationNames { function, event: scope.take(&format!("{}Called", capitalized(&operation.name))) });
    }
    names
}
