//! The expressions for what a contract declares, wherever they are mentioned.

use stipulac_runtime::{Helper, Hook};
use stipulac_sema::{Callers, EventId, FieldId, Kind, PartyId, States, TokenId};

use crate::plan::{Form, Place, Plan, Timer, Variable};
use crate::tree::{Expr, Operator, Own, Statement, Ty};

/// The runtime's members for one kind of queue.
pub struct Queues {
    pub ty: Helper,
    pub schedule: Helper,
    pub first_due: Helper,
    pub dequeue: Helper,
}

pub fn roles(callers: &Callers) -> Expr {
    let any = Expr::symbol(Own::AnyParty, Ty::WORD);
    match callers {
        Callers::Any => any,
        Callers::Only(parties) => Expr::joined(Operator::BitOr, parties.iter().copied().map(Expr::role)).unwrap_or(any),
    }
}

/// The condition that the state is, or is not, one of `states`; `None` if any will do.
pub fn state_test(states: &States, is: bool) -> Option<Expr> {
    let test = |state, is: bool| {
        let operator = if is { Operator::Equal } else { Operator::NotEqual };
        Expr::current_state().binary(operator, Expr::state(state))
    };
    match states {
        States::Any => None,
        States::AllBut(state) => Some(test(*state, !is)),
        States::Only(states) => {
            Expr::joined(if is { Operator::Or } else { Operator::And }, states.iter().map(|&state| test(state, is)))
        }
    }
}

impl Expr {
    pub fn role(party: PartyId) -> Self {
        Expr::symbol(Own::Role(party), Ty::WORD)
    }

    pub fn never() -> Self {
        Expr::symbol(Helper::Never, Ty::WORD)
    }

    pub fn since() -> Self {
        Expr::symbol(Hook::Since, Ty::Uint(40))
    }

    pub fn current_state() -> Self {
        Expr::symbol(Own::State, Ty::Named(Own::States.into()))
    }
}

impl Plan<'_> {
    pub fn stored(&self, variable: Variable) -> Expr {
        let ty = match variable {
            Variable::Asset(asset) if matches!(self.contract[asset].kind, Kind::Nft(_)) => Ty::WORD,
            Variable::Asset(_) => Ty::Int(128),
            Variable::Field(field) => Ty::narrow(self.contract[field].ty),
            Variable::Held(_) | Variable::IsSet(_) => Ty::Bool,
            Variable::Timer(event) if matches!(self.timers[event.0], Timer::Flag(_)) => Ty::Bool,
            Variable::Timer(_) | Variable::Unserved(_) => Ty::Uint(40),
            Variable::Queue(_) => Ty::Named(self.queues().ty.into()),
        };
        Expr::symbol(Own::Stored(variable), ty)
    }

    pub fn field(&self, field: FieldId) -> Expr {
        let ty = Ty::wide(self.contract[field].ty);
        match self.places[field.0] {
            Place::Constant => Expr::symbol(Own::Fixed(field), ty),
            Place::Immutable => self.agreed(Own::Fixed(field), ty),
            Place::Stored { .. } | Place::Unused => self.stored(Variable::Field(field)),
        }
    }

    /// The account that makes a call.
    pub fn caller(&self) -> Expr {
        match self.form {
            Form::Alone => Expr::sender(),
            Form::Clone => Expr::call(Hook::Caller, [], Ty::Address),
        }
    }

    pub fn token(&self, token: TokenId) -> Expr {
        self.agreed(Own::Token(token), Ty::Address)
    }

    /// A clone reads what was agreed from its code, through a function of that name.
    fn agreed(&self, own: Own, ty: Ty) -> Expr {
        match self.form {
            Form::Alone => Expr::symbol(own, ty),
            Form::Clone => Expr::call(own, [], ty),
        }
    }

    /// A standing deadline's time, unless it has served that.
    pub fn unserved(&self, event: EventId, time: Expr) -> Expr {
        Expr::call(Helper::Unserved, [time, self.stored(Variable::Unserved(event))], Ty::WORD)
    }

    /// For each step that takes effect, if there can be offers.
    pub fn lapse_offers(&self) -> Option<Statement> {
        self.has_offers.then(|| Statement::call(Helper::LapseOffers, []))
    }

    pub fn queues(&self) -> Queues {
        use Helper::*;
        let [ty, schedule, first_due, dequeue] = match self.queues_are_sorted {
            true => [SortedQueuesQueue, SortedQueuesSchedule, SortedQueuesFirstDue, SortedQueuesDequeue],
            false => [QueuesQueue, QueuesSchedule, QueuesFirstDue, QueuesDequeue],
        };
        Queues { ty, schedule, first_due, dequeue }
    }

    /// A call of one of the runtime's functions for an event with a queue.
    pub fn on_queue(&self, function: Helper, event: EventId, time: Expr) -> Expr {
        Expr::call(function, [self.stored(Variable::Queue(event)), self.stored(Variable::Timer(event)), time], Ty::WORD)
    }
}
