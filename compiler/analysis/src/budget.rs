//! A bound on work. It counts steps and not seconds, so that a verdict is the same on every machine.

use std::cell::Cell;

use stipulac_sema::{Contract, Expr, Statement};

/// What one step of the interpreter costs at most: it copies the store, and may run the longest operation.
pub fn step_cost(contract: &Contract) -> usize {
    let mut sizes = vec![0; contract.operations.len()];
    for clause in &contract.clauses {
        let mut count = |expr: &Expr| expr.walk(&mut |_| sizes[clause.operation.0] += 1);
        clause.precondition.iter().for_each(&mut count);
        Statement::walk(&clause.body, &mut |statement| statement.expressions().into_iter().for_each(&mut count));
    }
    let mut standing = 0;
    for event in &contract.events {
        let size = event.clause().map_or(&mut standing, |clause| &mut sizes[contract[clause].operation.0]);
        let mut count = |expr: &Expr| expr.walk(&mut |_| *size += 1);
        event.standing().into_iter().flat_map(|standing| standing.expressions()).for_each(&mut count);
        Statement::walk(&event.body, &mut |statement| statement.expressions().into_iter().for_each(&mut count));
    }
    // The standing deadlines are looked at several times in each step, and may fire several times.
    120 + 2 * (contract.fields.len() + contract.assets.len()) + sizes.into_iter().max().unwrap_or(0) + 8 * standing
}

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
