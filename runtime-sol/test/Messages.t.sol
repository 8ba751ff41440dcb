// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Messages} from "../src/Messages.sol";
import {ALICE, BOB, ThreeRoles, vm} from "./Base.sol";

contract MessagesTest is ThreeRoles, Messages {
    function sendAll(uint256 time) external {
        _sendNumber(1, -1.5e18, time);
        _sendBool(2, true, time);
        _sendString(4, "text", time);
        _sendTime(2, 2e9, time);
        _sendDuration(2, -60, time);
        _sendId(2, type(uint256).max, time);
    }

    function test_LogsEachTypeWithItsLogicalTime() external {
        vm.expectEmit();
        emit NumberSent(ALICE, -1.5e18, 77);
        vm.expectEmit();
        emit BoolSent(BOB, true, 77);
        vm.expectEmit();
        emit StringSent(ALICE, "text", 77);
        vm.expectEmit();
        emit TimeSent(BOB, 2e9, 77);
        vm.expectEmit();
        emit DurationSent(BOB, -60, 77);
        vm.expectEmit();
        emit IdSent(BOB, type(uint256).max, 77);
        this.sendAll(77);
    }
}
