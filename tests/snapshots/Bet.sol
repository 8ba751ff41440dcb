// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.
// The agreement itself is `contract Bet`, further down. It has no owner, and cannot be upgraded.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @notice The helpers that Bet uses, from the set that all contracts compiled by stipulac share.
abstract contract BetRuntime {
    /// @dev EIP-712's type of a domain.
    bytes32 private constant DOMAIN_TYPE =
        keccak256("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
    /// @dev ERC-1271's `isValidSignature(bytes32,bytes)`, which a contract also answers with to say yes.
    bytes4 private constant IS_VALID_SIGNATURE = 0x1626ba7e;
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

    /// @dev Refuses an argument or a term that is past the year 9999.
    function _requireTime(uint256 time) internal pure {
        if (time > uint256(END_OF_TIME)) revert OutOfRange();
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

    function _same(string memory a, string memory b) internal pure returns (bool) {
        return keccak256(bytes(a)) == keccak256(bytes(b));
    }

    /// @dev Refuses an argument or a term that is too long.
    function _requireString(string memory text) internal pure {
        if (bytes(text).length > MAX_STRING_BYTES) revert OutOfRange();
    }
}

/// @title Bet
/// @notice An even-money bet on the result of a match.
contract Bet is BetRuntime {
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

    address private immutable _BackerAccount;
    address private immutable _LayerAccount;
    address private immutable _DataProviderAccount;
    /// @dev What each side puts in, in ether.
    /// A number, with 18 decimal places.
    int128 private immutable stake;
    /// @dev When the match starts and betting closes.
    /// A time, in seconds since 1970.
    uint40 private immutable kickOff;

    State private _state;
    /// @dev The stake on the prediction.
    /// A balance of ether, in wei.
    int128 private backed;
    /// @dev Whether event 1 is pending. It never is twice.
    bool private _scheduled1;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _deadline2;
    /// @dev The stake against it.
    /// A balance of ether, in wei.
    int128 private laid;
    /// @dev The result on which the backer wins.
    string private prediction;

    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `back` was accepted.
    event BackCalled(address caller, uint256 payment);
    /// @notice A call of `lay` was accepted.
    event LayCalled(address caller, uint256 payment);
    /// @notice A call of `report` was accepted.
    event ReportCalled(address caller, string result);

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
        _BackerAccount = Backer_;
        _LayerAccount = Layer_;
        _DataProviderAccount = DataProvider_;
        stake = stake_;
        prediction = prediction_;
        kickOff = kickOff_;
        _awaitConsent(ANY_PARTY);
    }

    /// @notice Stakes on the prediction. The stake goes back if it is not matched by kick-off.
    /// @dev @Open Backer: back()[payment] (payment == stake && now < kickOff) {
    /// @dev     payment -o backed
    /// @dev     kickOff >> @Backed { backed -o Backer } => @Void
    /// @dev } => @Backed
    function back() external payable step {
        _require(State.Open, Backer);
        int128 payment = _fromWei(msg.value);
        if (!(payment == stake && block.timestamp < kickOff)) revert PreconditionFalse();
        emit BackCalled(msg.sender, msg.value);

        backed = payment;
        _scheduled1 = true;
        _enter(State.Backed, block.timestamp);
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
        int128 payment = _fromWei(msg.value);
        if (!(payment == stake && block.timestamp < kickOff)) revert PreconditionFalse();
        emit LayCalled(msg.sender, msg.value);

        laid = payment;
        _deadline2 = _later(kickOff, 2 days);
        _enter(State.Matched, block.timestamp);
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

        int128 toBacker = 0;
        int128 toLayer = 0;
        _sendString(Backer, result, block.timestamp);
        _sendString(Layer, result, block.timestamp);
        if (_same(result, prediction)) {
            backed += laid;
            laid = 0;
            toBacker = backed;
            backed = 0;
        } else {
            laid += backed;
            backed = 0;
            toLayer = laid;
            laid = 0;
        }
        _enter(State.Settled, block.timestamp);
        _payEther(Backer, toBacker, block.timestamp);
        _payEther(Layer, toLayer, block.timestamp);
    }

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
        stake_ = stake;
        prediction_ = prediction;
        kickOff_ = kickOff;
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
        deadline1 = _pending(_scheduled1 ? kickOff : 0);
        deadline2 = _pending(_deadline2);
    }

    /// @dev kickOff >> @Backed { backed -o Backer } => @Void
    function _event1(uint256 time) private {
        _scheduled1 = false;
        int128 toBacker = backed;
        backed = 0;
        _enter(State.Void, time);
        _payEther(Backer, toBacker, time);
    }

    /// @dev kickOff + 2 days >> @Matched {
    /// @dev     backed -o Backer
    /// @dev     laid -o Layer
    /// @dev } => @Void
    function _event2(uint256 time) private {
        _deadline2 = 0;
        int128 toBacker = backed;
        backed = 0;
        int128 toLayer = laid;
        laid = 0;
        _enter(State.Void, time);
        _payEther(Backer, toBacker, time);
        _payEther(Layer, toLayer, time);
    }

    function _nextEvent() internal view override returns (uint256, uint256) {
        if (_state == State.Backed) return (_pending(_scheduled1 ? kickOff : 0), 1);
        if (_state == State.Matched) return (_pending(_deadline2), 2);
        return (NEVER, 0);
    }

    function _fire(uint256 number, uint256 time) internal override {
        if (number == 1) return _event1(time);
        _event2(time);
    }

    function _account(uint256 roles) internal view override returns (address) {
        if (roles & Backer != 0) return _BackerAccount;
        if (roles & Layer != 0) return _LayerAccount;
        if (roles & DataProvider != 0) return _DataProviderAccount;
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
