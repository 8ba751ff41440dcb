// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.
// The agreement itself is `contract BikeRental`, further down. It has no owner, and cannot be upgraded.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @notice The helpers that BikeRental uses, from the set that all contracts compiled by stipulac share.
abstract contract BikeRentalRuntime {
    /// @dev The time of an event that is not pending.
    uint256 internal constant NEVER = type(uint256).max;
    /// @dev The most events that fire straight after a call. More stay due, so that they cannot block the call.
    uint256 internal constant SAME_SECOND_BATCH = 16;
    /// @dev The gas that a recipient of ether gets: ample for a Safe or another smart account.
    uint256 private constant ETHER_STIPEND = 50_000;
    /// @dev The gas to have in hand before a payout of ether: the stipend, the call's own cost, and a margin.
    uint256 private constant ETHER_RESERVE = 100_000;
    /// @dev The number 1.
    int256 internal constant ONE = 1e18;
    /// @dev The last second of the year 9999.
    int256 internal constant END_OF_TIME = 253_402_300_799;
    /// @dev The longest string.
    uint256 private constant MAX_STRING_BYTES = 4096;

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

    /// @notice `party` agreed, in every role that it holds.
    event Agreed(address indexed party);
    /// @notice `party` called the agreement off before it started.
    event Declined(address indexed party);
    /// @notice `to` was sent a string at `time`.
    event StringSent(address indexed to, string value, uint256 time);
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

    function _sendString(uint256 role, string memory value, uint256 time) internal {
        emit StringSent(_account(role), value, time);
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

    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
    }

    /// @dev `a` times the number `b`, rounded toward zero. The caller checks the range.
    function _product(int256 a, int256 b) internal pure returns (int256) {
        // Each factor has at most 128 bits.
        unchecked {
            return a * b / ONE;
        }
    }

    function _mul(int256 a, int256 b) internal pure returns (int128) {
        return _number(_product(a, b));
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

    /// @dev Refuses an argument or a term that is too long.
    function _requireString(string memory text) internal pure {
        if (bytes(text).length > MAX_STRING_BYTES) revert OutOfRange();
    }
}

/// @title BikeRental
/// @notice The hire of a bike against a deposit.
contract BikeRental is BikeRentalRuntime {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Available,
        Riding,
        Ended,
        Returned,
        Disputed
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Owner = 2 ** 0;
    uint256 private constant Rider = 2 ** 1;
    uint256 private constant Arbiter = 2 ** 2;
    uint256 private constant ANY_PARTY = 2 ** 3 - 1;

    address private immutable _OwnerAccount;
    address private immutable _RiderAccount;
    address private immutable _ArbiterAccount;
    /// @dev The price of the hire, in ether.
    /// A number, with 18 decimal places.
    int128 private immutable fee;
    /// @dev The security for the bike, in ether.
    /// A number, with 18 decimal places.
    int128 private immutable deposit;
    /// @dev How long the rider may keep the bike.
    /// A duration, in seconds.
    int40 private immutable period;

    State private _state;
    /// @dev The fee, held until the hire is over.
    /// A balance of ether, in wei.
    int128 private rent;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _deadline1;
    /// @dev The rider's deposit.
    /// A balance of ether, in wei.
    int128 private bond;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _deadline2;
    /// @dev When event 3 is due, or 0. It is never pending twice.
    uint40 private _deadline3;

    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `hire` was accepted.
    event HireCalled(address caller, uint256 payment);
    /// @notice A call of `giveBack` was accepted.
    event GiveBackCalled(address caller);
    /// @notice A call of `accept` was accepted.
    event AcceptCalled(address caller);
    /// @notice A call of `dispute` was accepted.
    event DisputeCalled(address caller, string complaint);
    /// @notice A call of `rule` was accepted.
    event RuleCalled(address caller, int128 share);

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Owner, Rider, Arbiter) {
    /// @dev     Owner, Rider: fee, deposit, period
    /// @dev } => @Available
    constructor(address Owner_, address Rider_, address Arbiter_, int128 fee_, int128 deposit_, int40 period_) {
        _requireDuration(period_);
        _OwnerAccount = Owner_;
        _RiderAccount = Rider_;
        _ArbiterAccount = Arbiter_;
        fee = fee_;
        deposit = deposit_;
        period = period_;
        _awaitConsent(ANY_PARTY);
    }

    /// @notice Starts the hire. A rider who keeps the bike too long forfeits the deposit.
    /// @dev @Available Rider: hire()[payment] (payment == fee + deposit) {
    /// @dev     fee -o payment, rent
    /// @dev     payment -o bond
    /// @dev     now + period >> @Riding {
    /// @dev         rent -o Owner
    /// @dev         bond -o Owner
    /// @dev     } => @Ended
    /// @dev } => @Riding
    function hire() external payable step {
        _require(State.Available, Rider);
        int128 payment = _fromWei(msg.value);
        if (payment != fee + deposit) revert PreconditionFalse();
        emit HireCalled(msg.sender, msg.value);

        payment = _take(payment, fee);
        rent = fee;
        bond = payment;
        _deadline1 = _later(block.timestamp, period);
        _enter(State.Riding, block.timestamp);
    }

    /// @notice Declares the bike returned. The owner has one day to object.
    /// @dev @Riding Rider: giveBack() {
    /// @dev     now + 1 day >> @Returned {
    /// @dev         rent -o Owner
    /// @dev         bond -o Rider
    /// @dev     } => @Ended
    /// @dev } => @Returned
    function giveBack() external step {
        _require(State.Riding, Rider);
        emit GiveBackCalled(msg.sender);

        _deadline2 = _later(block.timestamp, 1 days);
        _enter(State.Returned, block.timestamp);
    }

    /// @notice Accepts the bike, and releases the deposit at once.
    /// @dev @Returned Owner: accept() {
    /// @dev     rent -o Owner
    /// @dev     bond -o Rider
    /// @dev } => @Ended
    function accept() external step {
        _require(State.Returned, Owner);
        emit AcceptCalled(msg.sender);

        int128 toOwner = rent;
        rent = 0;
        int128 toRider = bond;
        bond = 0;
        _enter(State.Ended, block.timestamp);
        _payEther(Owner, toOwner, block.timestamp);
        _payEther(Rider, toRider, block.timestamp);
    }

    /// @notice Calls in the arbiter. With no ruling in 14 days, the hire ends as if all were well.
    /// @dev @Riding @Returned Owner, Rider: dispute(complaint: string) {
    /// @dev     complaint -> Arbiter
    /// @dev     now + 14 days >> @Disputed {
    /// @dev         rent -o Owner
    /// @dev         bond -o Rider
    /// @dev     } => @Ended
    /// @dev } => @Disputed
    function dispute(string memory complaint) external step {
        if (_state != State.Riding && _state != State.Returned) revert WrongState();
        _requireCaller(Owner | Rider);
        _requireString(complaint);
        emit DisputeCalled(msg.sender, complaint);

        _sendString(Arbiter, complaint, block.timestamp);
        _deadline3 = _later(block.timestamp, 14 days);
        _enter(State.Disputed, block.timestamp);
    }

    /// @notice Awards the owner a share, from 0 to 1, of the fee and deposit, and the rider the rest.
    /// @dev @Disputed Arbiter: rule(share: number) (share >= 0 && share <= 1) {
    /// @dev     rent -o bond
    /// @dev     bond * share -o bond, Owner
    /// @dev     bond -o Rider
    /// @dev } => @Ended
    function rule(int128 share) external step {
        _require(State.Disputed, Arbiter);
        if (!(share >= 0 && share <= 1e18)) revert PreconditionFalse();
        emit RuleCalled(msg.sender, share);

        bond += rent;
        rent = 0;
        int128 toOwner = _mul(bond, share);
        bond = _take(bond, toOwner);
        int128 toRider = bond;
        bond = 0;
        _enter(State.Ended, block.timestamp);
        _payEther(Owner, toOwner, block.timestamp);
        _payEther(Rider, toRider, block.timestamp);
    }

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (address Owner_, address Rider_, address Arbiter_, int128 fee_, int128 deposit_, int40 period_)
    {
        Owner_ = _account(Owner);
        Rider_ = _account(Rider);
        Arbiter_ = _account(Arbiter);
        fee_ = fee;
        deposit_ = deposit;
        period_ = period;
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
            int128 rent_,
            int128 bond_,
            uint256 deadline1,
            uint256 deadline2,
            uint256 deadline3
        )
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        rent_ = rent;
        bond_ = bond;
        deadline1 = _pending(_deadline1);
        deadline2 = _pending(_deadline2);
        deadline3 = _pending(_deadline3);
    }

    /// @dev now + period >> @Riding {
    /// @dev     rent -o Owner
    /// @dev     bond -o Owner
    /// @dev } => @Ended
    function _event1(uint256 time) private {
        _deadline1 = 0;
        _logEther(Owner, rent, time);
        int256 toOwner = rent;
        rent = 0;
        _logEther(Owner, bond, time);
        toOwner += bond;
        bond = 0;
        _enter(State.Ended, time);
        _pushEther(Owner, toOwner);
    }

    /// @dev now + 1 day >> @Returned {
    /// @dev     rent -o Owner
    /// @dev     bond -o Rider
    /// @dev } => @Ended
    function _event2(uint256 time) private {
        _deadline2 = 0;
        int128 toOwner = rent;
        rent = 0;
        int128 toRider = bond;
        bond = 0;
        _enter(State.Ended, time);
        _payEther(Owner, toOwner, time);
        _payEther(Rider, toRider, time);
    }

    /// @dev now + 14 days >> @Disputed {
    /// @dev     rent -o Owner
    /// @dev     bond -o Rider
    /// @dev } => @Ended
    function _event3(uint256 time) private {
        _deadline3 = 0;
        int128 toOwner = rent;
        rent = 0;
        int128 toRider = bond;
        bond = 0;
        _enter(State.Ended, time);
        _payEther(Owner, toOwner, time);
        _payEther(Rider, toRider, time);
    }

    function _nextEvent() internal view override returns (uint256, uint256) {
        if (_state == State.Riding) return (_pending(_deadline1), 1);
        if (_state == State.Returned) return (_pending(_deadline2), 2);
        if (_state == State.Disputed) return (_pending(_deadline3), 3);
        return (NEVER, 0);
    }

    function _fire(uint256 number, uint256 time) internal override {
        if (number == 1) return _event1(time);
        if (number == 2) return _event2(time);
        _event3(time);
    }

    function _account(uint256 roles) internal view override returns (address) {
        if (roles & Owner != 0) return _OwnerAccount;
        if (roles & Rider != 0) return _RiderAccount;
        if (roles & Arbiter != 0) return _ArbiterAccount;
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
