//! Prices a transaction before it is signed: its gas limit, its fees, and whether the account can pay for them.

use alloy::consensus::{SignableTransaction, TxEip1559};
use alloy::primitives::{Address, TxKind, U64, U256, address};
use alloy::sol;
use serde_json::json;
use stipulac_sema::Value;

use super::chain::{Chain, executed};
use crate::error::{GWEI, ether};
use crate::{Executed, Refusal, Result, Transaction};

/// The oracles of the OP Stack and of Scroll, whose fees for layer 1 are not part of the gas. Arbitrum's is.
const LAYER_1_ORACLES: [Address; 2] =
    [address!("420000000000000000000000000000000000000F"), address!("5300000000000000000000000000000000000002")];

sol! {
    function getL1Fee(bytes unsigned) returns (uint256);
    function getOperatorFee(uint256 gas) returns (uint256);
}

/// In wei for each unit of gas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fees {
    /// What the next block will probably cost.
    pub likely: u128,
    pub max: u128,
    /// `None` on a chain without EIP-1559.
    pub tip: Option<u128>,
}

/// What a transaction that has been sent offers, in wei for each unit of gas. Without EIP-1559 the two are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bid {
    pub max: u128,
    pub tip: u128,
}

impl Bid {
    /// Nodes want a tenth more for a replacement, of both parts.
    fn raised(self) -> Self {
        let raised = |fee: u128| fee.saturating_add(fee / 8 + 1);
        Self { max: raised(self.max), tip: raised(self.tip) }
    }

    pub fn can_be_outbid(self, cap: u128) -> bool {
        self.raised().max <= cap
    }
}

impl Fees {
    /// These fees of the day, raised to replace `old` as far as the cap allows.
    pub fn outbidding(self, old: Bid, cap: u128) -> Self {
        let least = old.raised();
        let max = self.max.max(least.max).min(cap);
        Self { max, tip: self.tip.map(|tip| tip.max(least.tip).min(max)), ..self }
    }
}

/// A transaction that a dry run has shown to succeed.
#[derive(Clone, Debug)]
pub struct Draft {
    pub transaction: Transaction,
    pub gas: u64,
    pub fees: Fees,
}

/// A draft, and what a layer 2 charges for it beside its gas, in wei.
#[derive(Clone, Debug)]
pub struct Quote {
    pub draft: Draft,
    pub layer_1_fee: U256,
}

impl Quote {
    /// What the account must hold. The fee for layer 1 moves with its blocks, so it has a margin.
    fn needed(&self) -> U256 {
        let Draft { transaction, gas, fees } = &self.draft;
        let layer_1 = self.layer_1_fee.saturating_add(self.layer_1_fee / U256::from(4));
        transaction.value.saturating_add(U256::from(*gas) * U256::from(fees.max)).saturating_add(layer_1)
    }

    /// In ether, if all the gas is used at today's price.
    pub fn likely_cost(&self) -> String {
        ether((U256::from(self.draft.gas) * U256::from(self.draft.fees.likely)).saturating_add(self.layer_1_fee))
    }

    /// In words.
    pub fn cost(&self) -> String {
        let Draft { gas, fees, .. } = &self.draft;
        let price = Value::Number(fees.likely.min(u64::MAX.into()) as i128 * GWEI as i128);
        let part = match self.layer_1_fee.is_zero() {
            true => String::new(),
            false => format!(", of which {} is the L1 data fee", ether(self.layer_1_fee)),
        };
        format!("up to {gas} gas at about {price} gwei: {}{part}", self.likely_cost())
    }
}

impl Chain {
    pub fn fees(&self) -> Result<Fees> {
        let Some(base) = self.block("latest")?.base_fee_per_gas else {
            let price = self.read::<U256>("eth_gasPrice", json!([]))?.saturating_to();
            return Ok(Fees { likely: price, max: price, tip: None });
        };
        let base: u128 = base.saturating_to::<u64>().into();
        let tip = self
            .read::<U256>("eth_maxPriorityFeePerGas", json!([]))
            .map_or(GWEI, |tip| tip.saturating_to::<u64>().into());
        Ok(Fees { likely: base + tip, max: 2 * base + tip, tip: Some(tip) })
    }

