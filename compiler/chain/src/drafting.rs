//! Prices a transaction before it is signed: its gas limit, its fees, and whether the account can pay for them.

use alloy::consensus::{SignableTransaction, TxEip1559};
use alloy::primitives::{Address, TxKind, U64, U256, address};
use alloy::sol;
use serde_json::json;
use stipulac_sema::Value;

use super::chain::{Chain, executed};
use super::wallet::Wallet;
use crate::{Error, Executed, Result, Transaction};

pub(super) const GWEI: u128 = 1_000_000_000;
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

/// An amount of wei in ether, to the nearest gwei above.
fn ether(wei: U256) -> String {
    let wei = wei.saturating_to::<u128>().min(i128::MAX as u128 / 2).next_multiple_of(GWEI);
    format!("{} ether", Value::Number(wei as i128))
}

impl Quote {
    /// What the account must hold. The fee for layer 1 moves with its blocks, so it has a margin.
    fn needed(&self) -> U256 {
        let Draft { transaction, gas, fees } = &self.draft;
        let layer_1 = self.layer_1_fee.saturating_add(self.layer_1_fee / U256::from(4));
        transaction.value.saturating_add(U256::from(*gas) * U256::from(fees.max)).saturating_add(layer_1)
    }

    /// In words.
    pub fn cost(&self) -> String {
        let Draft { gas, fees, .. } = &self.draft;
        let price = Value::Number(fees.likely.min(u64::MAX.into()) as i128 * GWEI as i128);
        let total = ether((U256::from(*gas) * U256::from(fees.likely)).saturating_add(self.layer_1_fee));
        let part = match self.layer_1_fee.is_zero() {
            true => String::new(),
            false => format!(", of which {} is the L1 data fee", ether(self.layer_1_fee)),
        };
        format!("up to {gas} gas at about {price} gwei: {total}{part}")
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
}

impl Wallet {
    /// The fees of the day under the cap, or an error if the cap is too low for the next block.
    pub fn fees(&self, chain: &Chain) -> Result<Fees> {
        let (fees, cap) = (chain.fees()?, self.fee_cap.unwrap_or(u128::MAX));
        if fees.likely - fees.tip.unwrap_or(0) > cap {
            let [price, cap] = [fees.likely, cap].map(|wei| wei as f64 / GWEI as f64);
            return Err(Error::new(format!("gas costs {price} gwei now, which is over the cap of {cap} gwei")));
        }
        Ok(Fees { likely: fees.likely.min(cap), max: fees.max.min(cap), tip: fees.tip.map(|tip| tip.min(cap)) })
    }

    /// It is an error if the account cannot pay.
    ///
    /// Signing is deterministic, so two equal calls made at once would be one transaction, which each would take for its
    /// own. The last digits of the gas limit and of the highest fee are therefore left to chance.
    pub fn quote(&self, chain: &Chain, transaction: &Transaction, gas: u64) -> Result<Quote> {
        let mut fees = self.fees(chain)?;
        fees.max -= fastrand::u128(..=((fees.max - fees.likely) / 16).min(u16::MAX.into()));
        let gas = gas + fastrand::u64(..=chain.gas_cap()?.saturating_sub(gas).min(4095));
        let draft = Draft { transaction: transaction.clone(), gas, fees };
        let quote = Quote { layer_1_fee: chain.layer_1_fee(&draft)?, draft };
        match chain.balance(transaction.from)? {
            balance if balance < quote.needed() => Err(Error::new(format!(
                "{} has {}, and needs {} for this",
                transaction.from,
                ether(balance),
                ether(quote.needed())
            ))),
            _ => Ok(quote),
        }
    }
}
