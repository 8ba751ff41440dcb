// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Grants} from "../src/Grants.sol";
import {Untimed} from "../src/Untimed.sol";
import {ALICE, BOB, InForce, STRANGER, vm} from "./Base.sol";

contract GrantsTest is InForce, Untimed, Grants {
    function test_CodesCountFromOne() external {
        for (uint256 number = 1; number <= 101; ++number) {
            vm.assertEq(_uses(0, 1), string.concat("use-", vm.toString(number)));
        }
    }

    function test_OnlyItsUsersMayUseAGrant() external {
        _uses(0, 2);
        _uses(0, 7);
        vm.assertTrue(this.mayUse("use-1", BOB) && this.mayUse("use-2", ALICE) && this.mayUse("use-2", BOB));
        vm.assertFalse(this.mayUse("use-1", ALICE) || this.mayUse("use-2", STRANGER));
        vm.assertFalse(this.mayUse("use-3", BOB) || this.mayUse("use-01", BOB) || this.mayUse("", address(0)));
        vm.prank(ALICE);
        vm.expectRevert(NotGranted.selector);
        this.spend("use-1");
    }

    function test_SpendingEndsOnlyAGrantForOneUse() external {
        _uses(0, 2);
        _useOnce(0, 7);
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
        _uses(1, 2);
        _uses(0, 2);
        _grantsEnded[0] = _grantsIssued;
        _uses(0, 2);
        vm.assertFalse(this.mayUse("use-2", BOB));
        vm.assertTrue(this.mayUse("use-1", BOB) && this.mayUse("use-3", BOB));
    }

    function test_CountingBackVoidsAGrantAndFreesItsCode() external {
        _useOnce(1, 2);
        --_grantsIssued;
        vm.assertFalse(this.mayUse("use-1", BOB));
        vm.assertEq(_uses(0, 1), "use-1");
        vm.prank(ALICE);
        this.spend("use-1");
        vm.assertTrue(this.mayUse("use-1", ALICE));
        vm.assertFalse(this.mayUse("use-1", BOB));
    }
}
