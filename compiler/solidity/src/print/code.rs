//! Expressions and statements as lines, broken as `forge fmt` would break them.

use crate::names::Names;
use crate::tree::{Expr, ExprKind, Operator, Parameter, Spill, Statement, Ty};

pub const WIDTH: usize = 120;
const STEP: &str = "    ";

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub names: &'a Names,
    pub spill: Option<&'a Spill>,
    /// How many levels the lines will be indented by.
    pub depth: usize,
}

pub fn indent(lines: impl IntoIterator<Item = String>) -> Vec<String> {
    lines.into_iter().map(|line| if line.is_empty() { line } else { format!("{STEP}{line}") }).collect()
}

/// Its spelling, and how tightly it binds.
fn describe(operator: Operator) -> (&'static str, u8) {
    match operator {
        Operator::Or => ("||", 1),
        Operator::And => ("&&", 2),
        Operator::Equal => ("==", 3),
        Operator::NotEqual => ("!=", 3),
        Operator::Less => ("<", 3),
        Operator::LessOrEqual => ("<=", 3),
        Operator::Greater => (">", 3),
        Operator::GreaterOrEqual => (">=", 3),
        Operator::BitOr => ("|", 4),
        Operator::BitAnd => ("&", 5),
        Operator::Add => ("+", 6),
        Operator::Divide => ("/", 7),
    }
}

/// Whether an operand needs brackets, or reads better with them, as `&&` inside `||` does.
fn is_bracketed(operand: &Expr, outer: Operator, is_left: bool) -> bool {
    match operand.kind {
        ExprKind::Conditional(_) => true,
        ExprKind::Binary(inner, _) if inner == outer => !is_left || describe(outer).1 == 3,
        ExprKind::Binary(inner, _) => inner == Operator::And || describe(inner).1 <= describe(outer).1,
        _ => false,
    }
}

