//! Reads the tokens of one line of a scenario.

use lalrpop_util::ParseError;

use super::{Act, Call, Expectation, JointName, LineKind, Written, phrase};
use crate::ast::{Expr, Literal, Name, Recipients, Unit};
use crate::lexer::unquote;
use crate::recovery::{self, Recovery};
use crate::token::{Kind, Token};
use crate::{Diagnostic, Span, Spellings, grammar, nesting};

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

const CALL: &str = "a call is written `Party: name(values)[assets]`";
const EXPECT: &str = "after `expect` comes `value -> Party`, `amount -o Party`, `nothing`, a `@State` or a condition";

pub struct Cursor<'a, 't> {
    text: &'a str,
    tokens: &'t [Token],
    at: usize,
    /// How this kind of line is written, for errors that have no better advice.
    form: &'static str,
}

impl<'a, 't> Cursor<'a, 't> {
    pub fn new(text: &'a str, tokens: &'t [Token]) -> Self {
        Cursor { text, tokens, at: 0, form: CALL }
    }

    /// The next word, unless it names a caller.
    pub fn keyword(&self) -> Option<&'a str> {
        (self.peek(0).kind == Kind::Name && self.peek(1).kind != Kind::Colon).then(|| self.peek(0).text(self.text))
    }

    pub fn line(&mut self) -> Result<LineKind<'a>> {
        nesting::check(self.tokens)?;
        let kind = match self.keyword() {
            None | Some("spend" | "retract" | "transfer") => LineKind::Act(self.act()?, None),
            Some("scenario") => {
                self.open("a scenario starts with its name in quotes: `scenario \"returned late\"`");
                LineKind::Scenario(Some(self.string("a name in quotes")?))
            }
            Some("start") => {
                self.open("write the date in quotes: `start \"2030-01-31\"`");
                LineKind::Start(self.literal()?)
            }
            Some("same") => {
                self.open("list the roles that one account holds: `same Lender, Authority`");
                let first = self.name("a party")?;
                self.require(Kind::Comma, "`,` and another party")?;
                LineKind::Same([first].into_iter().chain(self.list(|cursor| cursor.name("a party"))?).collect())
            }
            Some("agree") => {
                self.open("give each term its value: `agree cost = 2, period = 1 hour`");
                LineKind::Agree(if self.peek(0).kind == Kind::End { Vec::new() } else { self.list(Self::term)? })
            }
            Some("refuse") => {
                self.open("give the reason, then the call: `refuse caller Party: name(values)[assets]`");
                if self.keyword().is_none() {
                    return Err(self.unexpected("the reason for the refusal"));
                }
                let reason = self.name("a reason")?;
                LineKind::Act(self.act()?, Some(reason))
            }
            Some("wait") => {
                self.open("write `wait 2 hours`, `wait 1 month` or `wait until \"2030-03-01 12:00\"`");
                if self.word("until") {
                    LineKind::WaitUntil(self.expression()?)
                } else {
                    LineKind::WaitFor(self.expression()?)
                }
            }
            Some("expect") => {
                self.open(EXPECT);
                LineKind::Expect(self.expectation()?)
            }
            Some(_) => return self.name("a step").map(LineKind::Unknown),
        };
        self.require(Kind::End, "the end of the line")?;
        Ok(kind)
    }

    pub fn lone_call(&mut self) -> Result<Call<'a>> {
        self.form = "a call is written `name(values)[assets]`, without its party";
        let call = self.call()?;
        self.require(Kind::End, "the end of the call")?;
        Ok(call)
    }

    pub fn lone_joint_name(&mut self) -> Result<JointName<'a>> {
        self.form = "give the function's name, without arguments";
        let name = self.joint_name()?;
        self.require(Kind::End, "only a name")?;
        Ok(name)
    }

    fn joint_name(&mut self) -> Result<JointName<'a>> {
        let name = self.name("a function's name")?;
        let count = self.take(Kind::Slash).map(|_| self.require(Kind::Number, "the number of its parameters"));
        Ok(JointName { name, count: count.transpose()?.map(|digits| digits.text(self.text)) })
    }

    fn term(&mut self) -> Result<(Name<'a>, Written<'a>)> {
        let name = self.name("a term's name")?;
        self.require(Kind::Assign, "`=`")?;
        Ok((name, self.literal()?))
    }

    fn act(&mut self) -> Result<Act<'a>> {
        if self.keyword() == Some("spend") {
            self.open("write `spend \"use-1\" by Party`");
            let code = self.string("a code in quotes")?;
            self.require_word("by")?;
            return Ok(Act::Spend(self.name("a party")?, code));
        }
        if self.keyword() == Some("retract") {
            self.open("write `retract name by Party`");
            let function = self.joint_name()?;
            self.require_word("by")?;
            return Ok(Act::Retract(self.name("a party")?, function));
        }
        if self.keyword() == Some("transfer") {
            self.open("write `transfer Role` for a fresh account, or `transfer Role to Party`");
            let role = self.name("a role")?;
            return Ok(Act::Transfer(role, self.word("to").then(|| self.name("a party")).transpose()?));
        }
        let party = self.name(if self.at == 0 { "a step or an expectation" } else { "a party" })?;
        self.require(Kind::Colon, "`:`")?;
        self.form = CALL;
        Ok(Act::Call(party, self.call()?))
    }

    fn call(&mut self) -> Result<Call<'a>> {
        let name = self.name("a function's name")?;
        let arguments = self.literals(Kind::OpenParen, Kind::CloseParen, "`,` or `)`")?;
        let assets = self.literals(Kind::OpenBracket, Kind::CloseBracket, "`,` or `]`")?;
        Ok(Call { span: name.span.to(self.previous().span), name, arguments, assets })
    }

    fn literals(&mut self, open: Kind, close: Kind, wanted: &str) -> Result<Vec<Written<'a>>> {
        if self.take(open).is_none() || self.take(close).is_some() {
            return Ok(Vec::new());
        }
        let literals = self.list(Self::literal)?;
        self.require(close, wanted)?;
        Ok(literals)
    }

    fn expectation(&mut self) -> Result<Expectation<'a>> {
        if self.tokens.iter().any(|token| matches!(token.kind, Kind::Send | Kind::Move)) {
            let value = self.literal()?;
            let is_payment = self.take(Kind::Move).is_some();
            if !is_payment {
                self.require(Kind::Send, "`->` or `-o`")?;
            }
            let to = match self.take(Kind::Underscore) {
                Some(everyone) => Recipients::Everyone(everyone.span),
                None => Recipients::Named(self.list(|cursor| cursor.name("a party"))?.into()),
            };
            return Ok(Expectation::Observation { value, is_payment, to });
        }
        if let Some(state) = self.take(Kind::State) {
            return Ok(Expectation::State(Name { text: state.text(self.text)[1..].trim_start(), span: state.span }));
        }
        if self.peek(0).kind == Kind::Name && self.peek(1).text(self.text) == "may" {
            let party = self.name("a party")?;
            self.open("write `expect Party may use \"use-1\"`, or `may not use`");
            let may = !self.word("not");
            self.require_word("use")?;
            return Ok(Expectation::MayUse { party, code: self.string("a code in quotes")?, may });
        }
        if self.peek(1).kind == Kind::End && self.word("nothing") {
            return Ok(Expectation::Nothing);
        }
        self.expression().map(Expectation::Holds)
    }

    /// Takes the rest of the line.
    fn expression(&mut self) -> Result<Expr<'a>> {
        let tokens = phrase::as_names(&self.tokens[self.at..]).into_iter().chain([self.peek(self.tokens.len())]);
        let located = tokens.map(|token| Ok((token.span.start as usize, token, token.span.end as usize)));
        let mut recovery = Recovery::default();
        let parsed = grammar::ExpressionParser::new().parse(self.text, &Spellings::default(), &mut recovery, located);
        self.at = self.tokens.len();
        let (found, wanted) = match (recovery.first_stumble(), parsed) {
            (Some(stumble), _) => stumble,
            (None, Ok(expr)) => return Ok(expr),
            (None, Err(ParseError::UnrecognizedToken { token: (_, found, _), expected })) => {
                let takes = |terminal: &str| expected.iter().any(|quoted| quoted.trim_matches('"') == terminal);
                let otherwise = if takes("end") { "an operator or the end of the line" } else { "`)`" };
                (found, if takes("now") { "a value" } else { otherwise })
            }
            (None, Err(_)) => (self.peek(0), "a value"),
        };
        self.at = self.tokens.partition_point(|token| token.span < found.span);
        Err(self.unexpected(wanted))
    }

    fn literal(&mut self) -> Result<Written<'a>> {
        let first = self.peek(0);
        let negative = self.take(Kind::Minus).is_some();
        let token = self.peek(0);
        let is_iso = token.kind == Kind::Name && phrase::is_iso_duration(token.text(self.text));
        if let Some(count) = phrase::length(&self.tokens[self.at..]).or(is_iso.then_some(1)) {
            self.at += count;
            let span = first.span.to(self.previous().span);
            return Ok(Written { span, literal: Literal::String(self.text[span.range()].into()), is_phrase: true });
        }
        let literal = match token.kind {
            Kind::Number if self.peek(1).kind == Kind::Percent => {
                self.at += 1;
                Literal::Percent { negative, digits: token.text(self.text) }
            }
            Kind::Number => {
                let unit = Unit::from_word(self.peek(1).text(self.text)).filter(|_| self.peek(1).kind == Kind::Unit);
                self.at += usize::from(unit.is_some());
                Literal::Number { negative, digits: token.text(self.text), unit }
            }
            _ if negative => return Err(self.unexpected("a number")),
            Kind::Hex => Literal::Hex(token.text(self.text)),
            Kind::String => Literal::String(unquote(token.text(self.text)).into()),
            Kind::True | Kind::False => Literal::Bool(token.kind == Kind::True),
            Kind::Name | Kind::Now => {
                let help = format!("write the value out; a text stands in quotes: `\"{}\"`", token.text(self.text));
                return Err(self.unexpected("a value").help(help).into());
            }
            _ => return Err(self.unexpected("a value")),
        };
        self.at += 1;
        Ok(Written { span: first.span.to(self.previous().span), literal, is_phrase: false })
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.take(Kind::Comma).is_some() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn name(&mut self, wanted: &str) -> Result<Name<'a>> {
        let token = self.peek(0);
        self.require(if token.kind.is_word() { token.kind } else { Kind::Name }, wanted)?;
        Ok(Name { text: token.text(self.text), span: token.span })
    }

    fn string(&mut self, wanted: &str) -> Result<String> {
        Ok(unquote(self.require(Kind::String, wanted)?.text(self.text)))
    }

    /// Passes the word that decides the line's form.
    fn open(&mut self, form: &'static str) {
        self.at += 1;
        self.form = form;
    }

    fn word(&mut self, word: &str) -> bool {
        self.peek(0).text(self.text) == word && self.take(Kind::Name).is_some()
    }

    fn require_word(&mut self, word: &str) -> Result<()> {
        if self.word(word) { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    fn take(&mut self, kind: Kind) -> Option<Token> {
        let token = Some(self.peek(0)).filter(|token| token.kind == kind)?;
        self.at += 1;
        Some(token)
    }

    fn require(&mut self, kind: Kind, wanted: &str) -> Result<Token> {
        self.take(kind).ok_or_else(|| self.unexpected(wanted))
    }

    /// Past the last token there are only `End`s.
    fn peek(&self, ahead: usize) -> Token {
        let end = self.tokens.last().map_or(0, |last| last.span.end);
        self.tokens.get(self.at + ahead).copied().unwrap_or(Token { kind: Kind::End, span: Span { start: end, end } })
    }

    fn previous(&self) -> Token {
        self.tokens.get(self.at.saturating_sub(1)).copied().unwrap_or(self.peek(0))
    }

    fn unexpected(&self, wanted: &str) -> Box<Diagnostic> {
        let (previous, found) = (self.previous(), self.peek(0));
        let (span, label, what) = match found.kind {
            Kind::Invalid => return recovery::invalid(found.text(self.text), found.span).into(),
            Kind::End => (previous.span, "something is missing after this", "the end of the line".to_owned()),
            Kind::String => (found.span, "", "a text in quotes".to_owned()),
            _ => (found.span, "", format!("`{}`", found.text(self.text))),
        };
        let touches = previous.span.end == found.span.start;
        let help = match (previous.kind, found.kind) {
            (Kind::Number, Kind::Minus | Kind::Slash | Kind::Colon) if touches => {
                "a date stands in quotes: `\"2030-01-31\"`"
            }
            (Kind::Comma, Kind::Number) | (Kind::Number, Kind::Comma) if touches => {
                "in a scenario a comma always separates: write numbers as `1250.75`"
            }
            (_, Kind::Assign) if self.form == EXPECT => "compare with `==`",
            _ => self.form,
        };
        Diagnostic::error("syntax", span, format!("expected {wanted}, but found {what}")).label(label).help(help).into()
    }
}
