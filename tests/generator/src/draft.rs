//! A contract as it is being written. Fields are declared as the clauses come to need them, so the heading comes last.

use crate::dice::{Dice, Feature};
use crate::formula::Definition;
use crate::literal::Type;
use crate::names;

/// Whether inference finds a name's type or kind from its uses so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Inference {
    Open,
    Right,
    /// A use suggests another type, whatever the other uses say.
    Misled,
}

/// A field or a parameter.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub inference: Inference,
    pub is_term: bool,
    pub initial: Option<String>,
    pub is_assignable: bool,
    /// The first state on the main path in which it has a value.
    pub set_from: usize,
}

/// An asset or an asset parameter.
#[derive(Clone)]
pub struct Holder {
    pub name: String,
    /// As it is annotated.
    pub kind: String,
    pub inference: Inference,
}

impl Holder {
    pub fn is_nft(&self) -> bool {
        self.kind.starts_with("nft")
    }
}

/// What the statement being written can see.
#[derive(Clone, Default)]
pub struct Scope {
    /// The earliest state on the main path in which it can run.
    pub state: usize,
    /// The state that its clause leads to.
    pub target: usize,
    pub params: Vec<Variable>,
    pub asset_params: Vec<Holder>,
    /// The fields that the statements before it are sure to have written.
    pub written: Vec<String>,
    /// Whether its clause is a step of the main path, where a lasting failure would bar the way to all that follows.
    pub is_main: bool,
    pub in_event: bool,
    /// Whether `now` cannot be read.
    pub is_timeless: bool,
    pub nesting: usize,
    /// How many definitions are being written, one within another.
    pub definitions_open: usize,
}

pub struct Draft {
    pub dice: Dice,
    pub parties: Vec<String>,
    /// In the order of the main path, which passes through all of them.
    pub states: Vec<String>,
    pub assets: Vec<Holder>,
    /// An asset that only stakes enter and leave, so that its balance stays known.
    pub pot: Option<Holder>,
    pub fields: Vec<Variable>,
    pub definitions: Vec<Definition>,
    pub scope: Scope,
    pub events: usize,
    pub globals: Vec<String>,
    /// Every name that a parameter has had.
    pub locals: Vec<String>,
}

impl Draft {
    pub fn new(seed: u64) -> Self {
        let dice = Dice::new(seed);
        let (mut globals, mut states) = (Vec::new(), Vec::new());
        let count = if dice.chance(4) { dice.pick(&[8, 9, 10, 17]) } else { dice.pick(&[1, 2, 2, 2, 2, 3, 3, 4]) };
        let parties = (0..count).map(|_| names::take(&dice, "A B Buyer Seller Lender Judge", &mut globals)).collect();
        for _ in 0..dice.pick(&[1, 2, 2, 2, 3, 3, 3, 4]) {
            names::take(&dice, "Open Active Waiting Due Trial Settled", &mut states);
        }

        let mut kinds = Vec::new();
        if dice.has(Feature::Tokens) {
            for _ in 0..dice.pick(&[1, 1, 1, 2]) {
                let decimals = if dice.chance(75) { dice.pick(&[0, 6, 18]) } else { dice.between(1, 17) };
                kinds.push(format!("erc20({}, {decimals})", names::take(&dice, "USDC Coin Gold", &mut globals)));
            }
        }
        if dice.with(Feature::Nfts, 75) {
            kinds.push(format!("nft({})", names::take(&dice, "Deeds Keys", &mut globals)));
        }
        if dice.with(Feature::Nfts, 25) {
            kinds.push("nft".into());
        }
        if dice.chance(if kinds.is_empty() { 94 } else { 40 }) {
            kinds.push("ether".into());
        }
        for _ in 0..dice.pick(&[0, 1, 1, 2]) {
            kinds.extend(dice.pick_any(kinds.clone()));
        }
        let mut holder = |plain: &str, kind: String| {
            let inference = if kind == "ether" { Inference::Right } else { Inference::Open };
            Holder { name: names::take(&dice, plain, &mut globals), kind, inference }
        };
        let assets: Vec<Holder> = kinds.into_iter().map(|kind| holder("wallet escrow vault box", kind)).collect();
        let pot = dice.has(Feature::Stakes).then(|| {
            let like = dice.pick_any(assets.iter().filter(|asset| !asset.is_nft()));
            holder("pot", like.map_or("ether".into(), |asset| asset.kind.clone()))
        });

        let (fields, definitions, scope, locals) = Default::default();
        let mut draft =
            Self { dice, parties, states, assets, pot, fields, definitions, scope, events: 0, globals, locals };
        if draft.dice.chance(4) {
            for _ in 0..draft.dice.between(11, 15) {
                draft.term(Type::random(&draft.dice), draft.dice.chance(30));
            }
        }
        draft
    }

    pub fn party(&self) -> String {
        self.dice.pick(&self.parties)
    }

    /// How a clause of the state `from` names the state that it leads to.
    pub fn target(&self, from: usize, to: usize) -> String {
        if from == to && self.dice.with(Feature::Stay, 75) { "stay".into() } else { format!("@{}", self.states[to]) }
    }

