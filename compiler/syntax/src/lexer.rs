//! Text to tokens: every spelling of the signs, numbers, strings and comments.

use unicode_ident::{is_xid_continue, is_xid_start};

use crate::ast::Unit;
use crate::token::{Kind, Token};
use crate::{Diagnostic, Span};

pub const MAX_STRING_BYTES: usize = 4096;

/// Where one spelling starts another, the longer comes first.
const SIGNS: &[(&str, Kind)] = &[
    ("{", Kind::OpenBrace),
    ("}", Kind::CloseBrace),
    ("(", Kind::OpenParen),
    (")", Kind::CloseParen),
    ("[", Kind::OpenBracket),
    ("]", Kind::CloseBracket),
    (",", Kind::Comma),
    (":", Kind::Colon),
    (";", Kind::Semicolon),
    ("->", Kind::Send),
    ("→", Kind::Send),
    ("--o", Kind::Move),
    ("-o", Kind::Move),
    ("⊸", Kind::Move),
    ("==>", Kind::Then),
    ("=>", Kind::Then),
    ("⇒", Kind::Then),
    (">>", Kind::Schedule),
    ("≫", Kind::Schedule),
    ("==", Kind::Equal),
    ("!=", Kind::NotEqual),
    ("≠", Kind::NotEqual),
    ("<=", Kind::LessOrEqual),
    ("≤", Kind::LessOrEqual),
    (">=", Kind::GreaterOrEqual),
    ("≥", Kind::GreaterOrEqual),
    ("<", Kind::Less),
    (">", Kind::Greater),
    ("&&", Kind::And),
    ("||", Kind::Or),
    ("+", Kind::Plus),
    ("-", Kind::Minus),
    ("*", Kind::Star),
    ("×", Kind::Star),
    ("/", Kind::Slash),
    ("^", Kind::Caret),
    ("!", Kind::Not),
    ("=", Kind::Assign),
    ("~", Kind::Tilde),
];

#[derive(Default)]
pub struct Lexed {
    /// The last is always `End`.
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Contract,
    /// A comma always separates, a unit stands on its number's line, and `\u{…}` writes any character.
    Scenario,
}

/// Fails only where a limit is passed.
pub fn lex(text: &str, dialect: Dialect) -> Result<Lexed, Box<Diagnostic>> {
    let mut lexer = Lexer { text, dialect, at: 0, out: Lexed::default() };
    lexer.refuse_direction_controls();
    while let Some(first) = lexer.rest().chars().next() {
        let start = lexer.at;
        if let Some(kind) = lexer.token(first)? {
            lexer.out.tokens.push(Token { kind, span: Span::new(start, lexer.at) });
        }
    }
    let end = lexer.out.tokens.last().map_or(0, |last| last.span.end);
    lexer.out.tokens.push(Token { kind: Kind::End, span: Span { start: end, end } });
    Ok(lexer.out)
}

fn is_name_start(c: char) -> bool {
    c == '_' || is_xid_start(c)
}

/// The joiners are left out: they are invisible, so two different names would look the same.
pub fn is_name_part(c: char) -> bool {
    is_xid_continue(c) && !matches!(c, '\u{200C}' | '\u{200D}')
}

fn is_direction_control(c: char) -> bool {
    matches!(c, '\u{061C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The quotes that can end a string which `open` starts.
pub fn closing_quotes(open: char) -> Option<&'static [char]> {
    match open {
        '"' => Some(&['"']),
        '\'' => Some(&['\'']),
        '“' | '”' | '„' => Some(&['”', '“']),
        '‘' | '’' | '‚' => Some(&['’', '‘']),
        _ => None,
    }
}

/// The text of a string token, without its quotes and escapes.
pub fn unquote(token: &str) -> String {
    let mut chars = token.chars();
    chars.next();
    chars.next_back();
    let mut text = String::with_capacity(chars.as_str().len());
    while let Some(c) = chars.next() {
        if let Some((escaped, rest)) = code_point(chars.as_str()).filter(|_| c == '\\') {
            text.push(escaped);
            chars = rest.chars();
            continue;
        }
        text.push(match c {
            '\\' => chars.next().map_or(c, |escaped| if escaped == 'n' { '\n' } else { escaped }),
            _ => c,
        });
    }
    text
}

/// The character that a leading `u{…}` stands for, and what follows it.
fn code_point(text: &str) -> Option<(char, &str)> {
    let text = text.strip_prefix("u{")?;
    let (digits, rest) = text.split_at(text.bytes().take(6).take_while(u8::is_ascii_hexdigit).count());
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest.strip_prefix('}')?))
}

