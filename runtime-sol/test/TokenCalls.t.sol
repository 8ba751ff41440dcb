// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {TokenCalls} from "../src/TokenCalls.sol";
import {BOB, InForce, vm} from "./Base.sol";

/// @dev Gives one answer to whatever it is asked.
contract Parrot {
    bytes private _answer;
    bool private _reverts;

    constructor(bytes memory answer, bool reverts) {
        (_answer, _reverts) = (answer, reverts);
    }

    fallback(bytes calldata) external returns (bytes memory answer) {
        answer = _answer;
        if (!_reverts) return answer;
        assembly ("memory-safe") {
            revert(add(answer, 32), mload(answer))
        }
    }
}

contract Recorder {
    bytes32 public heard;

    fallback() external {
        heard = keccak256(msg.data);
    }
}

contract Spinner {
    fallback() external {
        while (true) {}
    }
}

contract TokenCallsTest is InForce, TokenCalls {
    function ask(address token) external view returns (bool, uint256) {
        return _askToken(token, _OWNER_OF, 7);
    }

    function test_AnAnswerIsTheFirstWholeWord() external {
        _assertAnswer(_parrot(abi.encode(5), false), true, 5);
        _assertAnswer(_parrot(abi.encode(5, 6), false), true, 5);
        _assertAnswer(_parrot(abi.encodePacked(type(uint248).max), false), false, 0);
        _assertAnswer(_parrot(abi.encode(5), true), false, 0);
        _assertAnswer(BOB, false, 0);
    }

    function test_AQuestionChangesNothing() external {
        _assertAnswer(address(new Recorder()), false, 0);
    }

    function test_AQuestionHasABoundedCostAndOnlyItsFailureNeedsAReserve() external {
        (address spinner, address parrot) = (address(new Spinner()), _parrot(abi.encode(5), false));
        uint256 start = gasleft();
        _assertAnswer(spinner, false, 0);
        vm.assertLt(start - gasleft(), 120_000);
        (bool answered,) = this.ask{gas: 20_000}(parrot);
        vm.assertTrue(answered);
        vm.expectRevert(GasTooLow.selector);
        this.ask{gas: 100_000}(spinner);
    }

    function test_OnlyTrueOrSilenceConfirms() external {
        bytes[6] memory answers = [bytes(""), abi.encode(1), abi.encode(1, 0), abi.encode(0), abi.encode(2), hex"01"];
        for (uint256 i; i < answers.length; ++i) {
            (bool succeeded, bool confirmed) = _callToken(_parrot(answers[i], false), 50_000, _TRANSFER, 2, 1, 2, 3);
            vm.assertTrue(succeeded && confirmed == (i < 3));
            (succeeded,) = _callToken(_parrot(answers[i], true), 50_000, _TRANSFER, 2, 1, 2, 3);
            vm.assertFalse(succeeded);
        }
    }

    function test_SendsExactlyTheWordsThatAreNamed() external {
        Recorder token = new Recorder();
        _callToken(address(token), 50_000, _TRANSFER, 2, 1, 2, 3);
        vm.assertTrue(token.heard() == keccak256(abi.encodeWithSignature("transfer(address,uint256)", 1, 2)));
        _callToken(address(token), 50_000, _TRANSFER_FROM, 3, 1, 2, 3);
        vm.assertTrue(token.heard() == keccak256(abi.encodeWithSelector(0x23b872dd, 1, 2, 3)));
    }

    function _parrot(bytes memory answer, bool reverts) private returns (address) {
        return address(new Parrot(answer, reverts));
    }

    function _assertAnswer(address token, bool answers, uint256 expected) private view {
        (bool answered, uint256 answer) = this.ask(token);
        vm.assertTrue(answered == answers);
        vm.assertEq(answer, expected);
    }
}
