//! What the connected account may do now.

use stipulac_chain::{Address, Agreement, Chain, Error, Standing};
use stipulac_explain::Teller;
use stipulac_sema::PartyId;

use super::Desk;
use super::deployment::awaits_deployer;
use super::view::Phase;
use crate::messages::{Act, Caller, Choice, Seat};
use crate::problem::{Result, problem};
use crate::views::choices::choices;

impl Desk {
    /// The caller's account, if anything may be asked of its wallet.
    pub(super) fn admit(&self, agreement: &Agreement, chain: &Chain, caller: &Caller) -> Result<Address> {
        let account = caller.account()?;
        caller.require_chain(agreement.deal.chain_id)?;
        chain.allow(self.node.real_money)?;
        // It has no nonce by which to follow what it sends.
        if chain.is_contract(account)? {
            return Err(problem(
                "this account is a contract, such as a Safe. It acts through the commands, with `--as`",
            ));
        }
        Ok(account)
    }

    pub(super) fn seat(
        &self,
        agreement: &Agreement,
        chain: &Chain,
        phase: &Phase,
        caller: &Caller,
    ) -> std::result::Result<Seat, Error> {
        let (teller, account) = (Teller::new(&agreement.contract), caller.account().unwrap_or_default());
        let holds = |party: &PartyId| agreement.present.parties[party.0] == account;
        let roles: Vec<PartyId> = agreement.contract.party_ids().filter(holds).collect();
        let mut safes = Vec::new();
        for &party in if let Phase::Proposed { unsigned, .. } = phase { &unsigned[..] } else { &[] } {
            let safe = chain.safe(agreement.agreed.parties[party.0])?;
            safes.extend(safe.filter(|safe| safe.owners.contains(&account)).map(|_| party));
        }
        let who = match (&roles[..], &safes[..]) {
            ([], []) => {
                "This account is no party to the agreement. If you are one, choose that account in your wallet.".into()
            }
            ([], _) => format!("You are an owner of the Safe that is {}.", teller.parties(&safes)),
            _ => format!("You are {}.", teller.parties(&roles)),
        };
        if let Err(obstacle) = self.admit(agreement, chain, caller) {
            let is_on_wrong_chain = caller.require_chain(agreement.deal.chain_id).is_err();
            return Ok(Seat { who, obstacle: Some(obstacle.message), is_on_wrong_chain, choices: Vec::new() });
        }

        let mut all = Vec::new();
        match phase {
            Phase::Undeployed if awaits_deployer(agreement) => {
                let consent = if roles.is_empty() { "" } else { " By doing so, you agree to it." };
                all.push(Choice::new(Act::Deploy, "Deploy", format!("Put the agreement on the chain.{consent}")));
            }
            Phase::Proposed { unsigned, .. } => {
                if unsigned.iter().all(holds) {
                    let detail = "It starts at once, and binds every party.";
                    all.push(Choice::new(Act::Create, "Create the agreement", detail));
                }
                if unsigned.iter().any(holds) {
                    all.push(Choice::new(Act::Sign { safe: None }, "Sign", "Give your consent. This costs nothing."));
                }
                all.extend(safes.into_iter().map(|party| {
                    let title = format!("Sign for {}", teller.party(party));
                    Choice::new(Act::Sign { safe: Some(party.0) }, title, "It consents once enough owners have signed.")
                }));
            }
            Phase::Awaiting(awaited) if !roles.is_empty() => {
                if awaited.iter().any(holds) {
                    all.push(Choice::new(Act::Agree, "Agree", "It binds you once every party has agreed."));
                }
                all.push(Choice::new(Act::Decline, "Decline", "Call the agreement off, for good."));
            }
            Phase::Running(standing) => all = while_running(agreement, &teller, standing, account)?,
            Phase::Undeployed | Phase::Awaiting(_) | Phase::Expired | Phase::Declined => {}
        }
        Ok(Seat { who, obstacle: None, is_on_wrong_chain: false, choices: all })
    }
}

fn while_running(
    agreement: &Agreement,
    teller: &Teller,
    standing: &Standing,
    account: Address,
) -> std::result::Result<Vec<Choice>, Error> {
    let (mut all, has_codes) = (Vec::new(), agreement.binding()?.has_function("spend"));
    if standing.needs_tick {
        all.push(Choice::new(Act::Tick, "Carry out the deadlines", "Make the payments that are due. Anyone may."));
    }
    if standing.owed.iter().any(|debt| debt.party == account) {
        let withdraw = Choice::new(Act::Withdraw, "Withdraw", "Take what could not be delivered to you.");
        all.push(withdraw.asking("Send it to", "An address, or blank for your own account"));
    }
    if let Some(party) = agreement.role_of(account) {
        all.extend(choices(teller, &agreement.machine(standing), party, has_codes));
    }
    for party in agreement.contract.transferable_roles() {
        let (role, name, successor) = (party.0, teller.party(party), standing.dealings.successors.get(&party));
        if successor == Some(&account) {
            let detail = format!("You have been named to take over as {name}.");
            all.push(Choice::new(Act::Accept { role }, format!("Accept the role of {name}"), detail));
        }
        if agreement.present.parties[role] == account {
            let detail = "It passes when the account that you name accepts it.";
            let transfer = Choice::new(Act::Transfer { role }, format!("Transfer the role of {name}"), detail);
            all.push(transfer.asking("New holder", "The address of their account"));
            all.extend(successor.map(|named| {
                let detail = format!("{named} can then no longer accept the role of {name}.");
                Choice::new(Act::CancelTransfer { role }, "Cancel the transfer", detail)
            }));
        }
    }
    Ok(all)
}
