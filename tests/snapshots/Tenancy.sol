// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title Tenancy
/// @notice The letting of a home for a fixed number of months.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract Tenancy {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Signed,
        Let,
        Ending,
        Ended,
        Disputed
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Landlord = 2 ** 0;
    uint256 private constant Tenant = 2 ** 1;
    uint256 private constant Arbiter = 2 ** 2;
    uint256 private constant ANY_PARTY = 2 ** 3 - 1;

    address private immutable _landlordAccount;
    address private immutable _tenantAccount;
    address private immutable _arbiterAccount;
    /// @dev The rent for one month, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable rent;
    /// @dev The security for rent and damage, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable deposit;
    /// @dev When the tenancy begins.
    /// A time, in seconds since 1970.
    uint256 private immutable start;
    /// @dev How many months it runs.
    /// A number, with 18 decimal places.
    int256 private immutable months;
    /// @dev How late the rent may be.
    /// A duration, in seconds.
    int256 private immutable grace;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the last step was taken that a deadline follows, or 0 before the start.
    /// An event that was scheduled for an earlier time has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev The tenant's deposit.
    /// A balance of ether, in wei.
    int128 private held;
    /// @dev The time of event 1, as last worked out.
    uint40 private _paidUntilDeadline1;
    /// @dev Event 1 has served every time before this.
    uint40 private _paidUntilDeadline1UnservedFrom;
    /// @dev The time of event 2, as last worked out.
    uint40 private _paidUntilDeadline2;
    /// @dev Event 2 has served every time before this.
    uint40 private _paidUntilDeadline2UnservedFrom;
    /// @dev The time of event 3, as last worked out.
    uint40 private _paidUntilDeadline3;
    /// @dev Event 3 has served every time before this.
    uint40 private _paidUntilDeadline3UnservedFrom;
    /// @dev When event 4 is due, or 0. It is never pending twice.
    uint40 private _claimDeadline;
    /// @dev How many months have been paid for.
    /// A number, with 18 decimal places.
    int128 private paid;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Landlord, Tenant, Arbiter) {
    /// @dev     Landlord, Tenant: rent, deposit, start, months, grace
    /// @dev } (rent > 0 && deposit >= rent && isWholeTerm && grace > 0 days && grace <= 28 days) => @Signed
    constructor(
        address Landlord_,
        address Tenant_,
        address Arbiter_,
        int128 rent_,
        int128 deposit_,
        uint40 start_,
        int128 months_,
        int40 grace_
    ) {
        _requireTime(start_);
        _requireDuration(grace_);
        _landlordAccount = Landlord_;
        _tenantAccount = Tenant_;
        _arbiterAccount = Arbiter_;
        rent = rent_;
        deposit = deposit_;
        start = start_;
        months = months_;
        grace = grace_;
        _checkTerms();
        emit CompiledFrom(0x47cfc7df904c733aa0d98c2aef7b5a04d759a8c1820327ef335a22f2034abde9);
        _awaitConsent(ANY_PARTY);
    }

    /// @dev Refuses terms that break the agreement's condition.
    function _checkTerms() private {
        if (rent <= 0) revert PreconditionFalse();
        if (deposit < rent) revert PreconditionFalse();
        if (!isWholeTerm()) revert PreconditionFalse();
        if (grace <= 0) revert PreconditionFalse();
        if (grace > 28 days) revert PreconditionFalse();
    }

    /// @dev The tenancy runs for whole months, and for ten years at most.
    /// @dev define isWholeTerm = months == floor(months) && months >= 1 && months <= 120
    function isWholeTerm() private returns (bool) {
        return months == _floor(months, 1e18) && months >= 1e18 && months <= 120e18;
    }

    /// @dev Rent is paid in advance, so the next is due when the months paid for are over.
    /// @dev define paidUntil = start + paid * 1 month
    function paidUntil() private returns (uint256) {
        return _addMonths(start, _wholeMonths(paid));
    }

    /// @notice Pays the deposit, before the tenancy begins.
    /// @dev @Signed Tenant: secure()[payment] (payment == deposit && now < start) {
    /// @dev     payment -o held
    /// @dev } => @Let
    function secure() external payable step {
        _require(State.Signed, Tenant);
        int256 payment = _fromWei(msg.value);
        if (!(payment == deposit && block.timestamp < start)) revert PreconditionFalse();
        emit SecureCalled(msg.sender, msg.value);

        held = int128(payment);
        _enter(State.Let, block.timestamp);
    }

    /// @notice Pays the next month's rent, which may be done early.
    /// @dev @Let Tenant: pay()[payment] (payment == rent && paid < months) {
    /// @dev     payment -o Landlord
    /// @dev     paid + 1 -> paid
    /// @dev } => stay
    function pay() external payable step {
        _require(State.Let, Tenant);
        int256 payment = _fromWei(msg.value);
        if (!(payment == rent && paid < months)) revert PreconditionFalse();
        emit PayCalled(msg.sender, msg.value);

        paid = int128(_add(paid, 1e18));
        _since = uint40(block.timestamp);
        _reviewPaidUntilDeadline1();
        _reviewPaidUntilDeadline2();
        _reviewPaidUntilDeadline3();
        _payEther(Landlord, payment, block.timestamp);
    }

    /// @notice Leaves early, for one more month's rent out of the deposit if any is still to pay.
    /// @dev @Let Tenant: leave() {
    /// @dev     if (paid < months) {
    /// @dev         min(rent, held) -o held, Landlord
    /// @dev         paid + 1 -> paid
    /// @dev     }
    /// @dev } => @Ending
    function leave_() external step {
        _require(State.Let, Tenant);
        emit LeaveCalled(msg.sender);

        int256 heldToLandlord = 0;
        if (paid < months) {
            heldToLandlord = _takeFromHeld(_min(rent, held));
            paid = int128(_add(paid, 1e18));
        }
        _enter(State.Ending, block.timestamp);
        _reviewPaidUntilDeadline1();
        _reviewPaidUntilDeadline2();
        _reviewPaidUntilDeadline3();
        _payEther(Landlord, heldToLandlord, block.timestamp);
    }

    /// @notice Gives the deposit back at once.
    /// @dev @Ending Landlord: release() {
    /// @dev     held -o Tenant
    /// @dev } => @Ended
    function release() external step {
        _require(State.Ending, Landlord);
        emit ReleaseCalled(msg.sender);

        int256 heldToTenant = _emptyHeld();
        _enter(State.Ended, block.timestamp);
        _payEther(Tenant, heldToTenant, block.timestamp);
    }

    /// @notice Asks the arbiter for some of the deposit. With no ruling in 30 days, it all goes back.
    /// @dev @Ending Landlord: claim(damage: string) {
    /// @dev     damage -> Tenant, Arbiter
    /// @dev     now + 30 days >> @Disputed { held -o Tenant } => @Ended
    /// @dev } => @Disputed
    function claim(string memory damage) external step {
        _require(State.Ending, Landlord);
        _requireString(damage);
        emit ClaimCalled(msg.sender, damage);

        _sendString(Tenant, damage, block.timestamp);
        _sendString(Arbiter, damage, block.timestamp);
        _claimDeadline = uint40(_later(block.timestamp, 30 days));
        _enter(State.Disputed, block.timestamp);
    }

    /// @notice Awards the landlord a sum from the deposit, and the tenant the rest.
    /// @dev @Disputed Arbiter: rule(award: number) (award >= 0 && award <= held) {
    /// @dev     award -o held, Landlord
    /// @dev     held -o Tenant
    /// @dev } => @Ended
    function rule(int128 award) external step {
        _require(State.Disputed, Arbiter);
        if (!(award >= 0 && award <= held)) revert PreconditionFalse();
        emit RuleCalled(msg.sender, award);

        int256 heldToLandlord = _takeFromHeld(award);
        int256 heldToTenant = _emptyHeld();
        _enter(State.Ended, block.timestamp);
        _payEther(Landlord, heldToLandlord, block.timestamp);
        _payEther(Tenant, heldToTenant, block.timestamp);
    }

    /// @dev Works out when event 1 is due. It is not ready if that cannot be computed.
    function _reviewPaidUntilDeadline1() private {
        _beginTrial();
        bool holds = paid < months;
        uint256 time = _later(paidUntil(), grace);
        _paidUntilDeadline1 = uint40(_trialPassed() && holds ? time : _NOT_READY);
    }

    /// @dev Event 1. Rent that is too late ends the tenancy. That month's rent comes out of the deposit.
    /// @dev after paidUntil + grace >> @Let (paid < months) {
    /// @dev     min(rent, held) -o held, Landlord
    /// @dev     paid + 1 -> paid
    /// @dev     "ended for arrears" -> Landlord, Tenant
    /// @dev } => @Ending
    function _onPaidUntilDeadline1(uint256 time) private {
        int128 heldBefore = held;
        _beginTrial();
        int256 heldToLandlord = _takeFromHeld(_min(rent, held));
        int256 newPaid = _add(paid, 1e18);
        if (_trialFailed(1, time)) {
            held = heldBefore;
            return;
        }

        paid = int128(newPaid);
        _enter(State.Ending, time);
        _reviewPaidUntilDeadline1();
        _reviewPaidUntilDeadline2();
        _reviewPaidUntilDeadline3();
        _payEther(Landlord, heldToLandlord, time);
        _sendString(Landlord, "ended for arrears", time);
        _sendString(Tenant, "ended for arrears", time);
    }

    /// @dev Works out when event 2 is due. It is not ready if that cannot be computed.
    function _reviewPaidUntilDeadline2() private {
        _beginTrial();
        bool holds = paid == months;
        uint256 time = paidUntil();
        _paidUntilDeadline2 = uint40(_trialPassed() && holds ? time : _NOT_READY);
    }

    /// @dev Event 2. The tenancy runs out.
    /// @dev after paidUntil >> @Let (paid == months) {} => @Ending
    function _onPaidUntilDeadline2(uint256 time) private {
        _enter(State.Ending, time);
    }

    /// @dev Works out when event 3 is due. It is not ready if that cannot be computed.
    function _reviewPaidUntilDeadline3() private {
        _beginTrial();
        uint256 time = _later(paidUntil(), 14 days);
        _paidUntilDeadline3 = uint40(_trialPassed() ? time : _NOT_READY);
    }

    /// @dev Event 3. The deposit goes back, unless there is a claim within 14 days of the last month paid for.
    /// @dev after paidUntil + 14 days >> @Ending {
    /// @dev     held -o Tenant
    /// @dev } => @Ended
    /// @dev Event 4:
    /// @dev now + 30 days >> @Disputed { held -o Tenant } => @Ended
    function _onPaidUntilDeadline3OrClaimDeadline(uint256 time) private {
        int256 heldToTenant = _emptyHeld();
        _enter(State.Ended, time);
        _payEther(Tenant, heldToTenant, time);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (
            address Landlord_,
            address Tenant_,
            address Arbiter_,
            int128 rent_,
            int128 deposit_,
            uint40 start_,
            int128 months_,
            int40 grace_
        )
    {
        Landlord_ = _account(Landlord);
        Tenant_ = _account(Tenant);
        Arbiter_ = _account(Arbiter);
        rent_ = int128(rent);
        deposit_ = int128(deposit);
        start_ = uint40(start);
        months_ = int128(months);
        grace_ = int40(grace);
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
            int128 held_,
            int128 paid_,
            uint256 deadline1,
            uint256 deadline2,
            uint256 deadline3,
            uint256 deadline4
        )
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        held_ = held;
        paid_ = paid;
        deadline1 = _state == State.Let ? _unserved(_paidUntilDeadline1, _paidUntilDeadline1UnservedFrom) : NEVER;
        deadline2 = _state == State.Let ? _unserved(_paidUntilDeadline2, _paidUntilDeadline2UnservedFrom) : NEVER;
        deadline3 = _state == State.Ending ? _unserved(_paidUntilDeadline3, _paidUntilDeadline3UnservedFrom) : NEVER;
        deadline4 = _pending(_claimDeadline);
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `secure` was accepted.
    event SecureCalled(address caller, uint256 payment);
    /// @notice A call of `pay` was accepted.
    event PayCalled(address caller, uint256 payment);
    /// @notice A call of `leave_` was accepted.
    event LeaveCalled(address caller);
    /// @notice A call of `release` was accepted.
    event ReleaseCalled(address caller);
    /// @notice A call of `claim` was accepted.
    event ClaimCalled(address caller, string damage);
    /// @notice A call of `rule` was accepted.
    event RuleCalled(address caller, int128 award);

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
        _reviewPaidUntilDeadline1();
        _reviewPaidUntilDeadline2();
        _reviewPaidUntilDeadline3();
    }

    function _enter(State next, uint256 time) private {
        _state = next;
        _since = uint40(time);
        emit StateEntered(next, time);
    }

    function _takeFromHeld(int256 amount) private returns (int256 taken) {
        taken = _covered(amount, held);
        held = int128(_less(held, taken));
    }

    function _emptyHeld() private returns (int256 taken) {
        taken = held;
        held = 0;
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Landlord != 0) return _landlordAccount;
        if (roles & Tenant != 0) return _tenantAccount;
        if (roles & Arbiter != 0) return _arbiterAccount;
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
            _paidUntilDeadline1UnservedFrom = uint40(time + 1);
            return _onPaidUntilDeadline1(_moment(time));
        }
        if (number == 2) {
            _paidUntilDeadline2UnservedFrom = uint40(time + 1);
            return _onPaidUntilDeadline2(_moment(time));
        }
        if (number == 3) {
            _paidUntilDeadline3UnservedFrom = uint40(time + 1);
            return _onPaidUntilDeadline3OrClaimDeadline(_moment(time));
        }
        _claimDeadline = 0;
        _onPaidUntilDeadline3OrClaimDeadline(time);
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Let) {
            return _sooner(
                _unserved(_paidUntilDeadline1, _paidUntilDeadline1UnservedFrom),
                1,
                _unserved(_paidUntilDeadline2, _paidUntilDeadline2UnservedFrom),
                2
            );
        }
        if (_state == State.Ending) return (_unserved(_paidUntilDeadline3, _paidUntilDeadline3UnservedFrom), 3);
        if (_state == State.Disputed) return (_pending(_claimDeadline), 4);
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

    /// @dev The earlier of two events. The first one wins a tie.
    function _sooner(uint256 time, uint256 number, uint256 otherTime, uint256 otherNumber)
        internal
        pure
        returns (uint256, uint256)
    {
        return otherTime < time ? (otherTime, otherNumber) : (time, number);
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

    /// @notice Event `number`, due at `time`, could not be carried out, and so had no effect.
    event EventFailed(uint256 number, Failure reason, uint256 time);

    /// @notice A result, an argument or a term is outside the range of its type, or a divisor is zero.
    error OutOfRange();
    /// @notice A step took a negative amount from an asset, or what the asset does not hold.
    error Overdraft();
    /// @notice An NFT was moved into an asset that holds one.
    error Occupied();

    function _beginTrial() internal {
        _trial = 1;
    }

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

    /// @dev The number 1. A number has 18 decimal places, and fits in 128 bits.
    int256 internal constant ONE = 1e18;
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

    function _add(int256 a, int256 b) internal returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a + b);
        }
    }

    function _sub(int256 a, int256 b) internal returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a - b);
        }
    }

    function _later(uint256 time, int256 duration) internal returns (uint256) {
        // Each has at most 40 bits.
        unchecked {
            return _time(int256(time) + duration);
        }
    }

    /// @dev Refuses an argument or a term that is past the year 9999.
    function _requireTime(uint256 time) internal pure {
        if (time > END_OF_TIME) revert OutOfRange();
    }

    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
    }

    function _min(int256 a, int256 b) internal pure returns (int256) {
        return a < b ? a : b;
    }

    /// @dev Rounds toward minus infinity, to a multiple of the unit.
    function _floor(int256 a, int256 unit) internal returns (int256) {
        // The unit has at most 60 bits.
        unchecked {
            return _sub(a, (a % unit + unit) % unit);
        }
    }

    /// @dev Days and months count from 1 March of the year 0, which puts each leap day at the end of a year.
    /// This is the day of 1 January 1970.
    uint256 private constant EPOCH_DAY = 719_468;

    /// @dev A number as a count of months. A fraction of a month has no meaning.
    function _wholeMonths(int256 number) internal returns (int256 count) {
        // Nothing is added or multiplied.
        unchecked {
            if (number % ONE == 0) count = number / ONE;
            else _failOutOfRange();
        }
    }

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

    /// @dev The longest string.
    uint256 private constant MAX_STRING_BYTES = 4096;

    /// @dev Refuses an argument or a term that is too long.
    function _requireString(string memory text) internal pure {
        if (bytes(text).length > MAX_STRING_BYTES) revert OutOfRange();
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
