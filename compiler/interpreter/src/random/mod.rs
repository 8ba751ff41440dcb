//! Random plays that get somewhere: past preconditions, and onto the seconds around each deadline.

mod arguments;
mod parties;
mod shrink;
mod tally;
mod terms;
mod values;

use fastrand::Rng;
use stipulac_sema::{ClauseId, Contract, MAX_TIME, OperationId, PartyId, StateId};

pub use shrink::shrink;
pub use tally::Tally;

use crate::{Action, Call, Coverage, DEFAULT_START, Effect, Happening, Machine, Play, Reason, Refusal, Setup};
use values::Pool;

/// How many steps that lead nowhere end a play.
const PATIENCE: usize = 3;
/// The most firings of standing deadlines in a step of a random play. Each costs a chain as much as a call.
pub const FIRINGS_PER_STEP: usize = 40;

/// Makes plays for one contract, and steers them toward the clauses that have not run.
pub struct Player<'c> {
    contract: &'c Contract,
    /// The clauses that are for each state, once that has been asked.
    open: Vec<Option<Vec<ClauseId>>>,
    pool: Pool,
    rng: Rng,
    /// The last call of this play that left an offer.
    latest_offer: Option<Call>,
    pub coverage: Coverage,
    pub tally: Tally,
}

impl<'c> Player<'c> {
    pub fn new(contract: &'c Contract, seed: u64) -> Self {
        let (pool, coverage) = (Pool::new(contract), Coverage::new(contract));
        Self {
            contract,
            open: vec![None; contract.states.len()],
            pool,
            rng: Rng::with_seed(seed),
            latest_offer: None,
            coverage,
            tally: Tally::default(),
        }
    }

    /// Keeps to values with which nothing is likely to overflow.
    pub fn without_extremes(mut self) -> Self {
        self.pool.has_extremes = false;
        self
    }

    fn open(&mut self, state: StateId) -> &[ClauseId] {
        let contract = self.contract;
        self.open[state.0]
            .get_or_insert_with(|| contract.clause_ids().filter(|&id| contract[id].states.contains(state)).collect())
    }

    /// Random terms, and now and then roles that share an account.
    pub fn setup(&mut self) -> Setup {
        let start = self.pool.start(&mut self.rng).unwrap_or(DEFAULT_START);
        let mut setup = self.plain_setup(start);
        if self.rng.u8(..5) == 0 {
            for party in 1..setup.accounts.len() {
                setup.accounts[party] = match self.rng.bool() {
                    true => setup.accounts[self.rng.usize(..party)],
                    false => PartyId(party),
                };
            }
        }
        setup
    }

    /// A play of at most `length` actions. It ends sooner where nothing more can happen, and has none if no terms were
    /// found with which the agreement starts.
    pub fn play(&mut self, length: usize) -> Play {
        let setup = self.setup();
        self.play_from(setup, length)
    }

    pub fn play_from(&mut self, setup: Setup, length: usize) -> Play {
        self.play_on(Play { setup, actions: Vec::new() }, length)
    }

    /// Goes on with a play, until it has at most `length` actions.
    pub fn play_on(&mut self, Play { setup, mut actions }: Play, length: usize) -> Play {
        let mut machine = Machine::with_limit(self.contract, &setup, FIRINGS_PER_STEP);
        self.coverage.record(machine.opening().unwrap_or_default());
        self.latest_offer = None;
        actions.iter().for_each(|action| self.coverage.record(&machine.act(action).unwrap_or_default()));
        let mut idle = 0;
        while actions.len() < length && idle < PATIENCE && machine.opening().is_ok() {
            let (mut action, hopeless) = self.action(&machine);
            let is_too_long =
                |outcome: &Result<_, Refusal>| matches!(outcome, Err(Refusal { reason: Reason::Limit, .. }));
            let mut outcome = machine.act(&action);
            if is_too_long(&outcome) {
                action = Action::WaitUntil(machine.next_deadline().unwrap_or(machine.now()));
                outcome = machine.act(&action);
            }
            if is_too_long(&outcome) {
                break;
            }
            self.tally.count(self.contract, &action, &outcome);
            self.coverage.record(outcome.as_deref().unwrap_or_default());
            idle = if hopeless {
                idle + 1
            } else {
                idle * usize::from(outcome.is_err() || !matches!(action, Action::Call(_)))
            };
            if let (Action::Call(call), Ok([Happening { effect: Effect::Offered { .. }, .. }])) =
                (&action, outcome.as_deref())
            {
                self.latest_offer = Some(call.clone());
            }
            actions.push(action);
            let is_open = !self.open(machine.state()).is_empty();
            if !is_open && machine.next_deadline().is_none() {
                // One more step shows that it is over.
                idle = idle.max(PATIENCE - 1) + usize::from(!hopeless && idle == PATIENCE - 1);
            }
        }
        Play { setup, actions }
    }

