//! A bound on work. It counts steps and not seconds, so that a verdict is the same on every machine.

use std::cell::Cell;

pub struct Budget(Cell<u64>);

impl Budget {
    pub fn new(units: u64) -> Self {
        Self(Cell::new(units))
    }

    /// Returns whether any is left.
    pub fn spend(&self, units: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(units as u64));
        !self.is_spent()
    }

    /// From then on exploration is cut short, so nothing that it shows may be taken as proved.
    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }

    pub fn left(&self) -> u64 {
        self.0.get()
    }

    /// Runs `work` on at most `units` of this budget.
    pub fn lend<T>(&self, units: u64, work: impl FnOnce(&Budget) -> T) -> T {
        let lent = units.min(self.0.get());
        let part = Budget::new(lent);
        let result = work(&part);
        self.0.set(self.0.get() - (lent - part.0.get()));
        result
    }
}
