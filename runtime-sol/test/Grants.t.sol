// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Grants} from "../src/Grants.sol";
import {Untimed} from "../src/Untimed.sol";
import {ALICE, BOB, InForce, STRANGER, vm} from "./Base.sol";

contract GrantsTest is InForce, Untimed, Grants {
    function test_CodesCountFromOne() external {
        for (uint256 number = 1; number <= 101; ++number) {
            vm.assertEq(_grant(0, 1, false), string.concat("use-", vm.toString(number)));
        }
    }

    function test_OnlyItsUsersMayUseAGrant() external {
        _grant(0, 2, false);
        _grant(0, 7, false);
        vm.assertTrue(this.mayUse("use-1", BOB) && this.mayUse("use-2", ALICE) && this.mayUse("use-2", BOB));
        vm.assertFalse(this.mayUse("use-1", ALICE) || this.mayUse("use-2", STRANGER));
        vm.assertFalse(this.mayUse("use-3", BOB) || this.mayUse("use-01", BOB) || this.mayUse("", address(0)));
        vm.prank(ALICE);
        vm.expectRevert(NotGranted.selector);
        this.spend("use-1");
    }

    function test_SpendingEndsOnlyAGrantForOneUse() external {
        _grant(0, 2, false);
        _grant(0, 7, true);
        vm.expectEmit();
        emit GrantSpent(BOB, "use-1");
        vm.prank(BOB);
        this.spend("use-1");
        vm.prank(BOB);
        this.spend("use-2");
        vm.assertTrue(this.mayUse("use-1", BOB));
        vm.assertFalse(this.mayUse("use-2", BOB) || this.mayUse("use-2", ALICE));
    }

    function test_AGrantEndsForGoodWhenItsNftLeaves() external {
        _grant(1, 2, false);
        _grant(0, 2, false);
        _endGrants(0);
        _grant(0, 2, false);
        vm.assertFalse(this.mayUse("use-2", BOB));
        vm.assertTrue(this.mayUse("use-1", BOB) && this.mayUse("use-3", BOB));
    }
}
