// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What every Stipula agreement offers to a keeper.
interface Agreement {
    function nextDeadline() external view returns (uint256);
    function tick(uint256 max) external;
}

/// @notice Lets an automation network keep any list of Stipula agreements. One deployment serves a whole chain.
/// @dev It has no owner and no storage, takes no ether, and makes only calls that anyone may make. It trusts nothing
/// on a list: each call gets a fixed amount of gas, and at most one word of its answer is read.
contract Upkeep {
    /// @notice The gas that `performUpkeep` must have in hand, and the most that its calls spend.
    uint256 public constant PERFORM_GAS = 4_500_000;
    /// @notice The gas that one event gets. The reserve for its last payout must fit in this too.
    uint256 public constant EVENT_GAS = 2_000_000;
    /// @notice The most agreements that `checkUpkeep` picks at a time.
    uint256 public constant MOST_PICKED = 32;

    /// @dev The gas that `nextDeadline()` gets.
    uint256 private constant READ_GAS = 300_000;
    /// @dev Covers a read and an event, the 64th that each of two calls holds back, and what follows them.
    uint256 private constant TURN_GAS = READ_GAS + EVENT_GAS + 150_000;

    /// @notice An event of `agreement` was due, but reverted or needs more than `EVENT_GAS`.
    event TickFailed(address indexed agreement);

    /// @notice There is too little gas to do the work, or to tell that there is none.
    error GasTooLow();
    /// @notice How `rehearse` always ends.
    error Rehearsed(bool fired);

    /// @notice Picks the agreements whose next event is due and can fire. Ask it with `eth_call`.
    /// @dev It is no view, because it tries each event and takes it back. Where it starts on the list changes with
    /// every block, so that entries which use up the gas, or are always due, cannot starve those behind them.
    /// @param checkData `abi.encode(address[])`: the agreements to keep.
    /// @return upkeepNeeded Whether `performUpkeep(performData)` would now fire at least one event.
    /// @return performData `abi.encode(address[])`: those that were picked.
    function checkUpkeep(bytes calldata checkData) external returns (bool upkeepNeeded, bytes memory performData) {
        address[] memory agreements = abi.decode(checkData, (address[]));
        address[] memory picked = new address[](MOST_PICKED);
        uint256 start = uint128(uint256(keccak256(abi.encode(block.number))));
        uint256 count = 0;
        for (uint256 i = 0; i < agreements.length && count < MOST_PICKED; ++i) {
            if (gasleft() < TURN_GAS) {
                if (count == 0) revert GasTooLow();
                break;
            }
            address agreement = agreements[(start + i) % agreements.length];
            if (_isDue(agreement) && _canFire(agreement)) picked[count++] = agreement;
        }
        // Shortens the array.
        assembly ("memory-safe") {
            mstore(picked, count)
        }
        return (count != 0, abi.encode(picked));
    }

    /// @notice Fires due events, one for each agreement in turn, until none is left or `PERFORM_GAS` runs short.
    /// @dev Anyone may call this with any list: what is not due is passed over. It asks for the whole budget at the
    /// start, so that neither a caller nor a gas estimate can make it succeed by doing less.
    /// @param performData `abi.encode(address[])`, as from `checkUpkeep`.
    function performUpkeep(bytes calldata performData) external {
        address[] memory agreements = abi.decode(performData, (address[]));
        uint256 inHand = gasleft();
        if (inHand < PERFORM_GAS) revert GasTooLow();
        uint256 floor = inHand - PERFORM_GAS + TURN_GAS;

        for (uint256 waiting = agreements.length; waiting != 0;) {
            uint256 fired = 0;
            for (uint256 i = 0; i < waiting; ++i) {
                if (gasleft() < floor) return;
                address agreement = agreements[i];
                if (!_isDue(agreement)) continue;
                // Only those that fired get another turn.
                if (_fire(agreement)) agreements[fired++] = agreement;
                else emit TickFailed(agreement);
            }
            waiting = fired;
        }
    }

    /// @notice Fires an agreement's next event, and reverts with the outcome. It serves `checkUpkeep`.
    function rehearse(address agreement) external {
        revert Rehearsed(_fire(agreement));
    }

    function _canFire(address agreement) private returns (bool fired) {
        try this.rehearse(agreement) {}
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

    function _fire(address agreement) private returns (bool fired) {
        bytes4 selector = Agreement.tick.selector;
        assembly ("memory-safe") {
            mstore(0, selector)
            mstore(4, 1)
            fired := call(EVENT_GAS, agreement, 0, 0, 36, 0, 0)
        }
    }
}
