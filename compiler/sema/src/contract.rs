//! The checked contract: every name resolved, every type and asset kind known.
//! It is all that the later stages see of a source.

use std::ops::Index;
use std::sync::Arc;

use stipulac_syntax::Span;

use crate::{Expr, Statement, Type, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contract {
    pub name: Name,
    /// Those of the agreement in its order, then callers that it leaves out, in source order.
    pub parties: Vec<Party>,
    /// In order of first mention.
    pub tokens: Vec<Token>,
    pub assets: Vec<Asset>,
    /// The declared ones, then those that only the agreement names.
    pub fields: Vec<Field>,
    pub agreement: Agreement,
    /// In order of first mention, so the initial state is the first.
    pub states: Vec<State>,
    /// In order of their first clauses.
    pub operations: Vec<Operation>,
    /// In source order.
    pub clauses: Vec<Clause>,
    /// With the standing deadlines, in source order, which breaks ties between those due at one second.
    pub events: Vec<Event>,
    /// In source order. Each reads only earlier ones.
    pub definitions: Vec<Definition>,
}

/// A name where it is declared, or else first mentioned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
    /// The `///` lines above the declaration, without their slashes, joined by line feeds.
    pub doc: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Party {
    pub name: Name,
    /// Where it is said to be, if it is.
    pub transferable: Option<Name>,
}

/// A token contract, whose address is part of the agreement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub name: Name,
    /// An ERC-20's decimals; `None` for an NFT contract.
    pub decimals: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Ether,
    Erc20(TokenId),
    Nft(TokenId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Asset {
    pub name: Name,
    pub kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: Name,
    pub ty: Type,
    /// For a term, its default.
    pub initial: Option<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Agreement {
    pub span: Span,
    pub doc: Option<String>,
    /// Each `parties : fields` line.
    pub lines: Vec<(Vec<PartyId>, Vec<FieldId>)>,
    /// The fields of those lines, each once, in order of first mention there.
    pub terms: Vec<FieldId>,
    /// It reads only terms and initial values.
    pub condition: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: Name,
    pub span: Span,
    pub value: Arc<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// Without the `@`.
    pub name: Name,
}

/// The clauses that share a name and their numbers of parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operation {
    pub name: String,
    pub params: Vec<Type>,
    pub assets: Vec<Kind>,
    /// In source order; never empty.
    pub clauses: Vec<ClauseId>,
    /// The parties who must all call it, and who are the callers of each clause. None, unless it is joint.
    pub joint: Vec<PartyId>,
}

impl Operation {
    pub fn is_joint(&self) -> bool {
        !self.joint.is_empty()
    }
}

/// One function of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clause {
    /// Carries the clause's documentation.
    pub name: Name,
    /// From its first state to its target, without the documentation.
    pub span: Span,
    pub operation: OperationId,
    pub states: States,
    pub callers: Callers,
    /// This clause's names for the operation's parameters.
    pub params: Vec<Name>,
    pub asset_params: Vec<Name>,
    pub precondition: Option<Expr>,
    pub body: Vec<Statement>,
    /// `None` is `stay`, where the clause is for more than one state.
    pub target: Option<StateId>,
}

impl Clause {
    pub fn can_change_state(&self) -> bool {
        self.target.is_some_and(|target| !matches!(&self.states, States::Only(states) if states[..] == [target]))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum States {
    Any,
    AllBut(StateId),
    /// Not empty, and without repeats.
    Only(Vec<StateId>),
}

impl States {
    pub fn contains(&self, state: StateId) -> bool {
        match self {
            States::Any => true,
            States::AllBut(excluded) => *excluded != state,
            States::Only(states) => states.contains(&state),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Callers {
    /// Any party, which is not any account.
    Any,
    /// Not empty, and without repeats.
    Only(Vec<PartyId>),
}

impl Callers {
    pub fn contains(&self, party: PartyId) -> bool {
        match self {
            Callers::Any => true,
            Callers::Only(parties) => parties.contains(&party),
        }
    }
}

/// What a `time >> @State { … } => @Target` statement schedules, or a standing deadline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    /// The whole statement or item.
    pub span: Span,
    pub doc: Option<String>,
    pub trigger: Trigger,
    /// Those that it waits for, without repeats. One that is scheduled has exactly one.
    pub states: Vec<StateId>,
    /// Mentions no parameter and schedules nothing.
    pub body: Vec<Statement>,
    /// `None` is `stay`, where it waits for more than one state.
    pub target: Option<StateId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// The time stays with this clause's statement.
    Scheduled(ClauseId),
    Standing(Standing),
}

/// Neither part reads `now`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Standing {
    pub time: Expr,
    pub condition: Option<Expr>,
}

impl Standing {
    /// The condition, then the time.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.condition.iter().chain([&self.time])
    }

    /// Whether a block can change when, or whether, it is due.
    pub fn follows(&self, block: &[Statement]) -> bool {
        let mut follows = false;
        Statement::walk(block, &mut |statement| follows |= self.expressions().any(|expr| statement.affects(expr)));
        follows
    }
}

impl Event {
    pub fn waits_for(&self, state: StateId) -> bool {
        self.states.contains(&state)
    }

    /// The clause that schedules it.
    pub fn clause(&self) -> Option<ClauseId> {
        if let Trigger::Scheduled(clause) = self.trigger { Some(clause) } else { None }
    }

    pub fn standing(&self) -> Option<&Standing> {
        if let Trigger::Standing(standing) = &self.trigger { Some(standing) } else { None }
    }
}

macro_rules! ids {
    ($($id:ident, $all:ident: $list:ident[$item:ident];)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        impl Index<$id> for Contract {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$list[id.0]
            }
        }

        impl Contract {
            pub fn $all(&self) -> impl DoubleEndedIterator<Item = $id> + Clone + use<> {
                (0..self.$list.len()).map($id)
            }
        }
    )*};
}

ids! {
    PartyId, party_ids: parties[Party];
    TokenId, token_ids: tokens[Token];
    AssetId, asset_ids: assets[Asset];
    FieldId, field_ids: fields[Field];
    StateId, state_ids: states[State];
    OperationId, operation_ids: operations[Operation];
    ClauseId, clause_ids: clauses[Clause];
    EventId, event_ids: events[Event];
    DefinitionId, definition_ids: definitions[Definition];
}

impl StateId {
    /// The state that the agreement leads to.
    pub const INITIAL: StateId = StateId(0);
}

impl Contract {
    pub fn is_term(&self, field: FieldId) -> bool {
        self.agreement.terms.contains(&field)
    }

    /// The smallest amount of a fungible kind that can move, as a scaled number.
    pub fn smallest_unit(&self, kind: Kind) -> i128 {
        match kind {
            Kind::Erc20(token) => 10_i128.pow(18 - u32::from(self[token].decimals.unwrap_or(18))),
            Kind::Ether | Kind::Nft(_) => 1,
        }
    }

    /// Visits each statement of every clause and event.
    pub fn each_statement<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        let clauses = self.clauses.iter().map(|clause| &clause.body);
        clauses.chain(self.events.iter().map(|event| &event.body)).for_each(|block| Statement::walk(block, visit));
    }

    pub fn joint_operations(&self) -> impl Iterator<Item = OperationId> + Clone {
        self.operation_ids().filter(|&id| self[id].is_joint())
    }

    pub fn transferable_roles(&self) -> impl Iterator<Item = PartyId> + Clone {
        self.party_ids().filter(|&id| self[id].transferable.is_some())
    }

    pub fn standing_deadlines(&self) -> impl Iterator<Item = (EventId, &Standing)> + Clone {
        self.event_ids().filter_map(|id| Some((id, self[id].standing()?)))
    }

    /// Visits each expression, and each one inside it. A definition is visited wherever it is read.
    pub fn each_expression<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        let preconditions = self.clauses.iter().flat_map(|clause| &clause.precondition);
        let standing = self.standing_deadlines().flat_map(|(_, standing)| standing.expressions());
        self.agreement.condition.iter().chain(preconditions).chain(standing).for_each(|expr| expr.walk(visit));
        self.each_statement(&mut |statement| statement.expressions().into_iter().for_each(|each| each.walk(visit)));
    }

    /// The states in which a clause can be called.
    pub fn states_of(&self, clause: &Clause) -> Vec<StateId> {
        match &clause.states {
            States::Only(states) => states.clone(),
            others => self.state_ids().filter(|&state| others.contains(state)).collect(),
        }
    }

    /// The parties who can call a clause.
    pub fn callers_of(&self, clause: &Clause) -> Vec<PartyId> {
        match &clause.callers {
            Callers::Only(parties) => parties.clone(),
            Callers::Any => self.party_ids().collect(),
        }
    }
}
