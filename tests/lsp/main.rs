//! `stipulac lsp`, driven over standard input and output.

mod client;
mod features;
mod half_typed;
mod protocol;
mod text;

use serde_json::{Value, json};

use self::client::{Client, URI};

const LEASE: &str = include_str!("Locazione.stipula");

impl Client {
    /// The response to `textDocument/{method}` at a position, with the parameters that any method needs.
    fn send_at(&mut self, method: &str, position: &Value, new_name: &str) -> Value {
        let params = json!({
            "textDocument": { "uri": URI },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "triggerKind": 1, "diagnostics": [] },
            "options": { "tabSize": 4, "insertSpaces": true },
            "newName": new_name,
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    fn ask(&mut self, method: &str, position: &Value) -> Value {
        let response = self.send_at(method, position, "");
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    /// The text after a rename, or the reason for refusing it.
    fn rename(&mut self, text: &str, place: &str, name: &str) -> Result<String, String> {
        let response = self.send_at("rename", &text::find(text, place), name);
        match response["error"]["message"].as_str() {
            Some(reason) => Err(reason.to_owned()),
            None => Ok(text::apply(text, &response["result"]["changes"][URI])),
        }
    }
}

fn list(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

/// One key of each item, joined by spaces.
fn each(items: &[Value], key: &str) -> String {
    items.iter().map(|item| item[key].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}
