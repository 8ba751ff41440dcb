// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Payouts} from "./Payouts.sol";

/// @notice ERC-721 tokens paid to parties.
abstract contract NftPayouts is Payouts {
    /// @notice The party to whom an NFT could not be transferred, and who can take it with `withdrawNft`.
    mapping(address token => mapping(uint256 id => address party)) public owedNft;

    /// @notice NFT `id` of `token` became the property of `to` at `time`.
    event NftPaid(address indexed to, address token, uint256 id, uint256 time);
    /// @notice NFT `id` of `token` could not be transferred to `party`, and is now owed to it.
    event NftOwed(address indexed party, address token, uint256 id);
    /// @notice `party` withdrew NFT `id` of `token`, which it was owed.
    event NftWithdrawn(address indexed party, address token, uint256 id);

    /// @notice Sends an NFT that is owed to the caller to an address of the caller's choice.
    function withdrawNft(address token, uint256 id, address to) external step {
        if (owedNft[token][id] != msg.sender) revert NothingOwed();
        owedNft[token][id] = address(0);
        emit NftWithdrawn(msg.sender, token, id);
        if (to == address(0) || !_transferNft(token, to, id, gasleft())) revert WithdrawalFailed();
    }

    function _payNft(address token, uint256 role, uint256 id, uint256 time) internal {
        _logNft(token, role, id, time);
        _pushNft(token, role, id);
    }

    function _logNft(address token, uint256 role, uint256 id, uint256 time) internal {
        emit NftPaid(_account(role), token, id, time);
    }

    /// @dev Transfers an NFT, or else owes it, so that no recipient can block a step.
    function _pushNft(address token, uint256 role, uint256 id) internal {
        address to = _account(role);
        _requireGas(TOKEN_RESERVE);
        if (_transferNft(token, to, id, TOKEN_STIPEND)) return;
        owedNft[token][id] = to;
        emit NftOwed(to, token, id);
    }

    /// @dev The safe transfer, so that an NFT is owed rather than stranded in a contract that cannot hold it.
    function _transferNft(address token, address to, uint256 id, uint256 stipend) private returns (bool) {
        bytes memory data = abi.encodeWithSignature("safeTransferFrom(address,address,uint256)", address(this), to, id);
        return _callToken(token, stipend, data);
    }
}
