//! Putting an agreement on the chain: as a contract of its own, or as a factory's clone.

use alloy::primitives::{Address, Bytes, keccak256};
use stipulac_deal::Deployment;
use stipulac_interpreter::Call;

use super::{Intent, Plan, Signing, Step};
use crate::{Agreement, Chain, Mined, Rebuilt, Refusal, Result, Transaction, Unfinished, Verified};

pub struct Cloning {
    /// Whether [`Chain::install_deployer`] has to come first.
    pub needs_deployer: bool,
    pub plan: Plan,
}

impl Agreement {
    /// One transaction. If `account` is a party, it agrees by sending it.
    pub fn prepare_deployment(&self, account: Address, rebuilt: &Rebuilt) -> Result<Plan> {
        let transaction = Transaction::create(account, rebuilt.creation());
        let step = Step { purpose: "deploy the agreement".into(), transaction };
        Ok(Plan { warnings: self.weigh_events()?, ..Plan::new(Intent::Deploy, [step]) })
    }

    /// Notes where the contract will be, once the deployment's nonce is known and before it is sent.
    pub fn note_deployer(&mut self, chain: &Chain, account: Address, nonce: u64) -> Result<()> {
        self.deal.address = account.create(nonce);
        self.check_parties(chain)
    }

    /// Notes the deployment's receipt.
    pub fn note_deployment(&mut self, chain: &Chain, mined: &Mined) -> Result<Deployment> {
        if !mined.succeeded() {
            return Err(Unfinished::DeploymentFailed.into());
        }
        let code = chain.code(self.deal.address)?;
        if code.is_empty() {
            return Err(Unfinished::DeploymentUnseen.into());
        }
        let (transaction, block) = (mined.transaction_hash, mined.block_number.to());
        self.deal.creation.pending = None;
        Ok(*self.deal.deployed.insert(Deployment { transaction, block, code_hash: keccak256(code) }))
    }
}

impl Verified<'_> {
    /// Every party but `account` must have signed. [`Agreement::find_creation`] then notes the clone.
    /// A `first` call, which is that account's, is made in the same transaction.
    pub fn prepare_clone(&self, chain: &Chain, account: Address, first: Option<&Call>) -> Result<Cloning> {
        let agreement = self.agreement();
        let Signing { proposal, digest, mut warnings } = self.prepare_signing(chain)?;
        let mut signatures = agreement.signatures(chain, digest)?;
        for (signature, _) in
            signatures.iter_mut().zip(&agreement.agreed.parties).filter(|(_, party)| **party == account)
        {
            *signature = Some(Bytes::new());
        }
        let unsigned = agreement.unsigned(chain, digest, &signatures)?;
        if !unsigned.parties.is_empty() {
            return Err(Refusal::Unsigned(unsigned).into());
        }
        let factory = chain.factory_deployment(account, &self.rebuilt().built)?;
        let needs_deployer = factory.as_ref().is_some_and(|factory| factory.needs_deployer);
        let factory = factory.map(|factory| Step {
            purpose: "deploy the factory, once for this chain".into(),
            transaction: factory.transaction,
        });
        let consent = if agreement.role_of(account).is_some() { ", and so agree to it" } else { "" };
        let (mut approvals, mut call) = (Vec::new(), None);
        if let Some(mut plan) = first.map(|call| agreement.prepare_first_call(chain, call)).transpose()? {
            warnings.append(&mut plan.warnings);
            (call, approvals) = (plan.steps.pop(), plan.steps);
        }
        let signatures = signatures.into_iter().flatten().collect();
        let data = proposal.creation(signatures, call.as_ref().map(|call| call.transaction.data.clone()));
        let mut creation = Step {
            purpose: format!("create the agreement{consent}"),
            transaction: Transaction::call(account, proposal.factory, data),
        };
        if let Some(call) = call {
            creation.purpose += &format!(", and call {}", call.purpose);
            creation.transaction.value = call.transaction.value;
        }
        let steps = factory.into_iter().chain(approvals).chain([creation]);
        let plan = Plan { warnings, ..Plan::new(Intent::CreateClone(first.cloned()), steps) };
        Ok(Cloning { needs_deployer, plan })
    }
}
