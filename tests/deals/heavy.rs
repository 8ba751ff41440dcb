//! No deal is made of an agreement with an event that may not fit in a transaction.

use crate::world::{ALICE, BOB, World};

const NOTICE: &str = include_str!("../guarantees/Notice.stipula");

fn write_terms(world: &World, terms: &str) {
    let parties = format!("[parties]\nTenant = \"{}\"\nLandlord = \"{}\"\n", ALICE.address, BOB.address);
    world.write("terms.toml", &format!("{parties}{terms}"));
}

#[track_caller]
fn assert_refused(world: &World) {
    for verb in ["deploy", "propose"] {
        let line = format!("{verb} Notice.stipula --terms terms.toml --out deal.json");
        world.by(ALICE, &line).refused("error[heavy-event]");
        assert!(world.sent(ALICE) == 0 && !world.path("deal.json").exists());
    }
}

#[test]
fn a_heavy_event_is_refused_unless_the_terms_make_it_light() {
    let world = World::new(&[]);
    world.write("Notice.stipula", NOTICE);
    write_terms(&world, "");
    assert_refused(&world);

    world.edit("Notice.stipula", "note = \"\"", "note: string");
    world.edit("Notice.stipula", "{} => @Start", "{ Tenant: note } => @Start");
    world.edit("Notice.stipula", "file(text) { text -> note }", "file(text: string) { text -> Tenant }");
    write_terms(&world, &format!("[terms]\nnote = \"{}\"\n", "x".repeat(4096)));
    assert_refused(&world);

    write_terms(&world, "[terms]\nnote = \"short\"\n");
    let deployed = world.by(ALICE, "deploy Notice.stipula --terms terms.toml --out deal.json").ok();
    assert!(!deployed.text.contains("heavy-event"), "{}", deployed.text);
}
