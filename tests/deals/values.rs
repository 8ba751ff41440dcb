//! Values as people type them, in terms, arguments and flags.
