// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What a factory of agreements needs: EIP-712 consent, and clones at addresses that follow from it.
abstract contract Factories {
    //: DOMAIN_TYPE
    /// @dev EIP-712's type of a domain.
    bytes32 private constant DOMAIN_TYPE =
        keccak256("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
    //: IS_VALID_SIGNATURE
    /// @dev ERC-1271's `isValidSignature(bytes32,bytes)`, which a contract also answers with to say yes.
    bytes4 private constant IS_VALID_SIGNATURE = 0x1626ba7e;

    //: Created
    /// @notice Every party has consented, and `agreement` has started.
    event Created(address indexed agreement);

    //: ProposalExpired
    /// @notice The time for which the parties gave their consent is over.
    error ProposalExpired();
    //: ConsentMissing
    /// @notice `party` has not signed exactly this proposal.
    error ConsentMissing(address party);
    //: AlreadyCreated
    /// @notice This proposal has been used: its agreement exists. A creation that runs out of gas ends so too.
    error AlreadyCreated();

    //: _digest uses DOMAIN_TYPE
    /// @dev What the parties sign. It binds the proposal to this chain and this factory.
    function _digest(bytes32 proposal) internal view returns (bytes32) {
        bytes32 domain =
            keccak256(abi.encode(DOMAIN_TYPE, keccak256("Stipula"), keccak256("1"), block.chainid, address(this)));
        return keccak256(abi.encodePacked(hex"1901", domain, proposal));
    }

    //: _requireSigned uses IS_VALID_SIGNATURE ConsentMissing
    /// @dev The sender consents by sending. A key is tried first, since an account with delegated code still has one.
    /// A signature can be altered into another valid one, which does no harm: nothing is keyed by it.
    function _requireSigned(address party, bytes32 digest, bytes calldata signature) internal view {
        if (party == msg.sender) return;
        if (signature.length == 65 && party != address(0)) {
            if (ecrecover(digest, uint8(signature[64]), bytes32(signature[:32]), bytes32(signature[32:64])) == party) {
                return;
            }
        }
        // A precompile has no code, and may answer anything.
        if (party.code.length == 0) revert ConsentMissing(party);
        (bool succeeded, bytes memory answer) =
            party.staticcall(abi.encodeWithSelector(IS_VALID_SIGNATURE, digest, signature));
        if (!succeeded || answer.length < 32 || bytes32(answer) != IS_VALID_SIGNATURE) revert ConsentMissing(party);
    }

    //: _clone uses AlreadyCreated Created
    /// @dev Creates an ERC-1167 proxy with `agreed` after its code. The digest is the salt, so a proposal has one
    /// address whoever sends it, and can be used once.
    function _clone(address shared, bytes32 digest, bytes memory agreed) internal returns (address clone) {
        bytes memory code = abi.encodePacked(
            // A constructor that returns all that follows it.
            hex"61",
            uint16(45 + agreed.length),
            hex"3d81600a3d39f3"
            // The 45 bytes of the proxy.
            hex"363d3d373d3d3d363d73",
            shared,
            hex"5af43d82803e903d91602b57fd5bf3",
            agreed
        );
        assembly ("memory-safe") {
            clone := create2(0, add(code, 32), mload(code), digest)
        }
        if (clone == address(0)) revert AlreadyCreated();
        emit Created(clone);
    }

    //: _forward
    /// @dev Calls a clone with the ether that was sent, and fails as the clone fails.
    function _forward(address clone, bytes memory data) internal {
        (bool succeeded, bytes memory reason) = clone.call{value: msg.value}(data);
        if (succeeded) return;
        assembly ("memory-safe") {
            revert(add(reason, 32), mload(reason))
        }
    }
}
