//! Which chains are for testing. Any other is taken to carry real money.

/// The id, the name, and whether it is a test network.
const KNOWN: [(u64, &str, bool); 22] = [
    (1, "Ethereum", false),
    (10, "OP Mainnet", false),
    (56, "BNB Smart Chain", false),
    (97, "BNB Smart Chain testnet", true),
    (100, "Gnosis", false),
    (137, "Polygon", false),
    (1337, "a local chain", true),
    (8453, "Base", false),
    (10_200, "Gnosis Chiado", true),
    (17_000, "Holesky", true),
    (31_337, "a local chain", true),
    (42_161, "Arbitrum One", false),
    (43_113, "Avalanche Fuji", true),
    (43_114, "Avalanche", false),
    (59_141, "Linea Sepolia", true),
    (80_002, "Polygon Amoy", true),
    (84_532, "Base Sepolia", true),
    (421_614, "Arbitrum Sepolia", true),
    (534_351, "Scroll Sepolia", true),
    (560_048, "Hoodi", true),
    (11_155_111, "Sepolia", true),
    (11_155_420, "OP Sepolia", true),
];

pub fn name(id: u64) -> String {
    KNOWN.iter().find(|known| known.0 == id).map_or(format!("chain {id}"), |known| format!("{} (chain {id})", known.1))
}

/// `None` for a chain that is not listed.
pub fn is_test(id: u64) -> Option<bool> {
    KNOWN.iter().find(|known| known.0 == id).map(|known| known.2)
}
