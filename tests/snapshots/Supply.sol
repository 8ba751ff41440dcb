// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title Supply
/// @notice A supply of goods, whose deadline the parties can move, and which they can call off.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract Supply {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Ordered,
        Paid,
        Delivered,
        Rescinded,
        Cancelled
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Buyer = 2 ** 0;
    uint256 private constant Supplier = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    address private immutable _buyerAccount;
    address private immutable _supplierAccount;
    /// @dev The price of the goods, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable price;
    /// @dev How long the supplier has to deliver, from the payment.
    /// A duration, in seconds.
    int256 private immutable leadTime;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev It is odd while offers may stand, and grows when they lapse.
    uint48 private _offerRound;
    /// @dev When the last step was taken that a deadline follows, or 0 before the start.
    /// An event that was scheduled for an earlier time has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev The price, held until delivery.
    /// A balance of ether, in wei.
    int128 private escrow;
    bool private deliverByIsSet;
    /// @dev The time of event 1, as last worked out.
    uint40 private _deliverByDeadline;
    /// @dev Event 1 has served every time before this.
    uint40 private _deliverByDeadlineUnservedFrom;
    /// @dev When the price goes back, unless the buyer has confirmed delivery.
    /// A time, in seconds since 1970.
    uint40 private deliverBy;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Buyer, Supplier) {
    /// @dev     Buyer, Supplier: price, leadTime
    /// @dev } (price > 0 && leadTime > 0 seconds) => @Ordered
    constructor(address Buyer_, address Supplier_, int128 price_, int40 leadTime_) {
        _requireDuration(leadTime_);
        _buyerAccount = Buyer_;
        _supplierAccount = Supplier_;
        price = price_;
        leadTime = leadTime_;
        _checkTerms();
        emit CompiledFrom(0xb9a3049cea54eb64257b4a901f13f614d5df8cbb2ba9371082a8c39a930e58f9);
        _awaitConsent(ANY_PARTY);
    }

    /// @dev Refuses terms that break the agreement's condition.
    function _checkTerms() private view {
        if (price <= 0) revert PreconditionFalse();
        if (leadTime <= 0) revert PreconditionFalse();
    }

    /// @notice Pays the price, which starts the time for delivery.
    /// @dev @Ordered Buyer: pay()[payment] (payment == price) {
    /// @dev     payment -o escrow
    /// @dev     now + leadTime -> deliverBy
    /// @dev } => @Paid
    function pay() external payable step {
        _require(State.Ordered, Buyer);
        int256 payment = _fromWei(msg.value);
        if (payment != price) revert PreconditionFalse();
        emit PayCalled(msg.sender, msg.value);

        escrow = int128(payment);
        deliverBy = uint40(_later(block.timestamp, leadTime));
        deliverByIsSet = true;
        _enter(State.Paid, block.timestamp);
        _reviewDeliverByDeadline();
    }

    /// @notice Confirms that the goods have come, which pays the supplier.
    /// @dev @Paid Buyer: confirm() {
    /// @dev     escrow -o Supplier
    /// @dev } => @Delivered
    function confirm() external step {
        _require(State.Paid, Buyer);
        emit ConfirmCalled(msg.sender);

        int256 escrowToSupplier = _emptyEscrow();
        _enter(State.Delivered, block.timestamp);
        _payEther(Supplier, escrowToSupplier, block.timestamp);
    }

    /// @notice Gives the supplier more time.
    /// @dev @Paid Buyer & Supplier: extend(extra) (extra > 0 seconds) {
    /// @dev     deliverBy + extra -> deliverBy
    /// @dev } => stay
    function extend(int40 extra) external step {
        if (_state != State.Paid) revert WrongState();
        _requireCaller(Buyer | Supplier);
        _requireDuration(extra);
        if (extra <= 0) revert PreconditionFalse();
        if (!_completesOffer(abi.encode(extra), 1, Buyer | Supplier)) return;
        emit ExtendCalled(msg.sender, extra);

        deliverBy = uint40(_later(deliverBy, extra));
        _since = uint40(block.timestamp);
        _lapseOffers();
        _reviewDeliverByDeadline();
    }

    /// @notice Calls the order off. The buyer gets the refund, and the supplier keeps the rest.
    /// @dev @Paid Buyer & Supplier: rescind(refund) (refund >= 0 && refund <= escrow) {
    /// @dev     refund -o escrow, Buyer
    /// @dev     escrow -o Supplier
    /// @dev } => @Rescinded
    function rescind(int128 refund) external step {
        if (_state != State.Paid) revert WrongState();
        _requireCaller(Buyer | Supplier);
        if (!(refund >= 0 && refund <= escrow)) revert PreconditionFalse();
        if (!_completesOffer(abi.encode(refund), 2, Buyer | Supplier)) return;
        emit RescindCalled(msg.sender, refund);

        int256 escrowToBuyer = _takeFromEscrow(refund);
        int256 escrowToSupplier = _emptyEscrow();
        _enter(State.Rescinded, block.timestamp);
        _payEther(Buyer, escrowToBuyer, block.timestamp);
        _payEther(Supplier, escrowToSupplier, block.timestamp);
    }

    /// @dev Works out when event 1 is due. It is not ready if that cannot be computed.
    function _reviewDeliverByDeadline() private {
        _beginTrial();
        if (!deliverByIsSet) _failUnset();
        uint256 time = deliverBy;
        _deliverByDeadline = uint40(_trialPassed() ? time : _NOT_READY);
    }

    /// @dev Event 1. Unless the buyer has confirmed, it gets the price back, even if the goods have come.
    /// @dev after deliverBy >> @Paid {
    /// @dev     escrow -o Buyer
    /// @dev } => @Cancelled
    function _onDeliverByDeadline(uint256 time) private {
        int256 escrowToBuyer = _emptyEscrow();
        _enter(State.Cancelled, time);
        _payEther(Buyer, escrowToBuyer, time);
    }

    /// @notice Lets an account take the caller's role over, by `acceptRole`. The zero address withdraws that.
    /// Until it accepts, nothing else changes.
    function transferRole(uint256 role, address successor) external step {
        if (role != Supplier) revert NotTransferable();
        _nameSuccessor(role, successor);
    }

    /// @notice Takes over a role whose holder has named the caller. Events that are due are settled first.
    function acceptRole(uint256 role) external step {
        _passRole(role);
        _lapseOffers();
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    /// The parties are those who agreed. `holderOf` tells who has a role now.
    function terms() external view returns (address Buyer_, address Supplier_, int128 price_, int40 leadTime_) {
        Buyer_ = _account(Buyer);
        Supplier_ = _supplierAccount;
        price_ = int128(price);
        leadTime_ = int40(leadTime);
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
            int128 escrow_,
            uint40 deliverBy_,
            bool deliverByIsSet_,
            uint256 deadline1
        )
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        escrow_ = escrow;
        deliverBy_ = deliverBy;
        deliverByIsSet_ = deliverByIsSet;
        deadline1 = _state == State.Paid ? _unserved(_deliverByDeadline, _deliverByDeadlineUnservedFrom) : NEVER;
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `pay` was accepted.
    event PayCalled(address caller, uint256 payment);
    /// @notice A call of `confirm` was accepted.
    event ConfirmCalled(address caller);
    /// @notice A call of `extend` completed its offer.
    event ExtendCalled(address caller, int40 extra);
    /// @notice A call of `rescind` completed its offer.
    event RescindCalled(address caller, int128 refund);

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
        _reviewDeliverByDeadline();
    }

    function _enter(State next, uint256 time) private {
        _state = next;
        _since = uint40(time);
        _lapseOffers();
        emit StateEntered(next, time);
    }

    function _takeFromEscrow(int256 amount) private returns (int256 taken) {
        taken = _covered(amount, escrow);
        escrow = int128(_less(escrow, taken));
    }

    function _emptyEscrow() private returns (int256 taken) {
        taken = escrow;
        escrow = 0;
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Buyer != 0) return _buyerAccount;
        if (roles & Supplier != 0) return _holder(Supplier, _supplierAccount);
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
    function _fire(uint256, uint256 time) private {
        _deliverByDeadlineUnservedFrom = uint40(time + 1);
        _onDeliverByDeadline(_moment(time));
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Paid) return (_unserved(_deliverByDeadline, _deliverByDeadlineUnservedFrom), 1);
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

    /// @dev It stands only in the round in which it was made.
    struct _Offer {
        uint48 round;
        uint64 roles;
        bytes arguments;
    }

    /// @dev The one offer of each joint function. Those are numbered from 1, in source order.
    mapping(uint256 number => _Offer) private _offers;

    /// @notice `party` made or joined the offer of joint function `number`, with these ABI-encoded `arguments`.
    event OfferMade(address indexed party, uint256 number, bytes arguments);
    /// @notice `party` took back the offer of joint function `number`.
    event OfferRetracted(address indexed party, uint256 number);

    /// @notice The roles that have joined the offer of a joint function, if it has one, and its ABI-encoded arguments.
    /// @dev As last settled: an event that is due makes it lapse.
    function offerOf(uint256 number) external view returns (uint256 roles, bytes memory arguments) {
        roles = _offeredBy(number);
        if (roles != 0) arguments = _offers[number].arguments;
    }

    /// @notice Takes back the offer of a joint function. Any party that has joined it may.
    function retractOffer(uint256 number) external step {
        _requireCaller(_offeredBy(number));
        _offers[number].roles = 0;
        emit OfferRetracted(msg.sender, number);
    }

    /// @dev Whether the caller's roles are the last of `everyone` to ask for these arguments.
    /// If not, they join the offer, or replace one that has other arguments.
    function _completesOffer(bytes memory arguments, uint256 number, uint256 everyone) internal returns (bool) {
        _Offer storage current = _offers[number];
        uint256 roles = _offeredBy(number);
        if (roles != 0 && keccak256(current.arguments) != keccak256(arguments)) roles = 0;
        roles |= _callerRoles(everyone);
        if (roles == everyone) return true;
        _offerRound |= 1;
        (current.round, current.roles, current.arguments) = (_offerRound, uint64(roles), arguments);
        emit OfferMade(msg.sender, number, arguments);
        return false;
    }

    function _offeredBy(uint256 number) private view returns (uint256) {
        return _offers[number].round == _offerRound ? _offers[number].roles : 0;
    }

    /// @dev Ends the round, if it has had an offer. So nobody is held to an offer on other facts.
    function _lapseOffers() internal {
        if (_offerRound & 1 == 1) ++_offerRound;
    }

    /// @dev The account of each role that has changed hands.
    mapping(uint256 role => address) private _holders;
    /// @dev The account that may accept each role.
    mapping(uint256 role => address) private _successors;

    /// @notice The holder of `role` has named `successor`, who may accept it. The zero address withdraws a naming.
    event SuccessorNamed(address indexed successor, uint256 role);
    /// @notice `role` passed to `holder`. What was owed until then stays with the old account.
    event RoleTransferred(address indexed holder, uint256 role);

    /// @notice This is not one of the roles that can change hands.
    error NotTransferable();

    /// @notice The account that holds a role now, and the one that it has named, or else the zero address.
    function holderOf(uint256 role) external view returns (address holder, address successor) {
        return (_account(role), _successors[role]);
    }

    function _holder(uint256 role, address firstHolder) internal view returns (address holder) {
        holder = _holders[role];
        if (holder == address(0)) holder = firstHolder;
    }

    function _nameSuccessor(uint256 role, address successor) internal {
        if (msg.sender != _account(role)) revert WrongCaller();
        _successors[role] = successor;
        emit SuccessorNamed(successor, role);
    }

    /// @dev A role that is not transferable never has a successor.
    function _passRole(uint256 role) internal {
        address successor = _successors[role];
        if (successor == address(0) || successor != msg.sender) revert WrongCaller();
        (_holders[role], _successors[role]) = (successor, address(0));
        emit RoleTransferred(successor, role);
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

    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
