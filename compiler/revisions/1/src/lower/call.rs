//! The body of the function that runs a clause.

use stipulac_sema::{Callers, Clause, ClauseId, Contract, Holder, Kind, States, Type};

use super::Writer;
use super::assets::{AssetParameter, is_plain};
use super::locals::{Body, Locals};
use crate::interface::{MAX_FLAT_ARGUMENTS, argument_types, value_parameter};
use crate::names::Names;
use crate::plan::Plan;
use crate::scope::{Scope, capitalized};
use crate::text::{located, unit};

/// A function's parameters in Solidity, under one clause's names for them.
pub struct Arguments<'a> {
    scope: Scope<'a>,
    /// The struct that holds them, if they are too many to pass one by one: its type, and the parameter.
    pub bundle: Option<(String, String)>,
    /// The type and the name of each.
    pub members: Vec<(&'static str, String)>,
}

impl<'a> Arguments<'a> {
    pub fn new(contract: &Contract, names: &'a Names, clause: &Clause) -> Self {
        let operation = &contract[clause.operation];
        let types = argument_types(operation);
        let bundled = types.len() > MAX_FLAT_ARGUMENTS;
        // A struct is shared by the clauses, so it has the names of the first.
        let named = if bundled { &contract[operation.clauses[0]] } else { clause };
        let assets = named.asset_params.iter().zip(&operation.assets).enumerate();
        let assets = assets.filter(|(index, _)| Some(*index) != value_parameter(operation));
        let assets = assets.map(|(_, (name, kind))| match kind {
            Kind::Nft(_) => name.text.clone(),
            Kind::Ether => format!("{}InWei", name.text),
            Kind::Erc20(_) => format!("{}InUnits", name.text),
        });
        let wanted: Vec<String> = named.params.iter().map(|name| name.text.clone()).chain(assets).collect();
        let mut scope = names.scope.inner();
        let members = types.into_iter().zip(scope.take_all(&wanted)).collect();
        let name = format!("_{}Arguments{}", capitalized(&operation.name), clause.operation.0 + 1);
        Self { bundle: bundled.then(|| (name, scope.take("args"))), scope, members }
    }

    /// As a function declares them.
    pub fn declarations(&self) -> Vec<String> {
        match &self.bundle {
            Some((ty, name)) => vec![format!("{ty} memory {name}")],
            None => self.members.iter().map(|(ty, name)| format!("{} {name}", located(ty))).collect(),
        }
    }

    /// As a function passes them on.
    pub fn passed(&self) -> Vec<String> {
        match &self.bundle {
            Some((_, name)) => vec![name.clone()],
            None => self.members.iter().map(|(_, name)| name.clone()).collect(),
        }
    }

    fn member(&self, index: usize) -> String {
        match &self.bundle {
            Some((_, name)) => format!("{name}.{}", self.members[index].1),
            None => self.members[index].1.clone(),
        }
    }

    pub fn free_name(&self, wanted: &str) -> String {
        self.scope.clone().take(wanted)
    }

    /// What each asset parameter brings, in wei or the token's units, or its id.
    fn offered(&self, contract: &Contract, clause: &Clause) -> Vec<String> {
        let operation = &contract[clause.operation];
        let mut next = operation.params.len()..;
        let offered = |index: usize| match Some(index) == value_parameter(operation) {
            true => "msg.value".into(),
            false => self.member(next.next().unwrap_or_default()),
        };
        (0..operation.assets.len()).map(offered).collect()
    }

    /// The lines that refuse arguments which the language has no value for.
    pub fn checks(&self, contract: &Contract, clause: &Clause) -> Vec<String> {
        let operation = &contract[clause.operation];
        let params = operation.params.iter().enumerate();
        let mut lines: Vec<String> = params.filter_map(|(index, &ty)| range_check(ty, &self.member(index))).collect();
        let offered = self.offered(contract, clause).into_iter().zip(&operation.assets);
        let ether: Vec<String> = offered.filter(|(_, kind)| **kind == Kind::Ether).map(|(amount, _)| amount).collect();
        if ether.len() > MAX_FLAT_ARGUMENTS {
            let total = self.free_name("total");
            lines.extend(["{".into(), format!("    uint256 {total} = 0;")]);
            lines.extend(ether.iter().map(|amount| format!("    {total} += {amount};")));
            lines.extend([format!("    if (msg.value != {total}) revert WrongValue();"), "}".into()]);
        } else if ether.len() > 1 {
            lines.push(format!("if (msg.value != {}) revert WrongValue();", ether.join(" + ")));
        }
        lines
    }
}

pub fn range_check(ty: Type, value: &str) -> Option<String> {
    matches!(ty, Type::String | Type::Time | Type::Duration).then(|| format!("_require{ty:?}({value});"))
}

