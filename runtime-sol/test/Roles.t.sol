// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ALICE, BOB, STRANGER, ThreeRoles, vm} from "./Base.sol";

contract RolesTest is ThreeRoles {
    function held(uint256 among) external view returns (uint256) {
        vm.assertTrue(_calledBy(among) == (_callerRoles(among) != 0));
        return _callerRoles(among);
    }

    function requireCaller(uint256 roles) external view {
        _requireCaller(roles);
    }

    function testFuzz_FindsEveryRoleOfTheCaller(uint64 among) external {
        vm.prank(ALICE);
        vm.assertEq(this.held(among), among & 5);
        vm.prank(BOB);
        vm.assertEq(this.held(among), among & 2);
        vm.prank(STRANGER);
        vm.assertEq(this.held(among), 0);
    }

    function test_RefusesAnotherCaller() external {
        vm.prank(BOB);
        this.requireCaller(3);
        vm.prank(BOB);
        vm.expectRevert(WrongCaller.selector);
        this.requireCaller(5);
    }
}
