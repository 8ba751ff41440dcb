//! The canonical style. The tree says what each token is for, and the tokens themselves are printed, in their order,
//! so no parenthesis or comment can go astray.

mod cursor;
mod layout;

use std::collections::HashSet;

use self::cursor::Cursor;
use self::layout::Gap;
use crate::ast::*;
use crate::lexer::{Dialect, lex};
use crate::token::Kind;
use crate::{Diagnostic, Span, parse};

/// What to add to a source: the mends that only the checker can know of.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Mends<'a> {
    /// To follow the declared fields.
    pub fields: Vec<&'a str>,
    /// To follow the agreement's parties.
    pub parties: Vec<&'a str>,
    /// The ends of the numbers that count minutes.
    pub minutes: HashSet<u32>,
}

/// Fails with the errors of a source that does not parse.
pub fn format<'a>(text: &'a str, mends: &'a Mends) -> Result<String, Vec<Diagnostic>> {
    let mut parsed = parse(text);
    parsed.diagnostics.retain(Diagnostic::is_error);
    if !parsed.diagnostics.is_empty() {
        parsed.diagnostics.sort_by_key(|error| error.primary.span.start);
        return Err(parsed.diagnostics);
    }
    let lexed = lex(text, Dialect::Contract).map_err(|limit| vec![*limit])?;
    let mut printer = Printer { out: Cursor::new(text, lexed), mends };
    printer.file(&parsed.file);
    printer.out.finish().render().ok_or_else(|| {
        vec![Diagnostic::error("limit", Span::default(), "formatted, this file would pass the limit of 16 MiB")]
    })
}

fn unit_word(unit: Unit, digits: &str) -> &'static str {
    let plural = match unit {
        Unit::Second => "seconds",
        Unit::Minute => "minutes",
        Unit::Hour => "hours",
        Unit::Day => "days",
        Unit::Week => "weeks",
        Unit::Month => "months",
        Unit::Year => "years",
    };
    if digits == "1" { &plural[..plural.len() - 1] } else { plural }
}

struct Printer<'a> {
    out: Cursor<'a>,
    mends: &'a Mends<'a>,
}

impl<'a> Printer<'a> {
    fn file(&mut self, file: &File) {
        self.out.token().space().token().space().token();
        self.out.depth += 1;
        self.out.gap(Gap::Line);
        let mut new_fields = &self.mends.fields[..];
        for (at, item) in file.items.iter().enumerate() {
            let mut is_first = at == 0;
            if !new_fields.is_empty() && matches!(item.kind, ItemKind::Init(_) | ItemKind::Agreement(_)) {
                let group = self.out.begin_group();
                self.out.gap(Gap::Line).append("fields");
                self.section(group, &[], std::mem::take(&mut new_fields));
                is_first = false;
            }
            match item.kind {
                _ if is_first => self.out.gap(Gap::Line),
                ItemKind::Definition(_) if matches!(file.items[at - 1].kind, ItemKind::Definition(_)) => {
                    self.out.apart(Gap::Line)
                }
                ItemKind::Transferable(_) if matches!(file.items[at - 1].kind, ItemKind::Transferable(_)) => {
                    self.out.apart(Gap::Line)
                }
                ItemKind::Transferable(_)
                | ItemKind::Agreement(_)
                | ItemKind::Function(_)
                | ItemKind::Standing(_)
                | ItemKind::Definition(_) => self.out.apart(Gap::Paragraph),
                _ => self.out.apart(Gap::Line),
            };
            match &item.kind {
                ItemKind::Assets(list) => {
                    let group = self.out.begin_group();
                    self.out.token_as("assets");
                    self.section(group, list, &[]);
                }
                ItemKind::Fields(list) => {
                    let group = self.out.begin_group();
                    self.out.token_as("fields");
                    self.section(group, list, std::mem::take(&mut new_fields));
                }
                ItemKind::Init(_) => _ = self.out.token().space().token(),
                ItemKind::Agreement(agreement) => self.agreement(agreement),
                ItemKind::Function(function) => self.function(function),
                ItemKind::Standing(standing) => self.standing(standing),
                ItemKind::Definition(definition) => {
                    self.out.token().space().token().space().token().space();
                    self.expr(&definition.value);
                }
                ItemKind::Transferable(names) => {
                    self.out.token().space();
                    self.names(names.len(), 1);
                }
                ItemKind::Error => {}
            }
        }
        self.out.depth -= 1;
        self.out.apart(Gap::Line).token();
    }

