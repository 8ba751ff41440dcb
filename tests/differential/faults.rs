//! Plants faults in the emitted Solidity, one at a time, and requires the seeded run to find each.

use stipulac_solc::Settings;
use stipulac_solidity::Form;

use crate::campaign::Campaign;
use crate::{STEPS_EACH, corpus};

/// What is broken, the text that is right, and the text that takes its place.
const FAULTS: &[(&str, &str, &str)] = &[
    ("an event does not fire at its very second", "> block.timestamp) return;", ">= block.timestamp) return;"),
    ("an event fires a second early", "> block.timestamp) return;", "> block.timestamp + 1) return;"),
    ("the later event wins a tie", "otherTime < time", "otherTime <= time"),
    ("a call does not catch up first", "_fireDue(type(uint256).max);", ""),
    ("a late event runs at the block's time", "_fire(number, time);", "_fire(number, block.timestamp);"),
    ("a lapsed deadline still fires", "stored < _since", "false"),
    ("a deadline lapses in its own second", "stored < _since", "stored <= _since"),
    ("a queue takes a time that is past", "if (time < block.timestamp) return single;", ""),
    ("a queue keeps lapsed instances", "earliest < _since ? _since : earliest", "earliest"),
    ("two instances due at one second are one", "queue.serial++", "queue.serial"),
    ("a sorted queue stops at a lapsed instance", "if (earliest < _since) earliest = _since;", ""),
    ("a sorted queue skips an instance", "_firstPlace(queue, 0) + 1", "_firstPlace(queue, 0) + 2"),
    ("a month is a day too long at its end", "_firstDayOf(target + 1) - 1", "_firstDayOf(target + 1)"),
    ("a fraction of a month is rounded", "number % ONE == 0", "true"),
    ("a product is rounded to the nearest", "a * b / ONE", "(a * b + ONE / 2) / ONE"),
    ("a quotient loses its last digit", "a * ONE / b", "a * ONE / b / 10 * 10"),
    ("an amount is not rounded to the token's unit", "amount - amount % unit", "amount + 0 * unit"),
    ("a negative amount can move", "uint256(amount) <= uint256(balance)", "amount <= balance"),
    ("a refund is skipped", "_payCoin(Buyer, h,", "_payCoin(Buyer, 0 * h,"),
    ("the caller is not checked", "!= _account(role))", "!= _account(role) && false)"),
    ("one of several callers is not checked", "_callerRoles(roles) == 0", "_callerRoles(roles) == 1 << 99"),
    ("the state is not checked", "_state != expected", "_state != expected && false"),
    ("an NFT overwrites another", "if (deedIsHeld) revert Occupied();", ""),
    ("an unset field is read", "if (!lateIsSet) _failUnset();", ""),
    ("a failing event keeps its first effects", "count = countBefore;", "countBefore;"),
    ("a trial reports its last failure", "if (_trial == 1) _trial", "if (_trial != 0) _trial"),
    ("a trial outlasts its event", "_trial = 0;", ""),
    ("a payout is logged but not sent", "if (_transferEther(payee, uint256(amount), ETHER_STIPEND))", "if (true)"),
    ("rejected ether is not owed", "owed[payee] += uint256(amount);", ""),
    ("blocklisted tokens are not owed", "owedToken[token][payee] += amount;", ""),
    ("a withdrawal can be repeated", "owed[msg.sender] = 0;", ""),
    ("a grant outlives its NFT", "] = _grantsIssued;", "] = 0;"),
    ("a grant for one use lasts", "if (grant.once) grant.users = 0;", ""),
];

/// Those that are the same in both forms, and so are planted in one.
const STANDING_AND_FUNCTION_FAULTS: &[(&str, &str, &str)] = &[
    (
        "a time is served twice",
        "_lastDeadlineUnservedFrom = uint40(time + 1);",
        "_lastDeadlineUnservedFrom = uint40(time);",
    ),
    ("a time before the last that was served fires", "time < firstUnserved", "time + 1 == firstUnserved"),
    ("a late deadline runs at its own time", "time > _since ? time : _since", "time + 0 * _since"),
    (
        "overdue deadlines fire in source order",
        "_sooner(_reviewDeadlineTime(), 1,",
        "_sooner(_reviewDeadlineTime() < _since ? 1 : _reviewDeadlineTime(), 1,",
    ),
    ("a deadline ignores its condition", "_trialPassed() && holds", "_trialPassed() && (holds || true)"),
    ("a condition that fails counts as true", "_trialPassed() && holds", "(_trialPassed() || true) && holds"),
    ("a deadline does not follow a call", "        _reviewLastDeadline();\n    }", "    }"),
    ("deadlines are not set going at the start", "if (roles == 0) _start();", "if (roles == 0) _since = 1;"),
    ("a half is rounded up, not away from zero", "a - unit / 2 :", "a - unit / 2 + 1 :"),
    ("floor cuts toward zero", "(a % unit + unit) % unit", "a % unit"),
    ("a remainder is never negative", "remainder = a % b;", "remainder = (a % b + b) % b;"),
    ("a power squares once too often", "if (bits > 1) base", "base"),
    ("a share is rounded twice", "a * b / period", "a / period * b"),
    ("a 31st does not count as the 30th", "passed < 30 ? passed : 29", "passed"),
    ("the week begins on Sunday", "time / 1 days + 3", "time / 1 days + 4"),
];

const OFFER_AND_TRANSFER_FAULTS: &[(&str, &str, &str)] = &[
    ("other arguments complete an offer", "keccak256(arguments)) roles = 0;", "keccak256(arguments)) roles += 0;"),
    (
        "a counter-offer keeps the old arguments",
        "uint64(roles), arguments);",
        "uint64(roles), bytes(current.arguments));",
    ),
    ("two of three parties complete an offer", "if (roles == everyone)", "if (roles == everyone || roles == 3)"),
    (
        "an account joins in only one of its roles",
        "roles |= _callerRoles(everyone);",
        "roles |= _callerRoles(everyone) & (~_callerRoles(everyone) + 1);",
    ),
    ("an offer outlasts a deadline", "_lapseOffers();\n        emit StateEntered", "emit StateEntered"),
    ("an offer outlasts a call", "_addToPot(h);\n        _lapseOffers();", "_addToPot(h);"),
    ("an offer outlasts a transfer", "_passRole(role);\n        _lapseOffers();", "_passRole(role);"),
    ("a retracted offer stands", "_offers[number].roles = 0;", ""),
    (
        "a party retracts another's offer",
        "_requireCaller(_offeredBy(number));",
        "_requireCaller(_offeredBy(number) == 0 ? 0 : 7);",
    ),
    ("the former holder keeps the role", "holder = _holders[role];", "holder = _holders[role << 8];"),
    (
        "anyone names a successor",
        "if (_caller() != _account(role)) revert WrongCaller();\n        _successors",
        "_successors",
    ),
    ("anyone accepts for the successor", " || successor != _caller()", ""),
    ("a role is accepted twice", "(successor, address(0));", "(successor, successor);"),
    (
        "a role passes before what is due",
        "acceptRole(uint256 role) external step {\n        _passRole(role);",
        "acceptRole(uint256 role) external {\n        _passRole(role);",
    ),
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

#[test]
fn the_seeded_run_catches_faults_in_standing_deadlines_and_functions() {
    plant(STANDING_AND_FUNCTION_FAULTS, Form::Alone);
}

#[test]
fn the_seeded_run_catches_faults_in_offers_and_transfers() {
    plant(OFFER_AND_TRANSFER_FAULTS, Form::Clone);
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
