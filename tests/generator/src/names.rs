//! Names, plain and awkward.

use crate::dice::{Dice, Feature};

/// Words that mean something to Solidity, to the emitted contract or to Stipula, and words that collide once they are
/// made ASCII or capitalized.
const AWKWARD: &str = "address contract function mapping return emit event error revert require this super msg block \
    uint256 int128 bytes string bool ether wei days seconds storage memory constant immutable receive fallback \
    constructor type delete new for try after unchecked assembly keccak256 abi tick owed time _lock _state _since \
    _mul _take _require withdraw agree decline status state State ONE amount value args total holds locals \
    WrongState Unset Sent Paid day month id init uses nft transferable offerOf acceptRole role arguments define stay min round hash number duration offset o_ _x __ x_1 X x é e É größe grosse \
    цена 价格 Ω naïve naive";

pub fn awkward(dice: &Dice) -> Option<&'static str> {
    dice.with(Feature::AwkwardNames, 55).then(|| dice.pick_any(AWKWARD.split(' '))).flatten()
}

/// A name that is not taken: an awkward one, or one of the words of `plain`, numbered if it must be.
pub fn fresh(dice: &Dice, plain: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let stem = awkward(dice).or_else(|| dice.pick_any(plain.split(' '))).unwrap_or(plain);
    let mut name = stem.to_owned();
    let mut number = 1;
    while is_taken(&name) {
        number += 1;
        name = format!("{stem}{number}");
    }
    name
}

/// A fresh name, added to those taken.
pub fn take(dice: &Dice, plain: &str, taken: &mut Vec<String>) -> String {
    let name = fresh(dice, plain, |name| taken.iter().any(|each| each == name));
    taken.push(name.clone());
    name
}
