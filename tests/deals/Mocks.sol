// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Nft} from "Nft.sol";

/// @notice Like USDT, it returns nothing, and changes an allowance only to or from zero.
contract Tether {
    uint8 public constant decimals = 6;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;

    function mint(address to, uint256 amount) external {
        balanceOf[to] += amount;
    }

    function approve(address spender, uint256 amount) external {
        require(amount == 0 || allowance[msg.sender][spender] == 0);
        allowance[msg.sender][spender] = amount;
    }

    function transfer(address to, uint256 amount) external {
        balanceOf[msg.sender] -= amount;
        balanceOf[to] += amount;
    }

    function transferFrom(address from, address to, uint256 amount) external {
        allowance[from][msg.sender] -= amount;
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
    }
}

contract BlocklistNft is Nft {
    mapping(address => bool) private _blocked;

    function setBlocked(address account, bool blocked) external {
        _blocked[account] = blocked;
    }

    function transferFrom(address from, address to, uint256 id) public override {
        require(!_blocked[to], "blocked");
        super.transferFrom(from, to, id);
    }
}

/// @notice It has ERC-721's `balanceOf`, as long as its only NFT is number 7.
contract CountingNft is BlocklistNft {
    function balanceOf(address holder) external view returns (uint256) {
        return ownerOf[7] == holder ? 1 : 0;
    }
}
