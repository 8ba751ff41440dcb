//! Deploys an agreement. The deal file has the signed transaction before any node does, so that a run which is cut
//! short is taken up again and not paid for twice.

use std::path::Path;

use alloy::primitives::Address;
use stipulac_deal::{Deal, Outgoing};
use stipulac_interpreter::Call;
use stipulac_solidity::Form;

use super::Operator;
use crate::prepare::Cloning;
use crate::{Agreement, Fate, NodeError, Progress, Question, Refusal, Result, Unfinished, Wallet, deal_file, files};

/// How the agreement came to be on the chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deployed {
    /// The file said so, or told of a wallet that has since done it.
    Already,
    InBlock(u64),
    Cloned,
    /// Another copy of the proposal has created it: before this run, or during it.
    ClonedEarlier,
    ClonedByAnother,
}

pub struct FirstCall {
    pub call: Call,
    /// If not, the call's party is whichever the key is.
    pub names_party: bool,
}

impl FirstCall {
    fn made_by(&self, agreement: &Agreement, key: Address) -> Result<Call> {
        let party = if self.names_party { self.call.party } else { agreement.require_role(key)? };
        match agreement.agreed.parties[party.0] {
            account if account == key => Ok(Call { party, ..self.call.clone() }),
            account => {
                Err(Refusal::WrongAccount { party: agreement.contract[party].name.text.clone(), account, key }.into())
            }
        }
    }
}

