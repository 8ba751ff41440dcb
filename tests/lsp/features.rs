//! Each feature, on a contract with accents and astral characters.

use serde_json::{Value, json};
use stipulac_sema::index::Index;
use stipulac_sema::{Contract, Name};

use crate::client::{Client, URI};
use crate::text::{apply, bytes, find};
use crate::{LEASE, each, list};

/// With each line ending, with and without a byte-order mark.
fn spellings(text: &str) -> impl Iterator<Item = String> {
    ["\n", "\r\n", "\r"]
        .into_iter()
        .flat_map(move |end| ["", "\u{FEFF}"].map(|mark| mark.to_owned() + &text.replace('\n', end)))
}

fn starts(locations: &Value) -> Vec<Value> {
    list(locations).iter().map(|location| location["range"]["start"].clone()).collect()
}

#[test]
fn diagnostics_follow_the_text_and_carry_related_places() {
    let (mut client, diagnostics) = Client::open(LEASE);
    assert_eq!(diagnostics, [] as [Value; 0]);
    for text in spellings(&LEASE.replace("cauzione -o Società", "\"😀\" ^ perché -> Società")) {
        let [error] = &client.replace(&text)[..] else { panic!("one error is expected") };
        assert_eq!((&error["code"], &error["severity"]), (&json!("captured-parameter"), &json!(1)));
        assert!(error["message"].as_str().unwrap().contains("\nhelp: store it in a field first"));
        assert_eq!(error["range"], json!({ "start": find(&text, "‸perché -> S"), "end": find(&text, "é‸ -> S") }));
        assert_eq!(error["relatedInformation"][0]["location"]["range"]["start"], find(&text, "(‸perché"));
    }
    assert_eq!(each(&client.replace("stipula \0"), "code"), "syntax");
    assert!(client.replace(LEASE).is_empty());
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(client.receive()["params"], json!({ "uri": URI, "diagnostics": [] }));
    assert_eq!(client.ask("hover", &find(LEASE, "‸durata")), Value::Null);
}

#[test]
fn quick_fixes_mend_the_text() {
    let (mut client, _) = Client::open(LEASE);
    for (right, wrong, title) in [
        ("somma -o cauzione", "somma -o cauzone", "Change `cauzone` to `cauzione`"),
        ("pegno -o chiave", "pegno -> chiave", "Change `->` to `-o`"),
        ("        } => @Fine", "        } @Fine", "Insert `=>`"),
        ("@Già Società", "@Già Societa", "Change `Societa` to `Società`"),
        ("@Già Società", "@già Società", "Change `@già` to `@Già`"),
    ] {
        for (text, mended) in spellings(&LEASE.replacen(right, wrong, 1)).zip(spellings(LEASE)) {
            let diagnostic = client.replace(&text).remove(0);
            let actions = client.ask("codeAction", &diagnostic["range"]["start"]);
            assert_eq!(each(list(&actions), "title"), title);
            assert_eq!(actions[0]["diagnostics"], json!([diagnostic]));
            assert_eq!(apply(&text, &actions[0]["edit"]["changes"][URI]), mended);
            assert_eq!(client.ask("codeAction", &find(&text, "‸fields")), json!([]));
        }
    }
}

#[test]
fn hover_shows_what_was_inferred_and_the_documentation() {
    let (mut client, _) = Client::open(LEASE);
    for (place, line, doc) in [
        ("stipula Loc‸", "contract Locazione", "\n\nUna locazione in città."),
        ("-o ‸cauzione", "asset cauzione: erc20(EURC, 6)", "\n\nIl deposito \\<b>cauzionale\\</b>."),
        ("now + durata‸", "field durata: duration", ""),
        ("-> 𝒳‸note", "field 𝒳note: string", ""),
        ("^ per‸ché", "parameter perché: string", ""),
        ("‸pegno -o", "asset parameter pegno: nft(Porte)", ""),
        ("‸paga(motivo", "function paga(motivo: string)[somma: erc20(EURC, 6)]", "\n\nPaga ancora."),
        (">> ‸@Già", "state @Già", ""),
        ("-o ‸Società", "party Società", ""),
        ("‸EURC", "token EURC: erc20 with 6 decimals", ""),
    ] {
        let hover = client.ask("hover", &find(LEASE, place));
        assert_eq!(hover["contents"]["value"], format!("```stipula\n{line}\n```{doc}"));
    }
    assert_eq!(client.ask("hover", &find(LEASE, "Paga il ‸canone")), Value::Null);
}

