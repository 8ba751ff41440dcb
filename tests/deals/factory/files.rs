//! Files behind symbolic links, and names that a shell would split.

use std::fs;
use std::os::unix::fs::symlink;

use serde_json::json;

use crate::world::{ALICE, BOB, Ran, World};

#[test]
fn the_file_behind_a_chain_of_links_is_signed_and_deployed() {
    let world = World::proposed();
    fs::create_dir(world.path("inbox")).unwrap();
    symlink("../deal.json", world.path("inbox/near.json")).unwrap();
    symlink("inbox/near.json", world.path("far.json")).unwrap();
    world.by(BOB, "sign far.json").ok();
    assert_eq!(world.status("deal.json")["awaiting"], json!(["Giver"]));
    world.by(ALICE, "deploy far.json").ok();
    assert!(world.json("deal.json")["deployed"].is_object());
    assert!(world.path("far.json").is_symlink() && world.path("inbox/near.json").is_symlink());
}

#[test]
fn an_output_goes_through_a_dangling_link_or_says_why_not() {
    let world = World::new(&[]);
    world.write("Locker.stipula", include_str!("../Locker.stipula"));
    let through = |link: &str, target: &str| {
        symlink(target, world.path(link)).unwrap();
        let ran = world.run(&format!("explain Locker.stipula -o {link}"));
        assert!(world.path(link).is_symlink());
        ran
    };
    through("link.html", "page.html").ok();
    assert!(world.read("page.html").contains("Locker"));
    through("astray.html", "missing/page.html").refused("which is no folder");
    through("circle.html", "circle.html").refused("in a circle");
    Ran::of(world.program("mkfifo").arg("pipe").spawn().unwrap()).ok();
    through("pipe.html", "pipe").refused("not a regular file");
}

#[test]
fn suggested_commands_can_be_pasted() {
    let world = World::with_terms(&[]);
    let paste =
        |command: &str, key: &str| world.shell(&format!("cd \"$FOLDER\"; ETH_PRIVATE_KEY={key} {command} --yes"));
    let suggested =
        |ran: Ran, start: &str| ran.text.split('`').find(|part| part.starts_with(start)).unwrap().to_owned();
    let proposed = paste(r#"stipulac propose Locker.stipula --terms terms.toml --out "my deal.json""#, "").ok();
    let sign = suggested(proposed, "stipulac sign");
    paste(&sign, ALICE.key).ok();
    let refused = paste(r#"stipulac deploy "my deal.json""#, ALICE.key).refused("no valid signature");
    assert_eq!(suggested(refused, "stipulac sign"), sign);
    paste(&suggested(paste(&sign, BOB.key).ok(), "stipulac deploy"), ALICE.key).ok();
    assert!(world.json("my deal.json")["deployed"].is_object());
}
