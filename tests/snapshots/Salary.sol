// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title Salary
/// @notice A monthly salary, paid at the end of each month of a fixed term.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract Salary {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Employed,
        Ended,
        Defaulted
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Employer = 2 ** 0;
    uint256 private constant Employee = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    address private immutable _employerAccount;
    address private immutable _employeeAccount;
    /// @dev An ERC-20 token with 6 decimals.
    address private immutable USDC;
    /// @dev The pay for one month, in USDC.
    /// A number, with 18 decimal places.
    int256 private immutable wage;
    /// @dev When the work begins.
    /// A time, in seconds since 1970.
    uint256 private immutable start;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the last step was taken that a deadline follows, or 0 before the start.
    /// An event that was scheduled for an earlier time has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev What the employer has set aside for wages.
    /// A balance of USDC, with 18 decimal places.
    int128 private fund;
    /// @dev The time of event 1, as last worked out.
    uint40 private _paydayDeadlineToEmployed;
    /// @dev Event 1 has served every time before this.
    uint40 private _paydayDeadlineToEmployedUnservedFrom;
    /// @dev The time of event 2, as last worked out.
    uint40 private _startDeadline;
    /// @dev Event 2 has served every time before this.
    uint40 private _startDeadlineUnservedFrom;
    /// @dev The time of event 3, as last worked out.
    uint40 private _paydayDeadlineToDefaulted;
    /// @dev Event 3 has served every time before this.
    uint40 private _paydayDeadlineToDefaultedUnservedFrom;
    /// @dev How many months it lasts, unless notice is given.
    /// A number, with 18 decimal places.
    int128 private months;
    /// @dev How many months have been paid.
    /// A number, with 18 decimal places.
    int128 private paid;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Employer, Employee) {
    /// @dev     Employer, Employee: wage, start, months
    /// @dev } (wage > 0 && wage == round(wage, 2) && isWholeTerm) => @Employed
    constructor(address Employer_, address Employee_, address USDC_, int128 wage_, uint40 start_, int128 months_) {
        _requireErc20(USDC_, 6);
        _requireTime(start_);
        _employerAccount = Employer_;
        _employeeAccount = Employee_;
        USDC = USDC_;
        wage = wage_;
        start = start_;
        months = months_;
        _checkTerms();
        emit CompiledFrom(0xb23f3d5f5c92a50222114a3b4b85e66ab9c110977b068105ece676342e4170e1);
        _awaitConsent(ANY_PARTY);
    }

    /// @dev Refuses terms that break the agreement's condition.
    function _checkTerms() private {
        if (wage <= 0) revert PreconditionFalse();
        if (wage != _round(wage, 1e16)) revert PreconditionFalse();
        if (!isWholeTerm()) revert PreconditionFalse();
    }

    /// @dev The work lasts for whole months, and for 50 years at most.
    /// @dev define isWholeTerm = months == floor(months) && months >= 1 && months <= 600
    function isWholeTerm() private returns (bool) {
        return months == _floor(months, 1e18) && months >= 1e18 && months <= 600e18;
    }

    /// @dev The end of the first month that has not been paid.
    /// @dev define payday = start + (paid + 1) * 1 month
    function payday() private returns (uint256) {
        return _addMonths(start, _wholeMonths(_add(paid, 1e18)));
    }

    /// @dev The calendar months from that of the start to the present one.
    /// @dev define elapsed = (year(now) - year(start)) * 12 + month(now) - month(start)
    function elapsed(uint256 time) private returns (int256) {
        return _sub(_add(_mul(_sub(_year(time), _year(start)), 12e18), _month(time)), _month(start));
    }

    /// @notice Adds to the fund.
    /// @dev @Employed Employer: topUp()[amount] {
    /// @dev     amount -o fund
    /// @dev } => stay
    function topUp(uint256 amountInUnits) external step {
        _require(State.Employed, Employer);
        int256 amount = _fromUnits(amountInUnits, 1e12);
        emit TopUpCalled(msg.sender, amountInUnits);

        _addToFund(amount);
        _since = uint40(block.timestamp);
        _reviewPaydayDeadlineToEmployed();
        _reviewPaydayDeadlineToDefaulted();
        _pullToken(USDC, amountInUnits);
    }

    /// @notice Makes the payday of the next calendar month the last, or the first payday if that is later.
    /// @dev @Employed Employer, Employee: giveNotice() {
    /// @dev     min(months, max(1, elapsed + 1)) -> months
    /// @dev } => stay
    function giveNotice() external step {
        if (_state != State.Employed) revert WrongState();
        _requireCaller(Employer | Employee);
        emit GiveNoticeCalled(msg.sender);

        months = int128(_min(months, _max(1e18, _add(elapsed(block.timestamp), 1e18))));
        _since = uint40(block.timestamp);
        _reviewPaydayDeadlineToEmployed();
        _reviewStartDeadline();
        _reviewPaydayDeadlineToDefaulted();
    }

    /// @notice Leaves without notice, and gives up all wages that have not been paid.
    /// @dev @Employed Employee: quit() {
    /// @dev     fund -o Employer
    /// @dev } => @Ended
    function quit() external step {
        _require(State.Employed, Employee);
        emit QuitCalled(msg.sender);

        int256 fundToEmployer = _emptyFund();
        _enter(State.Ended, block.timestamp);
        _reviewPaydayDeadlineToEmployed();
        _reviewPaydayDeadlineToDefaulted();
        _payUSDC(Employer, fundToEmployer, block.timestamp);
    }

    /// @dev Works out when event 1 is due. It is not ready if that cannot be computed.
    function _reviewPaydayDeadlineToEmployed() private {
        _beginTrial();
        bool holds = paid < months && fund >= wage;
        uint256 time = payday();
        _paydayDeadlineToEmployed = uint40(_trialPassed() && holds ? time : _NOT_READY);
    }

    /// @dev Event 1. Pays one month's wage.
    /// @dev after payday >> @Employed (paid < months && fund >= wage) {
    /// @dev     wage -o fund, Employee
    /// @dev     paid + 1 -> paid
    /// @dev } => stay
    function _onPaydayDeadlineToEmployed(uint256 time) private {
        int128 fundBefore = fund;
        _beginTrial();
        int256 fundToEmployee = _takeFromFund(wage);
        int256 newPaid = _add(paid, 1e18);
        if (_trialFailed(1, time)) {
            fund = fundBefore;
            return;
        }

        paid = int128(newPaid);
        _enter(State.Employed, time);
        _reviewPaydayDeadlineToEmployed();
        _reviewStartDeadline();
        _reviewPaydayDeadlineToDefaulted();
        _payUSDC(Employee, fundToEmployee, time);
    }

    /// @dev Works out when event 2 is due. It is not ready if that cannot be computed.
    function _reviewStartDeadline() private {
        _beginTrial();
        bool holds = paid >= months;
        uint256 time = _addMonths(start, _wholeMonths(months));
        _startDeadline = uint40(_trialPassed() && holds ? time : _NOT_READY);
    }

    /// @dev Event 2. Once every wage is paid, the rest of the fund goes back.
    /// @dev after start + months * 1 month >> @Employed (paid >= months) {
    /// @dev     fund -o Employer
    /// @dev } => @Ended
    function _onStartDeadline(uint256 time) private {
        int256 fundToEmployer = _emptyFund();
        _enter(State.Ended, time);
        _reviewPaydayDeadlineToEmployed();
        _reviewPaydayDeadlineToDefaulted();
        _payUSDC(Employer, fundToEmployer, time);
    }

    /// @dev Works out when event 3 is due. It is not ready if that cannot be computed.
    function _reviewPaydayDeadlineToDefaulted() private {
        _beginTrial();
        bool holds = paid < months && fund < wage;
        uint256 time = _later(payday(), 30 days);
        _paydayDeadlineToDefaulted = uint40(_trialPassed() && holds ? time : _NOT_READY);
    }

    /// @dev Event 3. A wage that is 30 days late ends the employment. What is in the fund goes towards it.
    /// @dev after payday + 30 days >> @Employed (paid < months && fund < wage) {
    /// @dev     fund -o Employee
    /// @dev } => @Defaulted
    function _onPaydayDeadlineToDefaulted(uint256 time) private {
        int256 fundToEmployee = _emptyFund();
        _enter(State.Defaulted, time);
        _reviewPaydayDeadlineToEmployed();
        _reviewPaydayDeadlineToDefaulted();
        _payUSDC(Employee, fundToEmployee, time);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (address Employer_, address Employee_, address USDC_, int128 wage_, uint40 start_, int128 months_)
    {
        Employer_ = _account(Employer);
        Employee_ = _account(Employee);
        USDC_ = USDC;
        wage_ = int128(wage);
        start_ = uint40(start);
        months_ = months;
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
            int128 fund_,
            int128 months_,
            int128 paid_,
            uint256 deadline1,
            uint256 deadline2,
            uint256 deadline3
        )
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        fund_ = fund;
        months_ = months;
        paid_ = paid;
        deadline1 = _state == State.Employed
            ? _unserved(_paydayDeadlineToEmployed, _paydayDeadlineToEmployedUnservedFrom)
            : NEVER;
        deadline2 = _state == State.Employed ? _unserved(_startDeadline, _startDeadlineUnservedFrom) : NEVER;
        deadline3 = _state == State.Employed
            ? _unserved(_paydayDeadlineToDefaulted, _paydayDeadlineToDefaultedUnservedFrom)
            : NEVER;
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `topUp` was accepted.
    event TopUpCalled(address caller, uint256 amountInUnits);
    /// @notice A call of `giveNotice` was accepted.
    event GiveNoticeCalled(address caller);
    /// @notice A call of `quit` was accepted.
    event QuitCalled(address caller);

    // ---- Bookkeeping -----------------------------------------------------------------------------------------------

    /// @dev The gas that a token contract gets for a payout.
    uint256 private constant TOKEN_STIPEND = 1_000_000;
    /// @dev The most events that fire straight after a call. More stay due, since at their worst they could need
    /// more gas than the call has left, and so block it.
    uint256 private constant SAME_SECOND_BATCH = 9;

    /// @dev Refuses a call in another state, or from another account than that of the one role.
    function _require(State expected, uint256 role) private view {
        if (_state != expected) revert WrongState();
        if (msg.sender != _account(role)) revert WrongCaller();
    }

    /// @dev Sets the standing deadlines going, once all have agreed.
    function _start() private {
        _since = uint40(block.timestamp);
        _reviewPaydayDeadlineToEmployed();
        _reviewStartDeadline();
        _reviewPaydayDeadlineToDefaulted();
    }

    function _enter(State next, uint256 time) private {
        _state = next;
        _since = uint40(time);
        emit StateEntered(next, time);
    }

    /// @dev The amount is rounded down to the token's smallest unit.
    function _takeFromFund(int256 amount) private returns (int256 taken) {
        taken = _covered(_roundDown(amount, 1e12), fund);
        fund = int128(_less(fund, taken));
    }

    function _emptyFund() private returns (int256 taken) {
        taken = fund;
        fund = 0;
    }

    function _addToFund(int256 amount) private {
        fund = int128(_add(fund, amount));
    }

    /// @dev An amount has 18 decimal places, and is a whole number of the token's smallest units.
    function _payUSDC(uint256 role, int256 amount, uint256 time) private {
        if (amount == 0) return;
        _payToken(USDC, role, uint256(amount) / 1e12, time);
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Employer != 0) return _employerAccount;
        if (roles & Employee != 0) return _employeeAccount;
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
            _paydayDeadlineToEmployedUnservedFrom = uint40(time + 1);
            return _onPaydayDeadlineToEmployed(_moment(time));
        }
        if (number == 2) {
            _startDeadlineUnservedFrom = uint40(time + 1);
            return _onStartDeadline(_moment(time));
        }
        _paydayDeadlineToDefaultedUnservedFrom = uint40(time + 1);
        _onPaydayDeadlineToDefaulted(_moment(time));
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256 due, uint256 number) {
        if (_since == 0) return (NEVER, 0);
        if (_state == State.Employed) {
            (due, number) = _sooner(
                _unserved(_paydayDeadlineToEmployed, _paydayDeadlineToEmployedUnservedFrom),
                1,
                _unserved(_startDeadline, _startDeadlineUnservedFrom),
                2
            );
            return
                _sooner(due, number, _unserved(_paydayDeadlineToDefaulted, _paydayDeadlineToDefaultedUnservedFrom), 3);
        }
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

    /// @dev Rounds toward zero.
    function _mul(int256 a, int256 b) internal returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a * b / ONE);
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

    function _min(int256 a, int256 b) internal pure returns (int256) {
        return a < b ? a : b;
    }

    function _max(int256 a, int256 b) internal pure returns (int256) {
        return a > b ? a : b;
    }

    /// @dev Rounds toward minus infinity, to a multiple of the unit.
    function _floor(int256 a, int256 unit) internal returns (int256) {
        // The unit has at most 60 bits.
        unchecked {
            return _sub(a, (a % unit + unit) % unit);
        }
    }

    /// @dev Rounds to the nearest multiple of the unit, and a half away from zero.
    function _round(int256 a, int256 unit) internal returns (int256) {
        // The number has at most 128 bits, and the unit 60.
        unchecked {
            int256 pushed = a < 0 ? a - unit / 2 : a + unit / 2;
            return _number(pushed - pushed % unit);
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

    function _year(uint256 time) internal pure returns (int256) {
        return int256((_monthOf(time / 1 days + EPOCH_DAY) + 2) / 12) * ONE;
    }

    /// @dev From 1 for January.
    function _month(uint256 time) internal pure returns (int256) {
        return int256((_monthOf(time / 1 days + EPOCH_DAY) + 2) % 12 + 1) * ONE;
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
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
