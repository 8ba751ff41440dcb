//! What a chain allows one transaction, and what it charges for state. Both are learnt by having its node estimate small
//! experiments, since a chain's id tells nothing of the rules that it follows today.

use alloy::primitives::{Address, U64, hex};
use serde_json::json;
use stipulac_solc::Built;

use super::chain::Chain;
use crate::rpc::RpcError;
use crate::{Error, MAX_GAS, Refusal, Result, Transaction};

/// At the price of EIP-8037, code of this size costs more than the cap of EIP-7825, which holds for execution gas only.
const BYTES_OVER_THE_CAP: usize = 11_264;
/// No agreement has a use for more, and some chains state a block limit that stands for none.
const MOST_USEFUL_GAS: u64 = 1 << 27;
const SAMPLE_BYTES: usize = 512;
/// No chain charges less for a byte of code.
const LEAST_BYTE_GAS: u64 = 200;

/// Creates a contract of so many zero bytes.
fn blank_contract(bytes: usize) -> Transaction {
    let size = u32::try_from(bytes).unwrap_or(u32::MAX).to_be_bytes();
    Transaction::create(Address::ZERO, [[0x63].as_slice(), &size, &hex!("5ff3")].concat())
}

impl Chain {
    /// `None` for each experiment that the node refuses.
    fn experiment<const N: usize>(&self, transactions: [Transaction; N]) -> Result<[Option<u64>; N]> {
        let requests = transactions.map(|each| ("eth_estimateGas", json!([each.request()])));
        let mut estimates = [None; N];
        for (estimate, answer) in estimates.iter_mut().zip(self.rpc.batch::<U64>(&requests)?) {
            *estimate = match answer {
                Err(error @ RpcError::Unanswered(_)) => return Err(error.into()),
                answer => answer.ok().map(|gas| gas.to()),
            };
        }
        Ok(estimates)
    }

    /// The highest gas limit to give a transaction: the cap of EIP-7825, unless the node shows that it allows more.
    pub fn gas_cap(&self) -> Result<u64> {
        if let Some(&cap) = self.gas_cap.get() {
            return Ok(cap);
        }
        let block = self.block("latest")?.gas_limit.saturating_to::<u64>().min(MOST_USEFUL_GAS);
        // Some nodes estimate execution gas beyond the cap that they enforce, so only state gas is taken as proof.
        let allows_more = block > MAX_GAS && self.experiment([blank_contract(BYTES_OVER_THE_CAP)])?[0] > Some(MAX_GAS);
        Ok(*self.gas_cap.get_or_init(|| if allows_more { block } else { block.min(MAX_GAS) }))
    }

    /// The gas for a byte of new code.
    pub fn byte_gas(&self) -> Result<u64> {
        let [empty, sample] = self.experiment([blank_contract(0), blank_contract(SAMPLE_BYTES)])?;
        let measured = sample.zip(empty).map(|(sample, empty)| sample.saturating_sub(empty) / SAMPLE_BYTES as u64);
        Ok(measured.unwrap_or(0).max(LEAST_BYTE_GAS))
    }

    /// No less than the gas for a new slot of storage, which EIP-8037 prices as 64 bytes.
    pub fn slot_gas(&self) -> Result<u64> {
        Ok(64 * self.byte_gas()? + 25_000)
    }

    /// Refuses code that no transaction can put on this chain.
    pub fn check_fit(&self, built: &Built) -> Result<()> {
        let own = built.contract.runtime_code.len();
        let deposited = own + built.factory.as_ref().map_or(0, |factory| factory.runtime_code.len());
        let (gas, cap) = (deposited as u64 * self.byte_gas()?, self.gas_cap()?);
        if gas > cap {
            return Err(self.does_not_fit(&format!(
                "its {deposited} bytes of code cost about {gas} gas, and a transaction there may use {cap}"
            )));
        }
        let fits = |bytes: usize| Ok::<_, Error>(self.call_at(&blank_contract(bytes), None)?.is_ok());
        if fits(own)? {
            return Ok(());
        }
        let (mut limit, mut refused) = (0, own);
        while refused - limit > 1 {
            let middle = limit.midpoint(refused);
            *(if fits(middle)? { &mut limit } else { &mut refused }) = middle;
        }
        Err(self.does_not_fit(&format!("it has {own} bytes of code, and the limit there is {limit}")))
    }

    /// Why a transaction that carries code stops without a reason, although [`Chain::check_fit`] passed.
    pub fn creation_too_large(&self, creation: &Transaction) -> Error {
        let bytes = creation.data.len();
        match self.gas_cap() {
            Ok(cap) => self.does_not_fit(&format!(
                "its creation has {bytes} bytes, and cannot be run within the {cap} gas that a transaction there may use"
            )),
            Err(error) => error,
        }
    }

    fn does_not_fit(&self, cause: &str) -> Error {
        Refusal::DoesNotFit { chain: self.id, cause: cause.into() }.into()
    }
}
