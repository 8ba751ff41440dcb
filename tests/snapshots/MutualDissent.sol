// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title MutualDissent
/// @notice A retainer that its parties can dissolve together.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract MutualDissent {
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

    address private immutable _clientAccount;
    address private immutable _adviserAccount;
    /// @dev The adviser's fee, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable fee;
    /// @dev How long the adviser is retained.
    /// A duration, in seconds.
    int256 private immutable term;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the state was entered. An event that was due before then has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev The fee, held until the term is over.
    /// A balance of ether, in wei.
    int128 private retainer;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _retainDeadlineInRunning;
    bool private refundIsSet;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _retainDeadlineInClientProposed;
    /// @dev When event 3 is due, or 0. It is never pending twice.
    uint40 private _retainDeadlineInAdviserProposed;
    /// @dev What the client would get back under the open proposal.
    /// A number, with 18 decimal places.
    int128 private refund;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Client, Adviser) {
    /// @dev     Client, Adviser: fee, term
    /// @dev } => @Draft
    constructor(address Client_, address Adviser_, int128 fee_, int40 term_) {
        _requireDuration(term_);
        _clientAccount = Client_;
        _adviserAccount = Adviser_;
        fee = fee_;
        term = term_;
        emit CompiledFrom(0x5e7fe486a9c5fe8687e0118a57b68945195c4a234e3654faaac2cd559a541653);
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
        int256 payment = _fromWei(msg.value);
        if (payment != fee) revert PreconditionFalse();
        emit RetainCalled(msg.sender, msg.value);

        retainer = int128(payment);
        _retainDeadlineInRunning = uint40(_later(block.timestamp, term));
        _retainDeadlineInClientProposed = uint40(_later(block.timestamp, term));
        _retainDeadlineInAdviserProposed = uint40(_later(block.timestamp, term));
        _enter(State.Running, block.timestamp);
    }

    /// @dev Event 1:
    /// @dev now + term >> @Running { retainer -o Adviser } => @Completed
    /// @dev Event 2:
    /// @dev now + term >> @ClientProposed { retainer -o Adviser } => @Completed
    /// @dev Event 3:
    /// @dev now + term >> @AdviserProposed { retainer -o Adviser } => @Completed
    function _onRetainDeadlineInRunningAndItsLike(uint256 time) private {
        int256 retainerToAdviser = _emptyRetainer();
        _enter(State.Completed, time);
        _payEther(Adviser, retainerToAdviser, time);
    }

    /// @notice Runs the first of the following clauses whose state, caller and precondition all hold.
    function propose(int128 amount) external step {
        if (_state != State.Running && _state != State.ClientProposed && _state != State.AdviserProposed) {
            revert WrongState();
        }
        bool admitted = false;
        if ((_state == State.Running || _state == State.AdviserProposed) && _calledBy(Client)) {
            if (_proposeByClient(amount)) return;
            admitted = true;
        }
        if ((_state == State.Running || _state == State.ClientProposed) && _calledBy(Adviser)) {
            if (_proposeByAdviser(amount)) return;
            admitted = true;
        }
        if (admitted) revert PreconditionFalse();
        revert WrongCaller();
    }

    /// @dev The client proposes to end the contract for a refund, or answers with another figure.
    /// @dev @Running @AdviserProposed Client: propose(amount) (amount >= 0 && amount <= retainer) {
    /// @dev     amount -> refund
    /// @dev } => @ClientProposed
    function _proposeByClient(int128 amount) private returns (bool) {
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
    function _proposeByAdviser(int128 amount) private returns (bool) {
        if (!(amount >= 0 && amount <= retainer)) return false;
        emit ProposeCalled(msg.sender, amount);

        refund = amount;
        refundIsSet = true;
        _enter(State.AdviserProposed, block.timestamp);
        return true;
    }

    /// @notice Takes back or turns down the open proposal.
    /// @dev @ClientProposed @AdviserProposed Client, Adviser: dismiss() {} => @Running
    function dismiss() external step {
        if (_state != State.ClientProposed && _state != State.AdviserProposed) revert WrongState();
        _requireCaller(Client | Adviser);
        emit DismissCalled(msg.sender);

        _enter(State.Running, block.timestamp);
    }

    /// @notice Runs the first of the following clauses whose state, caller and precondition all hold.
    function accept(int128 amount) external step {
        if (_state != State.ClientProposed && _state != State.AdviserProposed) revert WrongState();
        bool admitted = false;
        if (_state == State.ClientProposed && _calledBy(Adviser)) {
            if (_acceptByAdviser(amount)) return;
            admitted = true;
        }
        if (_state == State.AdviserProposed && _calledBy(Client)) {
            if (_acceptByClient(amount)) return;
            admitted = true;
        }
        if (admitted) revert PreconditionFalse();
        revert WrongCaller();
    }

    /// @dev The adviser accepts, repeating the figure so that it cannot be swapped meanwhile.
    /// @dev @ClientProposed Adviser: accept(amount) (amount == refund) {
    /// @dev     refund -o retainer, Client
    /// @dev     retainer -o Adviser
    /// @dev } => @Dissolved
    function _acceptByAdviser(int128 amount) private returns (bool) {
        if (amount != refund) return false;
        emit AcceptCalled(msg.sender, amount);

        int256 retainerToClient = _takeFromRetainer(refund);
        int256 retainerToAdviser = _emptyRetainer();
        _enter(State.Dissolved, block.timestamp);
        _payEther(Client, retainerToClient, block.timestamp);
        _payEther(Adviser, retainerToAdviser, block.timestamp);
        return true;
    }

    /// @dev The client does likewise.
    /// @dev @AdviserProposed Client: accept(amount) (amount == refund) {
    /// @dev     refund -o retainer, Client
    /// @dev     retainer -o Adviser
    /// @dev } => @Dissolved
    function _acceptByClient(int128 amount) private returns (bool) {
        if (amount != refund) return false;
        emit AcceptCalled(msg.sender, amount);

        int256 retainerToClient = _takeFromRetainer(refund);
        int256 retainerToAdviser = _emptyRetainer();
        _enter(State.Dissolved, block.timestamp);
        _payEther(Client, retainerToClient, block.timestamp);
        _payEther(Adviser, retainerToAdviser, block.timestamp);
        return true;
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms() external view returns (address Client_, address Adviser_, int128 fee_, int40 term_) {
        Client_ = _account(Client);
        Adviser_ = _account(Adviser);
        fee_ = int128(fee);
        term_ = int40(term);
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
        deadline1 = _pending(_retainDeadlineInRunning);
        deadline2 = _pending(_retainDeadlineInClientProposed);
        deadline3 = _pending(_retainDeadlineInAdviserProposed);
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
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

    function _enter(State next, uint256 time) private {
        _state = next;
        _since = uint40(time);
        emit StateEntered(next, time);
    }

    function _takeFromRetainer(int256 amount) private returns (int256 taken) {
        taken = _covered(amount, retainer);
        retainer = int128(_less(retainer, taken));
    }

    function _emptyRetainer() private returns (int256 taken) {
        taken = retainer;
        retainer = 0;
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Client != 0) return _clientAccount;
        if (roles & Adviser != 0) return _adviserAccount;
        return address(0);
    }

    function _await(uint256 roles) private {
        _awaited = uint8(roles);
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
            _retainDeadlineInRunning = 0;
            return _onRetainDeadlineInRunningAndItsLike(time);
        }
        if (number == 2) {
            _retainDeadlineInClientProposed = 0;
            return _onRetainDeadlineInRunningAndItsLike(time);
        }
        _retainDeadlineInAdviserProposed = 0;
        _onRetainDeadlineInRunningAndItsLike(time);
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Running) return (_pending(_retainDeadlineInRunning), 1);
        if (_state == State.ClientProposed) return (_pending(_retainDeadlineInClientProposed), 2);
        if (_state == State.AdviserProposed) return (_pending(_retainDeadlineInAdviserProposed), 3);
        return (NEVER, 0);
    }

    function _failOverdraft() private pure {
        revert Overdraft();
    }

    function _failOutOfRange() private pure {
        revert OutOfRange();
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

    function _calledBy(uint256 roles) internal view returns (bool) {
        return _callerRoles(roles) != 0;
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

    /// @dev A stored deadline, or `NEVER` if it is not set or has lapsed.
    function _pending(uint256 stored) internal view returns (uint256) {
        return stored == 0 || stored < _since ? NEVER : stored;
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

    /// @notice A result, an argument or a term is outside the range of its type, or a divisor is zero.
    error OutOfRange();
    /// @notice A step took a negative amount from an asset, or what the asset does not hold.
    error Overdraft();

    /// @dev An amount of wei as a number of ether.
    function _fromWei(uint256 amount) internal pure returns (int256) {
        if (amount >> 127 != 0) revert OutOfRange();
        return int256(amount);
    }

    /// @dev The amount, if it can leave the balance. A negative amount reads as a huge one, and so cannot.
    function _covered(int256 amount, int256 balance) internal pure returns (int256 checked) {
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

    /// @dev A negative result reads as a huge one, and so fails too.
    function _time(int256 result) internal pure returns (uint256 checked) {
        if (uint256(result) <= END_OF_TIME) checked = uint256(result);
        else _failOutOfRange();
    }

    function _later(uint256 time, int256 duration) internal pure returns (uint256) {
        // Each has at most 40 bits.
        unchecked {
            return _time(int256(time) + duration);
        }
    }

    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
