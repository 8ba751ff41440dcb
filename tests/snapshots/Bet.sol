// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title Bet
/// @notice An even-money bet on the result of a match.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract Bet {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Open,
        Backed,
        Void,
        Matched,
        Settled
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Backer = 2 ** 0;
    uint256 private constant Layer = 2 ** 1;
    uint256 private constant DataProvider = 2 ** 2;
    uint256 private constant ANY_PARTY = 2 ** 3 - 1;

    address private immutable _backerAccount;
    address private immutable _layerAccount;
    address private immutable _dataProviderAccount;
    /// @dev What each side puts in, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable stake;
    /// @dev When the match starts and betting closes.
    /// A time, in seconds since 1970.
    uint256 private immutable kickOff;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the state was entered. An event that was due before then has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev The stake on the prediction.
    /// A balance of ether, in wei.
    int128 private backed;
    /// @dev Whether event 1 is pending. It never is twice.
    bool private _backDeadlineIsPending;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _layDeadline;
    /// @dev The stake against it.
    /// A balance of ether, in wei.
    int128 private laid;
    /// @dev The result on which the backer wins.
    string private prediction;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Backer, Layer, DataProvider) {
    /// @dev     Backer, Layer: stake, prediction
    /// @dev     Backer, Layer, DataProvider: kickOff
    /// @dev } => @Open
    constructor(
        address Backer_,
        address Layer_,
        address DataProvider_,
        int128 stake_,
        string memory prediction_,
        uint40 kickOff_
    ) {
        _requireString(prediction_);
        _requireTime(kickOff_);
        _backerAccount = Backer_;
        _layerAccount = Layer_;
        _dataProviderAccount = DataProvider_;
        stake = stake_;
        prediction = prediction_;
        kickOff = kickOff_;
        emit CompiledFrom(0x359fc0f1813ae1981dde50009b9054c293328340f5f58e74c02162f69d19b441);
        _awaitConsent(ANY_PARTY);
    }

    /// @notice Stakes on the prediction. The stake goes back if it is not matched by kick-off.
    /// @dev @Open Backer: back()[payment] (payment == stake && now < kickOff) {
    /// @dev     payment -o backed
    /// @dev     kickOff >> @Backed { backed -o Backer } => @Void
    /// @dev } => @Backed
    function back() external payable step {
        _require(State.Open, Backer);
        int256 payment = _fromWei(msg.value);
        if (!(payment == stake && block.timestamp < kickOff)) revert PreconditionFalse();
        emit BackCalled(msg.sender, msg.value);

        backed = int128(payment);
        _backDeadlineIsPending = true;
        _enter(State.Backed, block.timestamp);
    }

    /// @dev Event 1:
    /// @dev kickOff >> @Backed { backed -o Backer } => @Void
    function _onBackDeadline(uint256 time) private {
        int256 backedToBacker = _emptyBacked();
        _enter(State.Void, time);
        _payEther(Backer, backedToBacker, time);
    }

    /// @notice Stakes against it. The bet is void if no result comes within two days of kick-off.
    /// @dev @Backed Layer: lay()[payment] (payment == stake && now < kickOff) {
    /// @dev     payment -o laid
    /// @dev     kickOff + 2 days >> @Matched {
    /// @dev         backed -o Backer
    /// @dev         laid -o Layer
    /// @dev     } => @Void
    /// @dev } => @Matched
    function lay() external payable step {
        _require(State.Backed, Layer);
        int256 payment = _fromWei(msg.value);
        if (!(payment == stake && block.timestamp < kickOff)) revert PreconditionFalse();
        emit LayCalled(msg.sender, msg.value);

        laid = int128(payment);
        _layDeadline = uint40(_later(kickOff, 2 days));
        _enter(State.Matched, block.timestamp);
    }

    /// @dev Event 2:
    /// @dev kickOff + 2 days >> @Matched {
    /// @dev     backed -o Backer
    /// @dev     laid -o Layer
    /// @dev } => @Void
    function _onLayDeadline(uint256 time) private {
        int256 backedToBacker = _emptyBacked();
        int256 laidToLayer = _emptyLaid();
        _enter(State.Void, time);
        _payEther(Backer, backedToBacker, time);
        _payEther(Layer, laidToLayer, time);
    }

    /// @notice Reports the result, and so pays the winner.
    /// @dev @Matched DataProvider: report(result: string) (now >= kickOff) {
    /// @dev     result -> Backer, Layer
    /// @dev     if (result == prediction) {
    /// @dev         laid -o backed
    /// @dev         backed -o Backer
    /// @dev     } else {
    /// @dev         backed -o laid
    /// @dev         laid -o Layer
    /// @dev     }
    /// @dev } => @Settled
    function report(string memory result) external step {
        _require(State.Matched, DataProvider);
        _requireString(result);
        if (block.timestamp < kickOff) revert PreconditionFalse();
        emit ReportCalled(msg.sender, result);

        _sendString(Backer, result, block.timestamp);
        _sendString(Layer, result, block.timestamp);
        int256 backedToBacker = 0;
        int256 laidToLayer = 0;
        if (_same(result, prediction)) {
            _addToBacked(_emptyLaid());
            backedToBacker = _emptyBacked();
        } else {
            _addToLaid(_emptyBacked());
            laidToLayer = _emptyLaid();
        }
        _enter(State.Settled, block.timestamp);
        _payEther(Backer, backedToBacker, block.timestamp);
        _payEther(Layer, laidToLayer, block.timestamp);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (
            address Backer_,
            address Layer_,
            address DataProvider_,
            int128 stake_,
            string memory prediction_,
            uint40 kickOff_
        )
    {
        Backer_ = _account(Backer);
        Layer_ = _account(Layer);
        DataProvider_ = _account(DataProvider);
        stake_ = int128(stake);
        prediction_ = prediction;
        kickOff_ = uint40(kickOff);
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
            int128 backed_,
            int128 laid_,
            string memory prediction_,
            uint256 deadline1,
            uint256 deadline2
        )
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        backed_ = backed;
        laid_ = laid;
        prediction_ = prediction;
        deadline1 = _pending(_backDeadlineIsPending ? kickOff : 0);
        deadline2 = _pending(_layDeadline);
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `back` was accepted.
    event BackCalled(address caller, uint256 payment);
    /// @notice A call of `lay` was accepted.
    event LayCalled(address caller, uint256 payment);
    /// @notice A call of `report` was accepted.
    event ReportCalled(address caller, string result);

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

    function _emptyBacked() private returns (int256 taken) {
        taken = backed;
        backed = 0;
    }

    function _emptyLaid() private returns (int256 taken) {
        taken = laid;
        laid = 0;
    }

    function _addToBacked(int256 amount) private {
        backed = int128(_add(backed, amount));
    }

    function _addToLaid(int256 amount) private {
        laid = int128(_add(laid, amount));
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Backer != 0) return _backerAccount;
        if (roles & Layer != 0) return _layerAccount;
        if (roles & DataProvider != 0) return _dataProviderAccount;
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
            _backDeadlineIsPending = false;
            return _onBackDeadline(time);
        }
        _layDeadline = 0;
        _onLayDeadline(time);
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Backed) return (_pending(_backDeadlineIsPending ? kickOff : 0), 1);
        if (_state == State.Matched) return (_pending(_layDeadline), 2);
        return (NEVER, 0);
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

    /// @dev An amount of wei as a number of ether.
    function _fromWei(uint256 amount) internal pure returns (int256) {
        if (amount >> 127 != 0) revert OutOfRange();
        return int256(amount);
    }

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

    function _later(uint256 time, int256 duration) internal pure returns (uint256) {
        // Each has at most 40 bits.
        unchecked {
            return _time(int256(time) + duration);
        }
    }

    /// @dev Refuses an argument or a term that is past the year 9999.
    function _requireTime(uint256 time) internal pure {
        if (time > END_OF_TIME) revert OutOfRange();
    }

    /// @dev The longest string.
    uint256 private constant MAX_STRING_BYTES = 4096;

    function _same(string memory a, string memory b) internal pure returns (bool) {
        return keccak256(bytes(a)) == keccak256(bytes(b));
    }

    /// @dev Refuses an argument or a term that is too long.
    function _requireString(string memory text) internal pure {
        if (bytes(text).length > MAX_STRING_BYTES) revert OutOfRange();
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
