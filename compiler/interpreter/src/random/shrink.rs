//! Makes a play that shows something as short and plain as it can be.

use stipulac_sema::{ONE, PartyId, Value};

use crate::{Action, DEFAULT_START, Play};

/// `shows` must hold for `play`, and holds for the result.
pub fn shrink(mut play: Play, mut shows: impl FnMut(&Play) -> bool) -> Play {
    let mut attempt = |play: &mut Play, change: &dyn Fn(&mut Play)| {
        let mut changed = play.clone();
        change(&mut changed);
        let keeps = changed != *play && shows(&changed);
        if keeps {
            *play = changed;
        }
        keeps
    };

    let mut size = play.actions.len().div_ceil(2);
    while size > 0 {
        let (mut end, mut removed) = (play.actions.len(), false);
        while end > 0 {
            let start = end.saturating_sub(size);
            removed |= attempt(&mut play, &|play| drop(play.actions.drain(start..end)));
            end = start;
        }
        size = if size == 1 && removed { 1 } else { size / 2 };
    }

    attempt(&mut play, &|play| play.setup.accounts = (0..play.setup.accounts.len()).map(PartyId).collect());
    if play.setup.start > DEFAULT_START {
        attempt(&mut play, &|play| play.setup.start = DEFAULT_START);
    }
    for index in 0..values(&mut play).len() {
        attempt(&mut play, &|play| {
            let value = values(play).swap_remove(index);
            match value {
                Value::Number(number) => *number = ONE,
                Value::String(text) => *text = "a".into(),
                _ => {}
            }
        });
    }
    play
}

fn values(play: &mut Play) -> Vec<&mut Value> {
    let calls =
        play.actions.iter_mut().filter_map(|action| if let Action::Call(call) = action { Some(call) } else { None });
    play.setup
        .terms
        .iter_mut()
        .chain(calls.flat_map(|call| call.arguments.iter_mut().chain(&mut call.assets)))
        .collect()
}