    /// The list after `assets` or `fields`, which ends the keyword's group.
    fn section(&mut self, group: usize, list: &[Declaration], added: &[&'a str]) {
        self.out.depth += 1;
        self.out.within(group).gap(Gap::Soft);
        self.list(group, list, Self::declaration);
        for (at, name) in added.iter().enumerate() {
            if at + list.len() > 0 {
                self.out.append_comma();
            }
            self.out.within(group).gap(Gap::Soft).append(name);
        }
        self.out.depth -= 1;
        self.out.end_group(group);
    }

    fn list<T>(&mut self, group: usize, items: &[T], print: fn(&mut Self, &T)) {
        for (at, item) in items.iter().enumerate() {
            if at > 0 {
                self.out.comma().within(group).apart(Gap::Soft);
            }
            print(self, item);
        }
    }

    /// Brackets whose content moves to lines of its own if it does not fit.
    fn brackets(&mut self, content: impl FnOnce(&mut Self, usize)) {
        let group = self.out.begin_group();
        self.out.token();
        if !self.out.is_at(Kind::CloseParen) && !self.out.is_at(Kind::CloseBracket) {
            self.out.depth += 1;
            self.out.within(group).gap(Gap::SoftTouch);
            content(self, group);
            self.out.depth -= 1;
            self.out.within(group).gap(Gap::SoftTouch);
        }
        self.out.token();
        self.out.end_group(group);
    }

    fn declaration(&mut self, declaration: &Declaration) {
        self.out.token();
        if let Some(annotation) = &declaration.annotation {
            self.out.token().space().token();
            if annotation.token.is_some() {
                self.out.token().token();
                if annotation.decimals.is_some() {
                    self.out.comma().space().token();
                }
                self.out.token();
            }
        }
        if let Some(initial) = &declaration.initial {
            self.out.space().token().space();
            self.expr(initial);
        }
    }

    /// `hang` is how much deeper any further lines stand.
    fn names(&mut self, count: usize, hang: usize) {
        self.out.token();
        self.out.depth += hang;
        for _ in 1..count {
            self.out.comma().gap(Gap::Fill).token();
        }
        self.out.depth -= hang;
    }

    fn recipients(&mut self, recipients: &Recipients) {
        match recipients {
            Recipients::Everyone(_) => _ = self.out.token_as("_"),
            Recipients::Named(names) => self.names(names.len(), 1),
        }
    }

    fn spare_comma(&mut self) {
        if self.out.is_at(Kind::Comma) && !self.out.skip() {
            self.out.token();
        }
    }

    fn agreement(&mut self, agreement: &Agreement) {
        self.out.token().space();
        self.brackets(|this, _| {
            this.names(agreement.parties.len(), 0);
            for name in &this.mends.parties {
                this.out.append_comma().gap(Gap::Fill).append(name);
            }
        });
        if let Some(listed) = &agreement.listed_fields {
            self.brackets(|this, _| this.names(listed.len(), 0));
        }
        self.out.space().token().gap(if agreement.lines.is_empty() { Gap::Touch } else { Gap::Line });
        self.out.depth += 1;
        for line in &agreement.lines {
            self.names(line.parties.len(), 1);
            self.spare_comma();
            self.out.token().space();
            self.names(line.fields.len(), 1);
            self.out.apart(Gap::Line);
        }
        self.out.depth -= 1;
        self.out.token();
        self.condition(agreement.condition.as_ref());
        self.target();
    }

    fn condition(&mut self, condition: Option<&Expr>) {
        if let Some(condition) = condition {
            self.out.space();
            self.enclosed(condition);
        }
    }

    fn standing(&mut self, standing: &Standing) {
        self.out.token().space();
        self.expr(&standing.time);
        self.out.space().token();
        for _ in &standing.states {
            self.out.gap(Gap::Fill).token();
            self.spare_comma();
        }
        self.condition(standing.condition.as_ref());
        self.block(&standing.body, Gap::Line);
        self.target();
    }

    fn target(&mut self) {
        if self.out.space().is_at(Kind::Then) { self.out.token() } else { self.out.insert("=>") }.space().token();
    }

    fn function(&mut self, Function { heading, body, .. }: &Function) {
        match &heading.states {
            States::Any => {}
            States::AllBut(_) => _ = self.out.token().token().space(),
            States::Only(states) => {
                for _ in states {
                    self.out.token();
                    self.spare_comma();
                    self.out.gap(Gap::Fill);
                }
            }
        }
        if heading.is_joint {
            self.out.token();
            heading.callers.names().iter().skip(1).for_each(|_| _ = self.out.space().token().gap(Gap::Fill).token());
        } else {
            self.recipients(&heading.callers);
        }
        self.out.token().space().token();
        // The parameters' parentheses are always written, so a precondition is never taken for them.
        let is_condition = |condition: &Expr| self.out.opens(condition.span);
        if self.out.is_at(Kind::OpenParen) && !heading.precondition.as_ref().is_some_and(is_condition) {
            self.brackets(|this, group| this.list(group, &heading.params, Self::declaration));
        } else {
            self.out.insert("(").insert(")");
        }
        if self.out.is_at(Kind::OpenBracket) && !(heading.assets.is_empty() && self.out.skip_pair()) {
            self.brackets(|this, group| this.list(group, &heading.assets, Self::declaration));
        }
        self.condition(heading.precondition.as_ref());
        self.block(body, Gap::Line);
        self.target();
    }

    /// `edge` is the gap inside each brace.
    fn block(&mut self, block: &Block, edge: Gap) {
        let group = self.out.begin_group();
        self.out.space().token();
        self.out.depth += 1;
        let mut is_empty = true;
        let mut statements = block.statements.iter();
        while !self.out.is_at(Kind::CloseBrace) {
            let is_filler = self.out.is_at(Kind::Semicolon) || self.out.is_at(Kind::Underscore);
            if is_filler && self.out.skip() {
                continue;
            }
            if std::mem::take(&mut is_empty) {
                self.out.within(group).gap(if is_filler { Gap::Line } else { edge });
            } else {
                self.out.apart(Gap::Line);
            }
            match if is_filler { None } else { statements.next() } {
                Some(statement) => self.statement(statement),
                None => _ = self.out.token(),
            }
        }
        self.out.depth -= 1;
        if !is_empty {
            self.out.within(group).apart(edge);
        }
        self.out.token();
        self.out.end_group(group);
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Send { value, targets, .. } => {
                self.expr(value);
                self.out.space().token().space();
                self.recipients(targets);
            }
            StatementKind::Move { amount, from, .. } => {
                self.expr(amount);
                self.out.space().token().space();
                self.names(1 + usize::from(from.is_some()), 1);
            }
            StatementKind::If { arms, otherwise } => {
                for (at, (condition, block)) in arms.iter().enumerate() {
                    if at > 0 {
                        self.out.space().token().space();
                    }
                    self.out.token().space();
                    self.enclosed(condition);
                    self.block(block, Gap::Line);
                }
                if let Some(block) = otherwise {
                    self.out.space().token();
                    self.block(block, Gap::Line);
                }
            }
            StatementKind::Event(event) => {
                self.expr(&event.time);
                self.out.space().token().space().token();
                let has_if = event.body.statements.iter().any(|each| matches!(each.kind, StatementKind::If { .. }));
                self.block(&event.body, if has_if { Gap::Line } else { Gap::Soft });
                self.target();
            }
            StatementKind::Error => {}
        }
    }