    /// The next action, and whether it is a last resort.
    fn action(&mut self, machine: &Machine) -> (Action, bool) {
        if let Some(action) = self.dealing(machine) {
            return (action, false);
        }
        let contract = self.contract;
        let open = self.open(machine.state()).to_vec();
        let is_waiting = machine.next_deadline().is_some();
        let waits = if is_waiting {
            30
        } else if machine.pending().next().is_some() {
            12
        } else {
            3
        };
        match self.rng.u8(..100) {
            roll if roll < waits || (is_waiting && open.is_empty()) => (self.wait(machine), false),
            97.. if machine.grants_issued() > 0 => {
                let number = machine.grants_issued().saturating_sub(self.rng.u64(..3)).max(1);
                (Action::Spend { party: self.party(), code: format!("use-{number}") }, false)
            }
            _ if contract.operations.is_empty() => (self.wait(machine), true),
            roll if (40..52).contains(&roll) || open.is_empty() => {
                (Action::Call(self.careless_call(machine, &open)), open.is_empty())
            }
            _ => {
                let fresh: Vec<ClauseId> = open.iter().copied().filter(|id| !self.coverage.clauses[id.0]).collect();
                let mut last = None;
                for attempt in 0..PATIENCE {
                    let among = if attempt == 0 && !fresh.is_empty() { &fresh } else { &open };
                    let clause = among[self.rng.usize(..among.len())];
                    match self.careful_call(machine, clause) {
                        Ok(call) => return (Action::Call(call), false),
                        Err(call) => last = Some(call),
                    }
                }
                match last {
                    Some(call) if !is_waiting => (Action::Call(call), true),
                    _ => (self.wait(machine), false),
                }
            }
        }
    }

    fn wait(&mut self, machine: &Machine) -> Action {
        let now = machine.now();
        let pending: Vec<i64> = machine.pending().map(|(due, ..)| due).collect();
        let deadline = machine.next_deadline().filter(|_| self.rng.u8(..3) > 0).or_else(|| self.rng.choice(pending));
        let time = match (deadline, self.rng.u8(..10)) {
            (Some(due), 0..=1) => due - 1,
            (Some(due), 2..=5) => due,
            (Some(due), 6..=7) => due + 1,
            (Some(due), 8) => self.rng.i64(now..=due.max(now)),
            (deadline, _) => deadline.unwrap_or(now) + self.pool.pause(&mut self.rng),
        };
        Action::WaitUntil(time.max(now + 1).min(MAX_TIME))
    }

    fn party(&mut self) -> PartyId {
        PartyId(self.rng.usize(..self.contract.parties.len()))
    }

    /// A call that may well be refused: by anyone, in any state, or just off what a precondition wants.
    fn careless_call(&mut self, machine: &Machine, open: &[ClauseId]) -> Call {
        let Some(&clause) = self.rng.choice(open).filter(|_| self.rng.u8(..4) > 0) else {
            let (operation, party) = (OperationId(self.rng.usize(..self.contract.operations.len())), self.party());
            return self.random_call(machine, party, operation);
        };
        let mut call = self.aimed_call(machine, clause);
        match self.rng.u8(..6) {
            0 => call.party = self.party(),
            1 | 2 => self.nudge(&mut call),
            // Aimed at the precondition, but not tried: a later step may fail.
            3 | 4 => {}
            _ => call = self.random_call(machine, call.party, call.operation),
        }
        call
    }
}
