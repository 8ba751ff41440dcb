// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What every Stipula agreement offers to a keeper.
interface Agreement {
    function nextDeadline() external view returns (uint256);
    function tick(uint256 max) external;
}

/// @notice Lets an automation network keep any list of Stipula agreements. One deployment serves a whole chain.
/// @dev It has no owner, keeps nothing, takes no ether, and makes only calls that anyone may make. It trusts nothing
/// on a list: each call gets a set amount of gas, and at most one word of its answer is read.
///
/// A list is `abi.encode(address[])`, or `abi.encode(address[], uint256)` with the gas for one event if that is to be
/// more than `EVENT_GAS`.
contract Upkeep {
    /// @notice The gas that `performUpkeep` must have in hand, and the most that its calls take from it, unless the
    /// list names the gas for an event.
    uint256 public constant PERFORM_GAS = 4_500_000;
    /// @notice The gas that one event may need, unless the list names more. The state that it creates and the reserve
    /// for its last payout must fit in this too.
    uint256 public constant EVENT_GAS = 2_000_000;
    /// @notice The most agreements that `checkUpkeep` picks at a time.
    uint256 public constant MOST_PICKED = 32;

    /// @dev The gas that `nextDeadline()` gets.
    uint256 private constant READ_GAS = 300_000;
    /// @dev Covers a read and an event, the 64th that each of two calls holds back, and what follows them.
    uint256 private constant TURN_GAS = READ_GAS + EVENT_GAS + 150_000;
    /// @dev Enough for two new slots.
    uint256 private constant PROBE_GAS = 300_000;
    /// @dev A new slot costs at least this, unless a reservoir pays for the state.
    uint256 private constant SLOT_GAS = 20_000;
    /// @dev Enough to create a contract only if a reservoir pays for the state.
    uint256 private constant BALLAST_GAS = 40_000;

    /// @notice An event of `agreement` was due, but reverted or needs more gas than the list allows.
    event TickFailed(address indexed agreement);

    /// @notice There is too little gas to do the work, or to tell that there is none.
    error GasTooLow();
    /// @notice How `rehearse` always ends.
    error Rehearsed(bool fired);
    /// @notice How `rehearseSlots` ends if a reservoir paid for any of the state.
    error ReservoirFound();
    /// @notice How `rehearseCheck` ends, if it has the gas.
    error Picked(address[] agreements);

    /// @notice Picks the agreements whose next event is due and can fire. Ask it with `eth_call`.
    /// @dev It is no view, because it tries each event and takes it back. Where it starts on the list changes with
    /// every block, so that entries which use up the gas, or are always due, cannot starve those behind them.
    /// @param checkData The list of agreements to keep.
    /// @return upkeepNeeded Whether `performUpkeep(performData)` would now fire at least one event.
    /// @return performData The list of those that were picked.
    function checkUpkeep(bytes calldata checkData) external returns (bool upkeepNeeded, bytes memory performData) {
        (address[] memory agreements, uint256 eventGas) = _decode(checkData);
        address[] memory picked =
            _hasReservoir() ? _pickWithoutReservoir(agreements, eventGas) : _pick(agreements, eventGas);
        return (picked.length != 0, eventGas == EVENT_GAS ? abi.encode(picked) : abi.encode(picked, eventGas));
    }

    /// @notice Fires due events, one for each agreement in turn, until none is left or the budget runs short.
    /// @dev Anyone may call this with any list: what is not due is passed over. It asks for the whole budget at the
    /// start, so that neither a caller nor a gas estimate can make it succeed by doing less.
    /// @param performData A list, as from `checkUpkeep`.
    function performUpkeep(bytes calldata performData) external {
        (address[] memory agreements, uint256 eventGas) = _decode(performData);
        uint256 inHand = gasleft();
        if (inHand < performGas(eventGas)) revert GasTooLow();
        uint256 floor = inHand - PERFORM_GAS + TURN_GAS;

        for (uint256 waiting = agreements.length; waiting != 0;) {
            uint256 fired = 0;
            for (uint256 i = 0; i < waiting; ++i) {
                if (gasleft() < floor) return;
                address agreement = agreements[i];
                if (!_isDue(agreement)) continue;
                // Only those that fired get another turn.
                if (_fire(agreement, eventGas)) agreements[fired++] = agreement;
                else emit TickFailed(agreement);
            }
            waiting = fired;
        }
    }

    /// @notice What takes the place of `PERFORM_GAS` for a list that names `eventGas`.
    function performGas(uint256 eventGas) public pure returns (uint256) {
        return PERFORM_GAS + _extraGas(eventGas);
    }

    /// @notice Fires an agreement's next event with `EVENT_GAS`, and reverts with the outcome.
    function rehearse(address agreement) external {
        rehearseWith(agreement, EVENT_GAS);
    }

    /// @notice Fires an agreement's next event, and reverts with the outcome. It serves `checkUpkeep`.
    function rehearseWith(address agreement, uint256 eventGas) public {
        revert Rehearsed(_fire(agreement, eventGas));
    }

    /// @notice Uses up the reservoir, picks, and reverts with the outcome. It serves `checkUpkeep`.
    /// @dev Under EIP-8037, gas above 2^24 is a reservoir that pays for new state whatever gas a call is given. An
    /// `eth_call` mostly has one and a transaction mostly not, so an event could pass its rehearsal and then fail. No
    /// opcode reads the reservoir. Code empties it fastest, and slots take the rest.
    function rehearseCheck(address[] memory agreements, uint256 eventGas) external {
        for (uint256 size = 24_576; size >= 96;) {
            if (gasleft() < TURN_GAS) revert GasTooLow();
            try this.createBallast{gas: BALLAST_GAS}(size) {}
            catch {
                size /= 4;
            }
        }
        for (uint256 slot = 2; slot < 6 && _hasReservoir(); ++slot) {
            assembly ("memory-safe") {
                sstore(slot, 1)
            }
        }
        revert Picked(_pick(agreements, eventGas));
    }

    /// @notice Creates a contract of `size` zeros. Only `rehearseCheck` can call it, and takes it back.
    function createBallast(uint256 size) external {
        require(msg.sender == address(this));
        assembly ("memory-safe") {
            // PUSH2 size, PUSH0, RETURN
            mstore(0, or(0x6100005ff3, shl(16, size)))
            if iszero(create(0, 27, 5)) { revert(0, 0) }
        }
    }

    /// @notice Fills two new slots, and reverts with what their costs show. It serves `checkUpkeep`.
    function rehearseSlots() external {
        uint256[2] memory costs;
        for (uint256 slot = 0; slot < 2; ++slot) {
            assembly ("memory-safe") {
                let before := gas()
                sstore(slot, 1)
                // Never true. The optimizer drops a store if it can see that a revert follows.
                if iszero(gas()) { stop() }
                mstore(add(costs, shl(5, slot)), sub(before, gas()))
            }
        }
        // A reservoir that ran out made the first cheaper than the second.
        if (costs[0] < SLOT_GAS || costs[0] < costs[1]) revert ReservoirFound();
        revert();
    }

    function _decode(bytes calldata list) private pure returns (address[] memory agreements, uint256 eventGas) {
        agreements = abi.decode(list, (address[]));
        // The first word says where the array starts: after two words, if the gas is named.
        (uint256 offset, uint256 named) = abi.decode(list, (uint256, uint256));
        eventGas = offset == 64 && named > EVENT_GAS ? named : EVENT_GAS;
    }

    /// @dev What a turn needs beyond `TURN_GAS`, with the 64th that each of two calls holds back.
    function _extraGas(uint256 eventGas) private pure returns (uint256) {
        return eventGas > EVENT_GAS ? (eventGas - EVENT_GAS) * 32 / 31 : 0;
    }

    function _pick(address[] memory agreements, uint256 eventGas) private returns (address[] memory picked) {
        picked = new address[](MOST_PICKED);
        uint256 start = uint128(uint256(keccak256(abi.encode(block.number))));
        uint256 turnGas = TURN_GAS + _extraGas(eventGas);
        uint256 count = 0;
        for (uint256 i = 0; i < agreements.length && count < MOST_PICKED; ++i) {
            if (gasleft() < turnGas) {
                if (count == 0) revert GasTooLow();
                break;
            }
            address agreement = agreements[(start + i) % agreements.length];
            if (_isDue(agreement) && _canFire(agreement, eventGas)) picked[count++] = agreement;
        }
        // Shortens the array.
        assembly ("memory-safe") {
            mstore(picked, count)
        }
    }

    function _pickWithoutReservoir(address[] memory agreements, uint256 eventGas)
        private
        returns (address[] memory picked)
    {
        try this.rehearseCheck(agreements, eventGas) {}
        catch (bytes memory outcome) {
            if (bytes4(outcome) != Picked.selector) revert GasTooLow();
            // Drops the selector.
            assembly ("memory-safe") {
                mstore(add(outcome, 4), sub(mload(outcome), 4))
                outcome := add(outcome, 4)
            }
            picked = abi.decode(outcome, (address[]));
        }
    }

    function _hasReservoir() private returns (bool found) {
        try this.rehearseSlots{gas: PROBE_GAS}() {}
        catch (bytes memory outcome) {
            found = bytes4(outcome) == ReservoirFound.selector;
        }
    }

    function _canFire(address agreement, uint256 eventGas) private returns (bool fired) {
        try this.rehearseWith(agreement, eventGas) {}
        catch (bytes memory outcome) {
            fired = keccak256(outcome) == keccak256(abi.encodeWithSelector(Rehearsed.selector, true));
        }
    }

    /// @dev In assembly, as is `_fire`, because Solidity's calls copy whatever the callee returns.
    function _isDue(address agreement) private view returns (bool due) {
        bytes4 selector = Agreement.nextDeadline.selector;
        // An account without code gives no answer, but a precompile might.
        if (agreement.code.length == 0) return false;
        assembly ("memory-safe") {
            mstore(0, selector)
            if staticcall(READ_GAS, agreement, 0, 4, 0, 32) {
                due := and(eq(returndatasize(), 32), iszero(gt(mload(0), timestamp())))
            }
        }
    }

    function _fire(address agreement, uint256 eventGas) private returns (bool fired) {
        bytes4 selector = Agreement.tick.selector;
        assembly ("memory-safe") {
            mstore(0, selector)
            mstore(4, 1)
            fired := call(eventGas, agreement, 0, 0, 36, 0, 0)
        }
    }
}
