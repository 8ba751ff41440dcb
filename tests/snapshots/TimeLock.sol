// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title TimeLock
/// @notice A payment that the recipient can claim with a secret, until it expires.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract TimeLock {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Open,
        Locked,
        Refunded,
        Claimed
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Sender = 2 ** 0;
    uint256 private constant Recipient = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    address private immutable _senderAccount;
    address private immutable _recipientAccount;
    /// @dev The payment, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable amount;
    /// @dev The Keccak-256 hash of the secret.
    /// The id of an NFT.
    uint256 private immutable digest;
    /// @dev When the payment goes back.
    /// A time, in seconds since 1970.
    uint256 private immutable expiry;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the state was entered. An event that was due before then has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev The locked payment.
    /// A balance of ether, in wei.
    int128 private locked;
    /// @dev Whether event 1 is pending. It never is twice.
    bool private _lockDeadlineIsPending;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Sender, Recipient) {
    /// @dev     Sender, Recipient: amount, digest, expiry
    /// @dev } (amount > 0 && digest != hash("")) => @Open
    constructor(address Sender_, address Recipient_, int128 amount_, uint256 digest_, uint40 expiry_) {
        _requireTime(expiry_);
        _senderAccount = Sender_;
        _recipientAccount = Recipient_;
        amount = amount_;
        digest = digest_;
        expiry = expiry_;
        _checkTerms();
        emit CompiledFrom(0xc50e64b13de58025cf30916db30b7cc3fdc73c3cf33d56d3e647032db753fd13);
        _awaitConsent(ANY_PARTY);
    }

    /// @dev Refuses terms that break the agreement's condition.
    function _checkTerms() private view {
        if (amount <= 0) revert PreconditionFalse();
        if (digest == _keccak("")) revert PreconditionFalse();
    }

    /// @notice Locks the payment. It goes back unless it is claimed before the expiry.
    /// @dev @Open Sender: lock()[payment] (payment == amount && now < expiry) {
    /// @dev     payment -o locked
    /// @dev     expiry >> @Locked { locked -o Sender } => @Refunded
    /// @dev } => @Locked
    function lock() external payable step {
        _require(State.Open, Sender);
        int256 payment = _fromWei(msg.value);
        if (!(payment == amount && block.timestamp < expiry)) revert PreconditionFalse();
        emit LockCalled(msg.sender, msg.value);

        locked = int128(payment);
        _lockDeadlineIsPending = true;
        _enter(State.Locked, block.timestamp);
    }

    /// @dev Event 1:
    /// @dev expiry >> @Locked { locked -o Sender } => @Refunded
    function _onLockDeadline(uint256 time) private {
        int256 lockedToSender = _emptyLocked();
        _enter(State.Refunded, time);
        _payEther(Sender, lockedToSender, time);
    }

    /// @notice Reveals the secret, and takes the payment.
    /// @dev @Locked Recipient: claim(secret: string) (hash(secret) == digest) {
    /// @dev     secret -> Sender
    /// @dev     locked -o Recipient
    /// @dev } => @Claimed
    function claim(string memory secret) external step {
        _require(State.Locked, Recipient);
        _requireString(secret);
        if (_keccak(secret) != digest) revert PreconditionFalse();
        emit ClaimCalled(msg.sender, secret);

        _sendString(Sender, secret, block.timestamp);
        int256 lockedToRecipient = _emptyLocked();
        _enter(State.Claimed, block.timestamp);
        _payEther(Recipient, lockedToRecipient, block.timestamp);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (address Sender_, address Recipient_, int128 amount_, uint256 digest_, uint40 expiry_)
    {
        Sender_ = _account(Sender);
        Recipient_ = _account(Recipient);
        amount_ = int128(amount);
        digest_ = digest;
        expiry_ = uint40(expiry);
    }

    /// @notice The state, the roles that have yet to agree, the assets and the stored fields.
    /// Then the first deadline of each event, or `type(uint256).max` if it is not pending.
    /// An event fires only if the agreement is then in the state that it waits for.
    /// @dev As last settled: once `nextDeadline()` has passed, it takes a `tick` to be current.
    function status()
        external
        view
        returns (State state, uint256 awaited, bool declined, int128 locked_, uint256 deadline1)
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        locked_ = locked;
        deadline1 = _pending(_lockDeadlineIsPending ? expiry : 0);
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `lock` was accepted.
    event LockCalled(address caller, uint256 payment);
    /// @notice A call of `claim` was accepted.
    event ClaimCalled(address caller, string secret);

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

    function _emptyLocked() private returns (int256 taken) {
        taken = locked;
        locked = 0;
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Sender != 0) return _senderAccount;
        if (roles & Recipient != 0) return _recipientAccount;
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
    function _fire(uint256, uint256 time) private {
        _lockDeadlineIsPending = false;
        _onLockDeadline(time);
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Locked) return (_pending(_lockDeadlineIsPending ? expiry : 0), 1);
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
        uint256 amount_ = owed[msg.sender];
        if (amount_ == 0) revert NothingOwed();
        owed[msg.sender] = 0;
        emit EtherWithdrawn(msg.sender, amount_);
        if (to == address(0) || !_transferEther(to, amount_, gasleft())) revert WithdrawalFailed();
        _unlock();
    }

    /// @dev Transfers ether, or else owes it.
    function _payEther(uint256 role, int256 amount_, uint256 time) internal {
        if (amount_ == 0) return;
        address payee = _account(role);
        emit EtherPaid(payee, uint256(amount_), time);
        uint256 gasBefore = gasleft();
        if (_transferEther(payee, uint256(amount_), ETHER_STIPEND)) return;
        _requireGas(gasBefore, ETHER_RESERVE);
        // What is owed is ether that this contract holds.
        unchecked {
            owed[payee] += uint256(amount_);
        }
        emit EtherOwed(payee, uint256(amount_));
    }

    /// @dev In assembly, because Solidity's `call` copies whatever the recipient returns, at the caller's cost.
    function _transferEther(address payee, uint256 amount_, uint256 stipend) private returns (bool succeeded) {
        assembly ("memory-safe") {
            succeeded := call(stipend, payee, amount_, 0, 0, 0, 0)
        }
    }

    /// @notice A result, an argument or a term is outside the range of its type, or a divisor is zero.
    error OutOfRange();

    /// @dev An amount of wei as a number of ether.
    function _fromWei(uint256 amount_) internal pure returns (int256) {
        if (amount_ >> 127 != 0) revert OutOfRange();
        return int256(amount_);
    }

    /// @dev The last second of the year 9999.
    uint256 internal constant END_OF_TIME = 253_402_300_799;

    /// @dev Refuses an argument or a term that is past the year 9999.
    function _requireTime(uint256 time) internal pure {
        if (time > END_OF_TIME) revert OutOfRange();
    }

    /// @dev The longest string.
    uint256 private constant MAX_STRING_BYTES = 4096;

    function _keccak(string memory text) internal pure returns (uint256) {
        return uint256(keccak256(bytes(text)));
    }

    /// @dev Refuses an argument or a term that is too long.
    function _requireString(string memory text) internal pure {
        if (bytes(text).length > MAX_STRING_BYTES) revert OutOfRange();
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
