// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title LateSale
/// @notice A sale whose price falls for each day that delivery is late.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract LateSale {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Ordered,
        Paid,
        Cancelled,
        Delivered
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Buyer = 2 ** 0;
    uint256 private constant Seller = 2 ** 1;
    uint256 private constant Carrier = 2 ** 2;
    uint256 private constant ANY_PARTY = 2 ** 3 - 1;

    address private immutable _buyerAccount;
    address private immutable _sellerAccount;
    address private immutable _carrierAccount;
    /// @dev An ERC-20 token with 6 decimals.
    address private immutable USDC;
    /// @dev The price of the goods, in USDC.
    /// A number, with 18 decimal places.
    int256 private immutable price;
    /// @dev When the goods are due.
    /// A time, in seconds since 1970.
    uint256 private immutable due;
    /// @dev The share of the price that is taken off for each day of delay, even one just begun.
    /// A number, with 18 decimal places.
    int256 private immutable dailyRate;
    /// @dev The greatest share that can be taken off.
    /// A number, with 18 decimal places.
    int256 private immutable cap;
    /// @dev When the sale is off, if the goods have not come.
    /// A time, in seconds since 1970.
    uint256 private immutable longStop;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the state was entered. An event that was due before then has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev The price, held until delivery.
    /// A balance of USDC, with 18 decimal places.
    int128 private escrow;
    /// @dev Whether event 1 is pending. It never is twice.
    bool private _payDeadlineIsPending;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Buyer, Seller, Carrier) {
    /// @dev     Buyer, Seller: price, due, dailyRate, cap, longStop
    /// @dev } (isPrice && dailyRate >= 0 && dailyRate <= cap && cap <= 100% && due < longStop) => @Ordered
    constructor(
        address Buyer_,
        address Seller_,
        address Carrier_,
        address USDC_,
        int128 price_,
        uint40 due_,
        int128 dailyRate_,
        int128 cap_,
        uint40 longStop_
    ) {
        _requireErc20(USDC_, 6);
        _requireTime(due_);
        _requireTime(longStop_);
        _buyerAccount = Buyer_;
        _sellerAccount = Seller_;
        _carrierAccount = Carrier_;
        USDC = USDC_;
        price = price_;
        due = due_;
        dailyRate = dailyRate_;
        cap = cap_;
        longStop = longStop_;
        _checkTerms();
        emit CompiledFrom(0xa2d526fa9de30dc9d97870af26675d25bf8f969e703e5d8f28132ff395b2f6d2);
        _awaitConsent(ANY_PARTY);
    }

    /// @dev Refuses terms that break the agreement's condition.
    function _checkTerms() private view {
        if (!isPrice()) revert PreconditionFalse();
        if (dailyRate < 0) revert PreconditionFalse();
        if (dailyRate > cap) revert PreconditionFalse();
        if (cap > 1e18) revert PreconditionFalse();
        if (due >= longStop) revert PreconditionFalse();
    }

    /// @dev The price is in whole cents.
    /// @dev define isPrice = price > 0 && price == round(price, 2)
    function isPrice() private view returns (bool) {
        return price > 0 && price == _round(price, 1e16);
    }

    /// @dev The days of delay that have begun.
    /// @dev define daysLate = max(0, ceil((now - due) / 1 day))
    function daysLate(uint256 time) private view returns (int256) {
        return _max(0, _ceil(_div(_elapsed(time, due), 1 days), 1e18));
    }

    /// @dev What is taken off the price, to the cent.
    /// @dev define penalty = round(price * min(daysLate * dailyRate, cap), 2)
    function penalty(uint256 time) private view returns (int256) {
        return _round(_mul(price, _min(_mul(daysLate(time), dailyRate), cap)), 1e16);
    }

    /// @notice Pays the price, before the goods are due. It goes back if they miss the long-stop date.
    /// @dev @Ordered Buyer: pay()[amount] (amount == price && now < due) {
    /// @dev     amount -o escrow
    /// @dev     longStop >> @Paid { escrow -o Buyer } => @Cancelled
    /// @dev } => @Paid
    function pay(uint256 amountInUnits) external step {
        _require(State.Ordered, Buyer);
        int256 amount = _fromUnits(amountInUnits, 1e12);
        if (!(amount == price && block.timestamp < due)) revert PreconditionFalse();
        emit PayCalled(msg.sender, amountInUnits);

        escrow = int128(amount);
        _payDeadlineIsPending = true;
        _enter(State.Paid, block.timestamp);
        _pullToken(USDC, amountInUnits);
    }

    /// @dev Event 1:
    /// @dev longStop >> @Paid { escrow -o Buyer } => @Cancelled
    function _onPayDeadline(uint256 time) private {
        int256 escrowToBuyer = _emptyEscrow();
        _enter(State.Cancelled, time);
        _payUSDC(Buyer, escrowToBuyer, time);
    }

    /// @notice Reports that the goods have arrived. The seller gets the price less the penalty.
    /// @dev @Paid Buyer, Carrier: confirm() {
    /// @dev     min(penalty, escrow) -o escrow, Buyer
    /// @dev     escrow -o Seller
    /// @dev } => @Delivered
    function confirm() external step {
        if (_state != State.Paid) revert WrongState();
        _requireCaller(Buyer | Carrier);
        emit ConfirmCalled(msg.sender);

        int256 escrowToBuyer = _takeFromEscrow(_min(penalty(block.timestamp), escrow));
        int256 escrowToSeller = _emptyEscrow();
        _enter(State.Delivered, block.timestamp);
        _payUSDC(Buyer, escrowToBuyer, block.timestamp);
        _payUSDC(Seller, escrowToSeller, block.timestamp);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (
            address Buyer_,
            address Seller_,
            address Carrier_,
            address USDC_,
            int128 price_,
            uint40 due_,
            int128 dailyRate_,
            int128 cap_,
            uint40 longStop_
        )
    {
        Buyer_ = _account(Buyer);
        Seller_ = _account(Seller);
        Carrier_ = _account(Carrier);
        USDC_ = USDC;
        price_ = int128(price);
        due_ = uint40(due);
        dailyRate_ = int128(dailyRate);
        cap_ = int128(cap);
        longStop_ = uint40(longStop);
    }

    /// @notice The state, the roles that have yet to agree, the assets and the stored fields.
    /// Then the first deadline of each event, or `type(uint256).max` if it is not pending.
    /// An event fires only if the agreement is then in the state that it waits for.
    /// @dev As last settled: once `nextDeadline()` has passed, it takes a `tick` to be current.
    function status()
        external
        view
        returns (State state, uint256 awaited, bool declined, int128 escrow_, uint256 deadline1)
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        escrow_ = escrow;
        deadline1 = _pending(_payDeadlineIsPending ? longStop : 0);
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `pay` was accepted.
    event PayCalled(address caller, uint256 amountInUnits);
    /// @notice A call of `confirm` was accepted.
    event ConfirmCalled(address caller);

    // ---- Bookkeeping -----------------------------------------------------------------------------------------------

    /// @dev The gas that a token contract gets for a payout.
    uint256 private constant TOKEN_STIPEND = 1_000_000;
    /// @dev The most events that fire straight after a call. More stay due, since at their worst they could need
    /// more gas than the call has left, and so block it.
    uint256 private constant SAME_SECOND_BATCH = 10;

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

    /// @dev The amount is rounded down to the token's smallest unit.
    function _takeFromEscrow(int256 amount) private returns (int256 taken) {
        taken = _covered(_roundDown(amount, 1e12), escrow);
        escrow = int128(_less(escrow, taken));
    }

    function _emptyEscrow() private returns (int256 taken) {
        taken = escrow;
        escrow = 0;
    }

    /// @dev An amount has 18 decimal places, and is a whole number of the token's smallest units.
    function _payUSDC(uint256 role, int256 amount, uint256 time) private {
        if (amount == 0) return;
        _payToken(USDC, role, uint256(amount) / 1e12, time);
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Buyer != 0) return _buyerAccount;
        if (roles & Seller != 0) return _sellerAccount;
        if (roles & Carrier != 0) return _carrierAccount;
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
        _payDeadlineIsPending = false;
        _onPayDeadline(time);
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Paid) return (_pending(_payDeadlineIsPending ? longStop : 0), 1);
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
    function nextDeadline() external view returns (uint256 due_) {
        (due_,) = _nextEvent();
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

    /// @notice The tokens that could not be paid to a party, who can take them with `withdrawToken`.
    mapping(address token => mapping(address party => uint256 amount)) public owedToken;

    /// @notice `amount` of `token` became the property of `to` at `time`.
    event TokenPaid(address indexed to, address token, uint256 amount, uint256 time);
    /// @notice `amount` of `token` could not be transferred to `party`, and is now owed to it.
    event TokenOwed(address indexed party, address token, uint256 amount);
    /// @notice `party` withdrew the `amount` of `token` that it was owed.
    event TokenWithdrawn(address indexed party, address token, uint256 amount);

    /// @notice Sends all of a token that is owed to the caller to an address of the caller's choice.
    /// @dev It fires no events, so no backlog can hold it up.
    function withdrawToken(address token, address to) external {
        _lock();
        uint256 amount = owedToken[token][msg.sender];
        if (amount == 0) revert NothingOwed();
        owedToken[token][msg.sender] = 0;
        emit TokenWithdrawn(msg.sender, token, amount);
        if (to == address(0) || to == address(this) || !_transferToken(token, to, amount, gasleft())) {
            revert WithdrawalFailed();
        }
        _unlock();
    }

    /// @dev Transfers tokens, or else owes them, so that a blocklisted party cannot block a step.
    function _payToken(address token, uint256 role, uint256 amount, uint256 time) internal {
        address payee = _account(role);
        emit TokenPaid(payee, token, amount, time);
        uint256 gasBefore = gasleft();
        if (_transferToken(token, payee, amount, TOKEN_STIPEND)) return;
        _requireGas(gasBefore, TOKEN_RESERVE);
        // It grows by less than 2^127 at a time.
        unchecked {
            owedToken[token][payee] += amount;
        }
        emit TokenOwed(payee, token, amount);
    }

    /// @dev Some tokens answer `false` and move all the same. Then only the balance tells, so that nobody is paid twice.
    /// If the balance cannot be read either, the token is taken at its word.
    function _transferToken(address token, address payee, uint256 amount, uint256 stipend) private returns (bool) {
        (, uint256 balanceBefore) = _askToken(token, _BALANCE_OF, uint160(address(this)));
        (bool succeeded, bool confirmed) = _callToken(token, stipend, _TRANSFER, 2, uint160(payee), amount, 0);
        if (!succeeded || confirmed) return succeeded;
        (bool answered, uint256 balanceAfter) = _askToken(token, _BALANCE_OF, uint160(address(this)));
        return answered && balanceAfter < balanceBefore;
    }

    /// @notice `token` has no code, does not answer as its standard says, or has other decimals than the source.
    error WrongToken(address token);
    /// @notice A token or an NFT that the call offers did not arrive in full.
    error DepositFailed();

    function _requireErc20(address token, uint256 decimals) internal view {
        (bool succeeded, bytes memory answer) = token.staticcall(abi.encodeWithSignature("decimals()"));
        if (!succeeded || answer.length < 32 || uint256(bytes32(answer)) != decimals) revert WrongToken(token);
    }

    /// @dev Takes tokens from the caller. One that charges a fee is refused, since the books would not add up.
    function _pullToken(address token, uint256 amount) internal {
        if (amount == 0) return;
        uint256 expected = _answerOf(token, _BALANCE_OF, uint160(address(this))) + amount;
        _pull(token, amount);
        if (_answerOf(token, _BALANCE_OF, uint160(address(this))) < expected) revert DepositFailed();
    }

    /// @dev ERC-20 and ERC-721 share this function. What counts is what arrives, and not what it answers.
    function _pull(address token, uint256 amountOrId) private {
        (bool succeeded,) =
            _callToken(token, gasleft(), _TRANSFER_FROM, 3, uint160(msg.sender), uint160(address(this)), amountOrId);
        if (!succeeded) revert DepositFailed();
    }

    function _answerOf(address token, bytes4 selector, uint256 argument) private view returns (uint256) {
        (bool answered, uint256 answer) = _askToken(token, selector, argument);
        if (!answered) revert WrongToken(token);
        return answer;
    }

    /// @dev The gas that a token gets to tell a balance or an owner.
    uint256 private constant _QUESTION_STIPEND = 100_000;
    /// @dev The gas that lets a call pass on the whole stipend: it holds a 64th back, and has a price of its own.
    uint256 private constant _QUESTION_RESERVE = 122_000;
    /// @dev The same for a transfer, and one question.
    uint256 internal constant TOKEN_RESERVE = TOKEN_STIPEND * 64 / 63 + 20_000 + _QUESTION_RESERVE;
    bytes4 internal constant _BALANCE_OF = bytes4(keccak256("balanceOf(address)"));
    bytes4 internal constant _TRANSFER = bytes4(keccak256("transfer(address,uint256)"));
    bytes4 internal constant _TRANSFER_FROM = bytes4(keccak256("transferFrom(address,address,uint256)"));

    /// @dev Calls a view that takes one word. The answer is 0 if it gives none.
    function _askToken(address token, bytes4 selector, uint256 argument)
        internal
        view
        returns (bool answered, uint256 answer)
    {
        uint256 gasBefore = gasleft();
        assembly ("memory-safe") {
            mstore(0, selector)
            mstore(4, argument)
            answered := staticcall(_QUESTION_STIPEND, token, 0, 36, 0, 32)
            answered := and(answered, gt(returndatasize(), 31))
            answer := mul(answered, mload(0))
        }
        if (!answered) _requireGas(gasBefore, _QUESTION_RESERVE);
    }

    /// @dev Calls a function with the first two of three words, or with all. It has confirmed if it answered `true`
    /// or, as some tokens do, nothing.
    function _callToken(address token, uint256 stipend, bytes4 selector, uint256 words, uint256 a, uint256 b, uint256 c)
        internal
        returns (bool succeeded, bool confirmed)
    {
        assembly ("memory-safe") {
            let input := mload(0x40)
            mstore(input, selector)
            mstore(add(input, 4), a)
            mstore(add(input, 36), b)
            mstore(add(input, 68), c)
            succeeded := call(stipend, token, 0, input, add(4, shl(5, words)), 0, 32)
            confirmed := or(iszero(returndatasize()), and(gt(returndatasize(), 31), eq(mload(0), 1)))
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

    /// @dev An amount in a token's smallest units as a number, given what one such unit is worth.
    function _fromUnits(uint256 amount, uint256 unit) internal pure returns (int256) {
        // The factors have at most 127 and 60 bits.
        unchecked {
            return _fromWei(uint256(_fromWei(amount)) * unit);
        }
    }

    /// @dev Rounds an amount down to what its token can move. A negative one stays negative, and so is refused.
    function _roundDown(int256 amount, int256 unit) internal pure returns (int256) {
        // The result is between zero and the amount.
        unchecked {
            return amount < 0 ? amount : amount - amount % unit;
        }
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

    /// @dev Rounds toward zero.
    function _div(int256 a, int256 b) internal pure returns (int256 quotient) {
        // Each has at most 128 bits.
        unchecked {
            if (b != 0) quotient = _number(a * ONE / b);
            else _failOutOfRange();
        }
    }

    /// @dev The first time less the second, which always fits a duration.
    function _elapsed(uint256 time, uint256 origin) internal pure returns (int256) {
        // Each has at most 40 bits.
        unchecked {
            return int256(time) - int256(origin);
        }
    }

    /// @dev Refuses an argument or a term that is past the year 9999.
    function _requireTime(uint256 time) internal pure {
        if (time > END_OF_TIME) revert OutOfRange();
    }

    function _min(int256 a, int256 b) internal pure returns (int256) {
        return a < b ? a : b;
    }

    function _max(int256 a, int256 b) internal pure returns (int256) {
        return a > b ? a : b;
    }

    /// @dev Rounds toward plus infinity, to a multiple of the unit.
    function _ceil(int256 a, int256 unit) internal pure returns (int256) {
        // The unit has at most 60 bits.
        unchecked {
            return _add(a, (unit - a % unit) % unit);
        }
    }

    /// @dev Rounds to the nearest multiple of the unit, and a half away from zero.
    function _round(int256 a, int256 unit) internal pure returns (int256) {
        // The number has at most 128 bits, and the unit 60.
        unchecked {
            int256 pushed = a < 0 ? a - unit / 2 : a + unit / 2;
            return _number(pushed - pushed % unit);
        }
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
