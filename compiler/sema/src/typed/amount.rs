//! Numbers, with or without the name of a currency.

use super::{sign, unsigned};
use crate::literal::{self, Result, fail};
use crate::{Contract, Kind, Value};

const GWEI: i128 = 1_000_000_000;

/// How many of this unit make one ether.
fn per_ether(unit: &str) -> Option<i128> {
    match &*unit.to_lowercase() {
        "ether" | "ethers" | "eth" => Some(1),
        "gwei" => Some(GWEI),
        "wei" => Some(GWEI * GWEI),
        _ => None,
    }
}

/// The number, and the one word after it, which may be empty.
fn split(text: &str) -> (&str, &str) {
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let is_exponent = unit.starts_with(['e', 'E', 'x']) && unit[1..].starts_with(|c: char| c.is_ascii_digit());
    let is_unit = !number.is_empty() && !is_exponent && unit.chars().all(stipulac_syntax::is_name_part);
    if is_unit { (number.trim_end(), unit) } else { (text, "") }
}

/// A number of units, `per_whole` of which make one.
fn scaled(number: &str, per_whole: i128) -> Result<i128> {
    let (negative, digits) = sign(number);
    let signed = |size: i128| if negative { -size } else { size };
    // A count of wei soon passes the range of a number, so it is not read as one.
    if let Some(size) = digits.parse::<u128>().ok().filter(|_| per_whole > 1 && !digits.starts_with('+')) {
        let size = i128::try_from(size).ok().and_then(|size| size.checked_mul(GWEI * GWEI / per_whole));
        return size.map_or_else(
            || fail("out-of-range", "this amount is too large", "check its unit"),
            |size| Ok(signed(size)),
        );
    }
    match literal::number(number).or_else(|_| unsigned(digits).map(signed))? {
        count if count % per_whole == 0 => Ok(count / per_whole),
        _ => fail("out-of-range", "this amount is not a whole number of wei", "round it to whole wei"),
    }
}

fn currency_name(contract: &Contract, kind: Kind) -> &str {
    match kind {
        Kind::Ether => "ether",
        Kind::Erc20(token) | Kind::Nft(token) => &contract[token].name.text,
    }
}

/// Every fungible kind that a contract can hold or be offered.
fn currencies(contract: &Contract) -> Vec<Kind> {
    let offered = contract.operations.iter().flat_map(|operation| operation.assets.iter().copied());
    let mut kinds = Vec::new();
    for kind in contract.assets.iter().map(|asset| asset.kind).chain(offered) {
        if !matches!(kind, Kind::Nft(_)) && !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    kinds
}

/// Reads `0.5`, `0.5 ether` or `40 USDC` as an amount of `kind`, or else of any of the contract's currencies.
/// Also gives the currency, if the text names one.
pub fn amount(contract: &Contract, kind: Option<Kind>, text: &str) -> Result<(i128, Option<Kind>)> {
    let (number, unit) = split(text);
    if unit.is_empty() {
        return Ok((scaled(number, 1)?, None));
    }
    let all = currencies(contract);
    let tokens = || all.iter().copied().filter(|&kind| kind != Kind::Ether);
    let alike: Vec<Kind> = tokens().filter(|&kind| currency_name(contract, kind).eq_ignore_ascii_case(unit)).collect();
    let exact = tokens().find(|&kind| currency_name(contract, kind) == unit);
    let named = match (exact, per_ether(unit), &alike[..]) {
        (Some(token), ..) | (None, None, &[token]) => Some((token, 1)),
        (None, Some(per_ether), _) => Some((Kind::Ether, per_ether)),
        _ => None,
    };
    let wanted = kind.map_or(all, |kind| vec![kind]);
    if let Some((named, per_whole)) = named.filter(|(named, _)| wanted.contains(named)) {
        return Ok((scaled(number, per_whole)?, Some(named)));
    }
    let names: Vec<&str> = wanted.iter().map(|&kind| currency_name(contract, kind)).collect();
    if names.is_empty() {
        let message = format!("this is in `{unit}`, but a plain number is needed: the contract holds no currency");
        return fail("kind-mismatch", message, "write the number alone");
    }
    let place = if kind.is_some() { "the asset is" } else { "the contract holds only" };
    let message = format!("this is in `{unit}`, but {place} {}", names.join(" and "));
    fail("kind-mismatch", message, "nothing is converted: give the amount in the currency that is needed")
}

/// Reads a plain number. It has no currency of its own, so it may name one only if the contract has no other.
pub fn number_in(contract: &Contract, text: &str) -> Result<i128> {
    if let Some(percentage) = text.trim().strip_suffix('%') {
        return literal::percent(&Value::Number(scaled(percentage.trim_end(), 1)?).to_string());
    }
    let (number, named) = amount(contract, None, text)?;
    let all = currencies(contract);
    if named.is_some() && all.len() > 1 {
        let names: Vec<&str> = all.iter().map(|&kind| currency_name(contract, kind)).collect();
        let message = format!("this is a plain number, which the contract could count in {}", names.join(" or "));
        return fail(
            "kind-mismatch",
            message,
            "see how the contract uses it, and write the number alone, in whole units",
        );
    }
    Ok(number)
}

/// Reads a price of gas as wei. A bare number counts gwei.
pub fn fee(text: &str) -> Result<u128> {
    let wei = match split(text) {
        (number, "") => scaled(number, 1)? / GWEI,
        (number, unit) => match per_ether(unit) {
            Some(per_ether) => scaled(number, per_ether)?,
            None => {
                return fail("kind-mismatch", format!("gas is not paid in `{unit}`"), "write `gwei`, `wei` or `ether`");
            }
        },
    };
    u128::try_from(wei).or_else(|_| fail("out-of-range", "a fee cannot be negative", "leave out the minus sign"))
}
