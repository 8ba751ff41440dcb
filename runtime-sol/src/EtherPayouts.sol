// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Payouts} from "./Payouts.sol";

/// @notice Ether paid to parties, `a -o A`.
abstract contract EtherPayouts is Payouts {
    //: hook ETHER_STIPEND
    uint256 private constant ETHER_STIPEND = 300_000;

    //: ETHER_RESERVE uses ETHER_STIPEND
    /// @dev The gas that lets a call pass on the whole stipend: it holds a 64th back, and has a price of its own.
    uint256 private constant ETHER_RESERVE = ETHER_STIPEND * 64 / 63 + 40_000;

    //: owed
    /// @notice The wei that could not be paid to a party, who can `withdraw` them.
    mapping(address party => uint256 amount) public owed;

    //: EtherPaid
    /// @notice `amount` wei became the property of `to` at `time`.
    event EtherPaid(address indexed to, uint256 amount, uint256 time);
    //: EtherOwed
    /// @notice `party` did not accept `amount` wei, which are now owed to it.
    event EtherOwed(address indexed party, uint256 amount);
    //: EtherWithdrawn
    /// @notice `party` withdrew the `amount` wei that it was owed.
    event EtherWithdrawn(address indexed party, uint256 amount);

    //: withdraw uses _lock _unlock owed NothingOwed EtherWithdrawn _transferEther WithdrawalFailed
    /// @notice Sends all the ether that is owed to the caller to an address of the caller's choice.
    /// @dev It fires no events, so no backlog can hold it up.
    function withdraw(address to) external {
        _lock();
        uint256 amount = owed[msg.sender];
        if (amount == 0) revert NothingOwed();
        owed[msg.sender] = 0;
        emit EtherWithdrawn(msg.sender, amount);
        if (to == address(0) || !_transferEther(to, amount, gasleft())) revert WithdrawalFailed();
        _unlock();
    }

    //: _payEther uses _account EtherPaid _transferEther ETHER_STIPEND _requireGas ETHER_RESERVE owed EtherOwed, brings withdraw
    /// @dev Transfers ether, or else owes it.
    function _payEther(uint256 role, int256 amount, uint256 time) internal {
        if (amount == 0) return;
        address payee = _account(role);
        emit EtherPaid(payee, uint256(amount), time);
        uint256 gasBefore = gasleft();
        if (_transferEther(payee, uint256(amount), ETHER_STIPEND)) return;
        _requireGas(gasBefore, ETHER_RESERVE);
        // What is owed is ether that this contract holds.
        unchecked {
            owed[payee] += uint256(amount);
        }
        emit EtherOwed(payee, uint256(amount));
    }

    //: _transferEther
    /// @dev In assembly, because Solidity's `call` copies whatever the recipient returns, at the caller's cost.
    function _transferEther(address payee, uint256 amount, uint256 stipend) private returns (bool succeeded) {
        assembly ("memory-safe") {
            succeeded := call(stipend, payee, amount, 0, 0, 0, 0)
        }
    }
}
