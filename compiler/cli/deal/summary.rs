//! What a party is about to agree to, in plain units.

use std::path::Path;

use stipulac_chain::{Address, Agreement, Chain, Missed, Shortfall, Unsigned};
use stipulac_interpreter::scenario::write_value;
use stipulac_sema::{Type, Value};

use crate::output::{printable, shell_word};
use crate::run::view::section;

pub fn terms(agreement: &Agreement, chain: &Chain) -> String {
    let (contract, agreed) = (&agreement.contract, &agreement.agreed);
    let now = chain.next_time().and_then(|time| i64::try_from(time).ok());
    let parties = contract.party_ids().map(|role| {
        let (first, holder) = (agreed.parties[role.0], agreement.present.parties[role.0]);
        let since = if holder == first { String::new() } else { format!(" at first, and now {holder}") };
        format!("{}: {first}{since}", contract[role].name.text)
    });
    let tokens = contract.tokens.iter().zip(&agreed.tokens).map(|(token, address)| {
        let kind = token.decimals.map_or("NFTs".into(), |places| format!("{places} decimals"));
        format!("{}: {address} ({kind})", token.name.text)
    });
    let terms = contract.agreement.terms.iter().zip(&agreed.terms).map(|(&field, value)| {
        let remark = match value {
            Value::Time(time) if now.is_some_and(|now| *time < now) => " UTC, which is already past",
            _ if value.ty() == Type::Time => " UTC",
            _ => "",
        };
        format!("{} = {}{remark}", contract[field].name.text, write_value(value))
    });
    let assets = contract.assets.iter().map(|asset| format!("{}: {}", asset.name.text, contract.kind_text(asset.kind)));
    let offer = agreement.deal.creation.proposal.as_ref().filter(|_| agreement.is_only_proposed());
    let expiry =
        offer.map(|offer| format!("hold until {} UTC", Value::Time(offer.expiry.try_into().unwrap_or(i64::MAX))));
    [
        section("contract", [format!("{} on {}", contract.name.text, chain.name())]),
        section("parties", parties),
        section("tokens", tokens),
        section("assets", assets),
        section("terms", terms),
        section("factory", agreement.deal.creation.proposal.as_ref().map(|offer| offer.factory.to_string())),
        section("signatures", expiry),
        now.filter(|_| agreement.deal.deployed.is_none())
            .map_or(String::new(), |now| warnings(agreement, &agreement.missed_by_terms(now))),
    ]
    .concat()
}

fn warnings(agreement: &Agreement, missed: &[Missed]) -> String {
    missed.iter().map(|&each| format!("warning: {}\n", printable(&agreement.describe_missed(each)))).collect()
}

/// What a verification has shown.
pub fn verified(agreement: &Agreement, chain: &Chain) -> String {
    let is = if agreement.is_only_proposed() { "will be" } else { "is" };
    let verdict = format!("Verified: {} {is} the deal's source, compiled, with these terms.\n", agreement.deal.address);
    verdict + &terms(agreement, chain)
}

/// A further line for each Safe that lacks owners' signatures.
pub fn shortfalls(unsigned: &Unsigned, path: &Path) -> String {
    let line = |Shortfall { party, signed, threshold, others }: &Shortfall| {
        let others = others.iter().map(Address::to_string).collect::<Vec<_>>().join(", ");
        format!(
            "\n{party} is a Safe, with {signed} of {threshold} signatures. \
             These owners can run `stipulac sign {} --as {party}`: {others}",
            shell_word(path)
        )
    };
    unsigned.safes.iter().map(line).collect()
}