    /// Declares a field that starts unset.
    pub fn field(&mut self, ty: Type) -> &mut Variable {
        let is_taken = |name: &str| self.globals.iter().chain(&self.locals).any(|each| each == name);
        let name = names::fresh(&self.dice, ty.plain_names(), is_taken);
        self.globals.push(name.clone());
        self.fields.push_mut(Variable { set_from: usize::MAX, ..Variable::new(name, ty) })
    }

    pub fn term(&mut self, ty: Type, is_assignable: bool) -> String {
        let initial = self.dice.chance(25).then(|| ty.ordinary(&self.dice));
        let field = self.field(ty);
        (field.is_term, field.initial, field.is_assignable, field.set_from) = (true, initial, is_assignable, 0);
        field.name.clone()
    }

    pub fn initialized(&mut self, ty: Type, value: String, is_assignable: bool) -> String {
        let field = self.field(ty);
        (field.initial, field.is_assignable, field.set_from) = (Some(value), is_assignable, 0);
        field.name.clone()
    }

    /// A term or a constant, with an ordinary value that never changes.
    pub fn fixed(&mut self, ty: Type) -> String {
        if self.dice.chance(75) { self.term(ty, false) } else { self.initialized(ty, ty.ordinary(&self.dice), false) }
    }

    /// Records what a use of `text` tells inference, if it is the name of a variable.
    pub fn infer(&mut self, text: &str, inference: Inference) {
        for variable in self.scope.params.iter_mut().chain(&mut self.fields).filter(|each| each.name == text) {
            variable.inference = variable.inference.max(inference);
        }
    }

    pub fn declaration(&self, name: &str, annotation: &str, inference: Inference) -> String {
        let is_annotated = inference != Inference::Right || self.dice.with(Feature::Annotations, 90);
        if is_annotated { format!("{name}: {annotation}") } else { name.to_owned() }
    }

    pub fn finish(&self, seed: u64, clauses: &[String]) -> String {
        let dice = &self.dice;
        let assets = self.assets.iter().chain(&self.pot);
        let assets = assets.map(|asset| self.declaration(&asset.name, &asset.kind, asset.inference));
        let fields = self.fields.iter().map(|field| {
            let initial = field.initial.as_ref().map(|value| format!(" = {value}")).unwrap_or_default();
            self.declaration(&field.name, field.ty.keyword(), field.inference) + &initial
        });
        let mut parts = Vec::new();
        for (keyword, list) in [("assets", assets.collect::<Vec<_>>()), ("fields", fields.collect())] {
            let documented = |each: &String| match dice.comment() {
                "" => format!(" {each}"),
                comment => format!("\n{}", indented(&format!("{comment}{each}"))),
            };
            if !list.is_empty() {
                let list: Vec<String> = list.iter().map(documented).collect();
                parts.push(format!("{}{}", dice.spell(keyword), list.join(",")));
            }
        }
        if dice.with(Feature::Spellings, 25) {
            parts.push(format!("init {}", self.states[0]));
        }
        parts.push(self.agreement());
        let definitions =
            self.definitions.iter().map(|each| format!("{}define {} = {}", dice.comment(), each.name, each.value));
        let mut members = [definitions.collect(), clauses.to_vec()];
        members.rotate_left(usize::from(dice.chance(15)));
        parts.extend(members.concat());
        let stem = names::awkward(dice).unwrap_or("Random");
        format!("{}stipula {stem}_{seed} {}\n", dice.comment(), braced(&parts))
    }

    fn agreement(&self) -> String {
        let dice = &self.dice;
        let terms: Vec<&str> = self.fields.iter().filter(|field| field.is_term).map(|field| &*field.name).collect();
        let line = |terms: &[&str]| {
            let parties = dice.sample(&self.parties, dice.between(1, 4));
            format!("{} : {}", parties.join(", "), terms.join(", "))
        };
        let lines: Vec<String> = terms.chunks(dice.between(2, 6)).map(line).collect();
        let is_older = !terms.is_empty() && dice.with(Feature::Spellings, 40);
        let older = if is_older { format!("({})", terms.join(", ")) } else { String::new() };
        let (parties, arrow) = (self.parties.join(", "), dice.spell("=>"));
        let condition = dice.has(Feature::Condition).then(|| self.terms_condition()).flatten();
        let body = braced(&lines) + &condition.map(|text| format!(" ({text})")).unwrap_or_default();
        format!("{}agreement ({parties}){older} {body} {arrow} @{}", dice.comment(), self.states[0])
    }
}

impl Variable {
    pub fn new(name: String, ty: Type) -> Self {
        let inference = if ty == Type::String { Inference::Right } else { Inference::Open };
        Self { name, ty, inference, is_term: false, initial: None, is_assignable: true, set_from: 0 }
    }
}

fn indented(text: &str) -> String {
    text.lines()
        .map(|line| if line.is_empty() { String::new() } else { format!("    {line}") })
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn braced(lines: &[String]) -> String {
    if lines.is_empty() { "{}".into() } else { format!("{{\n{}\n}}", indented(&lines.join("\n"))) }
}
