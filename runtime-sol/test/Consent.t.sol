// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Consent} from "../src/Consent.sol";
import {ALICE, BOB, STRANGER, ThreeRoles, vm} from "./Base.sol";

contract Proposal is ThreeRoles, Consent {
    constructor() {
        _awaitConsent(7);
    }

    function act() external view {
        _requireStarted();
    }

    function _await(uint256 roles) internal override {
        _awaited = uint64(roles);
    }
}

contract ConsentTest {
    Proposal private proposal = new Proposal();

    function test_StartsWhenEachAccountHasAgreedOnce() external {
        vm.expectEmit();
        emit Consent.Agreed(ALICE);
        _agree(ALICE);
        _expectNotStarted();
        _agree(BOB);
        proposal.act();
    }

    function test_APartyWhoDeploysHasAgreed() external {
        vm.prank(ALICE);
        proposal = new Proposal();
        _expectNotStarted();
        _agree(BOB);
        proposal.act();
    }

    function test_RefusesAStrangerAndASecondAnswer() external {
        _agree(ALICE);
        _expectRefused(ALICE, proposal.agree);
        _expectRefused(STRANGER, proposal.agree);
        _expectRefused(STRANGER, proposal.decline);
    }

    function test_DecliningIsFinalAndOpenToOneWhoHasAgreed() external {
        _agree(ALICE);
        vm.expectEmit();
        emit Consent.Declined(ALICE);
        vm.prank(ALICE);
        proposal.decline();
        _expectRefused(BOB, proposal.agree);
        _expectRefused(BOB, proposal.decline);
        _expectNotStarted();
    }

    function test_NobodyDeclinesOnceItHasStarted() external {
        _agree(ALICE);
        _agree(BOB);
        _expectRefused(BOB, proposal.decline);
    }

    function _agree(address party) private {
        vm.prank(party);
        proposal.agree();
    }

    function _expectRefused(address caller, function() external answer) private {
        vm.prank(caller);
        vm.expectRevert(Consent.AnswerNotAwaited.selector);
        answer();
    }

    function _expectNotStarted() private {
        vm.expectRevert(Consent.NotStarted.selector);
        proposal.act();
    }
}
