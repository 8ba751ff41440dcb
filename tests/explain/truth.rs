//! What the text asserts about all runs, put to the interpreter on random contracts.

use std::collections::HashSet;
use std::mem::discriminant;

use stipulac_explain::Claim;
use stipulac_interpreter::random::{FIRINGS_PER_STEP, Player};
use stipulac_interpreter::{Action, Call, Effect, Happening, Hazard, Machine};
use stipulac_sema::{ClauseId, PartyId, Value};

use crate::Explained;

/// Whether random arguments aimed at a clause get it to run, for this party and with the others of a joint call.
fn can_run(player: &mut Player, machine: &Machine, clause: ClauseId, party: PartyId) -> bool {
    (0..40).any(|_| {
        let (call, mut after) = (player.careful_call(machine, clause).unwrap_or_else(|call| call), machine.clone());
        let joint = machine.contract()[call.operation].joint.clone();
        [party].into_iter().chain(joint).any(|party| match after.act(&Action::Call(Call { party, ..call.clone() })) {
            Ok(trace) => trace[0].effect == Effect::Ran(clause),
            // The text says that the analysis assumes this away.
            Err(refusal) => refusal.hazard == Some(Hazard::OutOfRange),
        })
    })
}

/// `None` where the claim says nothing of this step.
fn holds(claim: &Claim, player: &mut Player, before: &Machine, trace: &[Happening]) -> Option<bool> {
    let (contract, state) = (before.contract(), before.state());
    let ran = trace.first().and_then(|first| if let Effect::Ran(clause) = first.effect { Some(clause) } else { None });
    match *claim {
        Claim::CanAvert(event, ref clauses) => {
            before.pending().find(|&(_, pending, _)| pending == event && contract[event].waits_for(state))?;
            let parties = contract.callers_of(&contract[*clauses.first()?]);
            let leave = clauses.iter().all(|&clause| contract[clause].target.is_some_and(|target| target != state));
            Some(leave && parties.into_iter().all(|party| clauses.iter().any(|&id| can_run(player, before, id, party))))
        }
        Claim::NoCallLeaves(only) => {
            (state == only).then_some(contract[ran?].target.is_none_or(|target| target == only))
        }
        Claim::NoCallRuns(only) => (state == only).then_some(ran.is_none()),
        Claim::IsAnEnd(only) => {
            (state == only).then(|| !trace.iter().any(|each| matches!(each.effect, Effect::Ran(_) | Effect::Fired(_))))
        }
        Claim::FiresOnce(event) => {
            before.served(event).map(|_| trace.iter().all(|each| each.effect != Effect::Fired(event)))
        }
    }
}

#[test]
fn no_run_contradicts_a_sentence() {
    let mut tried = HashSet::new();
    for source in (0..60).flat_map(|seed| [stipulac_generator::contract(seed), stipulac_generator::tiny(seed)]) {
        let Explained { contract, document, .. } = Explained::within(&source, 2_000_000);
        let [mut player, mut helper] = [500, 501].map(|seed| Player::new(&contract, seed).without_extremes());
        for _ in 0..6 {
            let setup = player.plain_setup(stipulac_interpreter::DEFAULT_START);
            if setup.terms.iter().any(|term| matches!(term, Value::Number(..0))) {
                continue;
            }
            let mut machine = Machine::with_limit(&contract, &setup, FIRINGS_PER_STEP);
            for action in player.play_from(setup, 15).actions {
                let (before, trace) = (machine.clone(), machine.act(&action).unwrap_or_default());
                for claim in document.claims() {
                    let verdict = holds(claim, &mut helper, &before, &trace);
                    assert_ne!(verdict, Some(false), "{claim:?} before {action:?} in\n{source}");
                    tried.extend(verdict.map(|_| discriminant(claim)));
                }
            }
        }
    }
    assert_eq!(tried.len(), 5);
}
