// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Payouts} from "./Payouts.sol";

/// @notice Ether paid to parties, `a -o A`.
abstract contract EtherPayouts is Payouts {
    /// @dev The gas that a recipient of ether gets: ample for a Safe or another smart account.
    uint256 private constant ETHER_STIPEND = 50_000;
    /// @dev The gas to have in hand before a payout of ether: the stipend, the call's own cost, and a margin.
    uint256 private constant ETHER_RESERVE = 100_000;

    /// @notice The wei that could not be paid to a party, who can `withdraw` them.
    mapping(address party => uint256 amount) public owed;

    /// @notice `amount` wei became the property of `to` at `time`.
    event EtherPaid(address indexed to, uint256 amount, uint256 time);
    /// @notice `party` did not accept `amount` wei, which are now owed to it.
    event EtherOwed(address indexed party, uint256 amount);
    /// @notice `party` withdrew the `amount` wei that it was owed.
    event EtherWithdrawn(address indexed party, uint256 amount);

    /// @notice Sends all the ether that is owed to the caller to an address of the caller's choice.
    function withdraw(address to) external step {
        uint256 amount = owed[msg.sender];
        if (amount == 0) revert NothingOwed();
        owed[msg.sender] = 0;
        emit EtherWithdrawn(msg.sender, amount);
        if (to == address(0) || !_transferEther(to, amount, gasleft())) revert WithdrawalFailed();
    }

    function _payEther(uint256 role, int256 amount, uint256 time) internal {
        if (amount == 0) return;
        address to = _account(role);
        emit EtherPaid(to, uint256(amount), time);
        _deliverEther(to, uint256(amount));
    }

    function _logEther(uint256 role, int256 amount, uint256 time) internal {
        if (amount != 0) emit EtherPaid(_account(role), uint256(amount), time);
    }

    function _pushEther(uint256 role, int256 amount) internal {
        if (amount != 0) _deliverEther(_account(role), uint256(amount));
    }

    /// @dev Transfers ether, or else owes it, so that no recipient can block a step.
    function _deliverEther(address to, uint256 amount) private {
        _requireGas(ETHER_RESERVE);
        if (_transferEther(to, amount, ETHER_STIPEND)) return;
        // What is owed is ether that this contract holds.
        unchecked {
            owed[to] += amount;
        }
        emit EtherOwed(to, amount);
    }

    /// @dev In assembly, because Solidity's `call` copies whatever the recipient returns, at the caller's cost.
    function _transferEther(address to, uint256 amount, uint256 stipend) private returns (bool succeeded) {
        assembly ("memory-safe") {
            succeeded := call(stipend, to, amount, 0, 0, 0, 0)
        }
    }
}