impl Printer<'_> {
    pub fn deeper(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    pub fn fits(self, line: &str) -> bool {
        STEP.len() * self.depth + line.chars().count() <= WIDTH
    }

    pub fn ty(self, ty: Ty) -> String {
        if let Ty::Named(symbol) = ty { self.names.of(symbol).into() } else { ty.elementary_name() }
    }

    /// `location` is for a type that needs one.
    pub fn parameter(self, Parameter { ty, name }: &Parameter, location: &str) -> String {
        let is_located = matches!(ty, Ty::String | Ty::Bytes | Ty::Named(_)) && *ty != Expr::current_state().ty;
        let words: [&str; 3] = [&self.ty(*ty), if is_located { location } else { "" }, name];
        words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }

    fn local(self, name: &str) -> String {
        self.spill.map_or_else(|| name.into(), |spill| format!("{}.{name}", spill.variable))
    }

    fn list(self, items: &[Expr]) -> String {
        items.iter().map(|item| self.expression(item)).collect::<Vec<_>>().join(", ")
    }

    fn bracketed(self, expr: &Expr, is_bracketed: bool) -> String {
        if is_bracketed { format!("({})", self.expression(expr)) } else { self.expression(expr) }
    }

    /// The three parts of a conditional.
    fn parts(self, parts: &[Expr; 3]) -> [String; 3] {
        parts.each_ref().map(|part| self.bracketed(part, matches!(part.kind, ExprKind::Conditional(_))))
    }

    /// What stands before the bracket of a call, a cast or a tuple.
    fn callee(self, expr: &Expr) -> Option<String> {
        match &expr.kind {
            ExprKind::Call(symbol, _) => Some(self.names.of(*symbol).into()),
            ExprKind::Library(name, _) => Some((*name).into()),
            ExprKind::Cast(_) => Some(self.ty(expr.ty)),
            ExprKind::Tuple(_) => Some(String::new()),
            _ => None,
        }
    }

    pub fn expression(self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Literal(text) | ExprKind::Parameter(text) => text.clone(),
            ExprKind::Global(text) => (*text).into(),
            ExprKind::State(state) => format!("State.{}", self.names.states[state.0]),
            ExprKind::Symbol(symbol) => self.names.of(*symbol).into(),
            ExprKind::Local(name) => self.local(name),
            ExprKind::Call(..) | ExprKind::Library(..) | ExprKind::Cast(_) | ExprKind::Tuple(_) => {
                format!("{}({})", self.callee(expr).unwrap_or_default(), self.list(expr.operands()))
            }
            ExprKind::Member(inner, name) => format!("{}.{name}", self.expression(inner)),
            ExprKind::Index(parts) => format!("{}[{}]", self.expression(&parts[0]), self.expression(&parts[1])),
            ExprKind::Not(inner) => {
                format!(
                    "!{}",
                    self.bracketed(inner, matches!(inner.kind, ExprKind::Binary(..) | ExprKind::Conditional(_)))
                )
            }
            ExprKind::Binary(operator, operands) => {
                let [left, right] = [(&operands[0], true), (&operands[1], false)]
                    .map(|(operand, is_left)| self.bracketed(operand, is_bracketed(operand, *operator, is_left)));
                format!("{left} {} {right}", describe(*operator).0)
            }
            ExprKind::Conditional(parts) => {
                let [test, then, otherwise] = self.parts(parts);
                format!("{test} ? {then} : {otherwise}")
            }
        }
    }

    /// An expression between two pieces of text, on as many lines as it takes.
    fn wrapped(self, start: &str, expr: &Expr, end: &str) -> Vec<String> {
        let line = format!("{start}{}{end}", self.expression(expr));
        if self.fits(&line) {
            return vec![line];
        }
        match (self.callee(expr), &expr.kind) {
            (Some(callee), _) if !expr.operands().is_empty() => {
                self.call(&format!("{start}{callee}"), expr.operands(), end)
            }
            (_, ExprKind::Binary(operator @ (Operator::And | Operator::Or), _)) => {
                self.chain(start, expr, *operator, end)
            }
            (_, ExprKind::Conditional(parts)) => {
                let [test, then, otherwise] = self.parts(parts);
                vec![format!("{start}{test}"), format!("{STEP}? {then}"), format!("{STEP}: {otherwise}{end}")]
            }
            _ => vec![line],
        }
    }

    /// The arguments on one line of their own, or else each on one.
    fn call(self, start: &str, arguments: &[Expr], end: &str) -> Vec<String> {
        let together = self.list(arguments);
        let inner = if self.deeper().fits(&together) {
            vec![together]
        } else {
            let comma = |index: usize| if index + 1 == arguments.len() { "" } else { "," };
            arguments
                .iter()
                .enumerate()
                .flat_map(|(index, each)| self.deeper().wrapped("", each, comma(index)))
                .collect()
        };
        [vec![format!("{start}(")], indent(inner), vec![format!("){end}")]].concat()
    }

    /// As many operands on each line as fit.
    fn chain(self, start: &str, mut expr: &Expr, operator: Operator, end: &str) -> Vec<String> {
        let mut operands = Vec::new();
        while let ExprKind::Binary(inner, parts) = &expr.kind
            && *inner == operator
        {
            operands.push(format!(
                "{} {}",
                describe(operator).0,
                self.bracketed(&parts[1], is_bracketed(&parts[1], operator, false))
            ));
            expr = &parts[0];
        }
        let mut lines = vec![format!("{start}{}", self.bracketed(expr, is_bracketed(expr, operator, true)))];
        for (index, operand) in operands.iter().enumerate().rev() {
            let operand = format!("{operand}{}", if index == 0 { end } else { "" });
            match lines.last_mut().filter(|line| self.fits(&format!("{line} {operand}"))) {
                Some(line) => *line = format!("{line} {operand}"),
                None => lines.push(format!("{STEP}{operand}")),
            }
        }
        lines
    }

    pub fn assignment(self, place: &str, value: &Expr) -> Vec<String> {
        self.ending(&format!("{place} ="), value)
    }

    /// A statement that ends in a value, which moves to a line of its own if it is then whole.
    fn ending(self, start: &str, value: &Expr) -> Vec<String> {
        let alone = format!("{};", self.expression(value));
        if !self.fits(&format!("{start} {alone}")) && self.deeper().fits(&alone) {
            return vec![start.into(), format!("{STEP}{alone}")];
        }
        self.wrapped(&format!("{start} "), value, ";")
    }

    pub fn block(self, block: &[Statement]) -> Vec<String> {
        block.iter().flat_map(|statement| self.statement(statement)).collect()
    }

    fn nested(self, block: &[Statement]) -> Vec<String> {
        indent(self.deeper().block(block))
    }

    /// The opening of one arm of an `if`.
    fn condition(self, start: &str, condition: &Expr) -> Vec<String> {
        let line = format!("{start} ({}) {{", self.expression(condition));
        if self.fits(&line) {
            return vec![line];
        }
        [vec![format!("{start} (")], indent(self.deeper().wrapped("", condition, "")), vec![") {".into()]].concat()
    }

    fn statement(self, statement: &Statement) -> Vec<String> {
        match statement {
            Statement::Declare(_, name, value) if self.spill.is_some() => self.assignment(&self.local(name), value),
            Statement::Declare(ty, name, value) => {
                self.assignment(&self.parameter(&Parameter::new(*ty, name), "memory"), value)
            }
            Statement::Assign(place, value) => self.assignment(&self.expression(place), value),
            Statement::Do(expr) => self.wrapped("", expr, ";"),
            Statement::Emit(log, arguments) => {
                self.wrapped("emit ", &Expr::call(*log, arguments.clone(), Ty::Other), ";")
            }
            Statement::Revert(error) => vec![format!("revert {}();", self.names.of(*error))],
            Statement::Return(None) => vec!["return;".into()],
            Statement::Return(Some(value)) => self.ending("return", value),
            Statement::Guard(condition, inner) => match &self.statement(inner)[..] {
                [action]
                    if let line = format!("if ({}) {action}", self.expression(condition))
                        && self.fits(&line) =>
                {
                    vec![line]
                }
                _ => self.arms(&[(condition.clone(), vec![(**inner).clone()])], &[]),
            },
            Statement::If { arms, otherwise } => self.arms(arms, otherwise),
            Statement::Comment(text) => vec![format!("// {text}")],
            Statement::Assembly(lines) => {
                [vec![r#"assembly ("memory-safe") {"#.into()], indent(lines.clone()), vec!["}".into()]].concat()
            }
            Statement::Blank => vec![String::new()],
        }
    }

    fn arms(self, arms: &[(Expr, Vec<Statement>)], otherwise: &[Statement]) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, (condition, block)) in arms.iter().enumerate() {
            lines.extend(self.condition(if index == 0 { "if" } else { "} else if" }, condition));
            lines.extend(self.nested(block));
        }
        if !otherwise.is_empty() {
            lines.push("} else {".into());
            lines.extend(self.nested(otherwise));
        }
        lines.push("}".into());
        lines
    }
}