/// A text as a scenario writes it. Characters that a file would lose or a terminal obey are escaped.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '\n' => quoted.push_str("\\n"),
            _ if c.is_control() || is_direction_control(c) || matches!(c, '\u{2028}' | '\u{2029}' | '\u{FEFF}') => {
                quoted.extend(c.escape_unicode());
            }
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

struct Lexer<'a> {
    text: &'a str,
    dialect: Dialect,
    at: usize,
    out: Lexed,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// One report a line is enough: the controls come in pairs.
    fn refuse_direction_controls(&mut self) {
        if self.text.is_ascii() {
            return;
        }
        let mut start = 0;
        for line in self.text.split_inclusive('\n') {
            if let Some((at, c)) = line.char_indices().find(|&(_, c)| is_direction_control(c)) {
                let span = Span::new(start + at, start + at + c.len_utf8());
                let message = format!("this line holds an invisible text-direction control, U+{:04X}", c as u32);
                self.out.diagnostics.push(
                    Diagnostic::error("syntax", span, message)
                        .note("such a character can make a contract show one thing and do another")
                        .help("delete it, or type the line again")
                        .fix(span, ""),
                );
            }
            start += line.len();
        }
    }

    /// Reads a token, or passes over space or a comment.
    fn token(&mut self, first: char) -> Result<Option<Kind>, Box<Diagnostic>> {
        let (start, rest) = (self.at, self.rest());
        let is_space = |c: char| c.is_whitespace() || c == '\u{FEFF}' || is_direction_control(c);
        if is_space(first) {
            self.take_while(is_space);
            return Ok(None);
        }
        if rest.starts_with("//") {
            self.take_while(|c| c != '\n');
        } else if let Some(comment) = rest.strip_prefix("/*") {
            let Some(length) = comment.find("*/") else {
                self.at = self.text.len();
                return Ok(Some(Kind::Invalid));
            };
            self.at += length + 4;
        } else {
            return Ok(Some(match closing_quotes(first) {
                Some(closers) => self.string(first, closers)?,
                None if self.is_at_hex() => {
                    self.take_while(is_name_part);
                    Kind::Hex
                }
                None if first == '%' && self.out.tokens.last().is_some_and(|last| last.kind == Kind::Number) => {
                    self.at += 1;
                    Kind::Percent
                }
                None if first.is_ascii_digit() => self.number(),
                None if is_name_start(first) => self.word(),
                None if first == '@' => self.state(),
                None => self.sign(first),
            }));
        }
        self.out.comments.push(Span::new(start, self.at));
        Ok(None)
    }

    fn is_at_hex(&self) -> bool {
        matches!(self.rest().as_bytes(), [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit())
    }

    fn word(&mut self) -> Kind {
        let start = self.at;
        let word = self.take_while(is_name_part);
        let is_cut_off =
            |last: &Token| self.dialect == Dialect::Scenario && self.text[last.span.end as usize..start].contains('\n');
        let number = self.out.tokens.last().filter(|last| last.kind == Kind::Number && !is_cut_off(last));
        let touches_number = number.is_some_and(|number| number.span.end as usize == start);
        // The short forms are everyday names too, so they are units only where they touch their number.
        if number.is_some() && Unit::from_word(word).is_some() && (touches_number || word.len() > 1) {
            return Kind::Unit;
        }
        match word {
            "_" => Kind::Underscore,
            "now" => Kind::Now,
            "true" => Kind::True,
            "false" => Kind::False,
            _ => Kind::Name,
        }
    }

    fn state(&mut self) -> Kind {
        self.at += 1;
        let name = self.rest().trim_start_matches([' ', '\t', '\u{A0}']);
        if !name.starts_with(is_name_start) {
            return Kind::Invalid;
        }
        self.at = self.text.len() - name.len();
        self.take_while(is_name_part);
        Kind::State
    }

    fn sign(&mut self, first: char) -> Kind {
        let rest = self.rest();
        let found = SIGNS.iter().find(|(sign, _)| {
            rest.strip_prefix(sign).is_some_and(|after| !(sign.ends_with('o') && after.starts_with(is_name_part)))
        });
        self.at += found.map_or(first.len_utf8(), |(sign, _)| sign.len());
        found.map_or(Kind::Invalid, |&(_, kind)| kind)
    }

    fn number(&mut self) -> Kind {
        let start = self.at;
        let whole = self.take_while(|c| c.is_ascii_digit());
        let (mut marks, mut last) = (0, "");
        let signs: &[u8] = if self.dialect == Dialect::Scenario { b"." } else { b".," };
        while matches!(self.rest().as_bytes(), [sign, b'0'..=b'9', ..] if signs.contains(sign)) {
            self.at += 1;
            marks += 1;
            last = self.take_while(|c| c.is_ascii_digit());
        }
        let (span, written) = (Span::new(start, self.at), &self.text[start..self.at]);
        let has_comma = written.contains(',');
        if marks > 1 {
            self.out.diagnostics.push(
                Diagnostic::error("ambiguous-number", span, format!("`{written}` has more than one separator"))
                    .help("leave out the thousands separators, and write decimals after a point: `1234567.5`"),
            );
        } else if has_comma && last.len() == 3 && whole.bytes().any(|digit| digit != b'0') {
            self.out.diagnostics.push(
                Diagnostic::error("ambiguous-number", span, format!("`{written}` can be read in two ways"))
                    .label("this comma could mark thousands or decimals")
                    .help(format!("write `{whole}{last}` or `{whole}.{last}`")),
            );
        } else if has_comma {
            let meant = format!("{whole}.{last}");
            self.out.diagnostics.push(
                Diagnostic::warning("decimal-comma", span, format!("`{written}` is read as `{meant}`"))
                    .help("write decimals after a point")
                    .fix(span, meant),
            );
        }
        Kind::Number
    }

    fn string(&mut self, open: char, closers: &[char]) -> Result<Kind, Box<Diagnostic>> {
        let start = self.at;
        self.at += open.len_utf8();
        loop {
            self.take_while(|c| c != '\n' && c != '\\' && !closers.contains(&c));
            let mut ahead = self.rest().chars();
            match (ahead.next(), ahead.next()) {
                (None | Some('\n'), _) => return Ok(Kind::Invalid),
                (Some('\\'), None | Some('\n')) => self.at += 1,
                (Some('\\'), Some(escaped)) => self.escape(escaped),
                (Some(close), _) => {
                    self.at += close.len_utf8();
                    break;
                }
            }
        }
        let token = &self.text[start..self.at];
        if token.len() > MAX_STRING_BYTES && unquote(token).len() > MAX_STRING_BYTES {
            let span = Span::new(start, self.at);
            let error = Diagnostic::error("limit", span, "this text is longer than the limit of 4,096 bytes");
            return Err(error.help("keep a long document elsewhere, and quote its address or its hash").into());
        }
        Ok(Kind::String)
    }

    fn escape(&mut self, escaped: char) {
        let span = Span::new(self.at, self.at + 1 + escaped.len_utf8());
        let is_code_point = self.dialect == Dialect::Scenario && code_point(&self.rest()[1..]).is_some();
        self.at = span.end as usize;
        if !is_code_point && !matches!(escaped, '"' | '\'' | '\\' | 'n') {
            self.out.diagnostics.push(
                Diagnostic::error("syntax", span, "this backslash has no meaning in a text")
                    .help(r#"write `\\` for a backslash, `\"` or `\'` for a quote, and `\n` for a new line"#),
            );
        }
    }
}
