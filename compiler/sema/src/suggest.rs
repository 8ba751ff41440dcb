//! Finds the name that a misspelt one was meant to be.

/// The work that one run may spend, in pairs of letters. Thousands of errors among thousands of names would
/// otherwise take quadratic time; past this, errors come without a suggestion.
const BUDGET: usize = 4_000_000;

#[derive(Default)]
pub struct Suggester {
    spent: usize,
}

impl Suggester {
    pub fn nearest<'a>(&mut self, written: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
        let lowered = written.to_lowercase();
        let length = lowered.chars().count();
        // A name of one or two letters is close to every other, so only its case can be at fault.
        let mut bound = length / 3 + 1;
        let mut nearest = None;
        for candidate in candidates {
            self.spent = self.spent.saturating_add(written.len().saturating_mul(candidate.len()).max(16));
            if self.spent > BUDGET {
                break;
            }
            let distance = strsim::osa_distance(&lowered, &candidate.to_lowercase());
            if distance < bound {
                (bound, nearest) = (distance, Some(candidate));
            }
        }
        nearest
    }
}
