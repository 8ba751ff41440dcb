//! The order of the analysis, and how its budget is shared out.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_interpreter::Narrator;
use stipulac_sema::{Builtin, ClauseId, Comparison, Contract, EventId, Expr, ExprKind};

use crate::averting::averting_calls;
use crate::budget::Budget;
use crate::findings::Writer;
use crate::graph::{Graph, Rules, Step};
use crate::liquidity::{Goal, Prover};
use crate::model::{Model, Premises};
use crate::options::Options;
use crate::report::{Report, Verdict};
use crate::search::{Question, Search, hold_of};
use crate::stale::movable_time;
use crate::symbolic::{Codes, Form};

/// The longest way to a goal, or to a node that is known to have one, before and after the search for witnesses.
const DEPTHS: [usize; 2] = [2, 5];
/// Further findings come without a witness, and so are counted but not shown.
const MAX_FINDINGS: usize = 200;

pub fn analyze(contract: &Contract, source: &str, options: &Options) -> Report {
    let (budget, share, codes) = (Budget::new(options.budget), options.budget / 10, Codes::default());
    let mut report = Report {
        liquid: if contract.assets.is_empty() { Verdict::Yes } else { Verdict::Unknown },
        assets: vec![Verdict::Unknown; contract.assets.len()],
        clauses: vec![Verdict::Unknown; contract.clauses.len()],
        events: vec![Verdict::Unknown; contract.events.len()],
        frozen_states: BTreeSet::new(),
        averting: BTreeMap::new(),
        findings: Vec::new(),
        unlisted: 0,
        is_complete: false,
    };
    if !budget.spend(20 * Model::size(contract)) {
        return report;
    }
    let mut model = Model::new(contract, &codes);
    model.program.watches_ranges = options.terms.is_some();
    let premises = Premises { start: options.start, terms: options.terms.as_deref(), numbers_are_not_negative: true };
    let start = model.start(premises, &budget);
    let Some(graph) = budget.lend(4 * share, |budget| Graph::explore(&model, start, Rules::Everything, budget)) else {
        return report;
    };
    report.is_complete = true;

    let mut provers = BTreeMap::new();
    budget.lend(share, |budget| prove(&graph, &mut provers, (&BTreeSet::new(), &BTreeSet::new()), DEPTHS[0], budget));
    let mut search = budget.lend(share, |budget| questions(&graph, &provers, budget));
    budget.lend(2 * share, |budget| search.run(options, budget));
    budget.lend(share, |budget| search.follow_paths(model.start(premises, budget), options, budget));
    // With one asset frozen, they cannot all be emptied.
    let mut refuted: BTreeSet<Goal> = search
        .found
        .keys()
        .filter_map(|each| if let Question::Frozen(goal) = each { Some(*goal) } else { None })
        .collect();
    refuted.extend(refuted.first().map(|_| Goal::All));
    refuted.extend(
        contract
            .asset_ids()
            .map(Goal::Asset)
            .filter(|_| contract.assets.len() == 1 && refuted.contains(&Goal::All))
            .collect::<Vec<_>>(),
    );
    // A proof must not rest on a step that no run has taken.
    let doubted: BTreeSet<Step> = search.unreached().collect();
    provers.retain(|_, _| doubted.is_empty() && !search.has_overflowed);
    if !search.has_overflowed {
        budget.lend(share, |budget| prove(&graph, &mut provers, (&refuted, &doubted), DEPTHS[1], budget));
    }
    let is_open = !refuted.contains(&Goal::All) && !provers.get(&Goal::All).is_some_and(Prover::is_proved);
    let drains = is_open && !search.has_overflowed && {
        let mut model = Model::new(contract, &codes).without_notices();
        model.program.watches_ranges = options.terms.is_some();
        budget.lend((2 * share).min(budget.left() / 2), |budget| can_be_drained(&model, premises, doubted, budget))
    };

    let verdict = |goal: Goal| match refuted.contains(&goal) {
        true => Verdict::No,
        false if drains => Verdict::Yes,
        false if [goal, Goal::All].iter().any(|goal| provers.get(goal).is_some_and(Prover::is_proved)) => Verdict::Yes,
        false => Verdict::Unknown,
    };
    report.liquid = verdict(Goal::All);
    report.assets = contract.asset_ids().map(|asset| verdict(Goal::Asset(asset))).collect();
    let can_run = |step: Step, has_run: bool| match has_run {
        true => Verdict::Yes,
        false if graph.possible.runs.contains(&step) => Verdict::Unknown,
        false => Verdict::No,
    };
    // No search finds the secret behind a given hash. A party is assumed to come by whatever a call asks for.
    let needs_only_a_secret = |id: ClauseId| {
        contract[id].precondition.iter().flat_map(Expr::conjuncts).any(asks_for_a_secret)
            && graph.possible.runs.contains(&Step::Clause(id))
            && search.visited.iter().any(|&state| contract[id].states.contains(state))
    };
    let has_run = |id: ClauseId| search.coverage.clauses[id.0] || needs_only_a_secret(id);
    report.clauses = contract.clause_ids().map(|id| can_run(Step::Clause(id), has_run(id))).collect();
    report.events = contract.event_ids().map(|id| can_run(Step::Event(id), search.coverage.events[id.0])).collect();

    let writer = Writer { narrator: &Narrator::new(contract, source), graph: &graph };
    let one_is_frozen = search.found.keys().any(|each| matches!(each, Question::Frozen(Goal::Asset(_))));
    let shown: Vec<Question> =
        search.found.keys().copied().filter(|&each| !(one_is_frozen && each == Question::Frozen(Goal::All))).collect();
    report.unlisted = shown.len().saturating_sub(MAX_FINDINGS);
    budget.lend(share / 2, |budget| {
        for &question in shown.iter().take(MAX_FINDINGS) {
            let (finding, state) = writer.shown(question, search.witness(question, options, budget));
            report.frozen_states.extend(matches!(question, Question::Frozen(_)).then_some(state));
            report.findings.push(finding);
        }
    });
    if !search.has_overflowed {
        report.averting = budget.lend(share / 2, |budget| averting_calls(&graph, budget));
    }
    report.findings.extend(writer.dead(&report));
    report.findings.extend(writer.undecided(&report, &search.open));
    report.findings.sort_by_key(|finding| finding.diagnostic.primary.span.start);
    report
}

