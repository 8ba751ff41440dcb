//! A way out that takes the assets out bit by bit, and need not come back to the node that it started from.
//!
//! Suppose that from every node, some steps lead to a situation with less in the assets. That situation is in a node too, so
//! the parties can do it again. An amount is a whole count of smallest units, so it comes to zero in the end.
//!
//! ```text
//! after due >> @Held { 1 -o pot, B } => stay
//! @Held A: postpone(t) { t -> due }  => stay
//! @Held B: fund[h]     { h -o pot }  => stay
//! ```
//!
//! With `pot >= 1`, `postpone` to the next second and a wait take 1 out. With less, `fund` first tops `pot` up to 1.

use super::{Attempt, Prover};
use crate::budget::Budget;
use crate::config::Config;
use crate::symbolic::Form;

/// Enough for a top-up, a call that sets a deadline, and the wait for it.
const MAX_STEPS: usize = 3;

impl Prover<'_> {
    /// Proves all the nodes that are left, or none: each one's proof rests on the others'.
    pub fn drain(&mut self, budget: &Budget) {
        let mut left = (0..self.proved.len()).filter(|&node| !self.proved[node]);
        if left.all(|node| self.drains(node, budget)) && !budget.is_spent() {
            self.proved.fill(true);
        }
    }

    fn drains(&self, node: usize, budget: &Budget) -> bool {
        let (model, mut config) = (self.graph.model, self.graph.config(node, budget));
        // No deadline has served a time that is yet to come. A node may have lost this bound as it grew.
        for &unserved in model.program.unserved.values() {
            let lead = config.now().minus(&config.world.variables[unserved]);
            config.world.know(lead.and_then(|lead| lead.shifted(1)));
        }
        let Some(before) = self.goal.remainder(model, &config.world) else { return false };
        let attempt = |depth: usize| Attempt { draining: Some(&before), ..Attempt::new(depth, budget) };
        (1..=MAX_STEPS).any(|depth| self.node_leads_out(&config, attempt(depth)))
    }

    pub(super) fn has_drained(&self, config: &Config, before: &Form, budget: &Budget) -> bool {
        let drop = self.goal.remainder(self.graph.model, &config.world).and_then(|now| before.minus(&now));
        drop.is_some_and(|drop| config.world.at_least(&drop, 1, budget))
    }
}
