//! Lowers standing deadlines.

use stipulac_syntax::{Diagnostic, Span, ast};

use super::definition::first_read;
use super::{Lowering, optional, without_repeats};
use crate::scope::Scope;
use crate::{Event, Expr, ExprKind, Standing, Trigger, Type};

impl<'a> Lowering<'a> {
    pub(super) fn standing(&mut self, span: Span, written: &ast::Standing<'a>) -> Option<()> {
        self.scope = Scope::global(self.scope.declarations);
        let time = self.timeless(&written.time, Type::Time);
        let states = without_repeats(written.states.iter().map(|&state| self.state(state)).collect());
        let condition = optional(written.condition.as_ref().map(|condition| self.timeless(condition, Type::Bool)));
        self.event = Some(written.opening);
        let body = self.block(&written.body);
        self.event = None;
        let target = self.next_state(written.target, &states);
        let trigger = Trigger::Standing(Standing { time: time?, condition: condition? });
        self.events.push(Event { span, doc: self.parsed.doc(span), trigger, states, body: body?, target });
        Some(())
    }

    fn timeless(&mut self, expr: &ast::Expr<'a>, ty: Type) -> Option<Expr> {
        let lowered = self.expect(expr, ty, None)?;
        let Some((span, _)) = first_read(&lowered, &|part| part.kind == ExprKind::Now) else { return Some(lowered) };
        self.fail(
            Diagnostic::error("misplaced-read", span, "a standing deadline's time and condition cannot read `now`")
                .label("this reads it")
                .note("they follow the fields, and would otherwise change with every second")
                .help(
                    "store the moment in a function, with `now -> since`, and count from that: `after since + 1 day`",
                ),
        )
    }
}
