// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Makes many calls in one `eth_call`, each seeing the effects of those before. It is never deployed.
/// @dev stipulac sends its creation code, which is kept in `Probe.bin`, so that reading a chain needs no solc.
contract Probe {
    struct Query {
        address target;
        uint256 gasLimit;
        bytes data;
    }

    struct Reply {
        bool succeeded;
        bytes data;
    }

    /// @notice The result, as a revert: what a constructor returns is limited in size, and paid for as code.
    error Replies(uint256 blockNumber, uint256 time, Reply[] replies);

    constructor(Query[] memory queries) {
        Reply[] memory replies = new Reply[](queries.length);
        for (uint256 i = 0; i < queries.length; ++i) {
            (replies[i].succeeded, replies[i].data) = queries[i].target.call{gas: queries[i].gasLimit}(queries[i].data);
        }
        revert Replies(block.number, block.timestamp, replies);
    }
}
