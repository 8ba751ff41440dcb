//! Every way of saving a text gives the same text.

use stipulac_syntax::{MAX_SOURCE_BYTES, decode};

const TEXT: &str = "caffè “€”\nend\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_and_line_endings() {
    let marked = format!("\u{FEFF}{TEXT}");
    let forms = [
        TEXT.as_bytes().to_vec(),
        marked.as_bytes().to_vec(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        b"caff\xE8 \x93\x80\x94\r\nend\r".to_vec(),
    ];
    for form in forms {
        assert_eq!(decode(&form).unwrap(), TEXT);
    }
}

#[test]
fn what_is_not_text_is_refused_with_its_cause() {
    let cases = [
        (utf16(TEXT, u16::to_le_bytes), "UTF-16 without"),
        (utf16(TEXT, u16::to_be_bytes), "UTF-16 without"),
        (b"\xFF\xFEa\0b".to_vec(), "marked as UTF-16"),
        (b"\xEF\xBB\xBFcaff\xE8".to_vec(), "marked as UTF-8"),
        (b"\xFF\xFE\0\0a\0\0\0".to_vec(), "UTF-32"),
        (b"PK\x03\x04\x14\0".to_vec(), "word processor"),
        (b"\x7FELF\x02\0".to_vec(), "not plain text"),
        (vec![b' '; MAX_SOURCE_BYTES + 1], "16 MiB"),
    ];
    for (bytes, cause) in cases {
        let message = decode(&bytes).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(decode(&vec![b' '; MAX_SOURCE_BYTES]).unwrap().len(), MAX_SOURCE_BYTES);
}
