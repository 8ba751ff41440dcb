//! What a party can do before the agreement starts.

use stipulac_chain::prepare::{Plan, Signing, Warning};
use stipulac_chain::{Agreement, Verified};
use stipulac_explain::plain_time;
use stipulac_interpreter::Machine;
use stipulac_sema::{MAX_TIME, PartyId};

use super::Preview;
use crate::desk::deployment::awaits_deployer;
use crate::desk::errand::{Snapshot, Work};
use crate::problem::{Result, problem};

const UNBOUND: &str = "The agreement does not start, and you are not bound by it.";

impl Preview<'_> {
    pub(super) fn deploy(&mut self) -> Result<Work> {
        let (agreement, account) = (self.agreement, self.account);
        if !awaits_deployer(agreement) {
            return Err(problem("this deal has been deployed already, or is being deployed"));
        }
        let plan = agreement.prepare_deployment(account, &agreement.verify_undeployed(self.chain)?)?;
        let others = agreement.contract.party_ids().filter(|party| agreement.agreed.parties[party.0] != account);
        let follows = match agreement.role_of(account) {
            Some(_) => self.start_after(&others.collect::<Vec<_>>())?,
            None => vec!["The agreement is on the chain, and waits for every party to agree.".into()],
        };
        self.tell("Deploy", follows, UNBOUND);
        self.warn_of_missed_deadlines()?;
        Ok(Work::Send { plan, needs_deployer: false })
    }

    pub(super) fn sign(&mut self, verified: &Verified, safe: Option<PartyId>) -> Result<Work> {
        let (agreement, chain) = (self.agreement, self.chain);
        let Signing { proposal, digest, warnings } = verified.prepare_signing(chain)?;
        agreement.hash_to_sign(chain, digest, self.account, safe)?;
        let expiry = plain_time(proposal.expiry.min(MAX_TIME as u64) as i64);
        let follows = vec![
            "Your signature is added to the deal file. Pass that file on to the other parties.".into(),
            format!(
                "Until {expiry}, anyone with every party’s signature can create the agreement, which then binds you."
            ),
            "A signature cannot be taken back.".into(),
        ];
        self.tell("Sign", follows, UNBOUND);
        self.warn(&warnings);
        self.warn_of_missed_deadlines()?;
        Ok(Work::Sign { typed_data: agreement.typed_data_for(chain, &proposal, safe)?, digest, safe })
    }

    pub(super) fn create(&mut self, verified: &Verified) -> Result<Work> {
        let cloning = verified.prepare_clone(self.chain, self.account, None)?;
        self.tell("Create the agreement", self.start()?, "Nobody is bound, unless someone else creates it.");
        if cloning.plan.steps.len() > 1 {
            let factory = "This is the first agreement of its kind on this chain. So its factory is deployed first: \
                           the code that all later ones share.";
            self.outlook.follows.insert(0, factory.into());
        }
        self.warn_of_missed_deadlines()?;
        Ok(Work::Send { plan: cloning.plan, needs_deployer: cloning.needs_deployer })
    }

    pub(super) fn agree(&mut self, verified: &Verified) -> Result<Plan> {
        let plan =
            verified.prepare_agree(self.chain, self.account)?.ok_or_else(|| problem("you have agreed already"))?;
        let standing = self.agreement.standing(self.chain)?;
        self.seen = Some(Snapshot::of(&standing));
        let mut awaited = standing.status.awaited;
        awaited.retain(|party| self.agreement.agreed.parties[party.0] != self.account);
        self.tell("Agree", self.start_after(&awaited)?, UNBOUND);
        Ok(plan)
    }

    pub(super) fn decline(&mut self) -> Result<Plan> {
        let follows = vec!["The agreement never starts. This cannot be undone.".into()];
        self.tell("Decline", follows, "It stays open, and starts if every party agrees.");
        self.agreement.prepare_decline(self.chain, self.account)?.ok_or_else(|| problem("it has been declined already"))
    }

    fn tell(&mut self, title: &str, follows: Vec<String>, otherwise: &str) {
        (self.outlook.title, self.outlook.follows, self.outlook.otherwise) =
            (title.into(), follows, vec![otherwise.into()]);
    }

    /// What happens as the last party consents.
    fn start(&self) -> Result<Vec<String>> {
        let Agreement { contract, agreed, .. } = self.agreement;
        let machine = Machine::new(contract, &agreed.setup(self.chain.now()?));
        let mut follows = vec!["The agreement starts at once, and binds every party.".to_owned()];
        follows.extend(self.teller.sentences(machine.opening().unwrap_or_default()));
        follows.extend(self.idle(&machine).into_iter().map(|each| format!("If nobody then acts: {each}")));
        Ok(follows)
    }

    fn start_after(&self, awaited: &[PartyId]) -> Result<Vec<String>> {
        if awaited.is_empty() {
            return self.start();
        }
        let others = self.teller.parties(awaited);
        Ok(vec![format!(
            "The agreement waits for {others} to agree, and then binds you. Until then, any party can decline."
        )])
    }

    fn warn_of_missed_deadlines(&mut self) -> Result<()> {
        let missed = self.agreement.missed_by_terms(self.chain.now()?);
        self.warn(&missed.into_iter().map(Warning::Missed).collect::<Vec<_>>());
        Ok(())
    }
}
