//! Plants faults in the emitted Solidity, one at a time, and requires the seeded run to find each.

use stipulac_solc::Settings;
use stipulac_solidity::Form;

use crate::campaign::Campaign;
use crate::{STEPS_EACH, corpus};

/// What is broken, the text that is right, and the text that takes its place.
const FAULTS: &[(&str, &str, &str)] = &[
    ("an event does not fire at its very second", "due > block.timestamp", "due >= block.timestamp"),
    ("an event fires a second early", "due > block.timestamp", "due > block.timestamp + 1"),
    ("the later event wins a tie", "otherDue < due", "otherDue <= due"),
    ("a call does not catch up first", "_fireDue(type(uint256).max);", ""),
    ("a late event runs at the block's time", "_fire(number, due);", "_fire(number, block.timestamp);"),
    ("a lapsed deadline still fires", "deadline < _since", "false"),
    ("a deadline lapses in its own second", "deadline < _since", "deadline <= _since"),
    ("a queue takes a time that is past", "if (due < block.timestamp) return held;", ""),
    ("a queue keeps lapsed instances", "from < _since ? _since : from", "from"),
    ("two instances due at one second are one", "queue.serial++", "queue.serial"),
    ("a month is a day too long at its end", "_firstDayOf(target + 1) - 1", "_firstDayOf(target + 1)"),
    ("a fraction of a month is rounded", "if (number % ONE != 0) revert OutOfRange();", ""),
    ("a product is rounded to the nearest", "a * b / ONE", "(a * b + ONE / 2) / ONE"),
    ("a quotient loses its last digit", "a * ONE / b", "a * ONE / b / 10 * 10"),
    ("an amount is not rounded to the token's unit", "amount - amount % unit", "amount + 0 * unit"),
    ("a negative amount can move", "uint256(amount) <= uint256(balance)", "amount <= balance"),
    ("a refund is skipped", "Buyer, h / 1e16,", "Buyer, 0,"),
    ("the caller is not checked", "msg.sender != _account(role)", "role == 0"),
    ("one of several callers is not checked", "_callerRoles(roles) == 0", "_callerRoles(roles) == 1 << 99"),
    ("the state is not checked", "_state != expected", "_state != expected && false"),
    ("an NFT overwrites another", "if (deedIsHeld) revert Occupied();", ""),
    ("an unset field is read", "if (!lateIsSet) return", "if (false) return"),
    ("a failing event keeps its first effects", "countCopy = ", "countCopy = count = "),
    ("a payout is logged but not sent", "if (_transferEther(to, amount, ETHER_STIPEND))", "if (true)"),
    ("rejected ether is not owed", "owed[to] += amount;", ""),
    ("blocklisted tokens are not owed", "owedToken[token][to] += uint256(amount);", ""),
    ("a withdrawal can be repeated", "owed[msg.sender] = 0;", ""),
    ("a grant outlives its NFT", "_grantsEnded[asset] = _grantsIssued;", "_grantsEnded[asset] = 0;"),
    ("a grant for one use lasts", "if (grant.once) grant.users = 0;", ""),
];

/// Those that only a clone can have.
const CLONE_FAULTS: &[(&str, &str, &str)] = &[
    ("a term is read from the wrong place", "_agreedAt(80, 16)", "_agreedAt(79, 16)"),
    ("two parties share an account", "return _addressAt(20);", "return _addressAt(0);"),
];

#[test]
fn the_seeded_run_catches_every_planted_fault_alone() {
    plant(FAULTS, Form::Alone);
}

#[test]
fn the_seeded_run_catches_every_planted_fault_in_clones() {
    plant(&[FAULTS, CLONE_FAULTS].concat(), Form::Clone);
}

fn plant(faults: &[(&str, &str, &str)], form: Form) {
    let mut campaign = Campaign::new(STEPS_EACH);
    // A fault is in the source, so the quicker pipeline will do.
    campaign.settings = Settings::plain();
    let corpus = corpus(form);
    let mut missed = Vec::new();
    for (name, right, wrong) in faults {
        let mut affected = corpus.iter().filter(|case| case.emitted.solidity.contains(right));
        let catcher = affected.find(|&case| {
            let mut broken = case.clone();
            broken.emitted.solidity = case.emitted.solidity.replace(right, wrong);
            let totals = campaign.run(&[broken]);
            assert_eq!(totals.contracts, 1, "`{name}` does not compile: {}", totals.differences[0]);
            totals.differences.iter().any(|difference| difference.starts_with(&format!("seed {}: with ", case.seed)))
        });
        println!("{name}: {}", catcher.map_or("MISSED".into(), |case| format!("caught on {}", case.emitted.name)));
        if catcher.is_none() {
            missed.push(name);
        }
    }
    assert!(missed.is_empty(), "not caught, or no longer in the emitted code: {missed:#?}");
}
