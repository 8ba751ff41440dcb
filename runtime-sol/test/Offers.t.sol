// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Offers} from "../src/Offers.sol";
import {Roles} from "../src/Roles.sol";
import {ALICE, BOB, InForce, ThreeRoles, vm} from "./Base.sol";

contract OffersTest is InForce, Offers {
    function _account(uint256 roles) internal view override(Roles, ThreeRoles) returns (address) {
        return ThreeRoles._account(roles);
    }

    function ask(bytes memory arguments) external returns (bool) {
        return _completesOffer(arguments, 1, 7);
    }

    function _asks(address party, bytes memory arguments) private returns (bool) {
        vm.prank(party);
        return this.ask(arguments);
    }

    function testFuzz_OnlyTheSameArgumentsComplete(bytes memory first, bytes memory second) external {
        vm.assertFalse(_asks(ALICE, first));
        vm.assertTrue(_asks(BOB, second) == (keccak256(first) == keccak256(second)));
    }

    function testFuzz_ALapsedOfferNeverComesBack(uint8 steps) external {
        vm.assertFalse(_asks(ALICE, ""));
        for (uint256 taken = 0; taken <= steps % 4; ++taken) {
            _lapseOffers();
        }
        vm.assertFalse(_asks(BOB, ""));
        (uint256 roles,) = this.offerOf(1);
        vm.assertEq(roles, 2);
    }
}
