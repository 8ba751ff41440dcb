//! A standing deadline against an event that does the same, and is never pending twice.

use stipulac_difftest::{Embedded, Hardfork};
use stipulac_interpreter::{Narrator, scenario};
use stipulac_solidity::Form;

use crate::meter::Meter;

const HEAD: &str = "stipula Hold { assets pot fields end: time agreement (A, B) { A, B: end } => @Open
    @Held A: release() { pot -o B } => @Done";
const EVENT: &str = "@Open A: pay()[h] { h -o pot  end >> @Held { pot -o A } => @Done } => @Held }";
const STANDING: &str = "@Open A: pay()[h] { h -o pot } => @Held  after end >> @Held { pot -o A } => @Done }";
const SCENARIOS: &str = r#"
    scenario "released"
    agree end = "2030-01-02"
    A: pay[1]
    A: release
    scenario "lapsed"
    agree end = "2030-01-02"
    A: pay[1]
    wait 2 days
"#;

fn gas(meter: &Meter, ending: &str, form: Form) -> Vec<u64> {
    let source = format!("{HEAD}\n{ending}");
    let contract = stipulac_sema::check(&source).contract.unwrap();
    let scenarios = scenario::read(&contract, SCENARIOS).0.unwrap();
    let plays: Vec<_> =
        scenarios.iter().map(|each| scenario::run(&Narrator::new(&contract, &source), each).play).collect();
    let lives = meter.lives(&mut Embedded::new(Hardfork::Osaka), &source, &contract, form, &plays);
    lives.iter().map(|life| life.whole()).collect()
}

#[test]
fn a_standing_deadline_costs_no_more_than_an_event() {
    let meter = Meter::new();
    for form in [Form::Alone, Form::Clone] {
        let [event, standing] = [EVENT, STANDING].map(|ending| gas(&meter, ending, form));
        println!("{form:?}: event {event:?}, standing {standing:?}");
        assert!(standing.iter().zip(&event).all(|(standing, event)| standing <= event));
    }
}
