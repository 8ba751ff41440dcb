//! From a party's choice to an errand: what its wallet will be asked, what will follow, and what would without it.

use stipulac_chain::prepare::{Intent, Plan, Signing, Warning};
use stipulac_chain::{Address, Agreement, Chain, Standing, Verified};
use stipulac_deal::terms;
use stipulac_explain::{Teller, plain_time};
use stipulac_interpreter::{Action, Call, Effect, Machine};
use stipulac_sema::{MAX_TIME, PartyId};

use super::deployment::awaits_deployer;
use super::errand::{Errand, PATIENCE, Snapshot, Work};
use super::{Desk, identity};
use crate::messages::{Act, ErrandView, Move, Outlook, Tone, Wish};
use crate::problem::{Result, in_field, out_of_date, problem, sentence};
use crate::views::choices::{action, party_at, refusal};

/// So many deadlines are told under "if you do nothing".
const MAX_DEADLINES: usize = 3;
const UNBOUND: &str = "The agreement does not start, and you are not bound by it.";

struct Preview<'a> {
    agreement: &'a Agreement,
    chain: &'a Chain,
    teller: Teller<'a>,
    account: Address,
    outlook: Outlook,
    seen: Option<Snapshot>,
}

impl Desk {
    pub fn preview(&self, wish: &Wish) -> Result<ErrandView> {
        let chain = self.node.connect()?;
        let agreement = self.locate(&chain)?;
        if identity(&agreement.deal) != wish.identity {
            return Err(out_of_date());
        }
        let account = self.admit(&agreement, &chain, &wish.caller)?;
        let (title, steps, cost, follows, otherwise, warnings) = Default::default();
        let outlook = Outlook { title, steps, cost, follows, otherwise, warnings };
        let teller = Teller::new(&agreement.contract);
        let mut preview = Preview { agreement: &agreement, chain: &chain, teller, account, outlook, seen: None };
        let work = preview.prepare(&wish.chosen)?;
        preview.describe(&work)?;

        let Preview { mut outlook, seen, .. } = preview;
        if matches!(wish.chosen.act, Act::Sign { .. } | Act::Create | Act::Deploy | Act::Agree | Act::Accept { .. }) {
            let reading = self.reading_of(&agreement).reading;
            outlook.warnings.extend((reading.funds.tone != Tone::Good).then(|| sentence(&reading.funds.headline)));
            let findings = reading.findings.into_iter().map(|each| format!("The analysis found: {}", each.message));
            outlook.warnings.extend(findings);
        }
        self.begin(Errand::new(agreement, account, work, outlook, seen))
    }
}

impl<'a> Preview<'a> {
    /// Whatever is asked for, the deal is verified first.
    fn prepare(&mut self, chosen: &Move) -> Result<Work> {
        let (agreement, chain, account) = (self.agreement, self.chain, self.account);
        if !matches!(chosen.act, Act::Sign { .. }) {
            chain.require_idle(account)?;
        }
        if matches!(chosen.act, Act::Deploy) {
            return self.deploy();
        }
        let verified = agreement.verify(chain)?;
        let plan = match chosen.act {
            Act::Sign { safe } => {
                return self.sign(&verified, safe.map(|place| party_at(&agreement.contract, place)).transpose()?);
            }
            Act::Create => {
                let cloning = verified.prepare_clone(chain, account, None)?;
                self.tell("Create the agreement", self.start()?, "Nobody is bound, unless someone else creates it.");
                self.warn_of_missed_deadlines()?;
                return Ok(Work::Send { plan: cloning.plan, needs_deployer: cloning.needs_deployer });
            }
            Act::Agree => {
                let plan = verified.prepare_agree(chain, account)?.ok_or_else(|| problem("you have agreed already"))?;
                let standing = agreement.standing(chain)?;
                self.seen = Some(Snapshot::of(&standing));
                let mut awaited = standing.status.awaited;
                awaited.retain(|party| agreement.agreed.parties[party.0] != account);
                self.tell("Agree", self.start_after(&awaited)?, UNBOUND);
                plan
            }
            Act::Decline => {
                let follows = vec!["The agreement never starts. This cannot be undone.".into()];
                self.tell("Decline", follows, "It stays open, and starts if every party agrees.");
                agreement.prepare_decline(chain, account)?.ok_or_else(|| problem("it has been declined already"))?
            }
            _ => {
                agreement.require_running(chain)?;
                self.while_running(&verified, &agreement.standing(chain)?, chosen)?
            }
        };
        Ok(Work::Send { plan, needs_deployer: false })
    }

