//! A Solidity expression as text, with what is needed to embed it in another.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Unary,
    Call,
    /// A variable or a literal, which costs nothing to repeat.
    Atom,
}

#[derive(Clone)]
pub struct Code {
    pub text: String,
    pub precedence: Precedence,
    /// How many stack slots lie above the variables while it is computed, at most.
    pub slots: usize,
    /// Whether computing it can revert. The reason is always arithmetic: other checks are statements.
    pub can_revert: bool,
    /// solc computes with literals and constants at compile time, where it ignores or refuses an overflow.
    pub is_literal: bool,
    /// A plainer way to say the opposite than `!(…)`.
    pub opposite: Option<String>,
}

impl Code {
    pub fn atom(text: impl Into<String>) -> Self {
        let text = text.into();
        Self { text, precedence: Precedence::Atom, slots: 0, can_revert: false, is_literal: false, opposite: None }
    }

    pub fn literal(text: impl Into<String>) -> Self {
        Self { is_literal: true, ..Self::atom(text) }
    }

    pub fn call(function: &str, arguments: &[&Code]) -> Self {
        let texts: Vec<&str> = arguments.iter().map(|argument| argument.text.as_str()).collect();
        Self {
            precedence: Precedence::Call,
            slots: arguments.iter().enumerate().map(|(index, each)| each.slots + index + 1).max().unwrap_or(1),
            can_revert: arguments.iter().any(|argument| argument.can_revert),
            ..Self::atom(format!("{function}({})", texts.join(", ")))
        }
    }

    pub fn binary(left: &Code, operator: &str, right: &Code, precedence: Precedence) -> Self {
        let chains = !matches!(precedence, Precedence::Comparison);
        // `&&` inside `||` needs no parentheses, but reads better with them.
        let clear = |code: &Code| code.precedence > precedence && code.precedence != Precedence::And;
        let left_text = left.wrapped(!(clear(left) || (chains && left.precedence == precedence)));
        let short_circuits = precedence <= Precedence::And;
        Self {
            precedence,
            slots: left.slots.max(right.slots) + usize::from(!short_circuits),
            can_revert: left.can_revert || right.can_revert,
            ..Self::atom(format!("{left_text} {operator} {}", right.wrapped(!clear(right))))
        }
    }

    pub fn prefixed(&self, operator: &str) -> Self {
        let text = format!("{operator}{}", self.wrapped(self.precedence <= Precedence::Unary));
        Self { precedence: Precedence::Unary, slots: self.slots + 1, can_revert: self.can_revert, ..Self::atom(text) }
    }

    pub fn converted(&self, ty: &str) -> Self {
        Self { slots: self.slots, ..Self::call(ty, &[self]) }
    }

    pub fn negated(&self) -> Self {
        let negated = match &self.opposite {
            Some(opposite) if self.precedence == Precedence::Comparison => {
                Self { text: opposite.clone(), ..self.clone() }
            }
            _ => self.prefixed("!"),
        };
        Self { opposite: Some(self.text.clone()), ..negated }
    }

    /// The text of the opposite condition, to stand alone.
    pub fn opposite_text(&self) -> String {
        self.opposite.clone().unwrap_or_else(|| self.prefixed("!").text)
    }

    fn wrapped(&self, in_parentheses: bool) -> String {
        if in_parentheses { format!("({})", self.text) } else { self.text.clone() }
    }
}
