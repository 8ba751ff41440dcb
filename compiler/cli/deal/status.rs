//! `stipulac status`: how an agreement stands now, due events included.

use serde_json::{Map, Value as Json, json};
use stipulac_chain::{Address, Agreement, Chain, Standing};
use stipulac_deal::binding::{Dealings, from_units};
use stipulac_explain::Teller;
use stipulac_interpreter::{Machine, Narrator, rfc3339, value_data};
use stipulac_sema::{Kind, PartyId, Value};

use super::Target;
use crate::failure::Failure;
use crate::output;
use crate::run::json;
use crate::run::view::{self, clock, section};

#[derive(clap::Args)]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Print the deadlines as an iCalendar file, for a calendar to import
    #[arg(long, conflicts_with = "json")]
    ics: bool,
    #[command(flatten)]
    target: Target,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (agreement, chain) = args.target.locate()?;
    let standing = agreement.standing_or_proposal(&chain)?;
    let machine = agreement.machine(&standing);
    if standing.is_behind {
        output::status("warning: too many events are due to be included. `stipulac tick` fires them");
    }
    if args.ics {
        let teller = Teller::new(&agreement.contract);
        let deadlines = if agreement.is_running(&standing) { teller.deadlines(&machine) } else { Vec::new() };
        if deadlines.is_empty() {
            output::status("No deadline is running, so the calendar is empty.");
        }
        return output::print(&teller.calendar(&agreement.label(), standing.time, &deadlines));
    }
    match args.json {
        true => output::print(&format!("{}\n", data(&agreement, &standing, &machine)?)),
        false => output::print(&words(&agreement, &chain, &standing, &machine)?),
    }
}

fn names(agreement: &Agreement, parties: impl IntoIterator<Item = PartyId>) -> Vec<&str> {
    parties.into_iter().map(|party| agreement.contract[party].name.text.as_str()).collect()
}

/// A line for each transferable role.
pub fn holders(agreement: &Agreement, dealings: &Dealings) -> Vec<String> {
    let line = |role: PartyId| {
        let (holder, first) = (dealings.holders[role.0], agreement.agreed.parties[role.0]);
        let first = if holder == first { String::new() } else { format!(", at first {first}") };
        let successor = dealings.successors.get(&role).map(|account| format!("; {account} may accept the role"));
        format!("{}: {holder}{first}{}", agreement.contract[role].name.text, successor.unwrap_or_default())
    };
    agreement.contract.transferable_roles().map(line).collect()
}

fn words(agreement: &Agreement, chain: &Chain, standing: &Standing, machine: &Machine) -> Result<String, Failure> {
    let (contract, binding, agreed) = (&agreement.contract, agreement.binding()?, &agreement.present);
    let heading =
        section("contract", [format!("{} at {} on {}", contract.name.text, agreement.deal.address, chain.name())]);
    let awaited = names(agreement, standing.status.awaited.iter().copied());
    if standing.status.declined {
        return Ok(heading + &section("state", ["declined: it will never start".into()]));
    }
    if agreement.is_only_proposed() {
        let waiting =
            if awaited.is_empty() { "`stipulac deploy`".into() } else { format!("{} to sign", awaited.join(", ")) };
        return Ok(heading + &section("state", [format!("proposed: waiting for {waiting}")]));
    }
    if !awaited.is_empty() {
        return Ok(heading + &section("state", [format!("not started: waiting for {} to agree", awaited.join(", "))]));
    }
    let owed = standing
        .owed
        .iter()
        .map(|each| format!("{} to {}", binding.transferred(agreed, each), binding.who(agreed, each.party)));
    let due =
        standing.needs_tick.then(|| "events are due; their payouts wait for `stipulac tick` or the next call".into());
    Ok([
        heading,
        view::status(&Narrator::new(contract, &agreement.deal.source), machine),
        section("holders", holders(agreement, &standing.dealings)),
        section("next deadline", [standing.next_deadline.map_or("none".into(), clock)]),
        section("owed", owed),
        section("keeper", due),
    ]
    .concat())
}

fn data(agreement: &Agreement, standing: &Standing, machine: &Machine) -> Result<Json, Failure> {
    let (contract, binding, status) = (&agreement.contract, agreement.binding()?, &standing.status);
    let text = |content: Option<&Value>| content.map_or("0".into(), Value::to_string);
    let assets = contract.asset_ids().map(|id| (contract[id].name.text.clone(), json!(text(machine.asset(id)))));
    let nfts = contract.asset_ids().filter(|&id| matches!(contract[id].kind, Kind::Nft(_)));
    let held = nfts.map(|id| (contract[id].name.text.clone(), json!(machine.asset(id).is_some())));
    let fields =
        contract.field_ids().map(|id| (contract[id].name.text.clone(), json!(machine.field(id).map(value_data))));
    let owed = standing.owed.iter().map(|transfer| {
        let kind = binding.kind_of(&agreement.agreed, transfer.token).unwrap_or(Kind::Ether);
        let amount = from_units(contract, kind, transfer.units).map(|amount| amount.to_string());
        json!({ "party": transfer.party.to_string(), "kind": contract.kind_text(kind), "amount": amount })
    });
    let is_running = agreement.is_running(standing);
    let open = contract.clause_ids().filter(|&id| is_running && contract[id].states.contains(status.state));
    let permitted = open.map(|id| {
        let parties = names(agreement, contract.party_ids().filter(|&party| machine.may_call(party, id)));
        let precondition =
            contract[id].precondition.as_ref().map(|condition| &agreement.deal.source[condition.span.range()]);
        json!({ "function": contract[id].name.text, "parties": parties, "precondition": precondition, "joint": contract[contract[id].operation].is_joint() })
    });
    let by_role = |(role, account): (PartyId, &Address)| (contract[role].name.text.clone(), json!(account.to_string()));
    let Dealings { holders, successors, .. } = &standing.dealings;
    Ok(json!({
        "address": agreement.deal.address.to_string(),
        "chainId": agreement.deal.chain_id,
        "time": rfc3339(standing.time),
        "phase": if status.declined { "declined" } else if is_running { "running" } else { "proposed" },
        "awaiting": names(agreement, status.awaited.iter().copied()),
        "state": contract[status.state].name.text,
        "assets": assets.collect::<Map<_, _>>(),
        "held": held.collect::<Map<_, _>>(),
        "fields": fields.collect::<Map<_, _>>(),
        "owed": owed.collect::<Json>(),
        "nextDeadline": standing.next_deadline.map(rfc3339),
        "needsTick": standing.needs_tick,
        "behind": standing.is_behind,
        "permitted": permitted.collect::<Json>(),
        "offers": json::offers(machine),
        "holders": contract.party_ids().zip(holders).map(by_role).collect::<Map<_, _>>(),
        "successors": successors.iter().map(|(&role, account)| by_role((role, account))).collect::<Map<_, _>>(),
    }))
}
