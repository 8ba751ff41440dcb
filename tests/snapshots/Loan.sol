// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.
// The agreement itself is `contract Loan`, further down. It has no owner, and cannot be upgraded.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @notice The helpers that Loan uses, from the set that all contracts compiled by stipulac share.
abstract contract LoanRuntime {
    /// @dev The time of an event that is not pending.
    uint256 internal constant NEVER = type(uint256).max;
    /// @dev The most events that fire straight after a call. More stay due, so that they cannot block the call.
    uint256 internal constant SAME_SECOND_BATCH = 16;
    /// @dev The gas that a token contract gets for a payout.
    uint256 internal constant TOKEN_STIPEND = 250_000;
    /// @dev The gas to have in hand before a payout of tokens: the stipend, the call's own cost, and a margin.
    uint256 internal constant TOKEN_RESERVE = 275_000;
    /// @dev The gas that a recipient of ether gets: ample for a Safe or another smart account.
    uint256 private constant ETHER_STIPEND = 50_000;
    /// @dev The gas to have in hand before a payout of ether: the stipend, the call's own cost, and a margin.
    uint256 private constant ETHER_RESERVE = 100_000;
    /// @dev The number 1.
    int256 internal constant ONE = 1e18;
    /// @dev The last second of the year 9999.
    int256 internal constant END_OF_TIME = 253_402_300_799;

    /// @dev Not zero while a step is under way.
    uint256 private transient _busy;
    /// @notice The wei that could not be paid to a party, who can `withdraw` them.
    mapping(address party => uint256 amount) public owed;
    /// @notice The tokens that could not be paid to a party, who can take them with `withdrawToken`.
    mapping(address token => mapping(address party => uint256 amount)) public owedToken;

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
    /// @notice `amount` of `token` became the property of `to` at `time`.
    event TokenPaid(address indexed to, address token, uint256 amount, uint256 time);
    /// @notice `amount` of `token` could not be transferred to `party`, and is now owed to it.
    event TokenOwed(address indexed party, address token, uint256 amount);
    /// @notice `party` withdrew the `amount` of `token` that it was owed.
    event TokenWithdrawn(address indexed party, address token, uint256 amount);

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
    /// @notice A token or an NFT that the call offers did not arrive in full.
    error DepositFailed();
    /// @notice `token` has no code, does not answer as its standard says, or has other decimals than the source.
    error WrongToken(address token);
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

    /// @notice Sends all of `token` that is owed to the caller to an address of the caller's choice.
    function withdrawToken(address token, address to) external step {
        uint256 amount = owedToken[token][msg.sender];
        if (amount == 0) revert NothingOwed();
        owedToken[token][msg.sender] = 0;
        emit TokenWithdrawn(msg.sender, token, amount);
        if (to == address(0) || to == address(this)) revert WithdrawalFailed();
        if (!_transferToken(token, to, amount, gasleft())) revert WithdrawalFailed();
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

    /// @dev Calls a token with at most `stipend` gas, and copies no more than a word of its answer.
    /// @return succeeded Whether it did not revert, and answered either `true` or, as some tokens do, nothing.
    function _callToken(address token, uint256 stipend, bytes memory data) internal returns (bool succeeded) {
        assembly ("memory-safe") {
            succeeded := call(stipend, token, 0, add(data, 32), mload(data), 0, 32)
            if returndatasize() {
                succeeded := and(succeeded, and(gt(returndatasize(), 31), eq(mload(0), 1)))
            }
        }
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

    function _payToken(address token, uint256 role, int256 amount, uint256 time) internal {
        _logToken(token, role, amount, time);
        _pushToken(token, role, amount);
    }

    function _logToken(address token, uint256 role, int256 amount, uint256 time) internal {
        if (amount != 0) emit TokenPaid(_account(role), token, uint256(amount), time);
    }

    /// @dev Transfers tokens, or else owes them, so that a blocklisted party cannot block a step.
    function _pushToken(address token, uint256 role, int256 amount) internal {
        if (amount == 0) return;
        address to = _account(role);
        _requireGas(TOKEN_RESERVE);
        if (_transferToken(token, to, uint256(amount), TOKEN_STIPEND)) return;
        owedToken[token][to] += uint256(amount);
        emit TokenOwed(to, token, uint256(amount));
    }

    function _transferToken(address token, address to, uint256 amount, uint256 stipend) private returns (bool) {
        return _callToken(token, stipend, abi.encodeWithSignature("transfer(address,uint256)", to, amount));
    }

    function _requireErc20(address token, uint256 decimals) internal view {
        if (_askToken(token, abi.encodeWithSignature("decimals()")) != decimals) revert WrongToken(token);
    }

    /// @dev Takes tokens from the caller. One that charges a fee is refused, since the books would not add up.
    function _pullToken(address token, uint256 amount) internal {
        if (amount == 0) return;
        bytes memory balanceQuery = abi.encodeWithSignature("balanceOf(address)", address(this));
        uint256 balanceBefore = _askToken(token, balanceQuery);
        _pull(token, amount);
        if (_askToken(token, balanceQuery) < balanceBefore + amount) revert DepositFailed();
    }

    /// @dev ERC-20 and ERC-721 share this function's signature.
    function _pull(address token, uint256 amountOrId) private {
        bytes memory data =
            abi.encodeWithSignature("transferFrom(address,address,uint256)", msg.sender, address(this), amountOrId);
        if (!_callToken(token, gasleft(), data)) revert DepositFailed();
    }

    function _askToken(address token, bytes memory query) private view returns (uint256) {
        (bool succeeded, bytes memory answer) = token.staticcall(query);
        if (!succeeded || answer.length < 32) revert WrongToken(token);
        return uint256(bytes32(answer));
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

    /// @dev An amount in a token's smallest units as a number, given what one such `unit` is worth.
    function _fromUnits(uint256 amount, int256 unit) internal pure returns (int128) {
        if (amount >> 127 != 0) revert OutOfRange();
        return _number(int256(amount) * unit);
    }

    /// @dev An amount of wei as a number of ether.
    function _fromWei(uint256 amount) internal pure returns (int128) {
        if (amount >> 127 != 0) revert OutOfRange();
        return int128(int256(amount));
    }

    /// @dev Rounds an amount down to a multiple of `unit`. A negative one stays negative, for `_take` to refuse.
    function _roundDown(int128 amount, int128 unit) internal pure returns (int128) {
        return amount < 0 ? amount : amount - amount % unit;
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

/// @title Loan
/// @notice A stablecoin loan against a pledge of ether.
contract Loan is LoanRuntime {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Draft,
        Pledged,
        Lapsed,
        Running,
        Defaulted,
        Repaid
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Lender = 2 ** 0;
    uint256 private constant Borrower = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    address private immutable _LenderAccount;
    address private immutable _BorrowerAccount;
    /// @dev An ERC-20 token with 6 decimals.
    address private immutable USDC;
    /// @dev The sum lent, in USDC.
    /// A number, with 18 decimal places.
    int128 private immutable principal;
    /// @dev The interest for the whole term: 0.05 is five per cent.
    /// A number, with 18 decimal places.
    int128 private immutable rate;
    /// @dev The pledge, in ether.
    /// A number, with 18 decimal places.
    int128 private immutable security;
    /// @dev How long the borrower has to repay.
    /// A duration, in seconds.
    int40 private immutable term;

    State private _state;
    /// @dev Stablecoins on their way from one party to the other.
    /// A balance of USDC, with 18 decimal places.
    int128 private cash;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _deadline1;
    /// @dev The borrower's pledge.
    /// A balance of ether, in wei.
    int128 private collateral;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _deadline2;
    /// @dev What is still to be repaid, in USDC.
    /// A number, with 18 decimal places.
    int128 private debt = 0;

    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `pledge` was accepted.
    event PledgeCalled(address caller, uint256 payment);
    /// @notice A call of `lend` was accepted.
    event LendCalled(address caller, uint256 amountInUnits);
    /// @notice A call of `repay` was accepted.
    event RepayCalled(address caller, uint256 amountInUnits);

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Lender, Borrower) {
    /// @dev     Lender, Borrower: principal, rate, security, term
    /// @dev } => @Draft
    constructor(
        address Lender_,
        address Borrower_,
        address USDC_,
        int128 principal_,
        int128 rate_,
        int128 security_,
        int40 term_
    ) {
        _requireErc20(USDC_, 6);
        _requireDuration(term_);
        _LenderAccount = Lender_;
        _BorrowerAccount = Borrower_;
        USDC = USDC_;
        principal = principal_;
        rate = rate_;
        security = security_;
        term = term_;
        _awaitConsent(ANY_PARTY);
    }

    /// @notice Pledges the ether, which goes back unless the loan is made within a week.
    /// @dev @Draft Borrower: pledge()[payment] (payment == security) {
    /// @dev     payment -o collateral
    /// @dev     now + 7 days >> @Pledged { collateral -o Borrower } => @Lapsed
    /// @dev } => @Pledged
    function pledge() external payable step {
        _require(State.Draft, Borrower);
        int128 payment = _fromWei(msg.value);
        if (payment != security) revert PreconditionFalse();
        emit PledgeCalled(msg.sender, msg.value);

        collateral = payment;
        _deadline1 = _later(block.timestamp, 7 days);
        _enter(State.Pledged, block.timestamp);
    }

    /// @notice Makes the loan. The pledge is the lender's if any debt is left at the end of the term.
    /// @dev @Pledged Lender: lend()[amount] (amount == principal) {
    /// @dev     amount -o cash
    /// @dev     cash -o Borrower
    /// @dev     principal + principal * rate -> debt
    /// @dev     now + term >> @Running { collateral -o Lender } => @Defaulted
    /// @dev } => @Running
    function lend(uint256 amountInUnits) external step {
        _require(State.Pledged, Lender);
        int128 amount = _fromUnits(amountInUnits, 1e12);
        if (amount != principal) revert PreconditionFalse();
        emit LendCalled(msg.sender, amountInUnits);

        cash = amount;
        int128 toBorrower = cash;
        cash = 0;
        debt = principal + _mul(principal, rate);
        _deadline2 = _later(block.timestamp, term);
        _enter(State.Running, block.timestamp);
        _pullToken(USDC, amountInUnits);
        _payToken(USDC, Borrower, toBorrower / 1e12, block.timestamp);
    }

    /// @notice Runs the first of its clauses whose state, caller and precondition all hold.
    /// @dev Each is quoted above its own function:
    /// `_repayClause3`
    /// `_repayClause4`
    function repay(uint256 amountInUnits) external step {
        if (_state != State.Running) revert WrongState();
        bool admitted = false;
        if (_calledBy(Borrower)) {
            if (_repayClause3(amountInUnits)) return;
            admitted = true;
        }
        if (_calledBy(Borrower)) {
            if (_repayClause4(amountInUnits)) return;
            admitted = true;
        }
        if (admitted) revert PreconditionFalse();
        revert WrongCaller();
    }

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (
            address Lender_,
            address Borrower_,
            address USDC_,
            int128 principal_,
            int128 rate_,
            int128 security_,
            int40 term_
        )
    {
        Lender_ = _account(Lender);
        Borrower_ = _account(Borrower);
        USDC_ = USDC;
        principal_ = principal;
        rate_ = rate;
        security_ = security;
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
            int128 cash_,
            int128 collateral_,
            int128 debt_,
            uint256 deadline1,
            uint256 deadline2
        )
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        cash_ = cash;
        collateral_ = collateral;
        debt_ = debt;
        deadline1 = _pending(_deadline1);
        deadline2 = _pending(_deadline2);
    }

    /// @dev Pays an instalment.
    /// @dev @Running Borrower: repay()[amount] (amount < debt) {
    /// @dev     debt - amount -> debt
    /// @dev     amount -o cash
    /// @dev     cash -o Lender
    /// @dev } => @Running
    function _repayClause3(uint256 amountInUnits) private returns (bool) {
        int128 amount = _fromUnits(amountInUnits, 1e12);
        if (amount >= debt) return false;
        emit RepayCalled(msg.sender, amountInUnits);

        debt = debt - amount;
        cash = amount;
        int128 toLender = cash;
        cash = 0;
        _pullToken(USDC, amountInUnits);
        _payToken(USDC, Lender, toLender / 1e12, block.timestamp);
        return true;
    }

    /// @dev Pays off the loan and frees the pledge. Anything over the debt goes back to the borrower.
    /// @dev @Running Borrower: repay()[amount] (amount >= debt) {
    /// @dev     debt -o amount, cash
    /// @dev     cash -o Lender
    /// @dev     0 -> debt
    /// @dev     collateral -o Borrower
    /// @dev } => @Repaid
    function _repayClause4(uint256 amountInUnits) private returns (bool) {
        int128 amount = _fromUnits(amountInUnits, 1e12);
        if (amount < debt) return false;
        emit RepayCalled(msg.sender, amountInUnits);

        int128 amount2 = _roundDown(debt, 1e12);
        amount = _take(amount, amount2);
        cash = amount2;
        int128 toLender = cash;
        cash = 0;
        debt = 0;
        int128 toBorrower = collateral;
        collateral = 0;
        _enter(State.Repaid, block.timestamp);
        _pullToken(USDC, amountInUnits);
        _payToken(USDC, Lender, toLender / 1e12, block.timestamp);
        _payEther(Borrower, toBorrower, block.timestamp);
        _payToken(USDC, Borrower, amount / 1e12, block.timestamp);
        return true;
    }

    /// @dev now + 7 days >> @Pledged { collateral -o Borrower } => @Lapsed
    function _event1(uint256 time) private {
        _deadline1 = 0;
        int128 toBorrower = collateral;
        collateral = 0;
        _enter(State.Lapsed, time);
        _payEther(Borrower, toBorrower, time);
    }

    /// @dev now + term >> @Running { collateral -o Lender } => @Defaulted
    function _event2(uint256 time) private {
        _deadline2 = 0;
        int128 toLender = collateral;
        collateral = 0;
        _enter(State.Defaulted, time);
        _payEther(Lender, toLender, time);
    }

    function _nextEvent() internal view override returns (uint256, uint256) {
        if (_state == State.Pledged) return (_pending(_deadline1), 1);
        if (_state == State.Running) return (_pending(_deadline2), 2);
        return (NEVER, 0);
    }

    function _fire(uint256 number, uint256 time) internal override {
        if (number == 1) return _event1(time);
        _event2(time);
    }

    function _account(uint256 roles) internal view override returns (address) {
        if (roles & Lender != 0) return _LenderAccount;
        if (roles & Borrower != 0) return _BorrowerAccount;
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