    fn enclosed(&mut self, expr: &Expr) {
        self.brackets(|this, _| this.hanging(expr, 0));
    }

    fn expr(&mut self, expr: &Expr) {
        self.hanging(expr, 1);
    }

    fn hanging(&mut self, expr: &Expr, hang: usize) {
        match &expr.kind {
            ExprKind::Literal(Literal::Number { negative, digits, unit }) => {
                if *negative {
                    self.out.token();
                }
                let counts_minutes = self.mends.minutes.contains(&self.out.peek().span.end);
                self.out.token();
                if let Some(unit) = *unit {
                    self.out.space().token_as(unit_word(unit, digits));
                } else if counts_minutes {
                    self.out.space().insert(unit_word(Unit::Minute, digits));
                }
            }
            ExprKind::Literal(Literal::Percent { negative, .. }) => {
                (0..2 + usize::from(*negative)).for_each(|_| _ = self.out.token());
            }
            ExprKind::Literal(_) | ExprKind::Now | ExprKind::Name(_) => _ = self.out.token(),
            ExprKind::Call(_, arguments) => {
                self.out.token();
                self.brackets(|this, group| this.list(group, arguments, Self::expr));
            }
            ExprKind::Group(inner) => self.enclosed(inner),
            ExprKind::Not(operand) | ExprKind::Negate(operand) => {
                // Without the space, the negative of `o` would be a move.
                if self.out.token().is_at_text("o") && matches!(expr.kind, ExprKind::Negate(_)) {
                    self.out.space();
                }
                self.expr(operand);
            }
            ExprKind::Chain(first, links) => self.chain(first, links.iter().map(|(_, operand)| operand), hang),
            ExprKind::Compare(_, left, right) => self.chain(left, [&**right].into_iter(), hang),
            ExprKind::All(operands) | ExprKind::Any(operands) => self.chain(&operands[0], operands[1..].iter(), hang),
            ExprKind::Error => {}
        }
    }

    fn chain<'e>(&mut self, first: &Expr, rest: impl Iterator<Item = &'e Expr<'e>>, hang: usize) {
        let group = self.out.begin_group();
        self.expr(first);
        self.out.depth += hang;
        for operand in rest {
            self.out.within(group).gap(Gap::Soft).operator().space();
            self.expr(operand);
        }
        self.out.depth -= hang;
        self.out.end_group(group);
    }
}
