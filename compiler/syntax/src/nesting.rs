//! The limit on nesting. It is checked on the tokens, so no later stage meets a tree too deep to walk.

use crate::Diagnostic;
use crate::token::{Kind, Token};

pub const MAX_NESTING: usize = 256;

pub fn check(tokens: &[Token]) -> Result<(), Box<Diagnostic>> {
    // The braces, parentheses and unary operators that are open.
    let mut open: Vec<Kind> = Vec::new();
    let mut previous = Kind::End;
    for token in tokens {
        match token.kind {
            kind if kind.starts_item() => open.clear(),
            Kind::OpenBrace | Kind::OpenParen | Kind::Not => open.push(token.kind),
            Kind::Minus if !previous.ends_value() => open.push(token.kind),
            Kind::CloseBrace => while open.pop().is_some_and(|kind| kind != Kind::OpenBrace) {},
            Kind::CloseParen => drop(open.pop_if(|kind| *kind == Kind::OpenParen)),
            _ => {}
        }
        if token.kind.ends_value() {
            while open.pop_if(|kind| matches!(kind, Kind::Minus | Kind::Not)).is_some() {}
        }
        // A function's own block or precondition is not nested in anything.
        if open.len() > MAX_NESTING + 1 {
            let error = Diagnostic::error("limit", token.span, "this is nested deeper than the limit of 256 levels");
            return Err(error.help("split it into steps, and keep each step's result in a field").into());
        }
        previous = token.kind;
    }
    Ok(())
}