    fn tell(&mut self, title: &str, follows: Vec<String>, otherwise: &str) {
        (self.outlook.title, self.outlook.follows, self.outlook.otherwise) =
            (title.into(), follows, vec![otherwise.into()]);
    }

    /// What happens as the last party consents.
    fn start(&self) -> Result<Vec<String>> {
        let Agreement { contract, agreed, .. } = self.agreement;
        let machine = Machine::new(contract, &agreed.setup(self.chain.now()?));
        let mut follows = vec!["The agreement starts at once, and binds every party.".to_owned()];
        follows.extend(self.teller.sentences(machine.opening().unwrap_or_default()));
        follows.extend(self.idle(&machine).into_iter().map(|each| format!("If nobody then acts: {each}")));
        Ok(follows)
    }

    fn start_after(&self, awaited: &[PartyId]) -> Result<Vec<String>> {
        if awaited.is_empty() {
            return self.start();
        }
        let others = self.teller.parties(awaited);
        Ok(vec![format!(
            "The agreement waits for {others} to agree, and then binds you. Until then, any party can decline."
        )])
    }

    fn warn_of_missed_deadlines(&mut self) -> Result<()> {
        let missed = self.agreement.missed_by_terms(self.chain.now()?);
        self.warn(&missed.into_iter().map(Warning::Missed).collect::<Vec<_>>());
        Ok(())
    }

    fn warn(&mut self, warnings: &[Warning]) {
        self.outlook.warnings.extend(warnings.iter().map(|each| sentence(&self.agreement.describe_warning(each))));
    }

    fn deploy(&mut self) -> Result<Work> {
        let (agreement, account) = (self.agreement, self.account);
        if !awaits_deployer(agreement) {
            return Err(problem("this deal has been deployed already, or is being deployed"));
        }
        let plan = agreement.prepare_deployment(account, &agreement.verify_undeployed(self.chain)?)?;
        let others = agreement.contract.party_ids().filter(|party| agreement.agreed.parties[party.0] != account);
        let follows = match agreement.role_of(account) {
            Some(_) => self.start_after(&others.collect::<Vec<_>>())?,
            None => vec!["The agreement is on the chain, and waits for every party to agree.".into()],
        };
        self.tell("Deploy", follows, UNBOUND);
        self.warn_of_missed_deadlines()?;
        Ok(Work::Send { plan, needs_deployer: false })
    }

    fn sign(&mut self, verified: &Verified, safe: Option<PartyId>) -> Result<Work> {
        let (agreement, chain) = (self.agreement, self.chain);
        let Signing { proposal, digest, warnings } = verified.prepare_signing(chain)?;
        agreement.hash_to_sign(chain, digest, self.account, safe)?;
        let expiry = plain_time(proposal.expiry.min(MAX_TIME as u64) as i64);
        let follows = vec![
            "Your signature is added to the deal file. Pass that file on to the other parties.".into(),
            format!(
                "Until {expiry}, anyone with every party’s signature can create the agreement, which then binds you."
            ),
            "A signature cannot be taken back.".into(),
        ];
        self.tell("Sign", follows, UNBOUND);
        self.warn(&warnings);
        self.warn_of_missed_deadlines()?;
        Ok(Work::Sign { typed_data: agreement.typed_data_for(chain, &proposal, safe)?, digest, safe })
    }

