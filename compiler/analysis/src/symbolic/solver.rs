//! Bounds of linear forms under inequalities, by Fourier-Motzkin elimination.
//!
//! Dropping an inequality only loosens a bound, so that is the answer to overflow, to growth and to a spent budget.

use std::collections::BTreeMap;

use super::form::{Form, Symbol};
use crate::budget::Budget;

const MAX_ROWS: usize = 150;
/// Stands for the form whose bound is wanted.
const GOAL: Symbol = Symbol::MAX;

#[derive(Clone, Debug, Default)]
pub struct Solver {
    /// The least and the greatest value of each symbol.
    ranges: Vec<(Option<i128>, Option<i128>)>,
    /// Each is at least zero, and has several symbols.
    rows: Vec<Form>,
}

impl Solver {
    pub fn size(&self) -> usize {
        self.ranges.len() + 3 * self.rows.len()
    }

    pub fn symbols(&self) -> usize {
        self.ranges.len()
    }

    pub fn fresh(&mut self) -> Symbol {
        self.ranges.push((None, None));
        self.ranges.len() - 1
    }

    /// Notes that `row >= 0`, without asking whether it can be.
    pub fn add(&mut self, row: Form) {
        let row = row.tightened();
        match row.terms[..] {
            [] => {}
            [(symbol, 1)] => self.ranges[symbol].0 = self.ranges[symbol].0.max(row.constant.checked_neg()),
            [(symbol, -1)] => {
                self.ranges[symbol].1 = Some(self.ranges[symbol].1.map_or(row.constant, |high| high.min(row.constant)));
            }
            _ if self.by_ranges(&row).is_some_and(|low| low >= 0) => {}
            _ => match self.rows.iter_mut().find(|known| known.terms == row.terms) {
                Some(known) => known.constant = known.constant.min(row.constant),
                None => self.rows.push(row),
            },
        }
    }

    /// Keeps what `other` says too, of the symbols below `shared`, and forgets the others.
    pub fn keep_common(&mut self, other: &Solver, shared: usize) {
        self.ranges.truncate(shared);
        for (ours, theirs) in self.ranges.iter_mut().zip(&other.ranges) {
            *ours = (ours.0.min(theirs.0), ours.1.zip(theirs.1).map(|(a, b)| a.max(b)));
        }
        self.rows.retain(|row| row.symbols().all(|symbol| symbol < shared) && other.rows.contains(row));
    }

    fn by_ranges(&self, form: &Form) -> Option<i128> {
        form.terms.iter().try_fold(form.constant, |sum, &(symbol, coefficient)| {
            let (low, high) = self.ranges[symbol];
            sum.checked_add(coefficient.checked_mul(if coefficient > 0 { low? } else { high? })?)
        })
    }

    /// A value that the form is never below. It is `i128::MAX` if the inequalities are seen to have no solution.
    pub fn lower(&self, form: &Form, budget: &Budget) -> Option<i128> {
        let plain = self.by_ranges(form);
        if !budget.spend(1 + form.terms.len() + self.rows.len() / 4) {
            return plain;
        }
        let (mut symbols, mut rows) = self.connected(form);
        if rows.is_empty() {
            return plain;
        }
        for &symbol in &symbols {
            let (low, high) = self.ranges[symbol];
            rows.extend(low.and_then(|low| Form::symbol(symbol).shifted(low.checked_neg()?)));
            rows.extend(high.and_then(|high| Form::constant(high).minus(&Form::symbol(symbol))));
        }
        let Some(goal) = Form::symbol(GOAL).minus(form) else { return plain };
        rows.push(goal);
        while !symbols.is_empty() && budget.spend(symbols.len() * rows.len() / 8 + 1) {
            let growth = |symbol: Symbol| {
                let signs = rows.iter().map(|row| row.coefficient(symbol));
                let (above, below) =
                    signs.fold((0, 0), |(a, b), each| (a + usize::from(each > 0), b + usize::from(each < 0)));
                above * below
            };
            let cheapest = (0..symbols.len()).min_by_key(|&index| growth(symbols[index])).unwrap_or(0);
            rows = eliminate(rows, symbols.swap_remove(cheapest), budget);
        }
        let bounds = rows.iter().map(|row| match row.terms[..] {
            [] if row.constant < 0 => Some(i128::MAX),
            [(GOAL, 1)] => row.constant.checked_neg(),
            _ => None,
        });
        bounds.max().flatten().max(plain)
    }

