//! The words and signs of a source. A token's text is found through its span.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Token {
    pub fn text(self, source: &str) -> &str {
        &source[self.span.range()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    State,
    Number,
    /// A unit of time, straight after a number.
    Unit,
    /// `0x` and its digits.
    Hex,
    /// A `%` straight after a number.
    Percent,
    String,
    Now,
    True,
    False,
    Send,
    Move,
    Then,
    Schedule,
    Plus,
    Minus,
    Star,
    Slash,
    Caret,
    Not,
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Assign,
    Comma,
    Colon,
    Semicolon,
    Underscore,
    Tilde,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    /// Text that is no token. No rule of the grammar takes it, so it is reported with the syntax errors.
    Invalid,
    /// Follows the last token, and is empty.
    End,

    // The rest depend on their neighbours, and come from `context`.
    Stipula,
    Assets,
    Fields,
    Init,
    Agreement,
    After,
    Define,
    Transferable,
    Stay,
    /// The `&` between the callers of a joint function. Anywhere else it is invalid.
    Joint,
    /// Of a statement. The function `if(c, a, b)` is a name.
    If,
    Else,
    /// The parenthesis that opens a function's parameters.
    OpenParams,
    /// The brace that ends the contract.
    CloseContract,
    /// An empty token before each function, where the parser can resume after an error.
    Function,
}

impl Kind {
    /// Whether a top-level part of the contract starts here.
    pub fn starts_item(self) -> bool {
        matches!(self, Kind::Assets | Kind::Fields | Kind::Init | Kind::Agreement | Kind::Function)
            || matches!(self, Kind::After | Kind::Define | Kind::Transferable)
    }

    pub fn is_word(self) -> bool {
        matches!(self, Kind::Name | Kind::Now | Kind::True | Kind::False)
    }

    pub fn ends_value(self) -> bool {
        self.is_word()
            || matches!(self, Kind::Number | Kind::Unit | Kind::Hex | Kind::Percent | Kind::String | Kind::CloseParen)
    }
}
