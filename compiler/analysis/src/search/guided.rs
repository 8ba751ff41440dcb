//! Tries out the runs that the guide solves for.

use stipulac_interpreter::Play;
use stipulac_interpreter::random::Player;
use stipulac_sema::StateId;

use super::{Question, Search, started};
use crate::budget::Budget;
use crate::config::Config;
use crate::graph::Step;
use crate::guide::{Guide, Quest};
use crate::options::Options;
use crate::symbolic::{self, Ending, Path};

impl Search<'_> {
    /// Solves for the runs that random play has not come upon.
    pub fn follow_paths(&mut self, starts: Vec<Config>, options: &Options, budget: &Budget) {
        let is_aimed_at =
            |question: &Question| matches!(question, Question::Frozen(_) | Question::Fails(..) | Question::Late(_));
        if self.unreached().next().is_some() || self.open.iter().any(is_aimed_at) {
            let (model, mut player) = (self.graph.model, Player::new(self.contract(), 2).without_extremes());
            let mut quest =
                Guided { player: Player::new(self.contract(), 3).without_extremes(), search: self, options, budget };
            Guide { model, player: &mut player, budget }.explore(starts, &mut quest);
        }
    }
}

/// The search, as the guide sees it.
struct Guided<'s, 'a> {
    search: &'s mut Search<'a>,
    player: Player<'a>,
    options: &'s Options,
    budget: &'s Budget,
}

impl Quest for Guided<'_, '_> {
    fn wants(&self, step: Step, path: &Path, target: StateId) -> bool {
        let Search { open, doubtful, .. } = &*self.search;
        let is_late = |effect: &symbolic::Effect| matches!(effect, symbolic::Effect::Scheduled(event, _) if open.contains(&Question::Late(*event)));
        match path.ending {
            Ending::Failed(hazard, span) if open.contains(&Question::Fails(span, hazard)) => true,
            Ending::Ran if !self.search.has_run(step) || path.world.effects.iter().any(is_late) => true,
            _ => doubtful
                .iter()
                .any(|(&goal, states)| open.contains(&Question::Frozen(goal)) && states.contains(&target)),
        }
    }

    /// As it is, and with a few random steps more.
    fn try_out(&mut self, mut play: Play) {
        play.setup.terms = self.options.terms.clone().unwrap_or(play.setup.terms);
        let length = play.actions.len() + 4;
        if started(self.search.contract(), &play.setup).opening().is_ok()
            && self.budget.spend(12 * length * self.search.step_cost)
        {
            self.search.finish(play.clone(), false, self.budget);
            self.search.finish(self.player.play_on(play, length), true, self.budget);
        }
    }
}