    /// The symbols and the rows that have a bearing on a form.
    fn connected(&self, form: &Form) -> (Vec<Symbol>, Vec<Form>) {
        let mut symbols: Vec<Symbol> = form.symbols().collect();
        let (mut rows, mut rest) = (Vec::new(), self.rows.iter().collect::<Vec<_>>());
        let mut next = 0;
        while let Some(&symbol) = symbols.get(next).filter(|_| rows.len() < MAX_ROWS) {
            for row in rest.extract_if(.., |row| row.coefficient(symbol) != 0) {
                symbols.extend(row.symbols().filter(|each| !symbols.contains(each)).collect::<Vec<_>>());
                rows.push(row.clone());
            }
            next += 1;
        }
        (symbols, rows)
    }
}

fn eliminate(rows: Vec<Form>, symbol: Symbol, budget: &Budget) -> Vec<Form> {
    let (mut with, without): (Vec<Form>, Vec<Form>) = rows.into_iter().partition(|row| row.coefficient(symbol) != 0);
    let below: Vec<Form> = with.extract_if(.., |row| row.coefficient(symbol) < 0).collect();
    budget.spend(2 * with.len() * below.len() + without.len());
    let pairs = with.iter().flat_map(|above| below.iter().map(move |below| (above, below)));
    let combined =
        pairs.filter_map(|(above, below)| above.combine(-below.coefficient(symbol), below, above.coefficient(symbol)));
    // Of rows that differ only in their constant, the tightest says it all.
    let mut tightest: BTreeMap<Vec<(Symbol, i128)>, i128> = BTreeMap::new();
    for row in without.into_iter().chain(combined.map(Form::tightened)) {
        tightest
            .entry(row.terms)
            .and_modify(|constant| *constant = row.constant.min(*constant))
            .or_insert(row.constant);
    }
    let mut rows: Vec<Form> = tightest.into_iter().map(|(terms, constant)| Form { terms, constant }).collect();
    if rows.len() > MAX_ROWS {
        rows.sort_by_key(|row| row.terms.len());
        rows.truncate(MAX_ROWS);
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_never_above_the_least_whole_solution() {
        let mut state = 1_u64;
        let mut small = move || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            i128::from(state >> 33) % 7 - 3
        };
        let mut exact = 0;
        for _ in 0..300 {
            let mut form = || {
                let terms = (0..3).map(|symbol| (symbol, small())).filter(|term| term.1 != 0).collect();
                Form { terms, constant: small() }
            };
            let (rows, goal) = ([form(), form(), form()], form());
            let mut solver = Solver { ranges: vec![(Some(-4), Some(4)); 3], rows: Vec::new() };
            rows.iter().for_each(|row| solver.add(row.clone()));
            let at = |form: &Form, point: i128| {
                form.terms
                    .iter()
                    .map(|&(symbol, each)| each * (point / 9_i128.pow(symbol as u32) % 9 - 4))
                    .sum::<i128>()
                    + form.constant
            };
            let solutions = (0..729).filter(|&point| rows.iter().all(|row| at(row, point) >= 0));
            let Some(least) = solutions.map(|point| at(&goal, point)).min() else { continue };
            let bound = solver.lower(&goal, &Budget::new(u64::MAX)).unwrap();
            assert!(bound <= least, "{rows:?} {goal:?}");
            exact += usize::from(bound == least);
        }
        assert!(exact > 150, "{exact}");
    }
}
