// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Factories} from "../src/Factories.sol";
import {ALICE, BOB, STRANGER, vm} from "./Base.sol";
import {SigningWallet, Wallet} from "./mocks/Parties.sol";

contract Factory is Factories {
    function digest(bytes32 proposal) external view returns (bytes32) {
        return _digest(proposal);
    }

    function requireSigned(address party, bytes32 proposal, bytes calldata signature) external view {
        _requireSigned(party, _digest(proposal), signature);
    }

    function clone(address implementation, bytes32 salt, bytes calldata agreed) external returns (address) {
        return _clone(implementation, salt, agreed);
    }
}

/// @dev Its answer begins with the selector that it was asked by, which is ERC-1271's yes.
contract Echo {
    fallback(bytes calldata question) external returns (bytes memory) {
        return question;
    }
}

contract Silent {
    fallback() external {}
}

contract FactoriesTest {
    uint256 private constant KEY = 7;
    uint256 private constant CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141;
    bytes32 private constant PROPOSAL = keccak256("proposal");

    Factory private factory = new Factory();
    address private signer = vm.addr(KEY);

    function test_AcceptsAKeysSignatureInEitherForm() external view {
        factory.requireSigned(signer, PROPOSAL, _sign(KEY, PROPOSAL));
        (uint8 v, bytes32 r, bytes32 s) = vm.sign(KEY, factory.digest(PROPOSAL));
        factory.requireSigned(signer, PROPOSAL, abi.encodePacked(r, CURVE_ORDER - uint256(s), 55 - v));
    }

    function test_TheSenderNeedsNoSignature() external {
        vm.prank(ALICE);
        factory.requireSigned(ALICE, PROPOSAL, "");
        _expectMissing(ALICE, "");
    }

    function test_RefusesAnotherKeyProposalChainOrFactory() external {
        _expectMissing(signer, _sign(KEY + 1, PROPOSAL));
        _expectMissing(signer, _sign(KEY, keccak256("other")));
        bytes memory signature = _sign(KEY, PROPOSAL);
        _expectMissing(signer, bytes.concat(signature, hex"00"));
        vm.chainId(5);
        _expectMissing(signer, signature);
        signature = _sign(KEY, PROPOSAL);
        factory.requireSigned(signer, PROPOSAL, signature);
        factory = new Factory();
        _expectMissing(signer, signature);
    }

    function test_NothingSignsForTheZeroAddressOrAPrecompile() external {
        for (uint160 account = 0; account <= 9; ++account) {
            _expectMissing(address(account), new bytes(65));
        }
    }

    function test_AsksAContractByErc1271() external {
        SigningWallet wallet = new SigningWallet();
        wallet.setOwner(signer);
        factory.requireSigned(address(wallet), PROPOSAL, _sign(KEY, PROPOSAL));
        _expectMissing(address(wallet), _sign(KEY + 1, PROPOSAL));
        _expectMissing(address(wallet), "");
    }

    function test_RefusesAContractThatRevertsEchoesOrSaysNothing() external {
        bytes memory signature = _sign(KEY, PROPOSAL);
        _expectMissing(address(new Wallet()), signature);
        _expectMissing(address(new Echo()), signature);
        _expectMissing(address(new Silent()), signature);
    }

    function test_AnAccountWithCodeStillSignsByItsKey() external {
        vm.etch(signer, address(new Wallet()).code);
        factory.requireSigned(signer, PROPOSAL, _sign(KEY, PROPOSAL));
    }

    function test_ACloneIsAnErc1167ProxyAtAnAddressThatNoSenderChanges() external {
        bytes memory code =
            abi.encodePacked(hex"363d3d373d3d3d363d73", BOB, hex"5af43d82803e903d91602b57fd5bf3", hex"c0ffee");
        bytes32 creation = keccak256(bytes.concat(hex"6100303d81600a3d39f3", code));
        address expected = address(uint160(uint256(keccak256(abi.encodePacked(hex"ff", factory, PROPOSAL, creation)))));
        vm.expectEmit();
        emit Factories.Created(expected);
        vm.prank(STRANGER);
        vm.assertEq(factory.clone(BOB, PROPOSAL, hex"c0ffee"), expected);
        vm.assertTrue(expected.codehash == keccak256(code));
    }

    function test_AProposalIsUsedOnce() external {
        factory.clone(BOB, PROPOSAL, "");
        vm.expectRevert(Factories.AlreadyCreated.selector);
        factory.clone(BOB, PROPOSAL, "");
    }

    function _sign(uint256 key, bytes32 proposal) private view returns (bytes memory) {
        (uint8 v, bytes32 r, bytes32 s) = vm.sign(key, factory.digest(proposal));
        return abi.encodePacked(r, s, v);
    }

    function _expectMissing(address party, bytes memory signature) private {
        vm.expectRevert(abi.encodeWithSelector(Factories.ConsentMissing.selector, party));
        factory.requireSigned(party, PROPOSAL, signature);
    }
}
