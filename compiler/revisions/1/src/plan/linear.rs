//! Amounts that are known in terms of the agreement, such as `2 * wager`.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_sema::{FieldId, ONE};

/// A number plus whole multiples of fields that never change. Operations give `None` on overflow.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    constant: i128,
    /// No multiple is zero.
    multiples: BTreeMap<FieldId, i128>,
}

impl Linear {
    pub fn constant(constant: i128) -> Self {
        Self { constant, multiples: BTreeMap::new() }
    }

    pub fn field(field: FieldId) -> Self {
        Self { constant: 0, multiples: BTreeMap::from([(field, 1)]) }
    }

    pub fn is_zero(&self) -> bool {
        *self == Self::default()
    }

    pub fn plus(&self, other: &Self) -> Option<Self> {
        let mut multiples = self.multiples.clone();
        for (&field, &multiple) in &other.multiples {
            let sum = multiples.entry(field).or_default();
            *sum = sum.checked_add(multiple)?;
        }
        multiples.retain(|_, multiple| *multiple != 0);
        Some(Self { constant: self.constant.checked_add(other.constant)?, multiples })
    }

    pub fn minus(&self, other: &Self) -> Option<Self> {
        self.plus(&other.scaled(-1)?)
    }

    /// Only a whole factor is exact: any other rounds.
    pub fn times(&self, other: &Self) -> Option<Self> {
        match (self.whole(), other.whole()) {
            (Some(factor), _) => other.scaled(factor),
            (_, Some(factor)) => self.scaled(factor),
            _ => None,
        }
    }

    fn whole(&self) -> Option<i128> {
        (self.multiples.is_empty() && self.constant % ONE == 0).then_some(self.constant / ONE)
    }

    fn scaled(&self, factor: i128) -> Option<Self> {
        if factor == 0 {
            return Some(Self::default());
        }
        let multiples = self.multiples.iter().map(|(&field, each)| Some((field, each.checked_mul(factor)?)));
        Some(Self { constant: self.constant.checked_mul(factor)?, multiples: multiples.collect::<Option<_>>()? })
    }

    pub fn is_non_negative(&self, non_negative: &BTreeSet<FieldId>) -> bool {
        self.constant >= 0 && self.multiples.iter().all(|(field, &each)| each > 0 && non_negative.contains(field))
    }

    /// The field that cannot be negative if this amount is not.
    pub fn bounded_field(&self) -> Option<FieldId> {
        let (&field, &multiple) = self.multiples.first_key_value()?;
        (self.multiples.len() == 1 && multiple > 0 && self.constant <= 0).then_some(field)
    }
}
