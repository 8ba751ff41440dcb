// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

interface NftReceiver {
    function onERC721Received(address operator, address from, uint256 id, bytes calldata data) external returns (bytes4);
}

/// @notice The part of ERC-721 that an agreement uses. Anyone may mint.
contract Nft {
    mapping(uint256 => address) public ownerOf;
    mapping(uint256 => address) public getApproved;

    function mint(address to, uint256 id) external {
        require(ownerOf[id] == address(0), "minted");
        ownerOf[id] = to;
    }

    function approve(address spender, uint256 id) external {
        require(ownerOf[id] == msg.sender, "not the owner");
        getApproved[id] = spender;
    }

    function transferFrom(address from, address to, uint256 id) public virtual {
        require(ownerOf[id] == from && (msg.sender == from || msg.sender == getApproved[id]), "not allowed");
        delete getApproved[id];
        ownerOf[id] = to;
    }

    function safeTransferFrom(address from, address to, uint256 id) external {
        transferFrom(from, to, id);
        if (to.code.length == 0) return;
        bytes4 answer = NftReceiver(to).onERC721Received(msg.sender, from, id, "");
        require(answer == NftReceiver.onERC721Received.selector, "not received");
    }
}

/// @notice Its transfers succeed and move nothing.
contract InertNft is Nft {
    function transferFrom(address, address, uint256) public override {}
}
