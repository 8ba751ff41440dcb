//! What a chain allows one transaction, and what one costs.

use serde_json::json;
use stipulac_chain::{Chain, MAX_GAS};

use crate::world::{ALICE, BOB, DEPLOY, ETHER, Fork, PROPOSE, World};

const ORACLE: &str = "0x420000000000000000000000000000000000000F";

#[test]
fn the_limits_and_prices_are_those_of_the_nodes_rules() {
    let learnt = |world: World| {
        let chain = Chain::connect(&world.url).unwrap();
        (chain.gas_cap().unwrap(), chain.byte_gas().unwrap())
    };
    let (cap, byte) = learnt(World::hardhat(Fork::Amsterdam));
    assert!(cap > MAX_GAS && (1480..1600).contains(&byte), "{cap} {byte}");
    let (cap, byte) = learnt(World::new(&[]));
    assert!(cap == MAX_GAS && (200..210).contains(&byte), "{cap} {byte}");
    assert_eq!(learnt(World::new(&["--gas-limit", "5000000"])).0, 5_000_000);
}

#[test]
fn a_deployment_that_cannot_fit_gives_its_size_and_the_limit() {
    let world = World::new(&["--code-size-limit", "500"]);
    world.write("Locker.stipula", "stipula Locker { agreement (A) {} => @Open  @Open A: close {} => @Shut }");
    world.write("terms.toml", &format!("[parties]\nA = \"{}\"\n", ALICE.address));
    for command in [DEPLOY, PROPOSE] {
        world.by(ALICE, command).refused("bytes of code, and the limit there is 500");
    }
    assert_eq!((world.sent(ALICE), world.path("deal.json").exists()), (0, false));

    let world = World::with_terms(&[]);
    world.rpc("evm_setBlockGasLimit", json!([500_000]));
    world.wait(1);
    world.by(ALICE, DEPLOY).refused("a transaction there may use 500000").says("bytes of code cost about");
}

#[test]
fn the_fee_for_layer_1_is_quoted_and_must_be_in_hand() {
    let world = World::agreed();
    // Answers half an ether to getL1Fee(bytes), and reverts otherwise.
    let code = format!("0x5f3560e01c6349948e0e146011575f5ffd5b67{:016x}5f5260205ff3", ETHER / 2);
    world.rpc("anvil_setCode", json!([ORACLE, code]));
    world.by(ALICE, "call deal.json tip[1]").ok().says("gwei: 0.500").says("0.5 ether is the L1 data fee");

    world.rpc("anvil_setBalance", json!([ALICE.address, format!("{:#x}", 5 * ETHER / 4)]));
    world.by(ALICE, "call deal.json tip[1]").refused("has 1.25 ether, and needs 1.625");
    assert_eq!(world.gain(BOB), ETHER);
}
