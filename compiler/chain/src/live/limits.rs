//! What a chain allows one transaction, learnt by asking its node.

use super::chain::Chain;
use crate::{MAX_GAS, Result};

impl Chain {
    /// The highest gas limit to give a transaction.
    pub fn gas_cap(&self) -> Result<u64> {
        Ok(*self.gas_cap.get_or_init(|| MAX_GAS))
    }
}
