// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Upkeep} from "../automation/Upkeep.sol";
import {ALICE, vm} from "./Base.sol";

/// @dev An agreement with `left` events at one time, each of which wants `reserve` gas in hand.
contract Backlog {
    uint256 public left;
    uint256 private immutable _DUE;
    uint256 private immutable _RESERVE;

    constructor(uint256 events, uint256 due, uint256 reserve) {
        (left, _DUE, _RESERVE) = (events, due, reserve);
    }

    function nextDeadline() external view returns (uint256) {
        return left == 0 ? type(uint256).max : _DUE;
    }

    function tick(uint256 max) external {
        require(gasleft() >= _RESERVE);
        left -= max;
    }
}

/// @dev Misbehaves in `nextDeadline`, or else claims to be due and misbehaves in `tick`.
contract Faulty {
    enum Fault {
        Reverts,
        BurnsGas,
        RevertsWithABomb,
        ReturnsABomb,
        DoesNothing
    }

    Fault private immutable _FAULT;
    bool private immutable _ON_READ;

    constructor(Fault fault, bool onRead) {
        (_FAULT, _ON_READ) = (fault, onRead);
    }

    fallback(bytes calldata data) external returns (bytes memory) {
        if (data.length == 4 && !_ON_READ) return abi.encode(0);
        uint256 size = _ON_READ ? 300_000 : 900_000;
        Fault fault = _FAULT;
        assembly {
            switch fault
            case 0 { revert(0, 0) }
            case 1 { invalid() }
            case 2 { revert(0, size) }
            case 3 { return(0, size) }
        }
        return "";
    }
}

