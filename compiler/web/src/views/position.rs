//! How a contract stands: its state, balances, values, deadlines and offers.

use stipulac_explain::{Teller, plain, plain_time};
use stipulac_interpreter::Machine;

use crate::messages::{Deadline, Position};

pub fn position(teller: &Teller, machine: &Machine) -> Position {
    let contract = teller.contract;
    let assets = contract.asset_ids().map(|id| {
        let content = machine.asset(id).map(|content| teller.quantity(contract[id].kind, content));
        (contract[id].name.text.clone(), content.unwrap_or("empty".into()))
    });
    let fields = contract
        .field_ids()
        .map(|id| (contract[id].name.text.clone(), machine.field(id).map_or("not set".into(), plain)));
    let definitions = contract.definitions.iter().map(|definition| {
        let value = machine.evaluate(&definition.value, None);
        (definition.name.text.clone(), value.as_ref().map_or("cannot be computed now".into(), plain))
    });
    let offers = machine.offers().iter().map(|(&operation, offer)| {
        let (by, awaited) = (teller.parties(&offer.roles), teller.parties(&machine.awaited_by(operation, offer)));
        format!(
            "The action {} is on offer by {by}, and waits for {awaited}.",
            teller.action(operation, &offer.arguments)
        )
    });
    Position {
        state: machine.state().0,
        state_name: contract[machine.state()].name.text.clone(),
        now: machine.now(),
        time: plain_time(machine.now()),
        assets: assets.collect(),
        values: fields.chain(definitions).collect(),
        deadlines: teller.deadlines(machine).into_iter().map(|each| deadline(teller, &each)).collect(),
        offers: offers.collect(),
    }
}

fn deadline(teller: &Teller, each: &stipulac_explain::Deadline) -> Deadline {
    let lead = if each.is_coming { "If nobody acts: " } else { "" };
    let follows = format!("{lead}{}", each.follows.join(" "));
    Deadline { due: each.due, time: plain_time(each.due), paragraph: teller.event(each.event), follows }
}
