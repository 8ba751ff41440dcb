//! Random plays, compared until one shows a difference.

use stipulac_interpreter::Play;
use stipulac_interpreter::random::{Player, shrink};

use super::{Fault, Keeper, Node, Subject, compare_under_all_keepers};
use crate::error::Result;

/// A shrunk play on which the compiled contract and the interpreter differ.
pub struct Finding {
    pub play: Play,
    pub keeper: Keeper,
    pub message: String,
}

pub enum Trial {
    /// With the number of payouts that could not be delivered.
    Same(usize),
    Different(Box<Finding>),
}

/// Makes one play of at most `length` actions, and compares it under every keeper.
pub fn try_random_play(
    node: &mut dyn Node,
    subject: &Subject,
    player: &mut Player,
    length: usize,
    rejecting: bool,
) -> Result<Trial> {
    let play = player.play(length);
    let mut compare = |play: &Play| compare_under_all_keepers(node, subject, play, rejecting);
    let (mut keeper, mut message) = match compare(&play) {
        Ok(owed) => return Ok(Trial::Same(owed)),
        Err(Fault::Broken(error)) => return Err(error),
        Err(Fault::Difference { keeper, message, .. }) => (keeper, message),
    };
    let play = shrink(play, |smaller| match compare(smaller) {
        Err(Fault::Difference { keeper: under, message: shown, .. }) => {
            (keeper, message) = (under, shown);
            true
        }
        _ => false,
    });
    Ok(Trial::Different(Box::new(Finding { play, keeper, message })))
}
