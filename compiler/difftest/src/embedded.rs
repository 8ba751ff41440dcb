//! The EVM inside this process: revm, with the rules of a hardfork.

use alloy::primitives::{Address, Bytes, TxKind, U256};
use revm::context::result::{ExecutionResult, ResultAndState};
use revm::context::{ContextTr, TxEnv};
use revm::database::InMemoryDB;
use revm::handler::{MainnetContext, MainnetEvm};
use revm::state::{AccountInfo, Bytecode};
use revm::{Context, DatabaseRef, ExecuteCommitEvm, ExecuteEvm, MainBuilder, MainContext};
use stipulac_chain::{Executed, MAX_GAS, Transaction};

use super::Hardfork;
use super::node::{Node, Receipt};
use crate::Error;
use crate::error::Result;

/// A gas limit whose reservoir pays for any state that a transaction can create.
const AMPLE_GAS: u64 = 1 << 30;

pub struct Embedded {
    evm: MainnetEvm<MainnetContext<InMemoryDB>>,
    hardfork: Hardfork,
    gas_limit: Option<u64>,
}

impl Embedded {
    pub fn new(hardfork: Hardfork) -> Self {
        let context = Context::mainnet().with_db(InMemoryDB::default()).modify_cfg_chained(|cfg| {
            cfg.set_spec_and_mainnet_gas_params(hardfork.spec());
            cfg.disable_nonce_check = true;
            // The size of code is checked when it is built, and this lets unoptimised code be tested too.
            (cfg.limit_contract_code_size, cfg.limit_contract_initcode_size) = (Some(1 << 20), Some(1 << 20));
        });
        Self { evm: context.build_mainnet(), hardfork, gas_limit: None }
    }

    /// Gives the transactions and calls that follow just this gas limit, or with `None` what each needs.
    pub fn limit_gas(&mut self, gas_limit: Option<u64>) {
        self.gas_limit = gas_limit;
    }

    /// Under EIP-8037, gas above the cap is a reservoir that pays for new state, even inside a call with a stipend.
    /// A wallet buys one only for a transaction that fails without, and so does this: else it would hide a stipend
    /// that is too small.
    fn execute(&mut self, transaction: &Transaction) -> Result<ResultAndState> {
        let mut run = |gas_limit: u64| self.evm.transact(environment(transaction, gas_limit)).map_err(invalid);
        match (self.gas_limit, self.hardfork) {
            (Some(gas_limit), _) => run(gas_limit),
            (None, Hardfork::Osaka) => run(MAX_GAS),
            (None, Hardfork::Amsterdam) => match run(MAX_GAS)? {
                done if done.result.is_success() => Ok(done),
                _ => run(AMPLE_GAS),
            },
        }
    }

    fn account(&self, account: Address) -> AccountInfo {
        let Ok(info) = self.evm.ctx.db().basic_ref(account);
        info.unwrap_or_default()
    }

    fn update(&mut self, account: Address, change: impl FnOnce(AccountInfo) -> AccountInfo) {
        let info = change(self.account(account));
        self.evm.ctx.db_mut().insert_account_info(account, info);
    }
}

fn environment(transaction: &Transaction, gas_limit: u64) -> TxEnv {
    TxEnv {
        caller: transaction.from,
        kind: transaction.to.map_or(TxKind::Create, TxKind::Call),
        data: transaction.data.clone(),
        value: transaction.value,
        gas_limit,
        ..TxEnv::default()
    }
}

fn succeeded(result: ExecutionResult) -> Executed<ExecutionResult> {
    if result.is_success() { Ok(result) } else { Err(result.into_output().unwrap_or_default()) }
}

fn invalid(cause: impl std::fmt::Display) -> Error {
    Error::EvmRefused(cause.to_string())
}

impl Node for Embedded {
    fn hardfork(&self) -> Hardfork {
        self.hardfork
    }

    fn reset(&mut self, time: i64) -> Result<()> {
        *self.evm.ctx.db_mut() = InMemoryDB::default();
        self.set_time(time)
    }

    fn chain_id(&mut self) -> Result<u64> {
        Ok(self.evm.ctx.cfg.chain_id)
    }

    fn set_time(&mut self, time: i64) -> Result<()> {
        self.evm.ctx.block.timestamp = U256::from(time.unsigned_abs());
        Ok(())
    }

    fn send(&mut self, transaction: &Transaction) -> Result<Executed<Receipt>> {
        let ResultAndState { result, state } = self.execute(transaction)?;
        self.evm.commit(state);
        Ok(succeeded(result).map(|result| Receipt {
            gas: result.tx_gas_used(),
            created: result.created_address(),
            logs: result.into_logs(),
        }))
    }

    fn call(&mut self, transaction: &Transaction) -> Result<Executed<Bytes>> {
        let result = self.execute(transaction)?.result;
        Ok(succeeded(result).map(|result| result.into_output().unwrap_or_default()))
    }

    fn balance(&mut self, account: Address) -> Result<U256> {
        Ok(self.account(account).balance)
    }

    fn set_balance(&mut self, account: Address, balance: U256) -> Result<()> {
        self.update(account, |info| info.with_balance(balance));
        Ok(())
    }

    fn set_code(&mut self, account: Address, code: Bytes) -> Result<()> {
        self.update(account, |info| info.with_code(Bytecode::new_raw(code)));
        Ok(())
    }
}