contract UpkeepTest {
    uint256 private constant NOW = 1000;
    uint256 private constant CHECK_GAS = 10_000_000;
    uint256 private constant CALL_GAS = 4_600_000;

    Upkeep private _upkeep = new Upkeep();
    address[] private _list;

    function setUp() external {
        vm.warp(NOW);
    }

    function testOnlyWhatIsDueIsPickedAndCheckingChangesNothing() external {
        vm.assertFalse(_round());
        Backlog later = _add(1, NOW + 1, 0);
        _add(0, 0, 0);
        vm.assertFalse(_round());

        Backlog due = _add(3, NOW, 0);
        (bool needed, bytes memory data) = _upkeep.checkUpkeep(abi.encode(_list));
        address[] memory picked = abi.decode(data, (address[]));
        vm.assertTrue(needed && picked.length == 1 && picked[0] == address(due));
        vm.assertEq(due.left(), 3);

        _upkeep.performUpkeep(data);
        vm.assertEq(due.left(), 0);
        // Stale data, and a list that was never checked.
        _upkeep.performUpkeep(data);
        _upkeep.performUpkeep(abi.encode(_list));
        vm.assertEq(later.left(), 1);
    }

    function testAnEventIsPickedOnlyIfItFitsItsGas() external {
        _add(1, NOW, _upkeep.EVENT_GAS() + 1);
        vm.assertFalse(_round());
        Backlog heavy = _add(1, NOW, _upkeep.EVENT_GAS() - 1000);
        vm.assertTrue(_round());
        vm.assertEq(heavy.left(), 0);
    }

    function testAListMayNameMoreGasForAnEvent() external {
        Backlog heavy = _add(1, NOW, 5_990_000);
        vm.assertFalse(_round());
        (bool needed, bytes memory data) = _upkeep.checkUpkeep{gas: CHECK_GAS}(abi.encode(_list, 6_000_000));
        vm.assertTrue(needed);
        uint256 budget = _upkeep.performGas(6_000_000);
        (bool performed,) = address(_upkeep).call{gas: budget}(abi.encodeCall(Upkeep.performUpkeep, data));
        vm.assertFalse(performed);
        _upkeep.performUpkeep{gas: budget + 10_000}(data);
        vm.assertEq(heavy.left(), 0);
    }

    function testNobodyElseCanMakeItCreateAContract() external {
        (bool created,) = address(_upkeep).call(abi.encodeCall(Upkeep.createBallast, 1));
        vm.assertFalse(created);
    }

    function testALongBacklogSharesTheBudget() external {
        Backlog long = _add(10_000, NOW, 0);
        Backlog short = _add(2, NOW, 0);
        uint256 before = gasleft();
        _upkeep.performUpkeep(abi.encode(_list));
        vm.assertLt(before - gasleft(), _upkeep.PERFORM_GAS());
        vm.assertEq(short.left(), 0);
        vm.assertTrue(long.left() > 0 && long.left() < 9900);
    }

    function testNoFaultyEntryIsPickedOrStopsTheNext() external {
        for (uint256 i = 0; i < 8; ++i) {
            delete _list;
            _list.push(address(new Faulty(Faulty.Fault(i % 5), i < 5)));
            _list.push(ALICE);
            _list.push(address(2));
            _list.push(address(_upkeep));
            vm.assertFalse(_round());
            Backlog good = _add(1, NOW, 0);
            _upkeep.performUpkeep{gas: CALL_GAS}(abi.encode(_list));
            vm.assertEq(good.left(), 0);
        }
    }

    function testEntriesThatUseUpTheGasStarveNobody() external {
        for (uint256 i = 0; i < 12; ++i) {
            _list.push(address(new Faulty(Faulty.Fault(i % 2 == 0 ? 1 : 3), false)));
        }
        Backlog good = _add(1, NOW, 0);
        for (uint256 number = 1; number < 60 && good.left() != 0; ++number) {
            vm.roll(number);
            _round();
        }
        vm.assertEq(good.left(), 0);
    }

    function testEntriesThatAreAlwaysDueStarveNobody() external {
        address idler = address(new Faulty(Faulty.Fault.DoesNothing, false));
        for (uint256 i = 0; i < 2 * _upkeep.MOST_PICKED(); ++i) {
            _list.push(idler);
        }
        Backlog good = _add(1, NOW, 0);
        for (uint256 number = 1; number < 20 && good.left() != 0; ++number) {
            vm.roll(number);
            _round();
        }
        vm.assertEq(good.left(), 0);
    }

    function testAFailedTickIsLogged() external {
        _list.push(address(new Faulty(Faulty.Fault.Reverts, false)));
        vm.expectEmit();
        emit Upkeep.TickFailed(_list[0]);
        _upkeep.performUpkeep(abi.encode(_list));
    }

    function testAtAnyGasItWorksOrReverts() external {
        for (uint256 limit = 20_000; limit < 5_000_000; limit += 20_000) {
            delete _list;
            Backlog due = _add(1, NOW, 1_990_000);
            try _upkeep.checkUpkeep{gas: limit}(abi.encode(_list)) returns (bool needed, bytes memory) {
                vm.assertTrue(needed);
            } catch {
                vm.assertLt(limit, 2_500_000);
            }
            try _upkeep.performUpkeep{gas: limit}(abi.encode(_list)) {
                vm.assertEq(due.left(), 0);
            } catch {
                vm.assertLt(limit, CALL_GAS);
            }
        }
    }

    function testAMalformedListIsRefused() external {
        bytes[4] memory lists =
            [bytes(""), abi.encode(32, 2, ALICE), abi.encode(32, type(uint256).max), abi.encode(32, 1, 1 << 160)];
        for (uint256 i = 0; i < lists.length; ++i) {
            (bool checked,) = address(_upkeep).call(abi.encodeCall(Upkeep.checkUpkeep, lists[i]));
            (bool performed,) = address(_upkeep).call(abi.encodeCall(Upkeep.performUpkeep, lists[i]));
            vm.assertFalse(checked || performed);
        }
    }

    function testArbitraryAddressesDoNoHarm(uint152[] calldata numbers) external {
        Backlog later = _add(1, NOW + 1, 0);
        for (uint256 i = 0; i < numbers.length; ++i) {
            _list.push(address(uint160(numbers[i])));
        }
        vm.assertFalse(_round());
        _upkeep.performUpkeep{gas: CALL_GAS}(abi.encode(_list));
        vm.assertEq(later.left(), 1);
    }

    function _add(uint256 events, uint256 due, uint256 reserve) private returns (Backlog backlog) {
        backlog = new Backlog(events, due, reserve);
        _list.push(address(backlog));
    }

    /// @dev What a network does at each block.
    function _round() private returns (bool) {
        try _upkeep.checkUpkeep{gas: CHECK_GAS}(abi.encode(_list)) returns (bool needed, bytes memory data) {
            if (needed) _upkeep.performUpkeep{gas: CALL_GAS}(data);
            return needed;
        } catch (bytes memory reason) {
            vm.assertTrue(bytes4(reason) == Upkeep.GasTooLow.selector && _list.length > 10);
            return false;
        }
    }
}
