//! Contracts small enough to search exhaustively.

use crate::dice::Dice;
use crate::draft::braced;

/// A contract of two to four states and one or two ether or NFT assets, named `Tiny_` and the seed.
///
/// Its only term, if any, is the number `t`, meant to be whole. Literals, and so stored values, are booleans and the
/// whole numbers 0 to 3, and delays are 0 to 3 seconds. A precondition pins every deposit of ether, but a cycle may
/// repeat one. Dead ends, frozen funds, guards that never hold and events that never fire are all common.
/// Some square the term, which overflows if that is large.
pub fn tiny(seed: u64) -> String {
    let dice = Dice::featureless(seed);
    let assets = ["a", "b"][..dice.between(1, 2)].iter().map(|&name| (name, dice.chance(25))).collect();
    let (has_term, has_number, has_flag) = (dice.chance(35), dice.chance(50), dice.chance(35));
    Tiny { states: dice.between(2, 4), assets, has_term, has_number, has_flag, has_standing: dice.chance(35), dice }
        .contract(seed)
}

struct Tiny {
    dice: Dice,
    states: usize,
    /// Each name, and whether it holds an NFT.
    assets: Vec<(&'static str, bool)>,
    has_term: bool,
    has_number: bool,
    has_flag: bool,
    /// One standing deadline, at the field `due`.
    has_standing: bool,
}

impl Tiny {
    fn contract(&self, seed: u64) -> String {
        let dice = &self.dice;
        let assets: Vec<String> = self
            .assets
            .iter()
            .map(|&(name, is_nft)| format!("{name}{}", if is_nft { ": nft(Deeds)" } else { "" }))
            .collect();
        let initial = |value: String| if dice.chance(85) { format!(" = {value}") } else { String::new() };
        let fields = [
            self.has_term.then(|| "t: number".to_owned()),
            self.has_number.then(|| format!("n: number{}", initial(dice.below(4).to_string()))),
            self.has_flag.then(|| format!("flag: bool{}", initial(dice.chance(50).to_string()))),
            self.has_standing.then(|| "due: time".to_owned()),
        ];
        let fields: Vec<String> = fields.into_iter().flatten().collect();

        let mut parts = vec![format!("assets {}", assets.join(", "))];
        parts.extend((!fields.is_empty()).then(|| format!("fields {}", fields.join(", "))));
        let terms =
            dice.pick(&["{ A, B : t }", "{ A, B : t }", "{ A, B : t } (t >= 2)", "{ A, B : t } (t == floor(t))"]);
        parts.push(format!("agreement (A, B) {} => @S0", if self.has_term { terms } else { "{}" }));
        // Every state is the target of a clause, though not always of one that can be called.
        let mut edges: Vec<_> = (1..self.states).map(|to| (dice.pick(&[to - 1, to - 1, dice.below(to)]), to)).collect();
        edges.extend((0..dice.below(3)).map(|_| (dice.below(self.states), dice.below(self.states))));
        parts.extend(edges.iter().enumerate().map(|(index, &(from, to))| self.clause(index, from, to)));
        parts.extend(self.has_standing.then(|| self.standing()));
        format!("stipula Tiny_{seed} {}\n", braced(&parts))
    }

    fn standing(&self) -> String {
        let dice = &self.dice;
        let (state, target) =
            (dice.between(1, self.states - 1), dice.pick(&[self.states - 1, dice.below(self.states)]));
        let mut body = self.statements(target, dice.between(1, 2));
        body.extend(dice.chance(40).then(|| "now + 1 second -> due".into()));
        let guard = if dice.chance(35) { format!(" ({})", self.condition()) } else { String::new() };
        let target = if dice.chance(35) { "stay".into() } else { format!("@S{target}") };
        format!("after due >> @S{state}{guard} {} => {target}", braced(&body))
    }

