// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.
// The agreement itself is `contract MutualDissent`, further down. It has no owner, and cannot be upgraded.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @notice The helpers that MutualDissent uses, from the set that all contracts compiled by stipulac share.
abstract contract MutualDissentRuntime {
    /// @dev The time of an event that is not pending.
    uint256 internal constant NEVER = type(uint256).max;
    /// @dev The most events that fire straight after a call. More stay due, so that they cannot block the call.
    uint256 internal constant SAME_SECOND_BATCH = 16;
    /// @dev The gas that a recipient of ether gets: ample for a Safe or another smart account.
    uint256 private constant ETHER_STIPEND = 50_000;
    /// @dev The gas to have in hand before a payout of ether: the stipend, the call's own cost, and a margin.
    uint256 private constant ETHER_RESERVE = 100_000;
    /// @dev The last second of the year 9999.
    int256 internal constant END_OF_TIME = 253_402_300_799;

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

    /// @dev Whether the caller holds one of `roles`.
    function _calledBy(uint256 roles) internal view returns (bool) {
        return _callerRoles(roles) != 0;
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

    function _isTime(int256 value) internal pure returns (bool) {
        return uint256(value) <= uint256(END_OF_TIME);
    }

    function _time(int256 value) internal pure returns (uint40) {
        if (!_isTime(value)) revert OutOfRange();
        return uint40(uint256(value));
    }

    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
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
}

/// @title MutualDissent
/// @notice A retainer that its parties can dissolve together.
contract MutualDissent is MutualDissentRuntime {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Draft,
        Running,
        Completed,
        ClientProposed,
        AdviserProposed,
        Dissolved
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Client = 2 ** 0;
    uint256 private constant Adviser = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    address private immutable _ClientAccount;
    address private immutable _AdviserAccount;
    /// @dev The adviser's fee, in ether.
    /// A number, with 18 decimal places.
    int128 private immutable fee;
    /// @dev How long the adviser is retained.
    /// A duration, in seconds.
    int40 private immutable term;

    State private _state;
    /// @dev The fee, held until the term is over.
    /// A balance of ether, in wei.
    int128 private retainer;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _deadline1;
    bool private refundIsSet;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _deadline2;
    /// @dev When event 3 is due, or 0. It is never pending twice.
    uint40 private _deadline3;
    /// @dev What the client would get back under the open proposal.
    /// A number, with 18 decimal places.
    int128 private refund;

    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `retain` was accepted.
    event RetainCalled(address caller, uint256 payment);
    /// @notice A call of `propose` was accepted.
    event ProposeCalled(address caller, int128 amount);
    /// @notice A call of `dismiss` was accepted.
    event DismissCalled(address caller);
    /// @notice A call of `accept` was accepted.
    event AcceptCalled(address caller, int128 amount);

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Client, Adviser) {
    /// @dev     Client, Adviser: fee, term
    /// @dev } => @Draft
    constructor(address Client_, address Adviser_, int128 fee_, int40 term_) {
        _requireDuration(term_);
        _ClientAccount = Client_;
        _AdviserAccount = Adviser_;
        fee = fee_;
        term = term_;
        _awaitConsent(ANY_PARTY);
    }

    /// @notice Pays the fee, which is the adviser's at the end of the term, whatever has been proposed.
    /// @dev @Draft Client: retain()[payment] (payment == fee) {
    /// @dev     payment -o retainer
    /// @dev     now + term >> @Running { retainer -o Adviser } => @Completed
    /// @dev     now + term >> @ClientProposed { retainer -o Adviser } => @Completed
    /// @dev     now + term >> @AdviserProposed { retainer -o Adviser } => @Completed
    /// @dev } => @Running
    function retain() external payable step {
        _require(State.Draft, Client);
        int128 payment = _fromWei(msg.value);
        if (payment != fee) revert PreconditionFalse();
        emit RetainCalled(msg.sender, msg.value);

        retainer = payment;
        _deadline1 = _later(block.timestamp, term);
        _deadline2 = _later(block.timestamp, term);
        _deadline3 = _later(block.timestamp, term);
        _enter(State.Running, block.timestamp);
    }

    /// @notice Runs the first of its clauses whose state, caller and precondition all hold.
    /// @dev Each is quoted above its own function:
    /// `_proposeClause2`
    /// `_proposeClause3`
    function propose(int128 amount) external step {
        if (_state != State.Running && _state != State.ClientProposed && _state != State.AdviserProposed) {
            revert WrongState();
        }
        bool admitted = false;
        if ((_state == State.Running || _state == State.AdviserProposed) && _calledBy(Client)) {
            if (_proposeClause2(amount)) return;
            admitted = true;
        }
        if ((_state == State.Running || _state == State.ClientProposed) && _calledBy(Adviser)) {
            if (_proposeClause3(amount)) return;
            admitted = true;
        }
        if (admitted) revert PreconditionFalse();
        revert WrongCaller();
    }

    /// @notice Takes back or turns down the open proposal.
    /// @dev @ClientProposed @AdviserProposed Client, Adviser: dismiss() {} => @Running
    function dismiss() external step {
        if (_state != State.ClientProposed && _state != State.AdviserProposed) revert WrongState();
        _requireCaller(Client | Adviser);
        emit DismissCalled(msg.sender);

        _enter(State.Running, block.timestamp);
    }

    /// @notice Runs the first of its clauses whose state, caller and precondition all hold.
    /// @dev Each is quoted above its own function:
    /// `_acceptClause5`
    /// `_acceptClause6`
    function accept(int128 amount) external step {
        if (_state != State.ClientProposed && _state != State.AdviserProposed) revert WrongState();
        bool admitted = false;
        if (_state == State.ClientProposed && _calledBy(Adviser)) {
            if (_acceptClause5(amount)) return;
            admitted = true;
        }
        if (_state == State.AdviserProposed && _calledBy(Client)) {
            if (_acceptClause6(amount)) return;
            admitted = true;
        }
        if (admitted) revert PreconditionFalse();
        revert WrongCaller();
    }

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms() external view returns (address Client_, address Adviser_, int128 fee_, int40 term_) {
        Client_ = _account(Client);
        Adviser_ = _account(Adviser);
        fee_ = fee;
        term_ = term;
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
            int128 retainer_,
            int128 refund_,
            bool refundIsSet_,
            uint256 deadline1,
            uint256 deadline2,
            uint256 deadline3
        )
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        retainer_ = retainer;
        refund_ = refund;
        refundIsSet_ = refundIsSet;
        deadline1 = _pending(_deadline1);
        deadline2 = _pending(_deadline2);
        deadline3 = _pending(_deadline3);
    }

    /// @dev The client proposes to end the contract for a refund, or answers with another figure.
    /// @dev @Running @AdviserProposed Client: propose(amount) (amount >= 0 && amount <= retainer) {
    /// @dev     amount -> refund
    /// @dev } => @ClientProposed
    function _proposeClause2(int128 amount) private returns (bool) {
        if (!(amount >= 0 && amount <= retainer)) return false;
        emit ProposeCalled(msg.sender, amount);

        refund = amount;
        refundIsSet = true;
        _enter(State.ClientProposed, block.timestamp);
        return true;
    }

    /// @dev The adviser does likewise.
    /// @dev @Running @ClientProposed Adviser: propose(amount) (amount >= 0 && amount <= retainer) {
    /// @dev     amount -> refund
    /// @dev } => @AdviserProposed
    function _proposeClause3(int128 amount) private returns (bool) {
        if (!(amount >= 0 && amount <= retainer)) return false;
        emit ProposeCalled(msg.sender, amount);

        refund = amount;
        refundIsSet = true;
        _enter(State.AdviserProposed, block.timestamp);
        return true;
    }

    /// @dev The adviser accepts, repeating the figure so that it cannot be swapped meanwhile.
    /// @dev @ClientProposed Adviser: accept(amount) (amount == refund) {
    /// @dev     refund -o retainer, Client
    /// @dev     retainer -o Adviser
    /// @dev } => @Dissolved
    function _acceptClause5(int128 amount) private returns (bool) {
        if (amount != refund) return false;
        emit AcceptCalled(msg.sender, amount);

        int128 toClient = refund;
        retainer = _take(retainer, toClient);
        int128 toAdviser = retainer;
        retainer = 0;
        _enter(State.Dissolved, block.timestamp);
        _payEther(Client, toClient, block.timestamp);
        _payEther(Adviser, toAdviser, block.timestamp);
        return true;
    }

    /// @dev The client does likewise.
    /// @dev @AdviserProposed Client: accept(amount) (amount == refund) {
    /// @dev     refund -o retainer, Client
    /// @dev     retainer -o Adviser
    /// @dev } => @Dissolved
    function _acceptClause6(int128 amount) private returns (bool) {
        if (amount != refund) return false;
        emit AcceptCalled(msg.sender, amount);

        int128 toClient = refund;
        retainer = _take(retainer, toClient);
        int128 toAdviser = retainer;
        retainer = 0;
        _enter(State.Dissolved, block.timestamp);
        _payEther(Client, toClient, block.timestamp);
        _payEther(Adviser, toAdviser, block.timestamp);
        return true;
    }

    /// @dev now + term >> @Running { retainer -o Adviser } => @Completed
    function _event1(uint256 time) private {
        _deadline1 = 0;
        int128 toAdviser = retainer;
        retainer = 0;
        _enter(State.Completed, time);
        _payEther(Adviser, toAdviser, time);
    }

    /// @dev now + term >> @ClientProposed { retainer -o Adviser } => @Completed
    function _event2(uint256 time) private {
        _deadline2 = 0;
        int128 toAdviser = retainer;
        retainer = 0;
        _enter(State.Completed, time);
        _payEther(Adviser, toAdviser, time);
    }

    /// @dev now + term >> @AdviserProposed { retainer -o Adviser } => @Completed
    function _event3(uint256 time) private {
        _deadline3 = 0;
        int128 toAdviser = retainer;
        retainer = 0;
        _enter(State.Completed, time);
        _payEther(Adviser, toAdviser, time);
    }

    function _nextEvent() internal view override returns (uint256, uint256) {
        if (_state == State.Running) return (_pending(_deadline1), 1);
        if (_state == State.ClientProposed) return (_pending(_deadline2), 2);
        if (_state == State.AdviserProposed) return (_pending(_deadline3), 3);
        return (NEVER, 0);
    }

    function _fire(uint256 number, uint256 time) internal override {
        if (number == 1) return _event1(time);
        if (number == 2) return _event2(time);
        _event3(time);
    }

    function _account(uint256 roles) internal view override returns (address) {
        if (roles & Client != 0) return _ClientAccount;
        if (roles & Adviser != 0) return _AdviserAccount;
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
