// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

// What `stipulac test` and `stipulac fuzz` deploy in place of real tokens and accounts. Anyone can steer them.

/// @notice An ERC-20 with a blocklist of recipients.
contract StandInToken {
    uint8 public decimals;
    mapping(address holder => uint256) public balanceOf;
    mapping(address holder => bool) public blocked;
    address private _spender;

    constructor(uint8 decimals_) {
        decimals = decimals_;
    }

    /// @notice Gives each holder `amount`, which `spender` may take.
    function supply(address[] calldata holders, uint256 amount, address spender) external {
        for (uint256 i = 0; i < holders.length; ++i) {
            balanceOf[holders[i]] = amount;
        }
        _spender = spender;
    }

    function setBlocked(address holder, bool isBlocked) external {
        blocked[holder] = isBlocked;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        return transferFrom(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) public returns (bool) {
        require((msg.sender == from || msg.sender == _spender) && !blocked[to]);
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        return true;
    }
}

/// @notice An ERC-721, as far as an agreement uses one.
contract StandInNft {
    mapping(uint256 id => address) public ownerOf;
    mapping(uint256 id => address) private _approved;

    /// @notice Makes `to` the owner of `id`, which `spender` may take.
    function give(address to, uint256 id, address spender) external {
        ownerOf[id] = to;
        _approved[id] = spender;
    }

    function transferFrom(address from, address to, uint256 id) public {
        require(ownerOf[id] == from && (msg.sender == from || msg.sender == _approved[id]));
        ownerOf[id] = to;
    }

    function safeTransferFrom(address from, address to, uint256 id) external {
        // The only accounts with code here are those that reject everything.
        require(to.code.length == 0);
        transferFrom(from, to, id);
    }
}

/// @notice The code that an account delegates to in order to reject ether: it has no way to receive any.
contract StandInRejecter {}