    fn while_running(&mut self, verified: &Verified, standing: &Standing, chosen: &Move) -> Result<Plan> {
        let (agreement, chain, account) = (self.agreement, self.chain, self.account);
        let (contract, machine) = (&agreement.contract, agreement.machine(standing));
        // These two change how things stand themselves, and do no harm if that has changed.
        self.seen = (!matches!(chosen.act, Act::Tick | Act::Withdraw)).then(|| Snapshot::of(standing));
        self.outlook.otherwise = self.idle(&machine);
        if self.outlook.otherwise.is_empty() {
            self.outlook.otherwise.push("No deadline is running, so nothing changes until a party acts.".into());
        }
        let role = |place: usize| {
            agreement.transferable_named(&contract[party_at(contract, place)?].name.text).map_err(Into::into)
        };
        let role: &dyn Fn(usize) -> Result<PartyId> = &role;
        let (title, follows, plan) = match chosen.act {
            Act::Tick => {
                let plan =
                    agreement.prepare_tick(chain, account, None)?.ok_or_else(|| problem("no deadline is due"))?;
                self.outlook.otherwise =
                    vec!["They count as passed all the same. Their payments wait for the next action.".into()];
                (
                    "Carry out the deadlines",
                    vec!["The payments of the deadlines that have passed are made.".into()],
                    plan,
                )
            }
            Act::Withdraw => {
                self.outlook.otherwise = vec!["It stays owed to you.".into()];
                ("Withdraw", vec!["What is owed to you is sent.".into()], self.withdraw(chosen.value(0)?)?)
            }
            Act::Transfer { role: place } => {
                let (role, to) = (role(place)?, address(chosen.value(0)?)?);
                let name = self.teller.party(role);
                let follows = format!("Once {to} accepts the role, only that account can act and be paid as {name}.");
                ("Transfer a role", vec![follows], agreement.prepare_transfer(chain, role, Some(to))?)
            }
            Act::CancelTransfer { role: place } => (
                "Cancel the transfer",
                vec!["The role stays yours.".into()],
                agreement.prepare_transfer(chain, role(place)?, None)?,
            ),
            Act::Accept { role: place } => {
                let plan = verified.prepare_acceptance(standing, account, role(place)?)?;
                ("Accept a role", plan.outlook.clone(), plan)
            }
            _ => return self.act(&machine, &action(contract, chosen)?),
        };
        (self.outlook.title, self.outlook.follows) = (title.into(), follows);
        Ok(plan)
    }

    fn act(&mut self, machine: &Machine, action: &Action) -> Result<Plan> {
        let (agreement, chain, account) = (self.agreement, self.chain, self.account);
        self.outlook.title = self.teller.deed(action);
        match action {
            Action::Call(call) => {
                let refuse = |cause| refusal(&self.teller, &agreement.deal.source, (machine, action), &cause);
                machine.would_run(call).map_err(refuse)?;
                let mut plan = agreement.prepare_call(chain, call)?;
                let lead = plan.outlook.drain(..).filter(|line| !line.starts_with(' '));
                self.outlook.follows = lead.chain(self.outcome(machine, call)).collect();
                Ok(plan)
            }
            Action::Retract { operation, .. } => {
                self.outlook.follows = vec!["The offer can no longer be accepted.".into()];
                self.outlook.otherwise.insert(0, "The offer stands, and the others can accept it.".into());
                Ok(agreement.prepare_retraction(chain, account, *operation)?)
            }
            Action::Spend { code, .. } => {
                self.outlook.follows = vec!["The use is recorded. A code for one use ends with it.".into()];
                Ok(agreement.prepare_spend(account, code)?)
            }
            Action::WaitUntil(_) | Action::Transfer { .. } => Err(out_of_date()),
        }
    }

