//! Writes each of a contract's own members, when the linker finds that it is needed.

mod bookkeeping;
mod creation;
mod deadlines;
mod factory;
mod formulas;
mod operations;
mod transfers;
mod variables;
mod views;

use stipulac_runtime::{Helper, Hook};
use stipulac_sema::Name;

use crate::interface::{Interface, OperationAbi, signature};
use crate::names::Names;
use crate::plan::{Form, Plan, Timer};
use crate::text;
use crate::tree::{Expr, Function, Member, Mutability, Own, Parameter, Statement, Storage, Symbol, Ty};
pub use deadlines::Blocks;
pub use factory::Factory;
pub use formulas::definitions;

/// What every member is made from.
pub struct Author<'a> {
    pub plan: &'a Plan<'a>,
    pub names: &'a Names,
    pub source: &'a str,
    pub blocks: Blocks,
    pub definitions: Vec<Function>,
}

impl Author<'_> {
    /// What can be called from outside, but for what the runtime brings with a payout or a grant.
    pub fn roots(&self) -> Vec<Symbol> {
        let plan = self.plan;
        let mut roots: Vec<Symbol> = plan.contract.operation_ids().map(|id| Own::Operation(id).into()).collect();
        roots.extend([Own::Terms, Own::Status].map(Symbol::from));
        // Revision 1 had this in the ABI even where a later clause takes every call that a precondition turns away.
        let has_preconditions = plan.contract.clauses.iter().any(|clause| clause.precondition.is_some());
        roots.extend(has_preconditions.then_some(Symbol::from(Helper::PreconditionFalse)));
        let transfers = plan.contract.transferable_roles().next().map(|_| [Own::TransferRole, Own::AcceptRole]);
        roots.extend(transfers.into_iter().flatten().map(Symbol::from));
        roots.extend(plan.timers.contains(&Timer::Queue).then_some(Symbol::from(Own::DeadlineFrom)));
        roots.extend(match plan.timers.is_empty() {
            true => [Helper::UntimedTick, Helper::UntimedNextDeadline].map(Symbol::from),
            false => [Helper::TimedTick, Helper::TimedNextDeadline].map(Symbol::from),
        });
        match plan.form {
            Form::Alone => roots.push(Own::Constructor.into()),
            Form::Clone => {
                roots.extend([Symbol::from(Helper::Factory), Own::TermsStruct.into()]);
                roots.extend(self.initialization().map(|_| Symbol::from(Own::Initialize)));
            }
        }
        roots
    }

    pub fn define(&self, own: Own) -> Member {
        match own {
            Own::States => self.states(),
            Own::Role(party) => self.role(party),
            Own::AnyParty => self.any_party(),
            Own::Account(_) => self.account(),
            Own::Token(token) => self.token(token),
            Own::Fixed(field) => self.fixed_field(field),
            Own::State => self.state(),
            Own::Stored(variable) => self.stored(variable),
            Own::Constructor => Member::Function(self.constructor()),
            Own::Initialize => Member::Function(self.initializer()),
            Own::CheckTerms => Member::Function(self.check_terms()),
            Own::Definition(id) => Member::Function(self.definitions[id.0].clone()),
            Own::Due(event) => Member::Function(self.due(event)),
            Own::Review(event) => Member::Function(self.review(event)),
            Own::Start => Member::Function(self.start()),
            Own::Operation(operation) => Member::Function(self.operation(operation)),
            Own::Clause(clause) => Member::Function(self.clause(clause)),
            Own::Event(event) => Member::Function(self.event(event)),
            Own::TransferRole => Member::Function(self.transfer_role()),
            Own::AcceptRole => Member::Function(self.accept_role()),
            Own::Terms => Member::Function(self.terms()),
            Own::Status => Member::Function(self.status()),
            Own::DeadlineFrom => Member::Function(self.deadline_from()),
            Own::TermsStruct => self.terms_struct(),
            Own::StatusStruct => self.status_struct(),
            Own::ArgumentsStruct(operation) => self.arguments_struct(operation),
            Own::CompiledFrom => creation::compiled_from(),
            Own::StateEntered => bookkeeping::state_entered(),
            Own::Called(operation) => self.called(operation),
            Own::Require => Member::Function(self.require()),
            Own::Enter => Member::Function(self.enter()),
            Own::TakeFrom(asset) => Member::Function(self.take_from(asset)),
            Own::Empty(asset) => Member::Function(self.empty(asset)),
            Own::AddTo(asset) => Member::Function(self.add_to(asset)),
            Own::Pay(token) => Member::Function(self.pay(token)),
            Own::AssetNumber(asset) => constant("How grants know this asset.", asset.0),
            Own::SameSecondBatch => constant(
                "The most events that fire straight after a call. More stay due, since at their worst they could need\n\
                 more gas than the call has left, and so block it.",
                self.plan.allowances.same_second_batch,
            ),
            Own::Refuse(failure) => Member::Function(bookkeeping::refuse(failure)),
            Own::Hook(hook) => self.hook(hook),
        }
    }

    fn hook(&self, hook: Hook) -> Member {
        let allowances = self.plan.allowances;
        match hook {
            Hook::Account => Member::Function(self.account_of()),
            Hook::Caller => Member::Function(bookkeeping::caller()),
            Hook::Await => Member::Function(self.await_roles()),
            Hook::Awaited | Hook::Stands | Hook::Since | Hook::QueuesUsed | Hook::OfferRound => {
                self.runtime_variable(hook)
            }
            Hook::BeginStep => Member::Function(self.begin_step()),
            Hook::EndStep => Member::Function(self.end_step()),
            Hook::NextEvent => Member::Function(self.next_event()),
            Hook::Fire => Member::Function(self.fire()),
            Hook::EtherStipend => constant("The gas that a recipient of ether gets.", allowances.ether_stipend),
            Hook::TokenStipend => {
                constant("The gas that a token contract gets for a payout.", allowances.token_stipend)
            }
        }
    }

    pub fn interface(&self) -> Interface {
        let contract = self.plan.contract;
        let operations = contract.operation_ids().map(|id| OperationAbi {
            signature: signature(self.names.of(Own::Operation(id)), &contract[id]),
            event: self.names.of(Own::Called(id)).into(),
        });
        Interface {
            operations: operations.collect(),
            status: self.status_items().iter().map(|item| item.meaning).collect(),
        }
    }

    /// A parameter of the compiler's own, whose name gives way to the source's.
    fn parameter(&self, ty: Ty, wanted: &str) -> Parameter {
        Parameter::new(ty, self.names.local(wanted))
    }
}

fn constant(doc: &str, value: impl ToString) -> Member {
    let digits = value.to_string();
    let groups: Vec<&str> = digits.as_bytes().rchunks(3).rev().flat_map(str::from_utf8).collect();
    let value = Expr::number(if digits.len() > 4 { groups.join("_") } else { digits.clone() });
    Member::Variable { doc: dev(doc), ty: Ty::WORD, storage: Storage::Constant, value: Some(value) }
}

fn dev(text: &str) -> Vec<String> {
    text::natspec("dev", text)
}

fn notice(text: &str) -> Vec<String> {
    text::natspec("notice", text)
}

/// The author's documentation of a name, then ours.
fn documented(name: &Name, ours: &str) -> Vec<String> {
    dev(&name.doc.as_deref().into_iter().chain([ours]).collect::<Vec<_>>().join("\n"))
}

/// A private function that only reads.
fn getter(doc: Vec<String>, ty: Ty, value: Expr) -> Function {
    Function {
        doc,
        mutability: Mutability::View,
        results: vec![Parameter::new(ty, "")],
        body: vec![Statement::returning(value)],
        ..Function::default()
    }
}
