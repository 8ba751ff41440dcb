//! Settles the tokens of a contract that depend on their neighbours. Keywords are keywords only where a name could
//! not stand, and the start of each function is marked, so that a mistake in one never spills into the next.

use crate::nesting::MAX_NESTING;
use crate::token::{Kind, Token};
use crate::{Diagnostic, Span};

pub fn settle(text: &str, tokens: &[Token], diagnostics: &mut Vec<Diagnostic>) -> Vec<Token> {
    let out = Vec::with_capacity(tokens.len() + tokens.len() / 16);
    let mut context = Context { text, out, braces: 0, lists: 0, past_declarations: false, item: Kind::Stipula };
    for (at, &token) in tokens.iter().enumerate() {
        let ahead = &tokens[at + 1..];
        if context.behind(1) == Kind::CloseBrace && token.text(text) == "stipula" && names_contract(ahead) {
            diagnostics.push(
                Diagnostic::error("syntax", token.span, "a file can hold only one contract")
                    .help("move this one to a file of its own"),
            );
            let end = context.out.last().map_or(0, |last| last.span.end);
            context.out.push(Token { kind: Kind::End, span: Span { start: end, end } });
            break;
        }
        context.push(token, ahead);
    }
    if let [.., last, _end] = &mut context.out[..]
        && last.kind == Kind::CloseBrace
    {
        last.kind = Kind::CloseContract;
    }
    context.out
}

fn kind_at(tokens: &[Token], at: usize) -> Kind {
    tokens.get(at).map_or(Kind::End, |token| token.kind)
}

fn names_contract(ahead: &[Token]) -> bool {
    kind_at(ahead, 0).is_word() && kind_at(ahead, 1) == Kind::OpenBrace
}

/// Whether a parenthesis that has just been opened holds a comma of its own.
fn has_arguments(inside: &[Token]) -> bool {
    let mut depth = 0;
    for token in inside {
        match token.kind {
            Kind::Comma if depth == 0 => return true,
            Kind::OpenParen if depth < MAX_NESTING => depth += 1,
            Kind::CloseParen if depth > 0 => depth -= 1,
            Kind::OpenParen | Kind::CloseParen | Kind::OpenBrace | Kind::CloseBrace | Kind::Send | Kind::Move => break,
            _ => {}
        }
    }
    false
}

/// Whether the rest of a function's callers follows, up to its colon.
fn ends_callers(text: &str, ahead: &[Token]) -> bool {
    let is_part = |token: &&Token| matches!(token.kind, Kind::Name | Kind::Comma) || token.text(text) == "&";
    kind_at(ahead, ahead.iter().take(2 * MAX_NESTING).take_while(is_part).count()) == Kind::Colon
}

fn section(word: &str) -> Option<Kind> {
    match word {
        "assets" | "asset" => Some(Kind::Assets),
        "fields" | "field" => Some(Kind::Fields),
        "init" => Some(Kind::Init),
        "agreement" => Some(Kind::Agreement),
        _ => None,
    }
}

struct Context<'a> {
    text: &'a str,
    out: Vec<Token>,
    braces: usize,
    /// The parentheses and square brackets that are open since the last brace.
    lists: usize,
    past_declarations: bool,
    /// What started the item at hand.
    item: Kind,
}

