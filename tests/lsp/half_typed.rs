//! Completion, and the other features in files that do not parse.

use serde_json::Value;

use crate::client::{Client, URI};
use crate::text::{apply, bytes, find, position};
use crate::{LEASE, each, list};

#[test]
fn completion_fits_the_place() {
    const STATES: &str = "@Attesa @Già @Fine";
    const FUNCTIONS: &str = "min max abs floor ceil round mod pow year month day weekday days360 hash";
    let (mut client, _) = Client::open(LEASE);
    for (old, typed, expected) in [
        ("stipula Locazione", "sti‸", "stipula"),
        ("fields canone", "fie‸ canone", "assets fields agreement"),
        ("nft(Porte)", "‸", "ether erc20 nft"),
        ("(motivo)", "(motivo: ‸)", "number bool string time duration id"),
        ("(motivo)", "(mot‸)", ""),
        ("Niccolò: canone, durata", "Niccolò: canone, ‸", "canone durata 𝒳note"),
        ("Niccolò: canone, durata", "‸", "Società Niccolò"),
        (">> @Già", ">> @‸", "@Attesa @Fine @Già"),
        (">> @Già", ">> @Gi‸", "@Attesa @Fine @Già"),
        ("        } => @Fine", "        } => ‸", "@Attesa @Già @Fine stay"),
        ("@Già Società", "@‸", STATES),
        ("@Già Società", "@Già So‸", "@Attesa @Già @Fine Società Niccolò"),
        ("pegno -o chiave", "pegno -o ‸", "Società Niccolò cauzione chiave pegno"),
        ("pegno -o chiave", "pegno -o chiave, N‸", "Società Niccolò cauzione chiave pegno"),
        ("cauzione -o Società", "cauzione -o ‸", "Società Niccolò cauzione chiave"),
        ("-> 𝒳note, Società", "-> 𝒳‸", "Società Niccolò canone durata 𝒳note motivo _"),
        ("== canone)", "== ‸)", "perché somma canone durata 𝒳note cauzione chiave now true false if FUNCTIONS"),
        ("pegno -o chiave", "‸", "pegno canone durata 𝒳note cauzione chiave if now true false uses use_once FUNCTIONS"),
        ("uses(chiave, Niccolò)", "uses(chiave, ‸", "Società Niccolò"),
        ("now + durata", "now + 2 d‸", "seconds minutes hours days weeks months years"),
        ("now + durata", "now + 1 ‸", "second minute hour day week month year"),
        ("now + durata", "now + 1‸", ""),
        ("😀 ", "😀 ‸", ""),
        ("Paga ancora.", "Paga @‸", ""),
    ] {
        let text = LEASE.replacen(old, typed, 1);
        let cursor = position(&text, text.find('‸').unwrap());
        client.replace(&text.replace('‸', ""));
        let expected = expected.replace("FUNCTIONS", FUNCTIONS);
        assert_eq!(each(list(&client.ask("completion", &cursor)), "label"), expected, "{typed}");
    }
    let text = LEASE.replacen(">> @Già", ">> @Gi", 1);
    client.replace(&text);
    let choices = client.ask("completion", &find(&text, ">> @Gi‸"));
    assert_eq!(apply(&text, &vec![choices[2]["textEdit"].clone()].into()), LEASE);
}

#[test]
fn names_are_known_in_text_that_the_parser_drops() {
    let (mut client, _) = Client::open(LEASE);
    for (old, new) in [
        ("somma -o cauzione", "canone * cauzione -o ,"),
        ("durata, 𝒳note", "durata, 𝒳note,"),
        ("} => @Attesa", "=> @Attesa"),
        ("paga()[pegno] {", "paga()[pegno {"),
        ("    } => @Già\n\n    /// Paga ancora", "\n    /// Paga ancora"),
    ] {
        let text = LEASE.replacen(old, new, 1);
        assert!(!client.replace(&text).is_empty());
        for name in ["cauzione", "Società", "𝒳note", "Già", "pegno", "motivo"] {
            assert_eq!(client.rename(&text, &format!("‸{name}"), "è"), Ok(text.replace(name, "è")), "{new}");
        }
        let hover = client.ask("hover", &find(&text, "‸cauzione -o"));
        assert!(hover["contents"]["value"].as_str().unwrap().contains("cauzione: erc20(EURC, 6)"), "{hover}");
        let outline = client.ask("documentSymbol", &find(&text, "‸"));
        assert!(each(list(&outline[0]["children"]), "name").ends_with("Niccolò paga paga paga"), "{new}");
    }
}

/// Every range lies in the text, and every outline entry holds its name and its children.
fn check_ranges(text: &str, answer: &Value) {
    if answer.get("start").is_some() {
        let range = bytes(text, answer);
        assert!(range.start <= range.end, "{answer} in {text}");
    }
    if let Some(name) = answer.get("selectionRange") {
        let whole = bytes(text, &answer["range"]);
        for part in list(&answer["children"]).iter().map(|child| &child["range"]).chain([name]) {
            let part = bytes(text, part);
            assert!(whole.start <= part.start && part.end <= whole.end, "{answer} in {text}");
        }
    }
    let fields = answer.as_object().into_iter().flat_map(|object| object.values());
    fields.chain(list(answer)).for_each(|part| check_ranges(text, part));
}

#[test]
fn every_request_is_answered_on_truncated_and_torn_files() {
    let mut random = fastrand::Rng::with_seed(7);
    let (mut client, _) = Client::open(LEASE);
    let mut renames = 0;
    for whole in [include_str!("../../examples/BikeRental.stipula"), &LEASE.replace('\n', "\r\n")] {
        for _ in 0..100 {
            let cut = whole.floor_char_boundary(random.usize(..whole.len()));
            let resume = if random.bool() { whole.len() } else { whole.floor_char_boundary(cut + random.usize(..40)) };
            let text = whole[..cut].to_owned() + &whole[resume..];
            check_ranges(&text, &client.replace(&text).into());
            for method in ["documentSymbol", "formatting"] {
                check_ranges(&text, &client.ask(method, &position(&text, 0)));
            }
            for offset in [cut, random.usize(..=text.len()), random.usize(..=text.len())] {
                let at = position(&text, text.floor_char_boundary(offset));
                for method in ["hover", "definition", "references", "completion", "codeAction"] {
                    check_ranges(&text, &client.ask(method, &at));
                }
                let Some(name) = client.ask("prepareRename", &at).get("placeholder").cloned() else { continue };
                let response = client.send_at("rename", &at, "ñ");
                let edits = list(&response["result"]["changes"][URI]);
                assert!(edits.iter().all(|edit| text[bytes(&text, &edit["range"])] == name), "{response} in {text}");
                renames += usize::from(!edits.is_empty());
            }
        }
    }
    assert!(renames > 100, "{renames}");
}
