//! Random Stipula contracts, for testing stipulac. A seed gives the same text on every platform.

mod clause;
mod dice;
mod draft;
mod event;
mod expression;
mod formula;
mod literal;
mod moves;
mod names;
mod standing;
mod statement;
mod tiny;

pub use tiny::tiny;

/// A small contract that passes `check`, over a random subset of the language, whose name ends in the seed.
///
/// Its dates lie just after the start of 2030, and most of its calls succeed with small positive terms and arguments.
pub fn contract(seed: u64) -> String {
    let mut draft = draft::Draft::new(seed);
    let clauses = draft.clauses();
    draft.finish(seed, &clauses)
}
