//! The timeline, its JSON, and the prompt.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::{Ran, assert_stored, listing, root, shop, stipulac, test};

const AGREE: &str = "agree price = 2, period = 1 day\n";

fn prompt(folder: &Path, lines: &str) -> Ran {
    stipulac(folder, &["run", "Shop.stipula"], lines)
}

#[test]
fn the_timeline_is_as_stored() {
    let ran = stipulac(&root().join("examples"), &["run", "Licence.stipula", "Licence.scenario"], "");
    assert_eq!(ran.code, 0);
    assert_stored(&root().join("tests/scenarios/Licence.timeline"), &ran.stdout);
}

#[test]
fn json_holds_the_steps_the_failure_and_the_end() {
    let lines = format!("{AGREE}refuse precondition Buyer: pay[1]\nBuyer: pay[2.5]\nwait 2 days\nexpect @Closed");
    let ran = stipulac(shop().path(), &["run", "Shop.stipula", "--json"], lines);
    let trace: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!((ran.code, &trace["failure"]["line"], &trace["state"]), (1, &json!(5), &json!("Paid")));
    assert_eq!(trace["assets"], json!({ "till": "2" }));
    assert_eq!(trace["fields"], json!({ "price": "2", "period": 86_400, "buyerName": null }));
    assert_eq!(trace["steps"][0]["refused"], "precondition");
    let refund = json!({
        "kind": "paid", "time": "2030-01-01T00:00:00Z", "to": "Buyer", "asset": "erc20(USDC, 6)", "value": "0.5",
        "refund": true,
    });
    assert_eq!(trace["steps"][1]["happenings"][3], refund);
    let failed = json!({ "kind": "failed", "time": "2030-01-02T00:00:00Z", "line": 8, "reason": "overdraft" });
    assert_eq!(trace["steps"][2]["happenings"], json!([failed]));
}

#[test]
fn a_dialogue_is_as_stored() {
    let lines = format!(
        "undo\nwait 1 day\nstart \"2031-01-01\"\nagree price = 2\n{AGREE}/* Too\nlittle. */ Buyer: pay[1]\n\
         Buyer: pay[3]\nexpect \"thanks\" -> Buyer\nSeller: refund(1)\nundo // again\ntrace\nquit\nnever read\n"
    );
    let ran = prompt(shop().path(), &lines);
    assert_eq!(ran.code, 1);
    assert_stored(&root().join("tests/scenarios/dialogue.output"), &(ran.stderr + &ran.stdout));
}

#[test]
fn the_prompt_takes_whole_scenario_files_and_saves_them_again() {
    let (folder, contracts) = listing("examples", ".stipula");
    let scratch = tempfile::tempdir().unwrap();
    for contract in contracts {
        let path = folder.join(&contract);
        let lines = fs::read_to_string(path.with_extension("scenario")).unwrap() + "save " + &contract + ".saved";
        let path = path.to_str().unwrap();
        assert_eq!(stipulac(scratch.path(), &["run", path], lines).stderr, "");
        assert_eq!(test(scratch.path(), &[path, &(contract + ".saved")]).stdout, test(&folder, &[path]).stdout);
    }
}

#[test]
fn save_writes_the_steps_that_were_kept_and_replaces_only_its_own_file() {
    let folder = shop();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let source = read("Shop.stipula");
    let steps = "Buyer: pay[1]\nrefuse state Buyer: pay[9]\nsave mine\nBuyer: pay[2]\nwait 1 day\nundo\nsave \"mine\" // again\n";
    let ran = prompt(folder.path(), &format!("{AGREE}{steps}save Shop.stipula\n"));
    let saved = format!("scenario \"mine\"\n{AGREE}Buyer: pay[2]\nexpect \"thanks\" -> Buyer\nexpect @Paid\n");
    assert!(ran.stderr.contains("cannot write Shop.stipula: it exists"), "{}", ran.stderr);
    assert_eq!(prompt(folder.path(), &format!("{AGREE}save mine")).code, 1);
    assert_eq!((read("mine.scenario"), read("Shop.stipula")), (saved, source));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
