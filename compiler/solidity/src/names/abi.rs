//! The names of the parameters and results that the ABI shows.

use stipulac_sema::{Clause, Contract, Kind};

use super::Names;
use crate::interface::{MAX_FLAT_ARGUMENTS, MAX_FLAT_VIEW, argument_types, value_parameter};
use crate::plan::Plan;
use crate::reserved;
use crate::scope::Scope;
use crate::tree::{Expr, Own, Parameter, Ty};

/// Values that a function takes or returns: one by one, or as one struct if they are many.
pub struct Tuple {
    pub members: Vec<Parameter>,
    /// The parameter that holds the struct.
    pub bundle: Option<Parameter>,
}

/// A function's parameters, under one clause's names for them.
pub type Arguments = Tuple;

impl Tuple {
    /// As a function declares them.
    pub fn parameters(&self) -> Vec<Parameter> {
        self.bundle.clone().map_or_else(|| self.members.clone(), |bundle| vec![bundle])
    }

    /// As a function passes them on.
    pub fn passed(&self) -> Vec<Expr> {
        self.parameters().iter().map(Parameter::read).collect()
    }

    /// The expression for each value.
    pub fn places(&self) -> Vec<Expr> {
        let place = |member: &Parameter| match &self.bundle {
            Some(bundle) => bundle.read().member(&member.name, member.ty),
            None => member.read(),
        };
        self.members.iter().map(place).collect()
    }
}

fn named(types: impl IntoIterator<Item = Ty>, names: Vec<String>) -> Vec<Parameter> {
    types.into_iter().zip(names).map(|(ty, name)| Parameter { ty, name }).collect()
}

impl Names {
    pub fn arguments(&self, contract: &Contract, clause: &Clause) -> Arguments {
        let operation = &contract[clause.operation];
        let types = argument_types(operation);
        let is_bundled = types.len() > MAX_FLAT_ARGUMENTS;
        // A struct is shared by the clauses, so it has the names of the first.
        let source = if is_bundled { &contract[operation.clauses[0]] } else { clause };
        let assets = source.asset_params.iter().zip(&operation.assets).enumerate();
        let assets = assets.filter(|(index, _)| Some(*index) != value_parameter(operation));
        let assets = assets.map(|(_, (name, kind))| match kind {
            Kind::Nft(_) => name.text.clone(),
            Kind::Ether => format!("{}InWei", name.text),
            Kind::Erc20(_) => format!("{}InUnits", name.text),
        });
        let wanted: Vec<String> = source.params.iter().map(|name| name.text.clone()).chain(assets).collect();
        let mut scope = self.abi_scope.inner();
        let members = named(types, scope.take_all(&wanted));
        let ty = Ty::Named(Own::ArgumentsStruct(clause.operation).into());
        Tuple { members, bundle: is_bundled.then(|| Parameter::new(ty, scope.take("args"))) }
    }

    /// The parameters of the constructor, or the results of a view. `bundle` is the struct for many.
    pub fn tuple(&self, wanted: &[Parameter], bundle: Own) -> Tuple {
        if wanted.len() > MAX_FLAT_VIEW {
            let holder = Parameter::new(Ty::Named(bundle.into()), self.abi_scope.inner().take("all"));
            return Tuple { members: Self::fields(wanted), bundle: Some(holder) };
        }
        let names: Vec<&str> = wanted.iter().map(|each| each.name.as_str()).collect();
        Tuple {
            members: named(wanted.iter().map(|each| each.ty), self.abi_scope.inner().take_all(&names)),
            bundle: None,
        }
    }

    /// The fields of a struct, which shadow nothing.
    pub fn fields(wanted: &[Parameter]) -> Vec<Parameter> {
        let names: Vec<&str> = wanted.iter().map(|each| each.name.as_str()).collect();
        named(wanted.iter().map(|each| each.ty), Scope::new(reserved::by_solidity).take_all(&names))
    }

    /// The parties, the tokens and the terms, under the source's names.
    pub fn agreed(contract: &Contract) -> Vec<Parameter> {
        let parties = contract.parties.iter().map(|party| &party.name);
        let addresses = parties.chain(contract.tokens.iter().map(|token| &token.name));
        let terms = contract.agreement.terms.iter().map(|&field| &contract[field]);
        let addresses = addresses.map(|name| Parameter::new(Ty::Address, &name.text));
        addresses.chain(terms.map(|field| Parameter::new(Ty::narrow(field.ty), &field.name.text))).collect()
    }

    /// All that come from the source's names.
    pub(super) fn parameter_names(&self, plan: &Plan) -> Vec<String> {
        let contract = plan.contract;
        let arguments = contract.clauses.iter().flat_map(|clause| self.arguments(contract, clause).parameters());
        let others =
            contract.assets.iter().map(|asset| &asset.name).chain(contract.fields.iter().map(|field| &field.name));
        let others = others.map(|name| self.abi_scope.inner().take(&name.text));
        let agreed = self.tuple(&Self::agreed(contract), Own::TermsStruct).parameters();
        arguments.chain(agreed).map(|parameter| parameter.name).chain(others).collect()
    }
}