impl Context<'_> {
    fn behind(&self, distance: usize) -> Kind {
        self.out.len().checked_sub(distance).map_or(Kind::End, |at| self.out[at].kind)
    }

    fn push(&mut self, mut token: Token, ahead: &[Token]) {
        if self.follows_function(token, ahead) {
            self.mark_function(self.out.len(), token);
        }
        match token.kind {
            kind if kind.is_word() => token.kind = self.word(token, ahead),
            Kind::Invalid if token.text(self.text) == "&" && ends_callers(self.text, ahead) => token.kind = Kind::Joint,
            Kind::OpenBrace => (self.braces, self.lists) = (self.braces + 1, 0),
            Kind::CloseBrace => (self.braces, self.lists) = (self.braces.saturating_sub(1), 0),
            Kind::OpenParen | Kind::OpenBracket => {
                if token.kind == Kind::OpenParen && self.opens_parameters(ahead) {
                    token.kind = Kind::OpenParams;
                }
                self.lists += 1;
            }
            Kind::CloseParen | Kind::CloseBracket => self.lists = self.lists.saturating_sub(1),
            _ => {}
        }
        if token.kind.starts_item() {
            self.item = token.kind;
        }
        if matches!(token.kind, Kind::After | Kind::Define | Kind::Transferable) {
            (self.braces, self.lists) = (1, 0);
        }
        self.past_declarations |= token.kind == Kind::Agreement;
        self.out.push(token);
    }

    fn word(&mut self, token: Token, ahead: &[Token]) -> Kind {
        let (before, next) = (self.behind(1), kind_at(ahead, 0));
        if before == Kind::Stipula {
            return Kind::Name;
        }
        let opens = matches!(next, Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace);
        if before == Kind::Colon && self.lists == 0 && opens {
            self.mark_heading(token);
            return Kind::Name;
        }
        let next_text = ahead.first().map_or("", |next| next.text(self.text));
        let is_outside = self.braces == 1 && self.lists == 0;
        let is_operand = matches!(self.item, Kind::After | Kind::Define | Kind::Transferable) && !self.has_ended_item();
        match token.text(self.text) {
            "stay" if before == Kind::Then => Kind::Stay,
            "define" if is_outside && self.may_start_item() && next.is_word() && kind_at(ahead, 1) == Kind::Assign => {
                Kind::Define
            }
            "transferable" if is_outside && self.may_start_item() && next.is_word() => Kind::Transferable,
            "after" if is_outside && self.has_ended_item() && !self.lists_callers(ahead) => Kind::After,
            "if" if next == Kind::OpenParen && has_arguments(&ahead[1..]) => Kind::Name,
            word if is_operand && section(word).is_some() => Kind::Name,
            "stipula" if self.out.is_empty() => Kind::Stipula,
            "if" if next == Kind::OpenParen && !matches!(before, Kind::Send | Kind::Move | Kind::Comma) => Kind::If,
            "else" if before == Kind::CloseBrace && (next == Kind::OpenBrace || next_text == "if") => Kind::Else,
            word if self.braces <= 1 => match section(word) {
                Some(Kind::Agreement) if next == Kind::OpenParen => Kind::Agreement,
                Some(Kind::Agreement) | None => token.kind,
                Some(keyword) => {
                    // In `assets field fields x`, the second word is an asset's name.
                    let is_listed = (before == Kind::Comma || before.starts_item()) && section(next_text).is_some();
                    if next.is_word() && self.lists == 0 && !is_listed { keyword } else { token.kind }
                }
            },
            _ => token.kind,
        }
    }

    fn is_after_target(&self) -> bool {
        self.behind(1) == Kind::Stay || (self.behind(2), self.behind(1)) == (Kind::Then, Kind::State)
    }

    /// Whether the agreement, or an item after it, can be complete.
    fn has_ended_item(&self) -> bool {
        self.is_after_target() || (self.has_open_end() && self.behind(1).ends_value())
    }

    /// Whether the item at hand ends with a value or a name, and not with a target.
    fn has_open_end(&self) -> bool {
        matches!(self.item, Kind::Define | Kind::Transferable)
    }

    /// Whether what follows a name makes it a caller.
    fn lists_callers(&self, ahead: &[Token]) -> bool {
        ahead.first().is_some_and(|next| matches!(next.text(self.text), ":" | "," | "&"))
    }

    /// Also too early, where the error can say so.
    fn may_start_item(&self) -> bool {
        self.is_after_target() || self.behind(1).ends_value() || self.behind(1) == Kind::OpenBrace
    }

    /// A first parenthesis after a function's name holds its parameters if it holds only names and their types.
    fn opens_parameters(&self, ahead: &[Token]) -> bool {
        let is_part = |token: &&Token| matches!(token.kind, Kind::Name | Kind::Comma | Kind::Colon);
        if !self.past_declarations || self.lists > 0 || (self.behind(2), self.behind(1)) != (Kind::Colon, Kind::Name) {
            return false;
        }
        let after = kind_at(ahead, ahead.iter().take_while(is_part).count());
        matches!(after, Kind::CloseParen | Kind::OpenBracket | Kind::OpenBrace | Kind::End)
    }

    /// Finds a function by what comes before it, in case its own heading is too damaged to recognise.
    fn follows_function(&self, token: Token, ahead: &[Token]) -> bool {
        self.braces == 1
            && self.is_after_target()
            && (matches!(token.kind, Kind::State | Kind::Tilde)
                || (token.kind == Kind::Name && self.lists_callers(ahead)))
    }

    /// Finds a function by the `: name (` of its heading, in case a brace is missing before it.
    fn mark_heading(&mut self, name: Token) {
        let mut start = self.out.len() - 1;
        let mut has_state = false;
        while let Some(previous) = start.checked_sub(1) {
            match self.out[previous].kind {
                Kind::State if self.is_target(previous) => break,
                Kind::State => has_state = true,
                // The item before can end with a name, and no comma joins that to the callers.
                Kind::Name
                    if self.has_open_end()
                        && !matches!(self.out[start].kind, Kind::Comma | Kind::Colon | Kind::Joint) =>
                {
                    break;
                }
                Kind::Name | Kind::Underscore if !has_state => {}
                Kind::Comma | Kind::Tilde | Kind::Joint => {}
                _ => break,
            }
            start = previous;
        }
        if !has_state && !self.past_declarations {
            return;
        }
        if start > 0 && self.out[start - 1].kind == Kind::Function {
            return;
        }
        self.mark_function(start, self.out.get(start).copied().unwrap_or(name));
    }

    /// Whether the state at this place ends the function before, even if the arrow is missing or wrong.
    fn is_target(&self, at: usize) -> bool {
        at.checked_sub(1).is_some_and(|before| match self.out[before].kind {
            Kind::Then | Kind::Send | Kind::Move | Kind::Schedule | Kind::Greater | Kind::Assign => true,
            Kind::CloseBrace | Kind::Invalid => {
                !self.text[self.out[before].span.end as usize..self.out[at].span.start as usize].contains('\n')
            }
            _ => false,
        })
    }

    fn mark_function(&mut self, at: usize, first: Token) {
        let span = Span { start: first.span.start, end: first.span.start };
        self.out.insert(at, Token { kind: Kind::Function, span });
        (self.braces, self.past_declarations, self.item) = (1, true, Kind::Function);
    }
}