/// All assets at once first, since that settles each of them.
fn prove<'a>(
    graph: &'a Graph<'a>,
    provers: &mut BTreeMap<Goal, Prover<'a>>,
    (refuted, doubted): (&BTreeSet<Goal>, &BTreeSet<Step>),
    depth: usize,
    budget: &Budget,
) {
    let assets =
        graph.model.contract().asset_ids().map(Goal::Asset).filter(|_| graph.model.contract().assets.len() > 1);
    let goals: Vec<Goal> = [Goal::All].into_iter().chain(assets).filter(|goal| !refuted.contains(goal)).collect();
    for (index, &goal) in goals.iter().enumerate() {
        if !budget.spend(graph.nodes.len()) {
            return;
        }
        let prover = provers.entry(goal).or_insert_with(|| Prover::new(graph, goal, doubted.clone()));
        budget
            .lend(budget.left() / if index + 1 == goals.len() { 1 } else { 2 }, |budget| prover.advance(depth, budget));
        if goal == Goal::All && prover.is_proved() {
            return;
        }
    }
}

/// The last try at proving that all assets can be emptied.
fn can_be_drained(model: &Model, premises: Premises, doubted: BTreeSet<Step>, budget: &Budget) -> bool {
    let Some(graph) = Graph::explore(model, model.start(premises, budget), Rules::Everything, budget) else {
        return false;
    };
    let mut prover = Prover::new(&graph, Goal::All, doubted);
    budget.lend(budget.left() / 4, |budget| prover.advance(DEPTHS[0], budget));
    prover.drain(budget);
    prover.is_proved()
}

