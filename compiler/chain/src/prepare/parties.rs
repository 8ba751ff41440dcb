//! Joint calls, and roles that change hands.

use alloy::primitives::Address;
use stipulac_interpreter::scenario::{write_call, write_offer, write_value};
use stipulac_interpreter::{Action, Call, Effect, Happening, Machine, Narrator, Refusal as Refused};
use stipulac_sema::{OperationId, PartyId};

use super::{Intent, Plan};
use crate::{Agreement, Chain, Refusal, Result, Standing, Verified};

impl Agreement {
    /// What a joint call does to the offer, and what the clause then does. Nothing for another call.
    pub(super) fn joint_outlook(&self, standing: &Standing, call: &Call) -> Vec<String> {
        if !self.contract[call.operation].is_joint() {
            return Vec::new();
        }
        let (machine, narrator) = (self.machine(standing), Narrator::new(&self.contract, &self.deal.source));
        let (own, after) = (write_call(&self.contract, call), machine.offer_after(call));
        let first = match (machine.offers().get(&call.operation), &after) {
            (Some(old), None) if old.arguments == call.arguments => {
                format!(
                    "This completes the offer of {own} by {}, so it takes effect now:",
                    narrator.parties(&old.roles)
                )
            }
            (_, None) => format!("This account holds every role that {own} needs, so it takes effect now:"),
            (Some(old), Some(new)) if old == new => {
                format!("This account has joined the offer of {own} already, so nothing is sent.")
            }
            (Some(old), Some(_)) if old.arguments == call.arguments => {
                format!("This joins the offer of {own} by {}.", narrator.parties(&old.roles))
            }
            (Some(old), Some(_)) => format!(
                "This replaces the offer of {} by {} with a counter-offer of {own}.",
                write_offer(&self.contract, call.operation, old),
                narrator.parties(&old.roles)
            ),
            (None, Some(_)) => format!("This makes an offer of {own}."),
        };
        let awaited = after.map(|offer| machine.awaited_by(call.operation, &offer)).unwrap_or_default();
        let waiting = (!awaited.is_empty()).then(|| {
            format!(
                "It stands until it is retracted, or anything else takes effect. Once the same call is made by {}, as \
                 things stand now:",
                narrator.parties(&awaited)
            )
        });
        let outcome = completed(&narrator, machine, call).into_iter().map(|line| format!("  {line}"));
        [first].into_iter().chain(waiting).chain(outcome).collect()
    }

    pub fn prepare_retraction(&self, chain: &Chain, account: Address, operation: OperationId) -> Result<Plan> {
        let (party, machine) = (self.require_role(account)?, self.machine(&self.standing(chain)?));
        let name = || self.contract[operation].name.clone();
        let offer = machine.offers().get(&operation).ok_or_else(|| Refusal::NoOffer(name()))?;
        if !machine.may_retract(party, operation) {
            return Err(Refusal::OthersOffer(name()).into());
        }
        let purpose = format!("retract the offer of {}", write_offer(&self.contract, operation, offer));
        Ok(Plan::new(Intent::Retract, [self.step(purpose, account, self.binding()?.retraction(operation))]))
    }

    pub fn transferable_named(&self, name: &str) -> Result<PartyId> {
        let (role, contract) = (self.party_named(name)?, &self.contract);
        let transferable = contract.transferable_roles().map(|role| contract[role].name.text.clone()).collect();
        match contract[role].transferable {
            Some(_) => Ok(role),
            None => Err(Refusal::NotTransferable { role: contract[role].name.text.clone(), transferable }.into()),
        }
    }

    /// The account that may accept a role.
    pub fn successor(&self, chain: &Chain, role: PartyId) -> Result<Address> {
        let named = self.dealings(chain)?.successors.get(&role).copied();
        Ok(named.ok_or_else(|| Refusal::NoSuccessor(self.contract[role].name.text.clone()))?)
    }

    /// The holder names a successor, or withdraws the naming.
    pub fn prepare_transfer(&self, chain: &Chain, role: PartyId, successor: Option<Address>) -> Result<Plan> {
        let (name, holder) = (&self.contract[role].name.text, self.present.parties[role.0]);
        let step = |purpose: String| Result::Ok([self.step(purpose, holder, self.binding()?.naming(role, successor))]);
        let Some(to) = successor else {
            let purpose = format!("withdraw the naming of {} as {name}", self.successor(chain, role)?);
            return Ok(Plan::new(Intent::Transfer, step(purpose)?));
        };
        if to == holder {
            return Err(Refusal::HoldsAlready { role: name.clone(), account: to }.into());
        }
        self.check_recipient(chain, to)?;
        let mut outlook = vec![format!(
            "The role of {name} passes when {to} accepts it, with `stipulac accept`. From then on only that account can \
             act and be paid as {name}."
        )];
        let replaced = self.dealings(chain)?.successors.get(&role).copied().filter(|&earlier| earlier != to);
        outlook
            .extend(replaced.map(|earlier| format!("{earlier}, which was named before, can then no longer accept.")));
        Ok(Plan { outlook, ..Plan::new(Intent::Transfer, step(format!("name {to} as the next {name}"))?) })
    }
}

impl Verified<'_> {
    /// For the account that [`Agreement::successor`] gives.
    pub fn prepare_acceptance(&self, standing: &Standing, account: Address, role: PartyId) -> Result<Plan> {
        let agreement = self.agreement();
        let (name, holder) = (&agreement.contract[role].name.text, agreement.present.parties[role.0]);
        let mut outlook = vec![format!(
            "{account} takes the role of {name} over from {holder}. What has fallen due until then stays with the old account."
        )];
        outlook.extend(
            standing
                .dealings
                .offers
                .keys()
                .map(|&id| format!("The offer of `{}` lapses.", agreement.contract[id].name)),
        );
        let step = agreement.step(format!("accept the role of {name}"), account, agreement.binding()?.acceptance(role));
        Ok(Plan { outlook, ..Plan::new(Intent::Accept, [step]) })
    }
}

/// Makes a call. If it is joint, each role that its offer still awaits makes it too, at once.
/// It gives what the clause then does, or the call that is refused.
pub fn complete(machine: &mut Machine, call: &Call) -> std::result::Result<Vec<Happening>, (Action, Refused)> {
    let awaited = machine.offer_after(call).map(|offer| machine.awaited_by(call.operation, &offer));
    for party in [call.party].into_iter().chain(awaited.into_iter().flatten()) {
        let action = Action::Call(Call { party, ..call.clone() });
        let trace = machine.act(&action).map_err(|refusal| (action, refusal))?;
        if !matches!(trace.first().map(|first| &first.effect), Some(Effect::Offered { .. })) {
            return Ok(trace);
        }
    }
    Ok(Vec::new())
}

/// What [`complete`] leads to, in lines.
fn completed(narrator: &Narrator, mut machine: Machine, call: &Call) -> Vec<String> {
    let (contract, before) = (narrator.contract(), machine.clone());
    let trace = match complete(&mut machine, call) {
        Ok(trace) => trace,
        Err((action, refusal)) => {
            return vec![format!("it would be refused: {}", narrator.why(&machine, &action, &refusal).join("; "))];
        }
    };
    let changed = contract.field_ids().filter(|&id| before.field(id) != machine.field(id)).filter_map(|id| {
        let value = write_value(machine.field(id)?);
        Some(format!("`{}` becomes {value}", contract[id].name.text))
    });
    trace.iter().map(|happening| narrator.words(happening)).chain(changed).collect()
}
