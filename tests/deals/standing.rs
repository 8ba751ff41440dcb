//! Standing deadlines and a condition on the terms, as the commands on a deal meet them.

use serde_json::json;

use crate::world::{ALICE, BOB, CAROL, ETHER, World};

const DAY: u64 = 86_400;
const DEPLOY: &str = "deploy Wage.stipula --terms terms.toml --out deal.json";
const SOURCE: &str = "stipula Wage {
    assets fund
    fields wage, days_, first: time = \"2030-01-02\", paid = 0
    agreement (Employer, Worker) { Employer, Worker: wage, days_ } (wage > 0 && days_ <= 30) => @Working
    define due = first + paid * 1 day
    @Working Employer: top()[h] { h -o fund } => stay
    after due >> @Working (paid < days_ && fund >= wage) { wage -o fund, Worker  paid + 1 -> paid } => stay
    after due >> @Working (paid >= days_) { fund -o Employer } => @End
}";

/// On 1 January 2030.
fn with_terms(terms: &str) -> World {
    let world = World::new(&["--timestamp", "1893456000"]);
    world.write("Wage.stipula", SOURCE);
    let parties = format!("[parties]\nEmployer = \"{}\"\nWorker = \"{}\"\n", ALICE.address, BOB.address);
    world.write("terms.toml", &format!("{parties}[terms]\n{terms}\n"));
    world
}

#[test]
fn terms_that_break_the_condition_are_refused_with_the_false_part() {
    let world = with_terms("wage = 1\ndays_ = 31");
    world.by(ALICE, DEPLOY).refused("days_ <= 30");
    world.run(&DEPLOY.replace("deploy", "propose")).refused("days_ <= 30");
    assert!(world.sent(ALICE) == 0 && !world.path("deal.json").exists());
}

#[test]
fn wages_are_shown_kept_caught_up_and_replayed() {
    let world = with_terms("wage = 1\ndays_ = 5");
    world.by(ALICE, DEPLOY).ok();
    world.by(BOB, "agree deal.json").ok();
    assert_eq!(world.status("deal.json")["nextDeadline"], json!(null));
    world.by(ALICE, "call deal.json top[2]").ok();
    assert_eq!(world.status("deal.json")["nextDeadline"], "2030-01-02T00:00:00Z");

    world.wait(4 * DAY);
    world.by(CAROL, "keeper deal.json --once --state keeper").ok();
    assert_eq!((world.gain(BOB), &world.status("deal.json")["nextDeadline"]), (2 * ETHER, &json!(null)));

    // Two wages are overdue, and are paid by the call that covers them.
    world.by(ALICE, "call deal.json top[4]").ok();
    assert_eq!(world.gain(BOB), 4 * ETHER);

    world.wait(10 * DAY);
    world.by(CAROL, "tick deal.json").ok();
    assert_eq!((world.gain(BOB), world.gain(ALICE)), (5 * ETHER, -5 * ETHER));
    assert_eq!(world.status("deal.json")["state"], "End");
    world.run("history deal.json").ok().says("The interpreter agrees");
}

#[test]
fn the_calendar_has_each_wage_that_the_fund_covers() {
    let world = with_terms("wage = 1\ndays_ = 5");
    world.by(ALICE, DEPLOY).ok();
    assert!(!world.run("status deal.json --ics").ok().says("calendar is empty").stdout.contains("VEVENT"));
    world.by(BOB, "agree deal.json").ok();
    world.by(ALICE, "call deal.json top[2]").ok();

    let calendar = world.run("status deal.json --ics").ok().stdout;
    assert!(calendar.starts_with("BEGIN:VCALENDAR\r\n") && calendar.ends_with("END:VCALENDAR\r\n"), "{calendar}");
    assert!(calendar.split("\r\n").all(|line| line.len() <= 75 && !line.contains('\n')), "{calendar}");
    let unfolded = calendar.replace("\r\n ", "");
    let values = |name: &str| unfolded.lines().filter_map(|line| line.strip_prefix(name)).collect::<Vec<_>>();
    assert_eq!(values("DTSTART:"), ["20300102T000000Z", "20300103T000000Z"]);
    assert_eq!(values("SUMMARY:"), ["Wage: deadline of §5.2"; 2]);
    assert!(values("DESCRIPTION:").iter().all(|text| text.contains("Worker receives 1 ether.")), "{unfolded}");
    assert!(values("UID:")[0] != values("UID:")[1] && values("UID:")[0].contains(&world.deal("/address")));
}
