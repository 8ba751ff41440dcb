//! One marked member of a module of the runtime.

use std::collections::BTreeSet;

const MARK: &str = "    //: ";
/// A name that follows one of these words, or a sized type, is being declared.
const DECLARING: [&str; 8] = ["address", "bool", "calldata", "let", "memory", "storage", "Failure", "bytes"];

pub struct Member<'a> {
    pub module: &'a str,
    pub name: &'a str,
    pub is_hook: bool,
    pub uses: Vec<&'a str>,
    pub brings: Vec<&'a str>,
    pub can_fail: bool,
    text: &'a str,
    words: Vec<Word<'a>>,
}

/// A word of code: not in a comment or a string, and not after a dot.
struct Word<'a> {
    text: &'a str,
    start: usize,
    /// The word before it, if only a space lies between them.
    after: Option<&'a str>,
}

pub fn split<'a>(module: &'a str, source: &'a str) -> impl Iterator<Item = Member<'a>> {
    let body = source.trim_end().strip_suffix('}').expect("a module is one contract");
    body.split(MARK).skip(1).map(move |marked| {
        let (mark, text) = marked.split_once('\n').expect("a member follows its mark");
        let (is_hook, mark) = mark.strip_prefix("hook ").map_or((false, mark), |rest| (true, rest));
        let (name, parts) = mark.split_once(' ').unwrap_or((mark, ""));
        let part = |start: &str| parts.split(", ").find_map(|part| part.strip_prefix(start));
        let list = |start: &str| part(start).map_or(Vec::new(), |names| names.split_whitespace().collect());
        let (text, can_fail) = (text.trim_end(), part("can fail").is_some());
        Member {
            module,
            name,
            is_hook,
            uses: list("uses "),
            brings: list("brings "),
            can_fail,
            text,
            words: words(text),
        }
    })
}

fn words(text: &str) -> Vec<Word<'_>> {
    let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let (mut words, mut at) = (Vec::<Word>::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let word_end = |from: usize| rest[from..].find(|c| !is_part(c)).map_or(rest.len(), |end| from + end);
        let length = match first {
            '/' if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            '"' => rest[1..].find('"').expect("a string ends") + 2,
            '.' => word_end(1),
            _ if is_part(first) => word_end(0),
            _ => first.len_utf8(),
        };
        if is_part(first) && !first.is_ascii_digit() {
            let previous = words.last().filter(|word| &text[word.start + word.text.len()..at] == " ");
            words.push(Word { text: &rest[..length], start: at, after: previous.map(|word| word.text) });
        }
        at += length;
    }
    words
}

impl<'a> Member<'a> {
    pub fn kind(&self) -> &'static str {
        match self.words[0].text {
            "struct" | "enum" => "Type",
            "event" => "Event",
            "error" => "Error",
            "function" | "modifier" => "Function",
            _ => "Variable",
        }
    }

    /// The names in its code that may be other members. An enum only declares.
    pub fn mentions(&self) -> impl Iterator<Item = &'a str> {
        self.words.iter().filter(|_| self.words[0].text != "enum").map(|word| word.text)
    }

    fn locals(&self) -> BTreeSet<&'a str> {
        let is_sized = |word: &str| ["int", "uint", "bytes"].contains(&word.trim_end_matches(char::is_numeric));
        let declares = |word: &str| DECLARING.contains(&word) || is_sized(word);
        let declared = self.words.iter().filter(|word| word.after.is_some_and(declares) && !declares(word.text));
        declared.filter(|_| self.kind() == "Function").map(|word| word.text).collect()
    }

    /// The parameters of a function that can be called from outside.
    pub fn inputs(&self) -> Vec<&'a str> {
        let Some(end) = self.words.iter().rposition(|word| matches!(word.text, "external" | "public")) else {
            return Vec::new();
        };
        let locals = self.locals();
        self.words[..end].iter().map(|word| word.text).filter(|word| locals.contains(word)).collect()
    }

    /// Its text as `Piece`s, in Rust.
    pub fn pieces(&self) -> Vec<String> {
        let (locals, mut pieces, mut done) = (self.locals(), Vec::new(), 0);
        for &Word { text, start, .. } in &self.words {
            if text == "_caller" {
                pieces.extend([format!("Piece::Text({:?})", &self.text[done..start]), "Piece::Caller".into()]);
                done = start + "_caller()".len();
                continue;
            }
            let (cut, piece) = match text {
                _ if locals.contains(text) => (start, format!("Piece::Local({text:?})")),
                "internal" | "private" if self.can_fail => (start + text.len(), "Piece::PureWithoutTrials".into()),
                _ => continue,
            };
            pieces.extend([format!("Piece::Text({:?})", &self.text[done..cut]), piece]);
            done = start + text.len();
        }
        pieces.push(format!("Piece::Text({:?})", &self.text[done..]));
        pieces
    }
}