    /// What a call does now. For a joint one, what it does once the others have made it too.
    fn outcome(&self, before: &Machine, call: &Call) -> Vec<String> {
        let (mut after, mut trace) = (before.clone(), Vec::new());
        let awaited = before.offer_after(call).map(|offer| before.awaited_by(call.operation, &offer));
        for party in [call.party].into_iter().chain(awaited.into_iter().flatten()) {
            match after.act(&Action::Call(Call { party, ..call.clone() })) {
                Ok(offered) if offered.iter().any(|each| matches!(each.effect, Effect::Offered { .. })) => {}
                Ok(happenings) => trace = happenings,
                Err(_) => return vec!["It would be refused.".into()],
            }
            if !trace.is_empty() {
                break;
            }
        }
        let (contract, mut follows) = (self.teller.contract, self.teller.sentences(&trace));
        follows.extend(contract.field_ids().filter(|&id| before.field(id) != after.field(id)).filter_map(|id| {
            Some(format!("`{}` becomes {}.", contract[id].name.text, stipulac_explain::plain(after.field(id)?)))
        }));
        follows.extend(self.idle(&after).into_iter().map(|each| format!("If nobody then acts: {each}")));
        follows
    }

    /// The first deadlines that come if nobody acts.
    fn idle(&self, machine: &Machine) -> Vec<String> {
        let coming = self.teller.deadlines(machine).into_iter().filter(|each| each.is_coming);
        let mut told: Vec<String> = coming
            .map(|each| {
                let (time, paragraph) = (plain_time(each.due), self.teller.event(each.event));
                format!("At {time}, the deadline of {paragraph} comes. {}", each.follows.join(" "))
            })
            .collect();
        if told.len() > MAX_DEADLINES {
            told.splice(MAX_DEADLINES.., ["More deadlines follow.".into()]);
        }
        told
    }

    fn withdraw(&mut self, to: &str) -> Result<Plan> {
        let (agreement, chain, account) = (self.agreement, self.chain, self.account);
        let to = (!to.trim().is_empty()).then(|| address(to)).transpose()?;
        let mut withdrawal = agreement.prepare_withdrawal(chain, account, to)?;
        if withdrawal.plan.steps.is_empty() {
            withdrawal.plan = agreement.prepare_further_withdrawal(chain, account, to, &withdrawal.stuck)?;
        }
        if withdrawal.plan.steps.is_empty() {
            return Err(withdrawal
                .stuck
                .pop()
                .map_or_else(|| problem("nothing is owed to you"), |stuck| stuck.cause.into()));
        }
        for stuck in &withdrawal.stuck {
            let what = agreement.binding()?.transferred(&agreement.agreed, &stuck.debt);
            self.outlook.warnings.push(format!("{what} cannot be sent now, and stays owed."));
        }
        Ok(withdrawal.plan)
    }

    /// Lists the requests to the wallet, and tries the first.
    fn describe(&mut self, work: &Work) -> Result<()> {
        let Work::Send { plan, needs_deployer } = work else {
            self.outlook.steps = vec!["Sign the proposal. This sends nothing, and costs nothing.".into()];
            return Ok(());
        };
        let first = plan.steps.first().ok_or_else(|| problem("you have made this very offer already"))?;
        if plan.steps.iter().any(|step| step.transaction.from != self.account) {
            return Err(problem("this is for another account than the one that your wallet has chosen"));
        }
        self.warn(&plan.warnings);
        self.outlook.steps = plan.steps.iter().map(|step| sentence(&step.purpose)).collect();
        if let (Intent::Call(call), Some(last)) = (&plan.intent, self.outlook.steps.last_mut()) {
            *last = format!("Take the action {}.", self.teller.action(call.operation, &[]));
        }
        if *needs_deployer {
            self.outlook
                .warnings
                .push("This development node lacks the CREATE2 deployer, which is installed first.".into());
            return Ok(());
        }
        let gas = self.agreement.gas_for(self.chain, &plan.intent, &first.transaction, "pending", PATIENCE)?;
        let which = if plan.steps.len() > 1 { "the first request" } else { "this" };
        let cost = self.chain.quote(&first.transaction, gas, None)?.likely_cost();
        self.outlook.cost = Some(format!("The network’s fee for {which} is up to about {cost}."));
        Ok(())
    }
}

fn address(text: &str) -> Result<Address> {
    terms::address(text).map_err(|(cause, _)| in_field("0", (cause, "copy it again from the wallet that holds it")))
}
