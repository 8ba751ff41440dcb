// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.
// The agreement itself is `contract Subscription`, further down. It has no owner, and cannot be upgraded.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @notice The helpers that Subscription uses, from the set that all contracts compiled by stipulac share.
abstract contract SubscriptionRuntime {
    /// @dev A binary search tree that only grows, so that lapsed instances are stepped over and never cost a sweep.
    /// A leaf is the odd number `due << 41 | serial << 1 | 1`, and takes no storage. A fork is the even number in the
    /// middle of the range that it covers, which reaches as far to either side as the fork's lowest set bit.
    /// No path is longer than those 81 bits, whatever times are chosen.
    struct Queue {
        uint88 root;
        uint88 lastFired;
        uint40 serial;
        mapping(uint256 => Fork) forks;
    }

    /// @dev The two halves of a range.
    struct Fork {
        uint88 earlier;
        uint88 later;
    }

    /// @dev The time of an event that is not pending.
    uint256 internal constant NEVER = type(uint256).max;
    /// @dev The most events that fire straight after a call. More stay due, so that they cannot block the call.
    uint256 internal constant SAME_SECOND_BATCH = 16;
    /// @dev Where the due time stands in a leaf.
    uint256 private constant DUE_SHIFT = 41;
    /// @dev The gas that a recipient of ether gets: ample for a Safe or another smart account.
    uint256 private constant ETHER_STIPEND = 50_000;
    /// @dev The gas to have in hand before a payout of ether: the stipend, the call's own cost, and a margin.
    uint256 private constant ETHER_RESERVE = 100_000;
    /// @dev The number 1.
    int256 internal constant ONE = 1e18;
    /// @dev The last second of the year 9999.
    int256 internal constant END_OF_TIME = 253_402_300_799;
    /// @dev The days from 1 March of the year 0 to 1 January 1970.
    int256 private constant EPOCH_DAY = 719_468;

    /// @dev Not zero while a step is under way.
    uint256 private transient _busy;
    /// @notice The wei that could not be paid to a party, who can `withdraw` them.
    mapping(address party => uint256 amount) public owed;

    /// @dev The roles that have not agreed yet.
    uint8 internal _awaited;
    /// @dev True unless a party has declined. This way round its slot is never empty, which makes it cheaper to write.
    bool internal _stands = true;
    /// @dev When the current state was entered. An event that was due before then has lapsed.
    uint40 internal _since;
    /// @dev Whether any instance has gone into a queue. Until then, no queue's storage needs to be read.
    bool private _queuesUsed;

    /// @notice `party` agreed, in every role that it holds.
    event Agreed(address indexed party);
    /// @notice `party` called the agreement off before it started.
    event Declined(address indexed party);
    /// @notice `to` was sent a string at `time`.
    event StringSent(address indexed to, string value, uint256 time);
    /// @notice `to` was sent a time, in seconds since 1970, at `time`.
    event TimeSent(address indexed to, uint256 value, uint256 time);
    /// @notice `amount` wei became the property of `to` at `time`.
    event EtherPaid(address indexed to, uint256 amount, uint256 time);
    /// @notice `party` did not accept `amount` wei, which are now owed to it.
    event EtherOwed(address indexed party, uint256 amount);
    /// @notice `party` withdrew the `amount` wei that it was owed.
    event EtherWithdrawn(address indexed party, uint256 amount);

    /// @notice The caller holds none of the roles that may make this call.
    error WrongCaller();
    /// @notice Some party has not agreed, so nothing can run.
    error NotStarted();
    /// @notice The caller is no party, has agreed already, or the agreement has started or been declined.
    error AnswerNotAwaited();
    /// @notice A payout or a token called back into a step that is under way.
    error Reentered();
    /// @notice No clause of this function is for the current state.
    error WrongState();
    /// @notice The clause's precondition does not hold.
    error PreconditionFalse();
    /// @notice The transaction has too little gas to give a payout its full stipend.
    error GasTooLow();
    /// @notice Nothing of that kind is owed to the caller.
    error NothingOwed();
    /// @notice The chosen address cannot receive what is owed. It stays owed.
    error WithdrawalFailed();
    /// @notice A result, an argument or a term is outside the range of its type.
    error OutOfRange();
    /// @notice A move of a negative amount or of more than is held, or a grant on an empty asset.
    error Overdraft();

    /// @dev Runs a function once all have agreed, after every event that is due, and with re-entry barred.
    modifier step() {
        _beginStep();
        _;
        _endStep();
    }

    /// @notice Agrees to the terms. The agreement starts when the last party has done so.
    function agree() public {
        uint256 roles = _callerRoles(_awaited);
        if (roles == 0 || !_stands) revert AnswerNotAwaited();
        _awaited ^= uint8(roles);
        emit Agreed(msg.sender);
    }

    /// @notice Calls the agreement off for good. Any party may, until all have agreed.
    function decline() external {
        if (_callerRoles(type(uint8).max) == 0 || _awaited == 0 || !_stands) revert AnswerNotAwaited();
        _stands = false;
        emit Declined(msg.sender);
    }

    /// @notice Fires every event that is due. Anyone may call this.
    function tick() external {
        tick(type(uint256).max);
    }

    /// @notice Fires at most `max` of the events that are due, oldest first. Anyone may call this.
    function tick(uint256 max) public {
        _lock();
        _fireDue(max);
        _unlock();
    }

    /// @notice When the next event fires, unless a call comes first; `type(uint256).max` for never.
    function nextDeadline() external view returns (uint256 due) {
        (due,) = _nextEvent();
    }

    /// @notice Sends all the ether that is owed to the caller to an address of the caller's choice.
    function withdraw(address to) external step {
        uint256 amount = owed[msg.sender];
        if (amount == 0) revert NothingOwed();
        owed[msg.sender] = 0;
        emit EtherWithdrawn(msg.sender, amount);
        if (to == address(0) || !_transferEther(to, amount, gasleft())) revert WithdrawalFailed();
    }

    /// @dev The account of the first of `roles`, or the zero address if none of them exists.
    function _account(uint256 roles) internal view virtual returns (address);

    /// @dev The first of the events that wait for the current state, or `NEVER`.
    function _nextEvent() internal view virtual returns (uint256 due, uint256 number);

    /// @dev Runs event `number` as at `time`, and removes that instance of it.
    function _fire(uint256 number, uint256 time) internal virtual;

    /// @dev Those roles `among` the given ones that the caller holds. One account may hold several.
    function _callerRoles(uint256 among) internal view returns (uint256 held) {
        for (uint256 role = 1; role <= among; role <<= 1) {
            if (among & role != 0 && _account(role) == msg.sender) held |= role;
        }
    }

    /// @dev Refuses a caller who holds none of `roles`.
    function _requireCaller(uint256 roles) internal view {
        if (_callerRoles(roles) == 0) revert WrongCaller();
    }

    /// @dev Starts to wait for `everyone`. A party who deploys has agreed.
    function _awaitConsent(uint256 everyone) internal {
        _awaited = uint8(everyone);
        if (_callerRoles(everyone) != 0) agree();
    }

    /// @dev A declined agreement waits for ever.
    function _requireConsent() internal view {
        if (_awaited != 0) revert NotStarted();
    }

    function _lock() internal {
        if (_busy != 0) revert Reentered();
        _busy = 1;
    }

    function _unlock() internal {
        _busy = 0;
    }

    function _beginStep() internal {
        _requireConsent();
        _lock();
        _fireDue(type(uint256).max);
    }

    function _endStep() internal {
        _fireDue(SAME_SECOND_BATCH);
        _unlock();
    }

    function _fireDue(uint256 max) private {
        for (uint256 fired = 0; fired < max; ++fired) {
            (uint256 due, uint256 number) = _nextEvent();
            if (due > block.timestamp) return;
            _fire(number, due);
        }
    }

    /// @dev `deadline`, or `NEVER` if it is not set or has lapsed.
    function _pending(uint256 deadline) internal view returns (uint256) {
        return deadline == 0 || deadline < _since ? NEVER : deadline;
    }

    /// @dev Adds an instance, and returns the deadline to hold. A time that is already past never comes.
    function _schedule(Queue storage queue, uint40 held, uint40 due) internal returns (uint40) {
        if (due < block.timestamp) return held;
        if (held < block.timestamp) return due;
        _queuesUsed = true;
        uint256 leaf = uint256(due) << DUE_SHIFT | uint256(queue.serial++) << 1 | 1;
        queue.root = uint88(_insert(queue, queue.root, leaf));
        return held;
    }

    /// @dev The time of the first instance that is pending and due at `from` or later, or `NEVER`.
    function _firstDue(Queue storage queue, uint256 held, uint256 from) internal view returns (uint256 due) {
        due = held < from ? NEVER : _pending(held);
        if (!_queuesUsed) return due;
        uint256 leaf = _firstLeaf(queue, from);
        if (leaf != 0 && leaf >> DUE_SHIFT < due) due = leaf >> DUE_SHIFT;
    }

    /// @dev Removes the first pending instance, which is due at `time`, and returns the deadline to hold.
    function _dequeue(Queue storage queue, uint40 held, uint256 time) internal returns (uint40) {
        if (held == time) return 0;
        queue.lastFired = uint88(_firstLeaf(queue, 0));
        return held;
    }

    function _firstLeaf(Queue storage queue, uint256 from) private view returns (uint256) {
        uint256 floor = (from < _since ? _since : from) << DUE_SHIFT;
        return _leafAbove(queue, queue.root, floor < queue.lastFired ? queue.lastFired : floor);
    }

    /// @dev The least leaf under `node` that is greater than `floor`, or 0.
    function _leafAbove(Queue storage queue, uint256 node, uint256 floor) private view returns (uint256 leaf) {
        if (node & 1 == 1 || node == 0) return node > floor ? node : 0;
        Fork storage fork = queue.forks[node];
        if (floor < node) leaf = _leafAbove(queue, fork.earlier, floor);
        if (leaf == 0) leaf = _leafAbove(queue, fork.later, floor);
    }

    /// @dev Puts `leaf` under `node`, and returns what takes that node's place.
    function _insert(Queue storage queue, uint256 node, uint256 leaf) private returns (uint256) {
        if (node == 0) return leaf;
        // Nodes have 81 bits, so nothing here wraps but the negation that isolates the lowest bit.
        unchecked {
            uint256 reach = node & (0 - node);
            if (node ^ leaf < 2 * reach) {
                Fork storage fork = queue.forks[node];
                if (leaf < node) fork.earlier = uint88(_insert(queue, fork.earlier, leaf));
                else fork.later = uint88(_insert(queue, fork.later, leaf));
                return node;
            }
            while (node ^ leaf >= 2 * reach) reach *= 2;
            uint256 parent = leaf & (0 - reach) | reach;
            (uint256 earlier, uint256 later) = leaf < node ? (leaf, node) : (node, leaf);
            queue.forks[parent] = Fork({earlier: uint88(earlier), later: uint88(later)});
            return parent;
        }
    }

    function _sendString(uint256 role, string memory value, uint256 time) internal {
        emit StringSent(_account(role), value, time);
    }

    function _sendTime(uint256 role, uint256 value, uint256 time) internal {
        emit TimeSent(_account(role), value, time);
    }

    /// @dev Keeps whoever sets the gas limit from making a good payout fail.
    function _requireGas(uint256 reserve) internal view {
        if (gasleft() < reserve) revert GasTooLow();
    }

    function _payEther(uint256 role, int256 amount, uint256 time) internal {
        if (amount == 0) return;
        address to = _account(role);
        emit EtherPaid(to, uint256(amount), time);
        _deliverEther(to, uint256(amount));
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

    function _isNumber(int256 value) internal pure returns (bool) {
        return int128(value) == value;
    }

    function _isTime(int256 value) internal pure returns (bool) {
        return uint256(value) <= uint256(END_OF_TIME);
    }

    function _number(int256 value) internal pure returns (int128) {
        if (!_isNumber(value)) revert OutOfRange();
        return int128(value);
    }

    function _time(int256 value) internal pure returns (uint40) {
        if (!_isTime(value)) revert OutOfRange();
        return uint40(uint256(value));
    }

    /// @dev `a` times the number `b`, rounded toward zero. The caller checks the range.
    function _product(int256 a, int256 b) internal pure returns (int256) {
        // Each factor has at most 128 bits.
        unchecked {
            return a * b / ONE;
        }
    }

    /// @dev `a` over `b` with 18 decimal places, rounded toward zero. The caller checks the range.
    function _quotient(int256 a, int256 b) internal pure returns (int256) {
        // `a` has at most 128 bits. Division by zero still reverts.
        unchecked {
            return a * ONE / b;
        }
    }

    function _mul(int256 a, int256 b) internal pure returns (int128) {
        return _number(_product(a, b));
    }

    function _div(int256 a, int256 b) internal pure returns (int128) {
        return _number(_quotient(a, b));
    }

    /// @dev `time` moved by `duration`. The caller checks the range.
    function _shifted(uint256 time, int256 duration) internal pure returns (int256) {
        // Both have at most 41 bits.
        unchecked {
            return int256(time) + duration;
        }
    }

    function _later(uint256 time, int256 duration) internal pure returns (uint40) {
        return _time(_shifted(time, duration));
    }

    /// @dev `end - start`, which always fits a duration.
    function _elapsed(uint256 end, uint256 start) internal pure returns (int40) {
        return int40(int256(end) - int256(start));
    }

    /// @dev An amount of wei as a number of ether.
    function _fromWei(uint256 amount) internal pure returns (int128) {
        if (amount >> 127 != 0) revert OutOfRange();
        return int128(int256(amount));
    }

    function _covers(int256 balance, int256 amount) internal pure returns (bool) {
        // A balance is never negative, and a negative amount reads as a huge one.
        return uint256(amount) <= uint256(balance);
    }

    /// @dev What is left of `balance` once `amount` has moved out.
    function _take(int256 balance, int256 amount) internal pure returns (int128) {
        if (!_covers(balance, amount)) revert Overdraft();
        // The result is between zero and the balance.
        unchecked {
            return int128(balance - amount);
        }
    }

    /// @dev The same day and time, `months` later. A day past the end of that month becomes its last day.
    function _addMonths(uint256 time, int256 months) internal pure returns (uint40) {
        return _time(_shiftedMonths(time, months));
    }

    /// @dev As `_addMonths`, but the caller checks the range.
    function _shiftedMonths(uint256 time, int256 months) internal pure returns (int256) {
        // A time has 40 bits and a count of months 69, far from the 255 that would overflow.
        unchecked {
            int256 day = int256(time / 1 days) + EPOCH_DAY;
            // 400 years are 4,800 months or 146,097 days, which gives the month to within one.
            int256 month = day * 4800 / 146_097 + 1;
            while (_firstDayOf(month) > day) --month;

            int256 target = month + months;
            if (target < 0) return -1;
            day += _firstDayOf(target) - _firstDayOf(month);
            int256 lastDay = _firstDayOf(target + 1) - 1;
            if (day > lastDay) day = lastDay;
            return (day - EPOCH_DAY) * 1 days + int256(time % 1 days);
        }
    }

    function _firstDayOf(int256 month) private pure returns (int256) {
        // A count of months has at most 69 bits.
        unchecked {
            int256 year = month / 12;
            // From March on, every five months hold 153 days.
            return year * 365 + year / 4 - year / 100 + year / 400 + (153 * (month % 12) + 2) / 5;
        }
    }
}

/// @title Subscription
/// @notice A service paid for by the calendar month.
contract Subscription is SubscriptionRuntime {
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

    address private immutable _ProviderAccount;
    address private immutable _SubscriberAccount;
    /// @dev The price of one month, in ether.
    /// A number, with 18 decimal places.
    int128 private immutable fee;

    State private _state;
    /// @dev The fee for the current month.
    /// A balance of ether, in wei.
    int128 private prepaid;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _deadline1;
    bool private paidFromIsSet;
    bool private paidUntilIsSet;
    /// @dev When one instance of event 2 is due, or 0.
    uint40 private _deadline2;
    /// @dev When the current month began.
    /// A time, in seconds since 1970.
    uint40 private paidFrom;
    /// @dev When the current month ends.
    /// A time, in seconds since 1970.
    uint40 private paidUntil;
    /// @dev The other instances of event 2.
    Queue private _queue2;

    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `pay` was accepted.
    event PayCalled(address caller, uint256 payment);
    /// @notice A call of `cancel` was accepted.
    event CancelCalled(address caller);

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Provider, Subscriber) {
    /// @dev     Provider, Subscriber: fee
    /// @dev } => @Unpaid
    constructor(address Provider_, address Subscriber_, int128 fee_) {
        _ProviderAccount = Provider_;
        _SubscriberAccount = Subscriber_;
        fee = fee_;
        _awaitConsent(ANY_PARTY);
    }

    /// @notice Pays for one month from now. Unless it is renewed within a week of that month's end,
    /// the subscription is over.
    /// @dev @Unpaid Subscriber: pay()[payment] (payment == fee) {
    /// @dev     payment -o prepaid
    /// @dev     now -> paidFrom
    /// @dev     now + 1 month -> paidUntil
    /// @dev     paidUntil -> Subscriber
    /// @dev     now + 1 month >> @Active { prepaid -o Provider } => @Unpaid
    /// @dev     now + 1 month + 7 days >> @Unpaid { "lapsed" -> _ } => @Ended
    /// @dev } => @Active
    function pay() external payable step {
        _require(State.Unpaid, Subscriber);
        int128 payment = _fromWei(msg.value);
        if (payment != fee) revert PreconditionFalse();
        emit PayCalled(msg.sender, msg.value);

        prepaid = payment;
        paidFrom = uint40(block.timestamp);
        paidFromIsSet = true;
        paidUntil = _addMonths(block.timestamp, 1);
        paidUntilIsSet = true;
        _sendTime(Subscriber, paidUntil, block.timestamp);
        _deadline1 = _addMonths(block.timestamp, 1);
        _deadline2 = _schedule(_queue2, _deadline2, _later(_addMonths(block.timestamp, 1), 7 days));
        _enter(State.Active, block.timestamp);
    }

    /// @notice Ends the subscription. The provider is paid for the time served, and the rest goes back.
    /// @dev @Active Provider, Subscriber: cancel() {
    /// @dev     prepaid * ((now - paidFrom) / (paidUntil - paidFrom)) -o prepaid, Provider
    /// @dev     prepaid -o Subscriber
    /// @dev } => @Ended
    function cancel() external step {
        if (_state != State.Active) revert WrongState();
        _requireCaller(Provider | Subscriber);
        emit CancelCalled(msg.sender);

        int128 value = _div(_elapsed(block.timestamp, paidFrom), _elapsed(paidUntil, paidFrom));
        int128 toProvider = _mul(prepaid, value);
        prepaid = _take(prepaid, toProvider);
        int128 toSubscriber = prepaid;
        prepaid = 0;
        _enter(State.Ended, block.timestamp);
        _payEther(Provider, toProvider, block.timestamp);
        _payEther(Subscriber, toSubscriber, block.timestamp);
    }

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms() external view returns (address Provider_, address Subscriber_, int128 fee_) {
        Provider_ = _account(Provider);
        Subscriber_ = _account(Subscriber);
        fee_ = fee;
    }

    /// @notice The state, the roles that have yet to agree, the assets and the stored fields.
    /// Then the first deadline of each event, or `type(uint256).max` if it is not pending.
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
        deadline1 = _pending(_deadline1);
        deadline2 = _firstDue(_queue2, _deadline2, 0);
    }

    /// @notice For an event that can be pending many times, its first deadline from a given time on.
    function deadlineFrom(uint256 number, uint40 from) external view returns (uint256) {
        if (number == 2) return _firstDue(_queue2, _deadline2, from);
        return NEVER;
    }

    /// @dev now + 1 month >> @Active { prepaid -o Provider } => @Unpaid
    function _event1(uint256 time) private {
        _deadline1 = 0;
        int128 toProvider = prepaid;
        prepaid = 0;
        _enter(State.Unpaid, time);
        _payEther(Provider, toProvider, time);
    }

    /// @dev now + 1 month + 7 days >> @Unpaid { "lapsed" -> _ } => @Ended
    function _event2(uint256 time) private {
        _deadline2 = _dequeue(_queue2, _deadline2, time);
        _sendString(Provider, "lapsed", time);
        _sendString(Subscriber, "lapsed", time);
        _enter(State.Ended, time);
    }

    function _nextEvent() internal view override returns (uint256, uint256) {
        if (_state == State.Unpaid) return (_firstDue(_queue2, _deadline2, 0), 2);
        if (_state == State.Active) return (_pending(_deadline1), 1);
        return (NEVER, 0);
    }

    function _fire(uint256 number, uint256 time) internal override {
        if (number == 1) return _event1(time);
        _event2(time);
    }

    function _account(uint256 roles) internal view override returns (address) {
        if (roles & Provider != 0) return _ProviderAccount;
        if (roles & Subscriber != 0) return _SubscriberAccount;
        return address(0);
    }

    /// @dev Refuses a call in another state, or from another account than that of the one role.
    function _require(State expected, uint256 role) private view {
        if (_state != expected) revert WrongState();
        if (msg.sender != _account(role)) revert WrongCaller();
    }

    function _enter(State next, uint256 time) private {
        _state = next;
        _since = uint40(time);
        emit StateEntered(next, time);
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
