// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title Subscription
/// @notice A service paid for by the calendar month.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract Subscription {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Unpaid,
        Active,
        Ended
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Provider = 2 ** 0;
    uint256 private constant Subscriber = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    address private immutable _providerAccount;
    address private immutable _subscriberAccount;
    /// @dev The price of one month, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable fee;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the last step was taken that a deadline follows, or 0 before the start.
    /// An event that was scheduled for an earlier time has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev The fee for the current month.
    /// A balance of ether, in wei.
    int128 private prepaid;
    /// @dev The time of event 1, as last worked out.
    uint40 private _paidUntilDeadlineInActive;
    bool private paidFromIsSet;
    bool private paidUntilIsSet;
    /// @dev Event 1 has served every time before this.
    uint40 private _paidUntilDeadlineInActiveUnservedFrom;
    /// @dev The time of event 2, as last worked out.
    uint40 private _paidUntilDeadlineInUnpaid;
    /// @dev Event 2 has served every time before this.
    uint40 private _paidUntilDeadlineInUnpaidUnservedFrom;
    /// @dev When the current month began.
    /// A time, in seconds since 1970.
    uint40 private paidFrom;
    /// @dev When the current month ends.
    /// A time, in seconds since 1970.
    uint40 private paidUntil;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Provider, Subscriber) {
    /// @dev     Provider, Subscriber: fee
    /// @dev } => @Unpaid
    constructor(address Provider_, address Subscriber_, int128 fee_) {
        _providerAccount = Provider_;
        _subscriberAccount = Subscriber_;
        fee = fee_;
        emit CompiledFrom(0xbe72ca8fb1463738ce8aebe414228215f8a11657066ddfe554b2fcb7c0fd3004);
        _awaitConsent(ANY_PARTY);
    }

    /// @notice Pays for one month from now.
    /// @dev @Unpaid Subscriber: pay()[payment] (payment == fee) {
    /// @dev     payment -o prepaid
    /// @dev     now -> paidFrom
    /// @dev     now + 1 month -> paidUntil
    /// @dev     paidUntil -> Subscriber
    /// @dev } => @Active
    function pay() external payable step {
        _require(State.Unpaid, Subscriber);
        int256 payment = _fromWei(msg.value);
        if (payment != fee) revert PreconditionFalse();
        emit PayCalled(msg.sender, msg.value);

        prepaid = int128(payment);
        paidFrom = uint40(block.timestamp);
        paidFromIsSet = true;
        paidUntil = uint40(_addMonths(block.timestamp, 1));
        paidUntilIsSet = true;
        _sendTime(Subscriber, paidUntil, block.timestamp);
        _enter(State.Active, block.timestamp);
        _reviewPaidUntilDeadlineInActive();
        _reviewPaidUntilDeadlineInUnpaid();
    }

    /// @notice Ends the subscription. The provider is paid for the time served, and the rest goes back.
    /// @dev @Active Provider, Subscriber: cancel() {
    /// @dev     prepaid * (now - paidFrom) / (paidUntil - paidFrom) -o prepaid, Provider
    /// @dev     prepaid -o Subscriber
    /// @dev } => @Ended
    function cancel() external step {
        if (_state != State.Active) revert WrongState();
        _requireCaller(Provider | Subscriber);
        emit CancelCalled(msg.sender);

        int256 prepaidToProvider =
            _takeFromPrepaid(_share(prepaid, _elapsed(block.timestamp, paidFrom), _elapsed(paidUntil, paidFrom)));
        int256 prepaidToSubscriber = _emptyPrepaid();
        _enter(State.Ended, block.timestamp);
        _payEther(Provider, prepaidToProvider, block.timestamp);
        _payEther(Subscriber, prepaidToSubscriber, block.timestamp);
    }

    /// @dev Works out when event 1 is due. It is not ready if that cannot be computed.
    function _reviewPaidUntilDeadlineInActive() private {
        _beginTrial();
        if (!paidUntilIsSet) _failUnset();
        uint256 time = paidUntil;
        _paidUntilDeadlineInActive = uint40(_trialPassed() ? time : _NOT_READY);
    }

    /// @dev Event 1. The provider is paid once the month has been served.
    /// @dev after paidUntil >> @Active {
    /// @dev     prepaid -o Provider
    /// @dev } => @Unpaid
    function _onPaidUntilDeadlineInActive(uint256 time) private {
        int256 prepaidToProvider = _emptyPrepaid();
        _enter(State.Unpaid, time);
        _payEther(Provider, prepaidToProvider, time);
    }

    /// @dev Works out when event 2 is due. It is not ready if that cannot be computed.
    function _reviewPaidUntilDeadlineInUnpaid() private {
        _beginTrial();
        if (!paidUntilIsSet) _failUnset();
        uint256 time = _later(paidUntil, 7 days);
        _paidUntilDeadlineInUnpaid = uint40(_trialPassed() ? time : _NOT_READY);
    }

    /// @dev Event 2. Unless it is renewed within a week, the subscription is over.
    /// @dev after paidUntil + 7 days >> @Unpaid {
    /// @dev     "lapsed" -> _
    /// @dev } => @Ended
    function _onPaidUntilDeadlineInUnpaid(uint256 time) private {
        _sendString(Provider, "lapsed", time);
        _sendString(Subscriber, "lapsed", time);
        _enter(State.Ended, time);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms() external view returns (address Provider_, address Subscriber_, int128 fee_) {
        Provider_ = _account(Provider);
        Subscriber_ = _account(Subscriber);
        fee_ = int128(fee);
    }

    /// @notice The state, the roles that have yet to agree, the assets and the stored fields.
    /// Then the first deadline of each event, or `type(uint256).max` if it is not pending.
    /// An event fires only if the agreement is then in the state that it waits for.
    /// @dev As last settled: once `nextDeadline()` has passed, it takes a `tick` to be current.
    function status()
        external
        view
        returns (
            State state,
            uint256 awaited,
            bool declined,
            int128 prepaid_,
            uint40 paidFrom_,
            bool paidFromIsSet_,
            uint40 paidUntil_,
            bool paidUntilIsSet_,
            uint256 deadline1,
            uint256 deadline2
        )
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        prepaid_ = prepaid;
        paidFrom_ = paidFrom;
        paidFromIsSet_ = paidFromIsSet;
        paidUntil_ = paidUntil;
        paidUntilIsSet_ = paidUntilIsSet;
        deadline1 = _state == State.Active
            ? _unserved(_paidUntilDeadlineInActive, _paidUntilDeadlineInActiveUnservedFrom)
            : NEVER;
        deadline2 = _state == State.Unpaid
            ? _unserved(_paidUntilDeadlineInUnpaid, _paidUntilDeadlineInUnpaidUnservedFrom)
            : NEVER;
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `pay` was accepted.
    event PayCalled(address caller, uint256 payment);
    /// @notice A call of `cancel` was accepted.
    event CancelCalled(address caller);

    // ---- Bookkeeping -----------------------------------------------------------------------------------------------

    /// @dev The gas that a recipient of ether gets.
    uint256 private constant ETHER_STIPEND = 300_000;
    /// @dev The most events that fire straight after a call. More stay due, since at their worst they could need
    /// more gas than the call has left, and so block it.
    uint256 private constant SAME_SECOND_BATCH = 16;

    /// @dev Refuses a call in another state, or from another account than that of the one role.
    function _require(State expected, uint256 role) private view {
        if (_state != expected) revert WrongState();
        if (msg.sender != _account(role)) revert WrongCaller();
    }

    /// @dev Sets the standing deadlines going, once all have agreed.
    function _start() private {
        _since = uint40(block.timestamp);
        _reviewPaidUntilDeadlineInActive();
        _reviewPaidUntilDeadlineInUnpaid();
    }

    function _enter(State next, uint256 time) private {
        _state = next;
        _since = uint40(time);
        emit StateEntered(next, time);
    }

    function _takeFromPrepaid(int256 amount) private returns (int256 taken) {
        taken = _covered(amount, prepaid);
        prepaid = int128(_less(prepaid, taken));
    }

    function _emptyPrepaid() private returns (int256 taken) {
        taken = prepaid;
        prepaid = 0;
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Provider != 0) return _providerAccount;
        if (roles & Subscriber != 0) return _subscriberAccount;
        return address(0);
    }

    function _await(uint256 roles) private {
        _awaited = uint8(roles);
        if (roles == 0) _start();
    }

    function _beginStep() private {
        _requireStarted();
        _lock();
        _fireDue(type(uint256).max);
    }

    function _endStep() private {
        _fireDue(SAME_SECOND_BATCH);
        _unlock();
    }

    /// @dev Removes the first pending instance of an event, and runs it as at its time.
    function _fire(uint256 number, uint256 time) private {
        if (number == 1) {
            _paidUntilDeadlineInActiveUnservedFrom = uint40(time + 1);
            return _onPaidUntilDeadlineInActive(_moment(time));
        }
        _paidUntilDeadlineInUnpaidUnservedFrom = uint40(time + 1);
        _onPaidUntilDeadlineInUnpaid(_moment(time));
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_since == 0) return (NEVER, 0);
        if (_state == State.Unpaid) {
            return (_unserved(_paidUntilDeadlineInUnpaid, _paidUntilDeadlineInUnpaidUnservedFrom), 2);
        }
        if (_state == State.Active) {
            return (_unserved(_paidUntilDeadlineInActive, _paidUntilDeadlineInActiveUnservedFrom), 1);
        }
        return (NEVER, 0);
    }

    // ---- Helpers that all agreements share -------------------------------------------------------------------------

    /// @dev Not zero while a step, a tick or a withdrawal is under way.
    uint256 private transient _busy;

    /// @notice A payout or a token called back into a step that is under way.
    error Reentered();
    /// @notice No clause of this function is for the current state.
    error WrongState();
    /// @notice The clause's precondition does not hold.
    error PreconditionFalse();

    /// @dev Runs a function once all have agreed, after every event that is due, and with re-entry barred.
    /// So a call at a deadline's own second is too late.
    modifier step() {
        _beginStep();
        _;
        _endStep();
    }

    function _lock() internal {
        if (_busy != 0) revert Reentered();
        _busy = 1;
    }

    function _unlock() internal {
        _busy = 0;
    }

    /// @notice The caller holds none of the roles that may make this call.
    error WrongCaller();

    /// @dev Those of the given roles that the caller holds. One account may hold several.
    function _callerRoles(uint256 among) internal view returns (uint256 roles) {
        for (uint256 role = 1; role <= among; role <<= 1) {
            if (among & role != 0 && _account(role) == msg.sender) roles |= role;
        }
    }

    /// @dev Refuses a caller who holds none of the roles.
    function _requireCaller(uint256 roles) internal view {
        if (_callerRoles(roles) == 0) revert WrongCaller();
    }

    /// @notice `party` agreed, in every role that it holds.
    event Agreed(address indexed party);
    /// @notice `party` called the agreement off before it started.
    event Declined(address indexed party);

    /// @notice Some party has not agreed, so nothing can run.
    error NotStarted();
    /// @notice The caller is no party, has agreed already, or the agreement has started or been declined.
    error AnswerNotAwaited();

    /// @notice Agrees to the terms. The agreement starts when the last party has done so.
    function agree() external {
        uint256 roles = _callerRoles(_awaited);
        if (roles == 0 || !_stands) revert AnswerNotAwaited();
        _await(_awaited ^ roles);
        emit Agreed(msg.sender);
    }

    /// @notice Calls the agreement off for good. Any party may, until all have agreed.
    function decline() external {
        if (_callerRoles(type(uint64).max) == 0 || _awaited == 0 || !_stands) revert AnswerNotAwaited();
        _stands = false;
        emit Declined(msg.sender);
    }

    /// @dev Starts to wait for the parties. One who deploys has agreed.
    function _awaitConsent(uint256 everyone) internal {
        uint256 roles = _callerRoles(everyone);
        _await(everyone ^ roles);
        if (roles != 0) emit Agreed(msg.sender);
    }

    /// @dev A declined agreement waits for ever.
    function _requireStarted() internal view {
        if (_awaited != 0) revert NotStarted();
    }

    /// @dev The time of an event that is not pending.
    uint256 internal constant NEVER = type(uint256).max;

    /// @notice Fires every event that is due. Anyone may call this.
    function tick() external {
        tick(type(uint256).max);
    }

    /// @notice Fires the events that are due, oldest first, but no more than this many. Anyone may call this.
    function tick(uint256 max) public {
        _lock();
        _fireDue(max);
        _unlock();
    }

    /// @notice When the next event fires, unless a call comes first; `type(uint256).max` for never.
    function nextDeadline() external view returns (uint256 due) {
        (due,) = _nextEvent();
    }

    /// @dev A chain cannot run an event on time. So the events that have fallen due are replayed, in order and each as
    /// at its own due time, and when a keeper comes changes nothing.
    function _fireDue(uint256 most) internal {
        for (uint256 fired = 0; fired < most; ++fired) {
            (uint256 time, uint256 number) = _nextEvent();
            if (time > block.timestamp) return;
            _fire(number, time);
        }
    }

    /// @dev In place of a stored time, while a deadline's condition is false or something cannot be computed.
    uint256 internal constant _NOT_READY = type(uint40).max;

    /// @dev A standing deadline's time, or `NEVER` if it has served that time or a later one.
    function _unserved(uint256 time, uint256 firstUnserved) internal pure returns (uint256) {
        return time < firstUnserved || time == _NOT_READY ? NEVER : time;
    }

    /// @dev A standing deadline fires at its time. If that had passed, it fires at the step that made it ready.
    function _moment(uint256 time) internal view returns (uint256) {
        return time > _since ? time : _since;
    }

    /// @notice `to` was sent a string at `time`.
    event StringSent(address indexed to, string value, uint256 time);
    /// @notice `to` was sent a time, in seconds since 1970, at `time`.
    event TimeSent(address indexed to, uint256 value, uint256 time);

    function _sendString(uint256 role, string memory value, uint256 time) internal {
        emit StringSent(_account(role), value, time);
    }

    function _sendTime(uint256 role, uint256 value, uint256 time) internal {
        emit TimeSent(_account(role), value, time);
    }

    /// @notice A transfer failed on less gas than it is entitled to. Send the transaction again with more.
    error GasTooLow();
    /// @notice Nothing of that kind is owed to the caller.
    error NothingOwed();
    /// @notice The chosen address cannot receive what is owed. It stays owed.
    error WithdrawalFailed();

    /// @dev A payout gets a fixed stipend of gas, and is owed if it fails, so that no recipient can block a step.
    /// A failure counts only if the whole stipend was at hand. Otherwise whoever sets the gas limit could cause it.
    /// Under EIP-8037, gas above 2^24 also pays for new storage. It can get a payout delivered that would be owed.
    function _requireGas(uint256 gasBefore, uint256 reserve) internal pure {
        if (gasBefore < reserve) revert GasTooLow();
    }

    /// @dev The gas that lets a call pass on the whole stipend: it holds a 64th back, and has a price of its own.
    uint256 private constant ETHER_RESERVE = ETHER_STIPEND * 64 / 63 + 40_000;
    /// @notice The wei that could not be paid to a party, who can `withdraw` them.
    mapping(address party => uint256 amount) public owed;

    /// @notice `amount` wei became the property of `to` at `time`.
    event EtherPaid(address indexed to, uint256 amount, uint256 time);
    /// @notice `party` did not accept `amount` wei, which are now owed to it.
    event EtherOwed(address indexed party, uint256 amount);
    /// @notice `party` withdrew the `amount` wei that it was owed.
    event EtherWithdrawn(address indexed party, uint256 amount);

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

    /// @dev In assembly, because Solidity's `call` copies whatever the recipient returns, at the caller's cost.
    function _transferEther(address payee, uint256 amount, uint256 stipend) private returns (bool succeeded) {
        assembly ("memory-safe") {
            succeeded := call(stipend, payee, amount, 0, 0, 0, 0)
        }
    }

    /// @notice Why an event failed.
    enum Failure {
        Overdraft,
        Occupied,
        Unset,
        Arithmetic
    }

    /// @dev A call that fails reverts. An event must not, or it would block every later call. So it runs as a trial:
    /// its first failure is noted here, it goes on with harmless values, and at the end it puts back what it changed.
    /// This is 0 outside a trial, 1 while all is well, and then 2 plus the `Failure`.
    uint256 private transient _trial;

    /// @notice A result, an argument or a term is outside the range of its type, or a divisor is zero.
    error OutOfRange();
    /// @notice A step took a negative amount from an asset, or what the asset does not hold.
    error Overdraft();
    /// @notice An NFT was moved into an asset that holds one.
    error Occupied();
    /// @notice A field was read before anything was written to it.
    error FieldUnset();

    function _beginTrial() internal {
        _trial = 1;
    }

    /// @dev Ends a trial that has changed nothing, and whose failure is no news.
    function _trialPassed() internal returns (bool passed) {
        passed = _trial == 1;
        _trial = 0;
    }

    /// @dev Whether a trial is under way. It keeps only its first failure.
    function _notedInTrial(Failure reason) private returns (bool) {
        // There are four reasons.
        unchecked {
            if (_trial == 1) _trial = 2 + uint256(reason);
        }
        return _trial != 0;
    }

    function _failOutOfRange() internal {
        if (!_notedInTrial(Failure.Arithmetic)) revert OutOfRange();
    }

    function _failOverdraft() internal {
        if (!_notedInTrial(Failure.Overdraft)) revert Overdraft();
    }

    function _failUnset() internal {
        if (!_notedInTrial(Failure.Unset)) revert FieldUnset();
    }

    /// @dev An amount of wei as a number of ether.
    function _fromWei(uint256 amount) internal pure returns (int256) {
        if (amount >> 127 != 0) revert OutOfRange();
        return int256(amount);
    }

    /// @dev The amount, if it can leave the balance. A negative amount reads as a huge one, and so cannot.
    function _covered(int256 amount, int256 balance) internal returns (int256 checked) {
        if (uint256(amount) <= uint256(balance)) checked = amount;
        else _failOverdraft();
    }

    /// @dev What is left of a balance that covers the amount.
    function _less(int256 balance, int256 amount) internal pure returns (int256) {
        // The result is between zero and the balance.
        unchecked {
            return balance - amount;
        }
    }

    /// @dev The last second of the year 9999.
    uint256 internal constant END_OF_TIME = 253_402_300_799;

    function _number(int256 result) internal returns (int256 checked) {
        if (int128(result) == result) checked = result;
        else _failOutOfRange();
    }

    /// @dev A negative result reads as a huge one, and so fails too.
    function _time(int256 result) internal returns (uint256 checked) {
        if (uint256(result) <= END_OF_TIME) checked = uint256(result);
        else _failOutOfRange();
    }

    function _later(uint256 time, int256 duration) internal returns (uint256) {
        // Each has at most 40 bits.
        unchecked {
            return _time(int256(time) + duration);
        }
    }

    /// @dev The first time less the second, which always fits a duration.
    function _elapsed(uint256 time, uint256 origin) internal pure returns (int256) {
        // Each has at most 40 bits.
        unchecked {
            return int256(time) - int256(origin);
        }
    }

    /// @dev A number times a duration, in either order, over a duration. It is rounded once, toward zero.
    function _share(int256 a, int256 b, int256 period) internal returns (int256 part) {
        // The factors have at most 128 and 40 bits.
        unchecked {
            if (period != 0) part = _number(a * b / period);
            else _failOutOfRange();
        }
    }

    /// @dev Days and months count from 1 March of the year 0, which puts each leap day at the end of a year.
    /// This is the day of 1 January 1970.
    uint256 private constant EPOCH_DAY = 719_468;

    /// @dev The same day and time, so many months later. A day past the end of that month becomes its last day.
    function _addMonths(uint256 time, int256 count) internal returns (uint256) {
        // A time has 40 bits and a count of months 69, far from the 255 that would overflow.
        unchecked {
            uint256 day = time / 1 days + EPOCH_DAY;
            uint256 month = _monthOf(day);
            if (int256(month) + count < 0) return _time(-1);
            uint256 target = uint256(int256(month) + count);
            day += _firstDayOf(target) - _firstDayOf(month);
            uint256 lastDay = _firstDayOf(target + 1) - 1;
            if (day > lastDay) day = lastDay;
            return _time(int256((day - EPOCH_DAY) * 1 days + time % 1 days));
        }
    }

    function _monthOf(uint256 day) private pure returns (uint256 month) {
        // A day has at most 24 bits.
        unchecked {
            // 400 years are 4,800 months or 146,097 days, which gives the month to within one.
            month = day * 4800 / 146_097 + 1;
            while (_firstDayOf(month) > day) --month;
        }
    }

    function _firstDayOf(uint256 month) private pure returns (uint256) {
        // A count of months has at most 69 bits.
        unchecked {
            uint256 year = month / 12;
            // From March on, every five months hold 153 days.
            return year * 365 + year / 4 - year / 100 + year / 400 + (153 * (month % 12) + 2) / 5;
        }
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
