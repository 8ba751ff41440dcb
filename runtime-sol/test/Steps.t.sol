// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Untimed} from "../src/Untimed.sol";
import {InForce, vm} from "./Base.sol";

contract StepsTest is InForce, Untimed {
    uint256 private steps;

    function act(bool reenter) external step {
        ++steps;
        if (reenter) this.act(false);
    }

    function test_StepsFollowEachOtherButDoNotNest() external {
        this.act(false);
        vm.expectRevert(Reentered.selector);
        this.act(true);
        this.act(false);
        vm.assertEq(steps, 2);
    }

    function test_AnUntimedAgreementAnswersAKeeper() external {
        this.tick();
        this.tick(1);
        vm.assertEq(this.nextDeadline(), type(uint256).max);
    }
}