    /// The gas to give a transaction, or what it would revert with. It is estimated on the block with this tag, and
    /// `reserve` is for events that may fall due before it is mined.
    pub fn gas(&self, transaction: &Transaction, block: &str, reserve: u64) -> Result<Executed<u64>> {
        if let Err(data) = self.dry_run(transaction)? {
            return Ok(Err(data));
        }
        let request = transaction.request();
        let untagged = || executed(self.rpc.request::<U64>("eth_estimateGas", json!([request])));
        let estimate = match executed(self.estimate(&request, block)).or_else(|_| untagged())? {
            Ok(estimate) => estimate.to::<u64>(),
            Err(data) => return Ok(Err(data)),
        };
        // Another transaction may come first, and leave this one a slot to fill that it would have found in use.
        let padded = estimate.saturating_add(estimate / 4 + self.slot_gas()?).saturating_add(reserve);
        // Arbitrum counts its fee for layer 1 as gas that no cap applies to.
        Ok(Ok(padded.min(self.gas_cap()?.max(estimate))))
    }

    /// What a layer 2 takes for a transaction beside its gas. Elsewhere it is nothing.
    pub fn layer_1_fee(&self, Draft { transaction, gas, fees }: &Draft) -> Result<U256> {
        let unsigned = TxEip1559 {
            chain_id: self.id,
            // It is not known yet, and only its length matters.
            nonce: u16::MAX.into(),
            gas_limit: *gas,
            max_fee_per_gas: fees.max,
            max_priority_fee_per_gas: fees.tip.unwrap_or(fees.max),
            to: transaction.to.map_or(TxKind::Create, TxKind::Call),
            value: transaction.value,
            access_list: Default::default(),
            input: transaction.data.clone(),
        };
        let question = getL1FeeCall { unsigned: unsigned.encoded_for_signing().into() };
        let known = self.layer_1_oracle.get().copied();
        for oracle in LAYER_1_ORACLES.into_iter().filter(|&oracle| known.is_none_or(|known| known == Some(oracle))) {
            if let Some(fee) = self.ask(oracle, &question)? {
                self.layer_1_oracle.get_or_init(|| Some(oracle));
                let operator = self.ask(oracle, &getOperatorFeeCall { gas: U256::from(*gas) })?;
                return Ok(fee.saturating_add(operator.unwrap_or_default()));
            }
        }
        self.layer_1_oracle.get_or_init(|| None);
        Ok(U256::ZERO)
    }

    /// The fees of the day under the cap, or an error if the cap is too low for the next block.
    pub fn fees_under(&self, cap: Option<u128>) -> Result<Fees> {
        let (fees, cap) = (self.fees()?, cap.unwrap_or(u128::MAX));
        if fees.likely - fees.tip.unwrap_or(0) > cap {
            return Err(Refusal::OverFeeCap { price: fees.likely, cap }.into());
        }
        Ok(Fees { likely: fees.likely.min(cap), max: fees.max.min(cap), tip: fees.tip.map(|tip| tip.min(cap)) })
    }

    /// It is an error if the account cannot pay.
    ///
    /// Signing is deterministic, so two equal calls made at once would be one transaction, which each would take for its
    /// own. The last digits of the gas limit and of the highest fee are therefore left to chance.
    pub fn quote(&self, transaction: &Transaction, gas: u64, fee_cap: Option<u128>) -> Result<Quote> {
        let mut fees = self.fees_under(fee_cap)?;
        fees.max -= fastrand::u128(..=((fees.max - fees.likely) / 16).min(u16::MAX.into()));
        let gas = gas + fastrand::u64(..=self.gas_cap()?.saturating_sub(gas).min(4095));
        let draft = Draft { transaction: transaction.clone(), gas, fees };
        let quote = Quote { layer_1_fee: self.layer_1_fee(&draft)?, draft };
        match self.balance(transaction.from)? {
            balance if balance < quote.needed() => {
                Err(Refusal::CannotPay { account: transaction.from, has: balance, needs: quote.needed() }.into())
            }
            _ => Ok(quote),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replacement_pays_a_tenth_more_or_the_fees_of_the_day_and_never_over_the_cap() {
        let (old, day) = (Bid { max: 800, tip: 80 }, |max, tip| Fees { likely: 1, max, tip });
        assert_eq!(day(10, Some(1)).outbidding(old, 5000), day(901, Some(91)));
        assert_eq!(day(9000, Some(7000)).outbidding(old, 5000), day(5000, Some(5000)));
        assert_eq!(day(10, None).outbidding(old, 5000), day(901, None));
        assert_eq!([900, 901].map(|cap| old.can_be_outbid(cap)), [false, true]);
    }
}
