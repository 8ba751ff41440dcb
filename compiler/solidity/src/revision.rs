//! The revisions of the emitted code. A deal file names its own, since verifying a deal means emitting the very same code.

use std::fmt;

use stipulac_revision_1 as first;
use stipulac_sema::{Contract, Edition, ExprKind, Operator};
use stipulac_syntax::{Diagnostic, Span};

use crate::{Emitted, Form, Interface, OperationAbi, StatusItem};

/// A release that changes the bytecode of any contract takes the next number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Revision {
    /// It has an emitter of its own, which is frozen.
    One = 1,
    Two = 2,
}

impl Revision {
    pub const ALL: [Revision; 2] = [Revision::One, Revision::Two];
    pub const LATEST: Revision = Revision::Two;

    pub fn from_number(number: u32) -> Option<Self> {
        Self::ALL.into_iter().find(|revision| revision.number() == number)
    }

    pub fn number(self) -> u32 {
        self as u32
    }

    /// The rules by which its code reads a source.
    pub fn edition(self) -> Edition {
        if self == Revision::One { Edition::First } else { Edition::Latest }
    }

    /// The `settings` that solc is given, as JSON.
    pub fn solc_settings(self) -> &'static str {
        match self {
            Revision::One => first::SOLC_SETTINGS,
            Revision::Two => include_str!("../solc-settings.json"),
        }
    }

    /// Whether a contract's own creation code has the hash of its source. If not, the hash follows the arguments.
    pub fn embeds_source_hash(self) -> bool {
        self > Revision::One
    }

    /// Whether a factory has `createAndCall`.
    pub fn creates_with_a_call(self) -> bool {
        self > Revision::One
    }

    /// Whether a withdrawal first fires the events that are due.
    pub fn withdrawals_fire_events(self) -> bool {
        self == Revision::One
    }

    /// `source` is the text that `contract` was checked from, which the output quotes.
    pub fn emit(self, contract: &Contract, source: &str, form: Form) -> Result<Emitted, Box<Diagnostic>> {
        match self {
            Revision::One => emit_first(contract, source, form),
            Revision::Two => crate::emit_planned(contract, source, form, self),
        }
    }
}

impl fmt::Display for Revision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

fn emit_first(contract: &Contract, source: &str, form: Form) -> Result<Emitted, Box<Diagnostic>> {
    if let Some(span) = later_form(contract) {
        let error = Diagnostic::error("revision", span, "revision 1 of the emitted code is older than this form");
        return Err(error.help("build it with the latest revision").into());
    }
    let form = match form {
        Form::Alone => first::Form::Alone,
        Form::Clone => first::Form::Clone,
    };
    let first::Emitted { name, factory, solidity, interface } = first::emit(contract, source, form)?;
    let operation = |first::OperationAbi { signature, event }| OperationAbi { signature, event };
    let interface = Interface {
        operations: interface.operations.into_iter().map(operation).collect(),
        status: interface.status.into_iter().map(status_item).collect(),
    };
    let size_is_in_doubt = first::is_in_doubt(&solidity);
    Ok(Emitted { name, factory, solidity, interface, revision: Revision::One, size_is_in_doubt })
}

/// Where a contract has something that the first revision's emitter does not know.
fn later_form(contract: &Contract) -> Option<Span> {
    let mut found: Vec<Span> = contract.definitions.iter().map(|definition| definition.span).collect();
    found.extend(contract.agreement.condition.iter().map(|condition| condition.span));
    found.extend(contract.standing_deadlines().map(|(id, _)| contract[id].span));
    found.extend(contract.clauses.iter().filter(|clause| clause.target.is_none()).map(|clause| clause.span));
    found.extend(contract.parties.iter().flat_map(|party| &party.transferable).map(|name| name.span));
    found.extend(contract.joint_operations().map(|id| contract[contract[id].clauses[0]].span));
    contract.each_expression(&mut |part| match &part.kind {
        ExprKind::Call(..) => found.push(part.span),
        ExprKind::Chain(_, links) if links.iter().any(|link| link.operator == Operator::Share) => found.push(part.span),
        _ => {}
    });
    found.into_iter().min()
}

fn status_item(item: first::StatusItem) -> StatusItem {
    match item {
        first::StatusItem::State => StatusItem::State,
        first::StatusItem::Awaited => StatusItem::Awaited,
        first::StatusItem::Declined => StatusItem::Declined,
        first::StatusItem::Asset(asset) => StatusItem::Asset(asset),
        first::StatusItem::Held(asset) => StatusItem::Held(asset),
        first::StatusItem::Field(field) => StatusItem::Field(field),
        first::StatusItem::IsSet(field) => StatusItem::IsSet(field),
        first::StatusItem::Deadline(event) => StatusItem::Deadline(event),
    }
}
