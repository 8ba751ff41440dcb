//! Stipula text to syntax tree. Internal to stipulac: nothing here is a stable API.

mod diagnostic;

pub use diagnostic::{Diagnostic, Fix, Label, Severity, Span};
