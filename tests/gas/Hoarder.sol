// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev An agreement with one event, which is due and fills `slots` new slots.
contract Hoarder {
    uint256 public nextDeadline = 1;
    uint256 private immutable _SLOTS;
    mapping(uint256 => bool) private _filled;

    constructor(uint256 slots) {
        _SLOTS = slots;
    }

    function tick(uint256) external {
        for (uint256 i = 0; i < _SLOTS; ++i) {
            _filled[i] = true;
        }
        nextDeadline = type(uint256).max;
    }
}