impl Operator<'_> {
    /// Deploys a deal that has just been drawn up, or takes it up if `path` has it from an earlier run.
    pub fn deploy(self, deal: Deal, path: &Path) -> Result<(Address, Deployed)> {
        match deal_file::earlier(path, &deal)? {
            Some(earlier) => self.take_up(earlier, path),
            None => self.finish(deal, path, false, None),
        }
    }

    /// Goes on with the deal that was read from `path`: a signed proposal, or a deployment that was cut short.
    pub fn take_up(self, deal: Deal, path: &Path) -> Result<(Address, Deployed)> {
        self.finish(deal, path, true, None)
    }

    /// Creates the clone of a signed proposal, and makes the key holder's first call in the same transaction.
    /// Only [`Deployed::Cloned`] means that the call was made.
    pub fn create_and_call(self, deal: Deal, path: &Path, first: &FirstCall) -> Result<(Address, Deployed)> {
        self.finish(deal, path, true, Some(first))
    }

    fn finish(self, deal: Deal, path: &Path, exists: bool, first: Option<&FirstCall>) -> Result<(Address, Deployed)> {
        self.chain.require_id(deal.chain_id, "the deal is on")?;
        let mut agreement = deal_file::open_as(deal, path)?;
        let deployed = match (agreement.deal.deployed, agreement.deal.form()) {
            (Some(_), _) => agreement.check(self.chain).map(|_| Deployed::Already)?,
            (None, Form::Alone) => self.deploy_alone(&mut agreement, path, exists)?,
            (None, Form::Clone) => {
                let deployed = self.create_clone(&mut agreement, first)?;
                let _turn = files::take_turn(path);
                deal_file::save(&agreement.deal, path, true)?;
                deployed
            }
        };
        Ok((agreement.deal.address, deployed))
    }

    fn deploy_alone(self, agreement: &mut Agreement, path: &Path, exists: bool) -> Result<Deployed> {
        let Self { chain, front, .. } = self;
        agreement.drop_request(chain)?;
        if agreement.deal.deployed.is_some() {
            agreement.check(chain)?;
            return deal_file::save(&agreement.deal, path, true).map(|()| Deployed::Already);
        }
        chain.allow(self.real_money)?;
        let wallet = front.wallet()?;
        let mut outgoing = match self.still_valid(agreement)? {
            Some(outgoing) => outgoing,
            None => {
                let outgoing = self.sign_deployment(agreement, &wallet)?;
                agreement.deal.creation.pending = Some(outgoing.clone());
                deal_file::save(&agreement.deal, path, exists)?;
                front.tell(Progress::Sending(outgoing.hash()))?;
                outgoing
            }
        };
        let manner = (self.patience, self.replacing.is_some());
        let fate = wallet.see_through(chain, &mut outgoing, manner, &mut |outgoing| {
            front.tell(Progress::Replacing(outgoing.hash()))?;
            agreement.deal.creation.pending = Some(outgoing.clone());
            deal_file::save(&agreement.deal, path, true)
        })?;
        let deployment = match fate {
            Fate::Mined(mined) => agreement.note_deployment(chain, &mined)?,
            Fate::Pending => return Err(Unfinished::DeploymentPending.into()),
            Fate::Superseded => return Err(Unfinished::DeploymentFailed.into()),
        };
        deal_file::save(&agreement.deal, path, true)?;
        Ok(Deployed::InBlock(deployment.block))
    }

    /// The deployment of an earlier run, if it has created the contract or still can.
    fn still_valid(self, agreement: &Agreement) -> Result<Option<Outgoing>> {
        let Some(outgoing) = &agreement.deal.creation.pending else { return Ok(None) };
        self.front.tell(Progress::TakingUp(outgoing.hash()))?;
        match self.chain.fate(outgoing)? {
            Fate::Mined(mined) if mined.succeeded() => {}
            Fate::Pending => self.front.confirm(Question::SendAgain)?,
            // Without a receipt, only the code tells whether it was this transaction that used the nonce.
            Fate::Superseded if agreement.may_be_there(self.chain, &agreement.rebuild()?)? => {
                return Err(NodeError::NoReceipt.into());
            }
            Fate::Mined(_) | Fate::Superseded => return self.front.tell(Progress::Abandoned).map(|()| None),
        }
        Ok(Some(outgoing.clone()))
    }

    fn sign_deployment(self, agreement: &mut Agreement, wallet: &Wallet) -> Result<Outgoing> {
        let sender = self.with_key(wallet.clone())?;
        let plan = agreement.prepare_deployment(sender.account, &agreement.rebuild()?)?;
        sender.warn(agreement, &plan)?;
        let quote = sender.quote(wallet, agreement, &plan.intent, &plan.steps[0])?;
        self.front.confirm(Question::Deploy { agreement, quote: &quote })?;
        let nonce = sender.nonces.take(self.chain)?;
        agreement.note_deployer(self.chain, sender.account, nonce)?;
        wallet.sign(self.chain, &quote.draft, nonce)
    }

    /// A proposal can be used only once, so a run that was cut short can simply be repeated.
    fn create_clone(self, agreement: &mut Agreement, first: Option<&FirstCall>) -> Result<Deployed> {
        let Self { chain, front, .. } = self;
        agreement.find_creation(chain)?;
        let sender = agreement.is_only_proposed().then(|| self.with_key(front.wallet()?)).transpose()?;
        // The sender has waited for its pending transactions, and the creation may have been among them.
        agreement.find_creation(chain)?;
        let verified = agreement.verify(chain)?;
        let Some(sender) = sender.filter(|_| agreement.is_only_proposed()) else { return Ok(Deployed::ClonedEarlier) };
        let call = first.map(|first| first.made_by(agreement, sender.account)).transpose()?;
        let Cloning { needs_deployer, plan } = verified.prepare_clone(chain, sender.account, call.as_ref())?;
        front.tell(Progress::Verified(agreement))?;
        if needs_deployer {
            // No cost can be worked out without it, so this question comes before the one about sending.
            front.confirm(Question::InstallDeployer)?;
            chain.install_deployer()?;
            front.tell(Progress::InstalledDeployer)?;
        }
        let sent = sender.send(agreement, &plan);
        // Someone else may have got there first, which comes to the same.
        agreement.find_creation(chain)?;
        match agreement.deal.deployed {
            None => sent.and(Err(Unfinished::CloneUnseen.into())),
            Some(_) => Ok(if sent.is_ok() { Deployed::Cloned } else { Deployed::ClonedByAnother }),
        }
    }
}
