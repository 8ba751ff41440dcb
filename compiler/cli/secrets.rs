//! Keeps keys and URL credentials out of messages, also when they were given in the wrong place.

use stipulac_syntax::Diagnostic;

/// Hides each argument of this process that looks like a key or a URL, wherever a message repeats it.
pub fn hide(message: &str) -> String {
    let arguments: Vec<String> = std::env::args_os().map(|each| each.to_string_lossy().into_owned()).collect();
    let values = arguments
        .iter()
        .map(|each| each.strip_prefix("--").and_then(|flag| flag.split_once('=')).map_or(&**each, |(_, value)| value));
    let has_credential =
        |url: &str| url.split_once("://").is_some_and(|(_, rest)| rest.trim_end_matches('/').contains(['/', '@', '?']));
    let secrets = values.filter(|value| mask_keys(value) != *value || has_credential(value));
    secrets.fold(message.to_owned(), |message, secret| message.replace(secret, "<hidden>"))
}

/// Overwrites each run of hexadecimal digits that is a key, give or take a slip, and keeps every offset.
pub fn mask_keys(text: &str) -> String {
    let pieces = text.split_inclusive(|c: char| !c.is_ascii_hexdigit());
    let mask = |piece: &str| match piece.bytes().take_while(u8::is_ascii_hexdigit).count() {
        length @ 60..=68 => "*".repeat(length) + &piece[length..],
        _ => piece.to_owned(),
    };
    pieces.map(mask).collect()
}

/// A message can quote what it found.
pub fn mask_keys_in(diagnostic: &mut Diagnostic) {
    let Diagnostic { message, primary, related, notes, help, .. } = diagnostic;
    let labels = related.iter_mut().chain([primary]).map(|label| &mut label.message);
    for text in labels.chain([message]).chain(notes).chain(help) {
        *text = mask_keys(text);
    }
}
