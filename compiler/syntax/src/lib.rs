//! Stipula text to syntax tree. Internal to stipulac: nothing here is a stable API.

pub mod ast;
mod context;
mod decode;
mod diagnostic;
mod format;
mod lexer;
mod nesting;
mod parse;
mod recovery;
pub mod scenario;
mod spelling;
pub mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar
);

pub use decode::{MAX_SOURCE_BYTES, decode};
pub use diagnostic::{Diagnostic, Fix, Label, Severity, Span};
pub use format::{Mends, format};
pub use lexer::{MAX_STRING_BYTES, is_name_part};
pub use parse::{Edition, Parsed, parse, parse_as, tokens};
pub use spelling::{Spellings, same_name};
