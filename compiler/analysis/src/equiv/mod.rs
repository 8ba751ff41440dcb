//! Normative equivalence: the same agreement, and at every second the same permitted calls and the same values and
//! assets received, in any order within that second.

mod matching;
mod proof;
mod refute;

use stipulac_sema::Contract;

use matching::Matching;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Equivalence {
    Equivalent,
    /// How they differ, and a scenario that holds for the first and fails for the second.
    /// There is none where no scenario for the first can name the difference, as with a function that it lacks.
    Different {
        reason: String,
        witness: Option<String>,
    },
    /// Why the proof stopped, and how many steps showed no difference.
    Unknown {
        obstacle: String,
        plays: usize,
        steps: usize,
    },
}

/// `budget` is in the units of [`crate::DEFAULT_BUDGET`].
pub fn equivalence(first: &Contract, second: &Contract, budget: u64) -> Equivalence {
    if first.unplaced() == second.unplaced() {
        return Equivalence::Equivalent;
    }
    let matching = match Matching::new(first, second) {
        Ok(matching) => matching,
        Err(reason) => return Equivalence::Different { reason, witness: refute::by_agreement(first, second) },
    };
    // The proof takes for granted that nothing overflows, so a short search looks at extreme values even if it succeeds.
    let obstacle = proof::prove(&matching, budget / 2).err();
    let effort = if obstacle.is_some() { budget / 2 } else { budget / 40 };
    match (refute::search(&matching, effort), obstacle) {
        (Ok((reason, witness)), _) => Equivalence::Different { reason, witness },
        (Err(_), None) => Equivalence::Equivalent,
        (Err((plays, steps)), Some(obstacle)) => Equivalence::Unknown { obstacle, plays, steps },
    }
}
