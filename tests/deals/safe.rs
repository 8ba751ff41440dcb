//! A real Safe as a party.
