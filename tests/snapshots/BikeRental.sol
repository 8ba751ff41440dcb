// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title BikeRental
/// @notice The hire of a bike against a deposit.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract BikeRental {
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

    address private immutable _ownerAccount;
    address private immutable _riderAccount;
    address private immutable _arbiterAccount;
    /// @dev The price of the hire, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable fee;
    /// @dev The security for the bike, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable deposit;
    /// @dev How long the rider may keep the bike.
    /// A duration, in seconds.
    int256 private immutable period;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the state was entered. An event that was due before then has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev The fee, held until the hire is over.
    /// A balance of ether, in wei.
    int128 private rent;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _hireDeadline;
    /// @dev The rider's deposit.
    /// A balance of ether, in wei.
    int128 private bond;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _giveBackDeadline;
    /// @dev When event 3 is due, or 0. It is never pending twice.
    uint40 private _disputeDeadline;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Owner, Rider, Arbiter) {
    /// @dev     Owner, Rider: fee, deposit, period
    /// @dev } => @Available
    constructor(address Owner_, address Rider_, address Arbiter_, int128 fee_, int128 deposit_, int40 period_) {
        _requireDuration(period_);
        _ownerAccount = Owner_;
        _riderAccount = Rider_;
        _arbiterAccount = Arbiter_;
        fee = fee_;
        deposit = deposit_;
        period = period_;
        emit CompiledFrom(0xdd989b6457416d75ab20eda1fcba4f9e6316d418d1f70747c03db13777c1322b);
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
        int256 payment = _fromWei(msg.value);
        if (payment != _add(fee, deposit)) revert PreconditionFalse();
        emit HireCalled(msg.sender, msg.value);

        int256 paymentToRent = _covered(fee, payment);
        rent = int128(paymentToRent);
        payment = _less(payment, paymentToRent);
        bond = int128(payment);
        _hireDeadline = uint40(_later(block.timestamp, period));
        _enter(State.Riding, block.timestamp);
    }

    /// @dev Event 1:
    /// @dev now + period >> @Riding {
    /// @dev     rent -o Owner
    /// @dev     bond -o Owner
    /// @dev } => @Ended
    function _onHireDeadline(uint256 time) private {
        int256 rentToOwner = _emptyRent();
        int256 bondToOwner = _emptyBond();
        _enter(State.Ended, time);
        _payEther(Owner, rentToOwner, time);
        _payEther(Owner, bondToOwner, time);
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

        _giveBackDeadline = uint40(_later(block.timestamp, 1 days));
        _enter(State.Returned, block.timestamp);
    }

    /// @dev Event 2:
    /// @dev now + 1 day >> @Returned {
    /// @dev     rent -o Owner
    /// @dev     bond -o Rider
    /// @dev } => @Ended
    /// @dev Event 3:
    /// @dev now + 14 days >> @Disputed {
    /// @dev     rent -o Owner
    /// @dev     bond -o Rider
    /// @dev } => @Ended
    function _onGiveBackDeadlineOrDisputeDeadline(uint256 time) private {
        int256 rentToOwner = _emptyRent();
        int256 bondToRider = _emptyBond();
        _enter(State.Ended, time);
        _payEther(Owner, rentToOwner, time);
        _payEther(Rider, bondToRider, time);
    }

    /// @notice Accepts the bike, and releases the deposit at once.
    /// @dev @Returned Owner: accept() {
    /// @dev     rent -o Owner
    /// @dev     bond -o Rider
    /// @dev } => @Ended
    function accept() external step {
        _require(State.Returned, Owner);
        emit AcceptCalled(msg.sender);

        int256 rentToOwner = _emptyRent();
        int256 bondToRider = _emptyBond();
        _enter(State.Ended, block.timestamp);
        _payEther(Owner, rentToOwner, block.timestamp);
        _payEther(Rider, bondToRider, block.timestamp);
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
        _disputeDeadline = uint40(_later(block.timestamp, 14 days));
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

        _addToBond(_emptyRent());
        int256 bondToOwner = _takeFromBond(_mul(bond, share));
        int256 bondToRider = _emptyBond();
        _enter(State.Ended, block.timestamp);
        _payEther(Owner, bondToOwner, block.timestamp);
        _payEther(Rider, bondToRider, block.timestamp);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (address Owner_, address Rider_, address Arbiter_, int128 fee_, int128 deposit_, int40 period_)
    {
        Owner_ = _account(Owner);
        Rider_ = _account(Rider);
        Arbiter_ = _account(Arbiter);
        fee_ = int128(fee);
        deposit_ = int128(deposit);
        period_ = int40(period);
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
        deadline1 = _pending(_hireDeadline);
        deadline2 = _pending(_giveBackDeadline);
        deadline3 = _pending(_disputeDeadline);
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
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

    // ---- Bookkeeping -----------------------------------------------------------------------------------------------

    /// @dev The gas that a recipient of ether gets.
    uint256 private constant ETHER_STIPEND = 300_000;
    /// @dev The most events that fire straight after a call. More stay due, since at their worst they could need
    /// more gas than the call has left, and so block it.
    uint256 private constant SAME_SECOND_BATCH = 14;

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

    function _takeFromBond(int256 amount) private returns (int256 taken) {
        taken = _covered(amount, bond);
        bond = int128(_less(bond, taken));
    }

    function _emptyRent() private returns (int256 taken) {
        taken = rent;
        rent = 0;
    }

    function _emptyBond() private returns (int256 taken) {
        taken = bond;
        bond = 0;
    }

    function _addToBond(int256 amount) private {
        bond = int128(_add(bond, amount));
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Owner != 0) return _ownerAccount;
        if (roles & Rider != 0) return _riderAccount;
        if (roles & Arbiter != 0) return _arbiterAccount;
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
            _hireDeadline = 0;
            return _onHireDeadline(time);
        }
        if (number == 2) {
            _giveBackDeadline = 0;
            return _onGiveBackDeadlineOrDisputeDeadline(time);
        }
        _disputeDeadline = 0;
        _onGiveBackDeadlineOrDisputeDeadline(time);
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Riding) return (_pending(_hireDeadline), 1);
        if (_state == State.Returned) return (_pending(_giveBackDeadline), 2);
        if (_state == State.Disputed) return (_pending(_disputeDeadline), 3);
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

    /// @notice `to` was sent a string at `time`.
    event StringSent(address indexed to, string value, uint256 time);

    function _sendString(uint256 role, string memory value, uint256 time) internal {
        emit StringSent(_account(role), value, time);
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

    /// @dev The number 1. A number has 18 decimal places, and fits in 128 bits.
    int256 internal constant ONE = 1e18;
    /// @dev The last second of the year 9999.
    uint256 internal constant END_OF_TIME = 253_402_300_799;

    function _number(int256 result) internal pure returns (int256 checked) {
        if (int128(result) == result) checked = result;
        else _failOutOfRange();
    }

    /// @dev A negative result reads as a huge one, and so fails too.
    function _time(int256 result) internal pure returns (uint256 checked) {
        if (uint256(result) <= END_OF_TIME) checked = uint256(result);
        else _failOutOfRange();
    }

    function _add(int256 a, int256 b) internal pure returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a + b);
        }
    }

    /// @dev Rounds toward zero.
    function _mul(int256 a, int256 b) internal pure returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a * b / ONE);
        }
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

    /// @dev The longest string.
    uint256 private constant MAX_STRING_BYTES = 4096;

    /// @dev Refuses an argument or a term that is too long.
    function _requireString(string memory text) internal pure {
        if (bytes(text).length > MAX_STRING_BYTES) revert OutOfRange();
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
