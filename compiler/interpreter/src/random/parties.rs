//! Answers to offers, and transfers of roles. Random calls alone would seldom agree on their arguments.

use stipulac_sema::PartyId;

use super::Player;
use crate::{Action, Call, Machine};

impl Player<'_> {
    /// Now and then, in a contract that allows it.
    pub(super) fn dealing(&mut self, machine: &Machine) -> Option<Action> {
        self.transfer().or_else(|| self.answer(machine))
    }

    /// Roles that share an account are among the extremes.
    fn transfer(&mut self) -> Option<Action> {
        let roles: Vec<PartyId> = self.contract.transferable_roles().filter(|_| self.pool.has_extremes).collect();
        let role = self.rng.choice(roles).filter(|_| self.rng.u8(..100) < 6)?;
        Some(Action::Transfer { role, to: (self.rng.u8(..3) == 0).then(|| self.party()) })
    }

    /// To the latest offer, though it may have lapsed, been replaced or been completed.
    fn answer(&mut self, machine: &Machine) -> Option<Action> {
        let latest = self.latest_offer.clone()?;
        let (operation, offer) = (latest.operation, machine.offers().get(&latest.operation));
        let awaited = offer.map(|offer| machine.awaited_by(operation, offer));
        let mut others = self.contract[operation].joint.clone();
        others.retain(|&role| role != latest.party);
        let party = self.rng.choice(awaited.unwrap_or(others))?;
        match (offer, self.rng.u8(..100)) {
            (Some(_), 0..45) | (None, 0..15) => Some(Action::Call(Call { party, ..latest })),
            (Some(_), 45..55) => Some(Action::Call(self.random_call(machine, party, operation))),
            (Some(_), 55..60) | (None, 15..17) => Some(Action::Retract { party: latest.party, operation }),
            (Some(_), 60..63) => Some(Action::Retract { party, operation }),
            _ => None,
        }
    }
}
