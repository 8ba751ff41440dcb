//! Reads the type or the kind after a name's colon.

use stipulac_syntax::Diagnostic;
use stipulac_syntax::ast::{Annotation, Name};

use crate::Type;

/// A kind as written, before its token has a number.
#[derive(Clone, Copy)]
pub enum WrittenKind<'a> {
    Ether,
    Erc20(Name<'a>, u8),
    Nft(Option<Name<'a>>),
}

impl WrittenKind<'_> {
    pub fn describe(self) -> String {
        match self {
            WrittenKind::Ether => "ether".to_owned(),
            WrittenKind::Erc20(token, decimals) => format!("the token `{:.80}` with {decimals} decimals", token.text),
            WrittenKind::Nft(Some(token)) => format!("an NFT of `{:.80}`", token.text),
            WrittenKind::Nft(None) => "an NFT".to_owned(),
        }
    }
}

pub fn ty(annotation: &Annotation, diagnostics: &mut Vec<Diagnostic>) -> Option<Type> {
    let ty = Type::ALL.into_iter().find(|ty| ty.word() == annotation.word.text && annotation.token.is_none());
    if ty.is_none() {
        let mut error = Diagnostic::error("syntax", annotation.span, "this is not a type")
            .help("the types are `number`, `bool`, `string`, `time`, `duration` and `id`");
        if matches!(annotation.word.text, "ether" | "erc20" | "nft") {
            error = error.note("assets are declared after `assets`, and a function takes them in square brackets");
        }
        diagnostics.push(error);
    }
    ty
}

pub fn kind<'a>(annotation: &Annotation<'a>, diagnostics: &mut Vec<Diagnostic>) -> Option<WrittenKind<'a>> {
    let error = match (annotation.word.text, annotation.token, annotation.decimals) {
        ("ether", None, _) => return Some(WrittenKind::Ether),
        ("nft", token, None) => return Some(WrittenKind::Nft(token)),
        ("erc20", Some(token), Some(decimals)) => match decimals.text.parse() {
            Ok(decimals @ 0..=18) => return Some(WrittenKind::Erc20(token, decimals)),
            _ => Diagnostic::error("out-of-range", decimals.span, "a token's decimals are a whole number from 0 to 18")
                .help("write what the token's own `decimals()` answers; a token with more than 18 cannot be used"),
        },
        _ => Diagnostic::error("syntax", annotation.span, "this is not a kind of asset")
            .help("write `ether`, `erc20(Name, decimals)` as in `erc20(USDC, 6)`, `nft(Name)` or `nft`"),
    };
    diagnostics.push(error);
    None
}