/// Whether a condition is `hash(parameter) == digest`, where the call has no say in the digest.
fn asks_for_a_secret(condition: &Expr) -> bool {
    let is_parameter = |part: &Expr| matches!(part.kind, ExprKind::Param(_));
    let is_hashed = |side: &Expr| matches!(&side.kind, ExprKind::Call(Builtin::Hash, text) if is_parameter(&text[0]));
    let ExprKind::Compare(Comparison::Equal, one, other) = &condition.kind else { return false };
    [(one, other), (other, one)].into_iter().any(|(hashed, digest)| is_hashed(hashed) && !digest.has(is_parameter))
}

/// What is neither proved nor ruled out.
fn questions<'a>(graph: &'a Graph<'a>, provers: &BTreeMap<Goal, Prover>, budget: &Budget) -> Search<'a> {
    let (model, possible) = (graph.model, &graph.possible);
    let mut open: BTreeSet<Question> =
        possible.failures.keys().map(|&(span, hazard)| Question::Fails(span, hazard)).collect();
    open.extend(possible.late.iter().map(|&event| Question::Late(event)));
    open.extend(possible.ties.keys().map(|&(first, second)| Question::Tie(first, second)));
    open.extend(possible.overlaps.iter().map(|&(first, second)| Question::Overlap(first, second)));
    let contract = model.contract();
    let recurring = contract
        .standing_deadlines()
        .filter(|(_, standing)| contract.events.iter().any(|event| standing.follows(&event.body)));
    open.extend(
        recurring.filter(|(id, _)| possible.runs.contains(&Step::Event(*id))).map(|(id, _)| Question::Backlog(id)),
    );
    let mut search = Search::new(graph, open);
    let twice: BTreeSet<EventId> = graph.nodes.iter().flat_map(|node| node.loose.iter().copied()).collect();
    for event in
        contract.event_ids().filter(|&id| contract[id].standing().is_none() && possible.runs.contains(&Step::Event(id)))
    {
        let has_twin = || {
            graph.nodes.iter().any(|node| {
                node.exact.contains(&event) && node.exact.iter().any(|&other| search.staleness.are_twins(event, other))
            })
        };
        if budget.spend(contract.clauses.len() + graph.nodes.len())
            && (twice.contains(&event) || has_twin() || movable_time(contract, event).is_some())
        {
            search.open.insert(Question::Stale(event));
        }
    }

    let all_is_proved = provers.get(&Goal::All).is_some_and(Prover::is_proved);
    for (&goal, prover) in provers.iter().filter(|(_, prover)| !all_is_proved && !prover.is_proved()) {
        let doubtful =
            graph.nodes.iter().zip(&prover.proved).filter(|(_, proved)| !**proved).map(|(node, _)| node.state);
        search.doubtful.insert(goal, doubtful.collect());
        search.open.insert(Question::Frozen(goal));
    }

    let is_stalled = |node: usize| {
        let config = graph.config(node, budget);
        let may_hold = |asset| {
            !config.world.are_equal(&config.world.variables[model.program.fullness(asset)], &Form::default(), budget)
        };
        config.waiting(model).is_empty() && model.contract().asset_ids().any(may_hold)
    };
    let stalled: Vec<bool> = (0..graph.nodes.len()).map(is_stalled).collect();
    for party in model.contract().party_ids() {
        let [without, payable] = hold_of(graph, party);
        for (&state, nodes) in &graph.by_state {
            let is_held = |&node: &usize| stalled[node] && payable[node] && !without[node];
            if model.choices[state.0].iter().any(|choice| choice.parties == [party]) && nodes.iter().any(is_held) {
                search.open.insert(Question::Hostage(state, party));
                let is_certain = nodes.iter().all(|node| !stalled[*node] || is_held(node));
                search.certain.extend((is_certain && all_is_proved).then_some(Question::Hostage(state, party)));
            }
        }
    }
    search
}