/// The condition that the state is, or is not, one of `states`; `None` if any will do.
pub fn state_test(names: &Names, states: &States, is: bool) -> Option<String> {
    let (equal, unequal, or) = if is { ("==", "!=", " || ") } else { ("!=", "==", " && ") };
    match states {
        States::Any => None,
        States::AllBut(state) => Some(format!("_state {unequal} {}", names.state(*state))),
        States::Only(states) => {
            let tests: Vec<String> =
                states.iter().map(|&state| format!("_state {equal} {}", names.state(state))).collect();
            Some(tests.join(or))
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dispatch {
    /// The clause is its operation's only one, and its function is the external one.
    Alone,
    /// The external function has checked the state and the caller. One with a precondition returns whether it held.
    Chosen,
}

pub fn clause(plan: &Plan, names: &Names, id: ClauseId, arguments: &Arguments, dispatch: Dispatch) -> Body {
    let contract = plan.contract;
    let clause = &contract[id];
    let operation = &contract[clause.operation];
    let offered = arguments.offered(contract, clause);
    let locals_name = format!("_Clause{}Locals", id.0 + 1);
    Locals::fit(&arguments.scope, arguments.passed().len() + 1, &locals_name, |locals| {
        let mut writer = Writer::new(plan, names, &operation.assets, locals, "block.timestamp");
        writer.params = (0..operation.params.len()).map(|index| arguments.member(index)).collect();
        writer.facts = plan.facts_before_clause(clause);
        writer.facts.enter_call(writer.context);
        if dispatch == Dispatch::Alone {
            writer.admit(clause);
            writer.lines.extend(arguments.checks(contract, clause));
        }
        writer.receive(clause, &offered);
        if let Some(precondition) = &clause.precondition {
            let mark = writer.locals.mark();
            let unmet = writer.expression(precondition).opposite_text();
            let refusal = if dispatch == Dispatch::Alone { "revert PreconditionFalse()" } else { "return false" };
            writer.line(format!("if ({unmet}) {refusal};"));
            writer.locals.release(mark);
            writer.facts.assume(writer.context, precondition);
        }
        let mut logged = vec!["msg.sender".to_string()];
        logged.extend(arguments.passed());
        logged.extend(value_parameter(operation).map(|_| "msg.value".into()));
        writer.line(format!("emit {}({});", names.operations[clause.operation.0].event, logged.join(", ")));

        writer.paragraph();
        writer.effects(&clause.body);
        if clause.states != States::Only(vec![crate::older::target_of(clause)]) {
            writer.enter(crate::older::target_of(clause));
        }
        writer.settle(clause, &offered);
        if dispatch == Dispatch::Chosen && clause.precondition.is_some() {
            writer.line("return true;");
        }
        writer.finish()
    })
}

impl Writer<'_> {
    fn admit(&mut self, clause: &Clause) {
        let roles = self.names.roles(&clause.callers);
        match &clause.states {
            States::Only(states) if states.len() == 1 && self.plan.contract.callers_of(clause).len() == 1 => {
                self.line(format!("_require({}, {roles});", self.names.state(states[0])));
            }
            states => {
                let wrong = state_test(self.names, states, false);
                self.lines.extend(wrong.map(|wrong| format!("if ({wrong}) revert WrongState();")));
                self.line(format!("_requireCaller({roles});"));
            }
        }
    }

    /// Gives each asset parameter its variable.
    fn receive(&mut self, clause: &Clause, offered: &[String]) {
        for (index, (name, offered)) in clause.asset_params.iter().zip(offered).enumerate() {
            let plain = is_plain(&clause.body, Holder::Param(index));
            let name = &name.text;
            let kind = self.context.params[index];
            let (content, is_held) = match kind {
                Kind::Ether => (self.declare("int128", name, &format!("_fromWei({offered})")), None),
                Kind::Erc20(_) => {
                    let size = unit(self.plan.contract.smallest_unit(kind));
                    (self.declare("int128", name, &format!("_fromUnits({offered}, {size})")), None)
                }
                Kind::Nft(_) if plain => (offered.clone(), None),
                Kind::Nft(_) => {
                    let id = self.declare("uint256", &format!("{name}Id"), offered);
                    (id, Some(self.declare("bool", &format!("{name}IsHeld"), "true")))
                }
            };
            self.asset_params.push(AssetParameter { content, is_held, plain, emptied: false });
        }
    }

    /// With the books settled: takes the caller's tokens, pays, and returns what is left in the parameters.
    fn settle(&mut self, clause: &Clause, offered: &[String]) {
        for (&kind, offered) in self.context.params.iter().zip(offered).filter(|(kind, _)| **kind != Kind::Ether) {
            let (noun, token) = self.names.kind(kind);
            self.line(format!("_pull{noun}({token}{offered});"));
        }
        self.transfer_all();
        let caller = match &clause.callers {
            Callers::Only(parties) if parties.len() == 1 => self.names.roles(&clause.callers),
            several => format!("_callerRoles({})", self.names.roles(several)),
        };
        for param in (0..offered.len()).map(Holder::Param) {
            let refund = self.payment("pay", self.context.kind(param), &caller, &self.holding(param).text);
            if self.facts.is_empty(param) {
                continue;
            }
            match self.context.is_nft(param) && !self.facts.holds_nft(param) {
                true => self.line(format!("if ({}) {refund}", self.is_held(param))),
                false => self.line(refund),
            }
        }
    }
}
