//! The node, which only the server talks to.

use std::sync::{Arc, Mutex};

use stipulac_chain::{Chain, Error};

use crate::lock;

pub struct Node {
    url: String,
    chain_id: Option<u64>,
    /// Whether a chain may be used that is not known as a test network.
    pub(crate) real_money: bool,
    chain: Mutex<Option<Arc<Chain>>>,
}

impl Node {
    pub fn new(url: &str, chain_id: Option<u64>, real_money: bool) -> Self {
        Self { url: url.into(), chain_id, real_money, chain: Mutex::new(None) }
    }

    pub(crate) fn connect(&self) -> Result<Arc<Chain>, Error> {
        if let Some(chain) = lock(&self.chain).clone() {
            return Ok(chain);
        }
        let chain = Chain::connect(&self.url)?;
        self.chain_id.map_or(Ok(()), |id| chain.require_id(id, "--chain-id names"))?;
        Ok(lock(&self.chain).insert(chain.into()).clone())
    }

    /// After a fault, what answers at that address may be another node, or the same one started afresh.
    pub(crate) fn forget(&self) {
        *lock(&self.chain) = None;
    }
}
