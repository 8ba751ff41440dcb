//! The bytes of a file as text, whichever editor saved them.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::{Diagnostic, Span};

pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// Reads UTF-8, UTF-16 with a byte-order mark, or else Windows-1252. Every line ending becomes a line feed.
/// An error concerns the whole file, so its span is empty.
pub fn decode(bytes: &[u8]) -> Result<String, Box<Diagnostic>> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(too_large().into());
    }
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => {
            encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]).ok_or_else(|| {
                unreadable(format!("this file is marked as {}, but part of it is something else", encoding.name()))
            })?
        }
        None => match str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        },
    };
    if text.contains('\0') {
        return Err(unreadable(describe_binary(bytes)));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() })
}

fn describe_binary(bytes: &[u8]) -> &'static str {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => "this file is in UTF-32, which cannot be read",
        [1..=0x7F, 0, 1..=0x7F, 0, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => {
            "this file seems to be UTF-16 without a byte-order mark"
        }
        [b'P', b'K', 3, 4, ..] => "this file is a word processor's document or an archive, not plain text",
        _ => "this file is not plain text: it holds zero bytes",
    }
}

fn unreadable(message: impl Into<String>) -> Box<Diagnostic> {
    Diagnostic::error("syntax", Span::default(), message).help("save it as plain text, in the UTF-8 encoding").into()
}

pub(crate) fn too_large() -> Diagnostic {
    Diagnostic::error("limit", Span::default(), "this file is larger than the limit of 16 MiB")
        .help("check that it is the file you meant")
}
