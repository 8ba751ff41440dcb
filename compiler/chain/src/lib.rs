//! Internal to stipulac: solc, the embedded EVM and Ethereum nodes.
