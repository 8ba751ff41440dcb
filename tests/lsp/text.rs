//! Positions and edits as an editor works them out, sharing no code with the server.

use std::ops::Range;

use serde_json::{Value, json};

pub fn position(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    json!({ "line": before.matches('\n').count(), "character": column })
}

/// The position of the `‸` in `place`, where that first occurs.
pub fn find(text: &str, place: &str) -> Value {
    let start = text.find(&place.replace('‸', "")).unwrap_or_else(|| panic!("no {place}"));
    position(text, start + place.find('‸').unwrap())
}

fn offset(text: &str, wanted: &Value) -> usize {
    let wanted = (wanted["line"].as_u64().unwrap(), wanted["character"].as_u64().unwrap());
    let mut here = (0, 0);
    for (at, c) in text.char_indices().chain([(text.len(), ' ')]) {
        if here == wanted {
            return at;
        }
        let ends_line = c == '\n' || (c == '\r' && !text[at..].starts_with("\r\n"));
        here = if ends_line { (here.0 + 1, 0) } else { (here.0, here.1 + c.len_utf16() as u64) };
    }
    panic!("{wanted:?} is not in {text:?}")
}

pub fn bytes(text: &str, range: &Value) -> Range<usize> {
    offset(text, &range["start"])..offset(text, &range["end"])
}

pub fn apply(text: &str, edits: &Value) -> String {
    let mut edited = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        edited.replace_range(bytes(text, &edit["range"]), edit["newText"].as_str().unwrap());
    }
    edited
}
