// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {TokenCalls} from "./TokenCalls.sol";

/// @notice ERC-721 tokens paid to parties.
abstract contract NftPayouts is TokenCalls {
    //: owedNft
    /// @notice The party to whom an NFT could not be transferred, and who can take it with `withdrawNft`.
    mapping(address token => mapping(uint256 id => address party)) public owedNft;

    //: NftPaid
    /// @notice NFT `id` of `token` became the property of `to` at `time`.
    event NftPaid(address indexed to, address token, uint256 id, uint256 time);
    //: NftOwed
    /// @notice NFT `id` of `token` could not be transferred to `party`, and is now owed to it.
    event NftOwed(address indexed party, address token, uint256 id);
    //: NftWithdrawn
    /// @notice `party` withdrew NFT `id` of `token`, which it was owed.
    event NftWithdrawn(address indexed party, address token, uint256 id);

    //: withdrawNft uses _lock _unlock owedNft NothingOwed NftWithdrawn _transferNft _callToken _TRANSFER _holdsNft WithdrawalFailed
    /// @notice Sends an NFT that is owed to the caller to an address of the caller's choice.
    /// @dev It fires no events, so no backlog can hold it up.
    function withdrawNft(address token, uint256 id, address to) external {
        _lock();
        if (owedNft[token][id] != msg.sender) revert NothingOwed();
        owedNft[token][id] = address(0);
        emit NftWithdrawn(msg.sender, token, id);
        if (to == address(0)) revert WithdrawalFailed();
        if (!_transferNft(token, to, id, gasleft())) {
            // In NFT contracts older than ERC-721, this is the only way for an owner to send one.
            if (to.code.length != 0) revert WithdrawalFailed();
            (bool succeeded,) = _callToken(token, gasleft(), _TRANSFER, 2, uint160(to), id, 0);
            if (!succeeded || _holdsNft(token, id)) revert WithdrawalFailed();
        }
        _unlock();
    }

    //: _payNft uses _account NftPaid _transferNft TOKEN_STIPEND _requireGas TOKEN_RESERVE owedNft NftOwed, brings withdrawNft
    /// @dev Transfers an NFT, or else owes it.
    function _payNft(address token, uint256 role, uint256 id, uint256 time) internal {
        address payee = _account(role);
        emit NftPaid(payee, token, id, time);
        uint256 gasBefore = gasleft();
        if (_transferNft(token, payee, id, TOKEN_STIPEND)) return;
        _requireGas(gasBefore, TOKEN_RESERVE);
        owedNft[token][id] = payee;
        emit NftOwed(payee, token, id);
    }

    //: _transferNft uses _callToken _TRANSFER_FROM _SAFE_TRANSFER_FROM _holdsNft
    /// @dev A contract gets the safe transfer, so that an NFT is owed rather than stranded in one that cannot hold it.
    /// Any other account gets the plain one, which is the same for it, and which every NFT that came in has.
    function _transferNft(address token, address payee, uint256 id, uint256 stipend) private returns (bool) {
        bytes4 selector = payee.code.length == 0 ? _TRANSFER_FROM : _SAFE_TRANSFER_FROM;
        (bool succeeded,) = _callToken(token, stipend, selector, 3, uint160(address(this)), uint160(payee), id);
        return succeeded && !_holdsNft(token, id);
    }

    //: _holdsNft uses _askToken _OWNER_OF
    /// @dev An NFT whose owner is not told has been burnt, as some recipients do at once.
    function _holdsNft(address token, uint256 id) private view returns (bool) {
        (, uint256 holder) = _askToken(token, _OWNER_OF, id);
        return holder == uint160(address(this));
    }
}
