//! What corresponds to what in two contracts: parties and functions by name, terms by their place in the agreement.

use std::collections::{BTreeSet, HashMap};

use stipulac_sema::{Contract, FieldId, Kind, OperationId, PartyId, TokenId};

pub struct Matching<'c> {
    pub contracts: [&'c Contract; 2],
    /// For each party and token of the second contract, that of the first.
    parties: Vec<PartyId>,
    tokens: Vec<TokenId>,
    /// Each operation of either.
    pub operations: Vec<[Option<OperationId>; 2]>,
}

impl<'c> Matching<'c> {
    /// An error says how the agreements differ.
    pub fn new(first: &'c Contract, second: &'c Contract) -> Result<Self, String> {
        let names =
            |contract: &Contract| BTreeSet::from_iter(contract.parties.iter().map(|party| party.name.text.clone()));
        if let Some(name) = names(first).symmetric_difference(&names(second)).next() {
            return Err(format!("{name} is a party to only one of them"));
        }
        let parties = second
            .parties
            .iter()
            .filter_map(|party| first.party_ids().find(|&id| first[id].name.text == party.name.text));

        let [ours, theirs] = [first, second].map(|contract| &contract.agreement.terms);
        if ours.len() != theirs.len() {
            return Err(format!("the first has {} terms, and the second {}", ours.len(), theirs.len()));
        }
        for (&a, &b) in ours.iter().zip(theirs) {
            let name = &first[a].name.text;
            if agreeing(first, a) != agreeing(second, b) {
                return Err(format!("other parties agree to the term `{name}`"));
            }
            if first[a].ty != second[b].ty && is_read(first, a) && is_read(second, b) {
                return Err(format!(
                    "the term `{name}` is a {} in the first, and a {} in the second",
                    first[a].ty, second[b].ty
                ));
            }
        }

        // A bare `nft` is named after its asset, whose name does not count. So the tokens left over go by their order.
        let by_name = |token: TokenId| first.token_ids().find(|&id| first[id].name.text == second[token].name.text);
        let named: Vec<Option<TokenId>> = second.token_ids().map(by_name).collect();
        let mut left_over = first.token_ids().filter(|id| !named.contains(&Some(*id)));
        let tokens: Vec<TokenId> = named.iter().filter_map(|id| id.or_else(|| left_over.next())).collect();
        let is_bare = |contract: &Contract, id: TokenId| {
            let params = contract.clauses.iter().flat_map(|clause| &clause.asset_params);
            contract
                .assets
                .iter()
                .map(|asset| &asset.name)
                .chain(params)
                .any(|name| name.text == contract[id].name.text)
        };
        let is_same = |(b, &a): (TokenId, &TokenId)| {
            first[a].decimals == second[b].decimals
                && (first[a].name.text == second[b].name.text || is_bare(first, a) || is_bare(second, b))
        };
        if first.tokens.len() != second.tokens.len() || !second.token_ids().zip(&tokens).all(is_same) {
            return Err("they are about different tokens".into());
        }

        let mut operations: Vec<[Option<OperationId>; 2]> = Vec::new();
        let mut places = HashMap::new();
        for (side, contract) in [first, second].into_iter().enumerate() {
            for id in contract.operation_ids() {
                let key = (&contract[id].name, contract[id].params.len(), contract[id].assets.len());
                let place = *places.entry(key).or_insert(operations.len());
                operations.resize(operations.len().max(place + 1), [None, None]);
                operations[place][side] = Some(id);
            }
        }
        Ok(Self { contracts: [first, second], parties: parties.collect(), tokens, operations })
    }

    /// As the first contract has it.
    pub fn party(&self, side: usize, party: PartyId) -> PartyId {
        if side == 0 { party } else { self.parties[party.0] }
    }

    /// A party of the first contract as `side` has it.
    pub fn party_in(&self, side: usize, party: PartyId) -> PartyId {
        self.contracts[side].party_ids().find(|&id| self.party(side, id) == party).unwrap_or(party)
    }

    /// As the first contract has it.
    pub fn kind(&self, side: usize, kind: Kind) -> Kind {
        match kind {
            Kind::Erc20(token) if side == 1 => Kind::Erc20(self.tokens[token.0]),
            Kind::Nft(token) if side == 1 => Kind::Nft(self.tokens[token.0]),
            same => same,
        }
    }

    /// Whether the same roles can change hands, and the same functions are joint among the same parties.
    pub fn deal_alike(&self) -> bool {
        let transferable = |side: usize| {
            BTreeSet::from_iter(self.contracts[side].transferable_roles().map(|role| self.party(side, role)))
        };
        let joint = |side: usize, id: Option<OperationId>| {
            BTreeSet::from_iter(
                id.iter().flat_map(|&id| &self.contracts[side][id].joint).map(|&role| self.party(side, role)),
            )
        };
        transferable(0) == transferable(1) && self.operations.iter().all(|ids| joint(0, ids[0]) == joint(1, ids[1]))
    }

    /// Whether the two take the same types and kinds.
    pub fn are_alike(&self, [a, b]: [OperationId; 2]) -> bool {
        let (a, b) = (&self.contracts[0][a], &self.contracts[1][b]);
        a.params == b.params && a.assets.iter().copied().eq(b.assets.iter().map(|&kind| self.kind(1, kind)))
    }
}

fn agreeing(contract: &Contract, term: FieldId) -> BTreeSet<&str> {
    let lines = contract.agreement.lines.iter().filter(|(_, fields)| fields.contains(&term));
    lines.flat_map(|(parties, _)| parties).map(|&party| contract[party].name.text.as_str()).collect()
}

fn is_read(contract: &Contract, field: FieldId) -> bool {
    let mut found = false;
    contract.each_expression(&mut |part| found |= part.kind == stipulac_sema::ExprKind::Field(field));
    found
}