#[test]
fn definitions_and_references_are_found_in_every_spelling_of_a_file() {
    let (mut client, _) = Client::open(LEASE);
    for text in spellings(LEASE) {
        client.replace(&text);
        let all = |places: &[&str]| places.iter().map(|place| find(&text, place)).collect::<Vec<_>>();
        let mut ask = |method, place| starts(&client.ask(method, &find(&text, place)));
        assert_eq!(ask("definition", "; ‸somma"), all(&["[‸somma]"]));
        assert_eq!(ask("definition", "@‸Attesa Niccolò"), all(&["=> @‸Attesa"]));
        assert_eq!(ask("definition", "‸paga(motivo"), all(&["‸paga(perché", "‸paga(motivo"]));
        assert_eq!(ask("references", "; ‸somma"), all(&["[‸somma]", "(‸somma ==", "; ‸somma"]));
        let uses = all(&["-> ‸𝒳note;", "^ ‸𝒳note", "-> ‸𝒳note,"]);
        let (position, context) = (find(&text, "‸𝒳note"), json!({ "includeDeclaration": false }));
        let params = json!({ "textDocument": { "uri": URI }, "position": position, "context": context });
        assert_eq!(starts(&client.request("textDocument/references", params)["result"]), uses);
    }
    let marked = "\u{FEFF}stipula Città { agreement (A) {} => @S }";
    client.replace(marked);
    assert_eq!(&marked[bytes(marked, &client.ask("hover", &find(marked, "Città‸"))["range"])], "Città");
}

#[test]
fn rename_changes_one_symbol_everywhere() {
    let (mut client, _) = Client::open(LEASE);
    for text in spellings(LEASE) {
        client.replace(&text);
        for name in ["Niccolò", "cauzione", "𝒳note", "perché", "Già", "EURC", "chiave", "Locazione"] {
            assert_eq!(client.rename(&text, &format!("‸{name}"), "𐐀ñ"), Ok(text.replace(name, "𐐀ñ")));
        }
        assert_eq!(client.rename(&text, "‸somma", "pegno"), Ok(text.replacen("somma", "pegno", 3)));
        assert_eq!(client.rename(&text, "‸paga(", "versa"), Ok(text.replacen("paga(", "versa(", 2)));
        assert_eq!(client.rename(&text, "‸@Fine", "@canone"), Ok(text.replace("@Fine", "@canone")));
        let prepared = client.ask("prepareRename", &find(&text, "‸@Già"));
        assert_eq!((&text[bytes(&text, &prepared["range"])], &prepared["placeholder"]), ("Già", &json!("Già")));
        assert_eq!(client.ask("prepareRename", &find(&text, "u‸ses")), Value::Null);
    }
}

#[test]
fn rename_follows_older_spellings_and_names_that_are_also_words() {
    let text = "stipula C { assets nft: nft(time) fields time: time, uses init S agreement (A)(time, x) { A, : time, x \
                B: uses } => @ S  B: f(id: id) { id -> uses (time) -> A } => @S }";
    let (mut client, _) = Client::open(text);
    let field =
        text.replace("time:", "t:").replace("time,", "t,").replace("t: t,", "t: time,").replace("(time) -", "(t) -");
    assert_eq!(client.rename(text, "‸time:", "t"), Ok(field));
    assert_eq!(client.rename(text, "@‸S", "T"), Ok(text.replace('S', "T")));
    for name in ["uses", "x", "B"] {
        assert_eq!(client.rename(text, &format!("‸{name}"), "z"), Ok(text.replace(name, "z")));
    }
}

