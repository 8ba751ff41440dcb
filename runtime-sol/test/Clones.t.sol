// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Clones} from "../src/Clones.sol";
import {Factories} from "../src/Factories.sol";
import {ALICE, BOB, vm} from "./Base.sol";

contract Shared is Clones {
    uint256 public steps;

    function act() external {
        _requireClone();
        ++steps;
    }

    function agreedAt(uint256 offset, uint256 size) external view returns (uint256) {
        return _agreedAt(offset, size);
    }

    function account(uint256 offset) external view returns (address) {
        return _addressAt(offset);
    }
}

contract ClonesTest is Factories {
    Shared private shared = new Shared();

    function testFuzz_ReadsEachKindOfValueFromItsCode(int128 number, uint256 id, uint40 time, bool truth) external {
        Shared clone = _create(0, abi.encodePacked(ALICE, BOB, number, id, time, truth));
        vm.assertEq(clone.account(0), ALICE);
        vm.assertEq(clone.account(20), BOB);
        vm.assertEq(int128(uint128(clone.agreedAt(40, 16))), number);
        vm.assertEq(clone.agreedAt(56, 32), id);
        vm.assertEq(clone.agreedAt(88, 5), time);
        vm.assertEq(clone.agreedAt(93, 1), truth ? 1 : 0);
    }

    function test_EachCloneRunsOnItsOwnStorage() external {
        (Shared first, Shared second) = (_create(0, ""), _create(bytes32(uint256(1)), ""));
        first.act();
        vm.assertEq(first.steps(), 1);
        vm.assertEq(second.steps(), 0);
        vm.assertEq(shared.steps(), 0);
        vm.assertEq(first.factory(), address(this));
    }

    function test_TheSharedCodeDoesNotRun() external {
        vm.expectRevert(Clones.NotAnAgreement.selector);
        shared.act();
    }

    function _create(bytes32 salt, bytes memory agreed) private returns (Shared) {
        return Shared(_clone(address(shared), salt, agreed));
    }
}
