//! Internal to stipulac: checked contract to Solidity.
