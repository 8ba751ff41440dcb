//! Random choices, and the features that one contract may use.

use std::cell::RefCell;

use fastrand::Rng;

/// Each contract leaves most features out, so that those it has meet each other often.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    Strings,
    Tokens,
    Nfts,
    Times,
    Calendar,
    Events,
    Branches,
    Overloads,
    /// Fields that may be read before they are written.
    Unset,
    /// Steps that are likely to fail.
    Failures,
    /// An asset whose balance is a known sum of terms.
    Stakes,
    /// Events and clauses that skip a step of the main path.
    Shortcuts,
    /// No way back to an earlier state, so that most events can be pending only once.
    OneWay,
    Extremes,
    AwkwardNames,
    Spellings,
    Comments,
    /// Annotations even where inference needs none.
    Annotations,
    Builtins,
    Definitions,
    Standing,
    Stay,
    /// A condition on the terms.
    Condition,
    Joint,
    Transferable,
}

/// The percentage of contracts with each feature.
const SHARES: [(Feature, usize); 25] = [
    (Feature::Strings, 55),
    (Feature::Tokens, 50),
    (Feature::Nfts, 45),
    (Feature::Times, 45),
    (Feature::Calendar, 20),
    (Feature::Events, 75),
    (Feature::Branches, 45),
    (Feature::Overloads, 35),
    (Feature::Unset, 25),
    (Feature::Failures, 45),
    (Feature::Stakes, 20),
    (Feature::Shortcuts, 55),
    (Feature::OneWay, 35),
    (Feature::Extremes, 20),
    (Feature::AwkwardNames, 35),
    (Feature::Spellings, 30),
    (Feature::Comments, 25),
    (Feature::Annotations, 35),
    (Feature::Builtins, 40),
    (Feature::Definitions, 30),
    (Feature::Standing, 45),
    (Feature::Stay, 50),
    (Feature::Condition, 25),
    (Feature::Joint, 40),
    (Feature::Transferable, 30),
];

pub struct Dice {
    rng: RefCell<Rng>,
    features: Vec<Feature>,
}

impl Dice {
    pub fn featureless(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed).fork().into(), features: Vec::new() }
    }

    pub fn new(seed: u64) -> Self {
        let mut dice = Self::featureless(seed);
        dice.features = SHARES.iter().filter(|(_, share)| dice.chance(*share)).map(|&(feature, _)| feature).collect();
        if dice.chance(25) {
            dice.features.retain(|feature| !matches!(feature, Feature::Strings | Feature::Tokens | Feature::Nfts));
        }
        // A stake is paid out once for each time that it is put in, so its contract goes round the whole main path.
        if dice.has(Feature::Stakes) {
            dice.features.retain(|feature| !matches!(feature, Feature::Shortcuts | Feature::OneWay));
        }
        dice
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// Both ends are included.
    pub fn between(&self, least: usize, most: usize) -> usize {
        self.rng.borrow_mut().u32(least as u32..=most as u32) as usize
    }

    pub fn below(&self, count: usize) -> usize {
        self.between(0, count - 1)
    }

    pub fn chance(&self, percent: usize) -> bool {
        self.below(100) < percent
    }

    /// A chance that only a contract with the feature has.
    pub fn with(&self, feature: Feature, percent: usize) -> bool {
        self.has(feature) && self.chance(percent)
    }

    pub fn pick<T: Clone>(&self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn pick_any<T>(&self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items: Vec<T> = items.into_iter().collect();
        (!items.is_empty()).then(|| items.swap_remove(self.below(items.len())))
    }

    /// Up to `count` different items, in random order.
    pub fn sample<T: Clone>(&self, items: &[T], count: usize) -> Vec<T> {
        let mut left = items.to_vec();
        (0..count.min(items.len())).map(|_| left.swap_remove(self.below(left.len()))).collect()
    }

    /// A token, or now and then another way to write it.
    pub fn spell(&self, token: &'static str) -> &'static str {
        let others: &[&str] = match token {
            "-o" => &["--o", "⊸"],
            "->" => &["→"],
            "=>" => &["==>", "⇒"],
            ">>" => &["≫"],
            "*" => &["×"],
            "<=" => &["≤"],
            ">=" => &["≥"],
            "!=" => &["≠"],
            "assets" => &["asset"],
            "fields" => &["field"],
            _ => return token,
        };
        if self.with(Feature::Spellings, 50) { self.pick(others) } else { token }
    }

    /// Mostly nothing, or else a comment on lines of its own.
    pub fn comment(&self) -> &'static str {
        const COMMENTS: [&str; 7] = [
            "// As the parties agreed.\n",
            "/* h -o A */\n",
            "/* Over two\n   lines. */\n",
            "/// Binds the parties.\n",
            "/// Article 3, § 2: «délai».\n/// Write to desk@example.org.\n",
            "/// @notice Ends with */ and a backslash \\\n",
            "/// {{braces}} <b> & \"quotes\"\n",
        ];
        if self.with(Feature::Comments, 25) { self.pick(&COMMENTS) } else { "" }
    }
}
