// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Nft} from "./Nft.sol";

/// @notice Has no `safeTransferFrom`.
contract PlainNft {
    mapping(uint256 => address) public ownerOf;
    mapping(uint256 => address) internal _approved;

    function mint(address to, uint256 id) external {
        ownerOf[id] = to;
    }

    function approve(address spender, uint256 id) external {
        require(ownerOf[id] == msg.sender);
        _approved[id] = spender;
    }

    function transferFrom(address from, address to, uint256 id) external virtual {
        require(msg.sender == from || msg.sender == _approved[id]);
        _move(from, to, id);
    }

    function _move(address from, address to, uint256 id) internal {
        require(ownerOf[id] == from);
        delete _approved[id];
        ownerOf[id] = to;
    }
}

/// @notice A call of a function that it lacks succeeds, and does nothing.
contract LenientNft is PlainNft {
    fallback() external {}
}

/// @notice Only a spender may use `transferFrom`. An owner must use `transfer`.
contract EarlyNft is PlainNft {
    function transferFrom(address from, address to, uint256 id) external override {
        require(msg.sender == _approved[id]);
        _move(from, to, id);
    }

    function transfer(address to, uint256 id) external {
        _move(msg.sender, to, id);
    }
}

/// @notice Keeps each owner's count and list, with the storage writes of the usual enumerable ERC-721.
contract EnumerableNft is Nft {
    mapping(address => uint256) private _count;
    mapping(address => mapping(uint256 => uint256)) private _lists;
    mapping(uint256 => uint256) private _places;

    function mintListed(address to, uint256 id) external {
        ownerOf[id] = to;
        _list(to, id);
    }

    function transferFrom(address from, address to, uint256 id) public override {
        super.transferFrom(from, to, id);
        uint256 last = --_count[from];
        if (_places[id] != last) {
            uint256 moved = _lists[from][last];
            _lists[from][_places[id]] = moved;
            _places[moved] = _places[id];
        }
        delete _places[id];
        delete _lists[from][last];
        _list(to, id);
    }

    function _list(address owner, uint256 id) private {
        uint256 place = _count[owner]++;
        _lists[owner][place] = id;
        _places[id] = place;
    }
}