    fn clause(&self, index: usize, from: usize, to: usize) -> String {
        let dice = &self.dice;
        let (mut conditions, mut body, mut params) = (Vec::new(), Vec::new(), "()");
        if dice.chance(if index == 0 { 90 } else { 25 }) {
            let (asset, is_nft) = dice.pick(&self.assets);
            params = "()[h]";
            body.push(format!("h -o {asset}"));
            conditions.push(format!("h == {}", if is_nft { dice.between(1, 3).to_string() } else { self.amount() }));
        }
        if dice.chance(if index == 0 { 10 } else { 35 }) {
            conditions.push(self.condition());
        }
        body.extend(self.statements(to, if index == 0 { dice.below(2) } else { dice.below(3) }));
        if self.has_standing && dice.chance(60) {
            body.push(format!("{} -> due", dice.pick(&["now", "now + 1 second", "now + 2 seconds"])));
        }
        for _ in 0..dice.pick(&[0, 0, 0, 1, 1, 2]) {
            let time = dice.pick(&["now", "now + 1 second", "now + 1 second", "now + 2 seconds", "now + 3 seconds"]);
            let state = if dice.chance(65) { to } else { dice.below(self.states) };
            let target = dice.pick(&[self.states - 1, dice.below(self.states)]);
            body.push(format!("{time} >> @S{state} {} => @S{target}", braced(&self.statements(target, dice.below(3)))));
        }
        let guard = if conditions.is_empty() { String::new() } else { format!(" ({})", conditions.join(" && ")) };
        let callers = if params == "()" && dice.chance(20) { "A & B" } else { dice.pick(&["A", "B", "_"]) };
        format!("@S{from} {callers} : f{index}{params}{guard} {} => @S{to}", braced(&body))
    }

    /// Those that lead to the last state often empty every asset, so that not all contracts freeze funds.
    fn statements(&self, target: usize, count: usize) -> Vec<String> {
        if target == self.states - 1 && self.dice.chance(50) {
            return self.assets.iter().map(|(asset, _)| format!("{asset} -o {}", self.party())).collect();
        }
        let statement = |_| match self.dice.below(12) {
            0 => format!("if ({}) {{ {} }}", self.condition(), self.action()),
            1 => format!("if ({}) {{ {} }} else {{ {} }}", self.condition(), self.action(), self.action()),
            _ => self.action(),
        };
        (0..count).map(statement).collect()
    }

    fn action(&self) -> String {
        let dice = &self.dice;
        let (asset, is_nft) = dice.pick(&self.assets);
        let other = self.assets.iter().find(|&&(name, kind)| name != asset && kind == is_nft);
        let to = other.filter(|_| dice.chance(35)).map_or_else(|| self.party(), |&(name, _)| name);
        match dice.below(8) {
            0 | 1 if self.has_number => format!("{} -> n", dice.below(4)),
            2 | 3 if self.has_flag => format!("{} -> flag", dice.pick(&["true", "false", "!flag"])),
            0 | 6 if self.has_term && dice.chance(50) => "t * t * 2 -> A".into(),
            3 if !is_nft && dice.chance(40) => format!("min({}, {asset}) -o {asset}, {to}", self.amount()),
            3..=5 if !is_nft => format!("{} -o {asset}, {to}", self.amount()),
            _ => format!("{asset} -o {to}"),
        }
    }

    fn party(&self) -> &'static str {
        self.dice.pick(&["A", "B"])
    }

    fn amount(&self) -> String {
        if self.has_term && self.dice.chance(60) { "t".into() } else { self.dice.pick(&["1", "1", "2", "3"]).into() }
    }

    fn condition(&self) -> String {
        let dice = &self.dice;
        let (name, is_nft) = match dice.below(6) {
            0 | 1 if self.has_flag => return dice.pick(&["flag", "!flag"]).into(),
            1..=3 if self.has_number => ("n", false),
            4 if self.has_term => ("t", false),
            5 if dice.chance(20) => return "false".into(),
            _ => dice.pick(&self.assets),
        };
        let operators = ["==", "!=", "<", "<=", ">", ">="];
        format!("{name} {} {}", dice.pick(&operators[..if is_nft { 2 } else { 6 }]), dice.below(4))
    }
}
