//! The session's stages, edits, and messages that are wrong.

use serde_json::{Value, json};

use crate::client::{Client, URI, frame};
use crate::text::find;
use crate::{LEASE, each};

#[test]
fn a_session_starts_and_ends_as_the_protocol_says() {
    let mut client = Client::spawn(&["lsp", "--stdio"]);
    assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32002);
    let started = client.request("initialize", json!({ "capabilities": {} }));
    assert_eq!(started["result"]["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(client.request("initialize", json!({ "capabilities": {} }))["error"]["code"], -32600);
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.hang_up(), Some(0));

    let exit = frame(json!({ "jsonrpc": "2.0", "method": "exit" }));
    for last_words in [&exit, "", "Content-Length: many\r\n\r\n", "Content-Length: 99999999999999\r\n\r\n{}"] {
        let (mut client, _) = Client::open(LEASE);
        client.write(last_words);
        assert_eq!(client.hang_up(), Some(1), "{last_words}");
    }
}

#[test]
fn a_wrong_message_gets_an_error_and_the_session_goes_on() {
    let (mut client, _) = Client::open(LEASE);
    for (body, id, code) in [
        ("{\"id\": 1, ", Value::Null, -32700),
        ("[]", Value::Null, -32600),
        (r#"{"id": 1.5, "method": "shutdown"}"#, json!(1.5), -32600),
        (r#"{"id": 1, "method": 2}"#, json!(1), -32600),
        (r#"{"id": "é", "method": "textDocument/dance"}"#, json!("é"), -32601),
        (r#"{"id": 1, "method": "textDocument/hover", "params": {"position": -1}}"#, json!(1), -32602),
    ] {
        client.write(&frame(body));
        let response = client.receive();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)), "{body}");
    }
    client.notify("$/cancelRequest", json!({ "id": 1 }));
    client.notify("textDocument/didChange", json!({ "textDocument": 3 }));
    assert_eq!(client.receive()["method"], "window/logMessage");
    for method in ["hover", "definition", "references", "prepareRename", "completion"] {
        assert_eq!(client.ask(method, &json!({ "line": u32::MAX, "character": u32::MAX })), Value::Null);
    }
    // A column past the line's end, and one between the halves of a surrogate pair.
    for character in [1000, 28] {
        let prepared = client.ask("prepareRename", &json!({ "line": 6, "character": character }));
        assert_eq!(prepared["placeholder"], "𝒳note");
    }
}

#[test]
fn edits_to_ranges_apply_in_order() {
    for ending in ["\n", "\r\n", "\r"] {
        let text = format!("\u{FEFF}{}", LEASE.replace('\n', ending));
        let (mut client, _) = Client::open(&text);
        let change = |start: &str, end: &str, new: &str| json!({ "range": { "start": find(&text, start), "end": find(&text, end) }, "text": new });
        let past_end = json!({ "line": 999, "character": 0 });
        let edit = client.edit(json!([
            change("; ‸somma", "; somma‸", "sòmma"),
            change("‸///", "‸///", ending),
            { "range": { "start": past_end, "end": past_end }, "text": "// fine" },
        ]));
        client.write(&edit);
        let diagnostics = client.diagnostics();
        assert_eq!(each(&diagnostics, "code"), "unknown-name");
        assert_eq!(diagnostics[0]["range"]["start"], find(&format!("\n{text}"), "; ‸somma"));
    }
}

#[test]
fn a_burst_of_edits_is_diagnosed_once() {
    let (mut client, _) = Client::open(LEASE);
    let texts = (1..=10).map(|count| format!("stipula C {{ agreement (A) {{ A: {} }} => @S }}", "x".repeat(count)));
    let burst: String = texts.map(|text| client.edit(json!([{ "text": text }]))).collect();
    client.write(&burst);
    assert_eq!(each(&client.diagnostics(), "code"), "undeclared-field");
    // No other diagnostics come before this answer.
    let outline = client.request("textDocument/documentSymbol", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(outline["result"][0]["children"][1]["name"], "xxxxxxxxxx");
}
