// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What happens when a statement fails.
abstract contract Failures {
    //: Failure brings Overdraft Occupied
    /// @notice Why an event failed.
    enum Failure {
        Overdraft,
        Occupied,
        Unset,
        Arithmetic
    }

    //: _trial
    /// @dev A call that fails reverts. An event must not, or it would block every later call. So it runs as a trial:
    /// its first failure is noted here, it goes on with harmless values, and at the end it puts back what it changed.
    /// This is 0 outside a trial, 1 while all is well, and then 2 plus the `Failure`.
    uint256 private transient _trial;

    //: EventFailed uses Failure
    /// @notice Event `number`, due at `time`, could not be carried out, and so had no effect.
    event EventFailed(uint256 number, Failure reason, uint256 time);

    //: OutOfRange
    /// @notice A result, an argument or a term is outside the range of its type, or a divisor is zero.
    error OutOfRange();
    //: Overdraft
    /// @notice A step took a negative amount from an asset, or what the asset does not hold.
    error Overdraft();
    //: Occupied
    /// @notice An NFT was moved into an asset that holds one.
    error Occupied();
    //: FieldUnset
    /// @notice A field was read before anything was written to it.
    error FieldUnset();

    //: _beginTrial uses _trial
    function _beginTrial() internal {
        _trial = 1;
    }

    //: _trialFailed uses _trial EventFailed Failure
    /// @dev Ends the trial of an event, and logs its failure if it had one.
    function _trialFailed(uint256 number, uint256 time) internal returns (bool failed) {
        uint256 outcome = _trial;
        _trial = 0;
        failed = outcome != 1;
        // The outcome of a failure is at least 2.
        unchecked {
            if (failed) emit EventFailed(number, Failure(outcome - 2), time);
        }
    }

    //: _trialPassed uses _trial
    /// @dev Ends a trial that has changed nothing, and whose failure is no news.
    function _trialPassed() internal returns (bool passed) {
        passed = _trial == 1;
        _trial = 0;
    }

    //: _notedInTrial uses _trial Failure
    /// @dev Whether a trial is under way. It keeps only its first failure.
    function _notedInTrial(Failure reason) private returns (bool) {
        // There are four reasons.
        unchecked {
            if (_trial == 1) _trial = 2 + uint256(reason);
        }
        return _trial != 0;
    }

    //: _failOutOfRange uses _notedInTrial Failure OutOfRange
    function _failOutOfRange() internal {
        if (!_notedInTrial(Failure.Arithmetic)) revert OutOfRange();
    }

    //: _failOverdraft uses _notedInTrial Failure Overdraft
    function _failOverdraft() internal {
        if (!_notedInTrial(Failure.Overdraft)) revert Overdraft();
    }

    //: _failOccupied uses _notedInTrial Failure Occupied
    function _failOccupied() internal {
        if (!_notedInTrial(Failure.Occupied)) revert Occupied();
    }

    //: _failUnset uses _notedInTrial Failure FieldUnset
    function _failUnset() internal {
        if (!_notedInTrial(Failure.Unset)) revert FieldUnset();
    }
}
