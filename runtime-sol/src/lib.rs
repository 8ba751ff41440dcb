//! Internal to stipulac: the Solidity helpers that it inlines.