#[test]
fn rename_refuses_a_name_that_is_invalid_or_changes_the_meaning() {
    let twins = "stipula C { assets a: nft, b: nft(a) fields x, y agreement (A) {} => @S \
                 A: f() { lost -> A } => @S A: g() {} => @S }";
    let (mut client, _) = Client::open(LEASE);
    for (text, place, name, reason) in [
        (LEASE, "‸durata", "", "is not a name"),
        (LEASE, "‸durata", "2a", "is not a name"),
        (LEASE, "‸durata", "a b", "is not a name"),
        (LEASE, "‸durata", "@a", "is not a name"),
        (LEASE, "‸durata", "now", "a meaning of its own"),
        (LEASE, "‸durata", "Società", "taken by the party"),
        (LEASE, "‸durata", "motivo", "taken by the parameter"),
        (LEASE, "‸perché", "somma", "taken by the asset parameter"),
        (LEASE, "‸perché", "chiave", "taken by the asset"),
        (LEASE, "‸Fine", "Già", "taken by the state `@Già`"),
        (LEASE, "‸EURC", "Porte", "taken by the token"),
        (LEASE, "n‸ow", "x", "no declared name"),
        (twins, "‸f()", "g", "taken by the function"),
        (twins, "‸x,", "lost", "means something else"),
        (twins, "‸a: nft", "c", "which token `b` holds"),
        ("stipula C { fields x agreement (A) {} => @S A: f() { 1 x", "‸x", "days", "read as a keyword"),
    ] {
        client.replace(text);
        let refusal = client.rename(text, place, name).expect_err(name);
        assert!(refusal.contains(reason), "{name}: {refusal}");
    }
}

#[test]
fn on_random_contracts_the_index_agrees_with_the_checker() {
    for seed in 0..20 {
        let text = stipulac_generator::contract(seed);
        let (index, contract) = (Index::new(&text), stipulac_sema::check(&text).contract.unwrap());
        let symbol = |name: &Name| &index.symbols[index.at(name.span.start).unwrap().symbol];
        for field in &contract.fields {
            assert_eq!(symbol(&field.name).ty, Some(field.ty.to_string()), "seed {seed}");
        }
        for asset in &contract.assets {
            assert_eq!(symbol(&asset.name).ty, Some(contract.kind_text(asset.kind)), "seed {seed}");
        }
        // A mention that is missed, or given to the wrong symbol, leaves an unknown name or changes a count.
        let mut edits = Vec::new();
        for (at, symbol) in index.symbols.iter().enumerate() {
            edits.extend(index.mentions(at).map(|span| (span, format!("{}ñ{at}", symbol.name))));
        }
        edits.sort();
        let mut renamed = text.clone();
        edits.iter().rev().for_each(|(span, name)| renamed.replace_range(span.range(), name));
        let after = stipulac_sema::check(&renamed).contract.unwrap_or_else(|| panic!("seed {seed}: {renamed}"));
        let counts = |of: &Contract| [of.parties.len(), of.fields.len(), of.states.len(), of.operations.len()];
        assert_eq!(counts(&after), counts(&contract), "seed {seed}");
    }
}

#[test]
fn the_outline_nests_where_the_editor_can() {
    let anywhere = find(LEASE, "‸");
    let outline = Client::open(LEASE).0.ask("documentSymbol", &anywhere);
    assert_eq!(each(list(&outline), "name"), "Locazione");
    let parts = list(&outline[0]["children"]);
    assert_eq!(each(parts, "name"), "cauzione chiave canone durata 𝒳note Società Niccolò paga paga paga");
    assert_eq!(parts[7]["detail"], "@Attesa Niccolò");
    assert_eq!(each(list(&parts[7]["children"]), "name"), "now + durata >> @Già");
    let last = &LEASE[bytes(LEASE, &parts[9]["range"])];
    assert!(last.starts_with("@Già Società") && last.ends_with("=> @Fine"), "{last}");

    let (mut plain, _) = Client::open_with(json!({}), LEASE);
    let flat = plain.ask("documentSymbol", &anywhere);
    assert_eq!((list(&flat).len(), &flat[1]["containerName"]), (12, &json!("Locazione")));
    let hover = plain.ask("hover", &find(LEASE, "‸durata"));
    assert_eq!(hover["contents"], json!({ "kind": "plaintext", "value": "field durata: duration" }));
}

#[test]
fn formatting_keeps_line_endings_and_leaves_a_broken_file_alone() {
    let (anywhere, tidy) = (find(LEASE, "‸"), stipulac_sema::format(LEASE).unwrap());
    let (mut client, _) = Client::open(&tidy);
    assert_eq!(client.ask("formatting", &anywhere), json!([]));
    for untidy in [tidy.replace(" -o ", "   -o "), format!("  {}", tidy.trim_end())] {
        for (text, expected) in spellings(&untidy).zip(spellings(&tidy)) {
            client.replace(&text);
            assert_eq!(apply(&text, &client.ask("formatting", &anywhere)), expected);
        }
    }
    client.replace(&LEASE.replace("-o chiave", "-o"));
    assert_eq!(client.ask("formatting", &anywhere), Value::Null);
}
