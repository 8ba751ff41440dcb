//! The operations as a front without a key uses them: it gets transactions for a wallet, or a typed refusal.

use serde_json::json;
use stipulac_chain::prepare::Plan;
use stipulac_chain::{Address, Chain, Error, Refusal, deal_file};
use stipulac_interpreter::Reason;
use stipulac_interpreter::scenario::read_call;

use crate::world::{ALICE, BOB, CAROL, World};

#[test]
fn a_wallet_that_signs_elsewhere_agrees_calls_and_ticks() {
    let world = World::deployed();
    let (agreement, chain) = (deal_file::open(&world.path("deal.json")).unwrap(), Chain::connect(&world.url).unwrap());
    let [alice, bob, carol] = [ALICE, BOB, CAROL].map(|who| who.address.parse::<Address>().unwrap());
    let send = |plan: Plan| {
        let sent: Vec<_> = plan.steps.iter().map(|step| world.send(step.transaction.request())).collect();
        sent.len()
    };
    let call = |text: &str| {
        let (call, _) = read_call(&agreement.contract, agreement.require_role(alice).unwrap(), text);
        agreement.prepare_call(&chain, &call.unwrap())
    };

    let decline = agreement.prepare_decline(&chain, carol);
    assert!(matches!(decline, Err(Error::Refused(Refusal::Stranger(who))) if who == carol));
    let verified = agreement.verify(&chain).unwrap();
    assert!(verified.prepare_agree(&chain, alice).unwrap().is_none());
    assert_eq!(send(verified.prepare_agree(&chain, bob).unwrap().unwrap()), 1);
    assert!(matches!(agreement.prepare_decline(&chain, bob), Err(Error::Refused(Refusal::TooLateToDecline))));

    assert!(matches!(call("put[1, 40, 7]"), Err(Error::Refused(Refusal::Call { reason: Reason::Precondition, .. }))));
    assert!(matches!(call("put[2.5, 40, 8]"), Err(Error::Refused(Refusal::LacksNft { .. }))));
    assert_eq!(send(call("put[2.5, 40, 7]").unwrap()), 3);

    assert!(agreement.prepare_tick(&chain, carol, None).unwrap().is_none());
    world.wait(3700);
    send(agreement.prepare_tick(&chain, carol, None).unwrap().unwrap());
    let status = world.status("deal.json");
    assert_eq!((&status["state"], &status["needsTick"]), (&json!("Done"), &json!(false)));
}
