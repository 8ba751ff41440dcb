// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Steps} from "../src/Steps.sol";
import {Roles} from "../src/Roles.sol";
import {Timed} from "../src/Timed.sol";

/// @dev The cheatcodes that these tests use, so that they need no library.
interface Vm {
    function addr(uint256 key) external pure returns (address);
    function assertEq(uint256 left, uint256 right) external pure;
    function assertEq(int256 left, int256 right) external pure;
    function assertEq(address left, address right) external pure;
    function assertEq(string calldata left, string calldata right) external pure;
    function assertFalse(bool condition) external pure;
    function assertLt(uint256 left, uint256 right) external pure;
    function assertTrue(bool condition) external pure;
    function chainId(uint256 id) external;
    function deal(address account, uint256 balance) external;
    function etch(address account, bytes calldata code) external;
    function expectEmit() external;
    function expectRevert(bytes4 selector) external;
    function expectRevert(bytes calldata data) external;
    function parseInt(string calldata text) external pure returns (int256);
    function parseUint(string calldata text) external pure returns (uint256);
    function prank(address caller) external;
    function readLine(string calldata path) external view returns (string memory);
    function roll(uint256 number) external;
    function sign(uint256 key, bytes32 digest) external pure returns (uint8 v, bytes32 r, bytes32 s);
    function split(string calldata text, string calldata separator) external pure returns (string[] memory);
    function toString(uint256 value) external pure returns (string memory);
    function warp(uint256 time) external;
}

Vm constant vm = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));

address constant ALICE = address(0xA11CE);
address constant BOB = address(0xB0B);
address constant STRANGER = address(0x5714);

/// @dev Three roles. Alice holds 1 and 4, and 2 is Bob's until a test gives it to another.
abstract contract ThreeRoles is Roles {
    address private _second = BOB;

    function setSecond(address account) external {
        _second = account;
    }

    function _account(uint256 roles) internal view virtual override returns (address) {
        if (roles & 1 != 0) return ALICE;
        if (roles & 2 != 0) return _second;
        return roles & 4 != 0 ? ALICE : address(0);
    }
}

/// @dev An agreement to which all have agreed, and which has no events.
abstract contract InForce is ThreeRoles, Steps {
    function _beginStep() internal override {
        _lock();
    }

    function _endStep() internal override {
        _unlock();
    }
}

/// @dev The same with events, of which three may fire straight after a call.
abstract contract OnTheClock is Timed {
    function _beginStep() internal override {
        _lock();
        _fireDue(type(uint256).max);
    }

    function _endStep() internal override {
        _fireDue(3);
        _unlock();
    }
}
