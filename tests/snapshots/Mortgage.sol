// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title Mortgage
/// @notice A loan at a fixed rate against a title deed.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract Mortgage {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Draft,
        Pledged,
        Lapsed,
        Running,
        Foreclosed,
        Repaid
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Lender = 2 ** 0;
    uint256 private constant Borrower = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    address private immutable _lenderAccount;
    address private immutable _borrowerAccount;
    /// @dev An ERC-20 token with 6 decimals.
    address private immutable USDC;
    /// @dev An ERC-721 contract.
    address private immutable Deeds;
    /// @dev The sum lent, in USDC.
    /// A number, with 18 decimal places.
    int256 private immutable principal;
    /// @dev The yearly interest, of which a twelfth is charged each month.
    /// A number, with 18 decimal places.
    int256 private immutable rate;
    /// @dev How many instalments there are.
    /// A number, with 18 decimal places.
    int256 private immutable months;
    /// @dev The id of the deed.
    /// The id of an NFT.
    uint256 private immutable title;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the last step was taken that a deadline follows, or 0 before the start.
    /// An event that was scheduled for an earlier time has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev Stablecoins on their way from one party to the other.
    /// A balance of USDC, with 18 decimal places.
    int128 private cash;
    bool private deedIsHeld;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _pledgeDeadline;
    bool private lentOnIsSet;
    /// @dev The borrower's title.
    /// The id of an NFT of Deeds.
    uint256 private deed;
    /// @dev The time of event 2, as last worked out.
    uint40 private _dueDeadline;
    /// @dev Event 2 has served every time before this.
    uint40 private _dueDeadlineUnservedFrom;
    /// @dev When the loan was made.
    /// A time, in seconds since 1970.
    uint40 private lentOn;
    /// @dev The principal that is still to be repaid.
    /// A number, with 18 decimal places.
    int128 private balance;
    /// @dev How many instalments have been paid.
    /// A number, with 18 decimal places.
    int128 private paid;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Lender, Borrower) {
    /// @dev     Lender, Borrower: principal, rate, months, title
    /// @dev } (isSum && rate >= 0.01% && rate <= 30% && isWholeTerm) => @Draft
    constructor(
        address Lender_,
        address Borrower_,
        address USDC_,
        address Deeds_,
        int128 principal_,
        int128 rate_,
        int128 months_,
        uint256 title_
    ) {
        _requireErc20(USDC_, 6);
        _requireNft(Deeds_);
        _lenderAccount = Lender_;
        _borrowerAccount = Borrower_;
        USDC = USDC_;
        Deeds = Deeds_;
        principal = principal_;
        rate = rate_;
        months = months_;
        title = title_;
        _checkTerms();
        emit CompiledFrom(0xdfb934cbf70e412ca7abfe6aabfb1fb95427cb0701d2e9c8a3b07cfb620eb612);
        _awaitConsent(ANY_PARTY);
    }

    /// @dev Refuses terms that break the agreement's condition.
    function _checkTerms() private {
        if (!isSum()) revert PreconditionFalse();
        if (rate < 0.0001e18) revert PreconditionFalse();
        if (rate > 0.3e18) revert PreconditionFalse();
        if (!isWholeTerm()) revert PreconditionFalse();
    }

    /// @dev The sum lent is in whole cents, and at least 100.
    /// @dev define isSum = principal >= 100 && principal == round(principal, 2)
    function isSum() private returns (bool) {
        return principal >= 100e18 && principal == _round(principal, 1e16);
    }

    /// @dev The loan runs for whole months, and for 40 years at most.
    /// @dev define isWholeTerm = months == floor(months) && months >= 1 && months <= 480
    function isWholeTerm() private returns (bool) {
        return months == _floor(months, 1e18) && months >= 1e18 && months <= 480e18;
    }

    /// @dev What 1 grows to over the whole term.
    /// @dev define growth = pow(1 + rate / 12, floor(months))
    function growth() private returns (int256) {
        return _pow(_add(1e18, rate / 12), _floor(months, 1e18));
    }

    /// @dev The level payment that repays the loan over its term.
    /// @dev define annuity = round(principal * rate / 12 * growth / (growth - 1), 2)
    function annuity() private returns (int256) {
        return _round(_div(_mul(_mul(principal, rate) / 12, growth()), _sub(growth(), 1e18)), 1e16);
    }

    /// @dev What would pay off the loan: the balance, and one month's interest on it.
    /// @dev define payoff = balance + round(balance * rate / 12, 2)
    function payoff() private returns (int256) {
        return _add(balance, _round(_mul(balance, rate) / 12, 1e16));
    }

    /// @dev The next payment.
    /// @dev define instalment = if(paid + 1 < months, min(annuity, payoff), payoff)
    function instalment() private returns (int256) {
        return _add(paid, 1e18) < months ? _min(annuity(), payoff()) : payoff();
    }

    /// @dev When the next payment is due.
    /// @dev define due = lentOn + (paid + 1) * 1 month
    function due() private returns (uint256) {
        if (!lentOnIsSet) _failUnset();
        return _addMonths(lentOn, _wholeMonths(_add(paid, 1e18)));
    }

    /// @notice Hands over the deed, which goes back unless the loan is made within a week.
    /// @dev @Draft Borrower: pledge()[token] (token == title) {
    /// @dev     token -o deed
    /// @dev     now + 7 days >> @Pledged { deed -o Borrower } => @Lapsed
    /// @dev } => @Pledged
    function pledge(uint256 token) external step {
        _require(State.Draft, Borrower);
        if (token != title) revert PreconditionFalse();
        emit PledgeCalled(msg.sender, token);

        deed = token;
        deedIsHeld = true;
        _pledgeDeadline = uint40(_later(block.timestamp, 7 days));
        _enter(State.Pledged, block.timestamp);
        _pullNft(Deeds, token);
    }

    /// @dev Event 1:
    /// @dev now + 7 days >> @Pledged { deed -o Borrower } => @Lapsed
    function _onPledgeDeadline(uint256 time) private {
        uint256 deedToBorrower = deed;
        deed = 0;
        deedIsHeld = false;
        _enter(State.Lapsed, time);
        _payNft(Deeds, Borrower, deedToBorrower, time);
    }

    /// @notice Makes the loan.
    /// @dev @Pledged Lender: lend()[amount] (amount == principal) {
    /// @dev     amount -o cash
    /// @dev     cash -o Borrower
    /// @dev     principal -> balance
    /// @dev     now -> lentOn
    /// @dev } => @Running
    function lend(uint256 amountInUnits) external step {
        _require(State.Pledged, Lender);
        int256 amount = _fromUnits(amountInUnits, 1e12);
        if (amount != principal) revert PreconditionFalse();
        emit LendCalled(msg.sender, amountInUnits);

        cash = int128(amount);
        int256 cashToBorrower = _emptyCash();
        balance = int128(principal);
        lentOn = uint40(block.timestamp);
        lentOnIsSet = true;
        _enter(State.Running, block.timestamp);
        _reviewDueDeadline();
        _pullToken(USDC, amountInUnits);
        _payUSDC(Borrower, cashToBorrower, block.timestamp);
    }

    /// @notice Gives up the deed in full settlement.
    /// @dev @Running Borrower: surrender() {
    /// @dev     deed -o Lender
    /// @dev } => @Foreclosed
    function surrender() external step {
        _require(State.Running, Borrower);
        emit SurrenderCalled(msg.sender);

        uint256 deedToLender = deed;
        deed = 0;
        deedIsHeld = false;
        _enter(State.Foreclosed, block.timestamp);
        _payNft(Deeds, Lender, deedToLender, block.timestamp);
    }

    /// @notice Runs the first of the following clauses whose state, caller and precondition all hold.
    function pay(uint256 amountInUnits) external step {
        if (_state != State.Running) revert WrongState();
        _requireCaller(Borrower);
        if (_payToRepaid(amountInUnits)) return;
        if (_payToRunning(amountInUnits)) return;
        revert PreconditionFalse();
    }

    /// @dev Pays off the loan, which may be done early, and frees the deed.
    /// @dev @Running Borrower: pay()[amount] (amount == payoff) {
    /// @dev     amount -o cash
    /// @dev     cash -o Lender
    /// @dev     0 -> balance
    /// @dev     deed -o Borrower
    /// @dev } => @Repaid
    function _payToRepaid(uint256 amountInUnits) private returns (bool) {
        int256 amount = _fromUnits(amountInUnits, 1e12);
        if (amount != payoff()) return false;
        emit PayCalled(msg.sender, amountInUnits);

        cash = int128(amount);
        int256 cashToLender = _emptyCash();
        balance = 0;
        uint256 deedToBorrower = deed;
        deed = 0;
        deedIsHeld = false;
        _enter(State.Repaid, block.timestamp);
        _pullToken(USDC, amountInUnits);
        _payUSDC(Lender, cashToLender, block.timestamp);
        _payNft(Deeds, Borrower, deedToBorrower, block.timestamp);
        return true;
    }

    /// @dev Pays the next instalment.
    /// @dev @Running Borrower: pay()[amount] (amount == instalment && amount < payoff) {
    /// @dev     payoff - amount -> balance
    /// @dev     paid + 1 -> paid
    /// @dev     amount -o cash
    /// @dev     cash -o Lender
    /// @dev } => stay
    function _payToRunning(uint256 amountInUnits) private returns (bool) {
        int256 amount = _fromUnits(amountInUnits, 1e12);
        if (!(amount == instalment() && amount < payoff())) return false;
        emit PayCalled(msg.sender, amountInUnits);

        balance = int128(_sub(payoff(), amount));
        paid = int128(_add(paid, 1e18));
        cash = int128(amount);
        int256 cashToLender = _emptyCash();
        _since = uint40(block.timestamp);
        _reviewDueDeadline();
        _pullToken(USDC, amountInUnits);
        _payUSDC(Lender, cashToLender, block.timestamp);
        return true;
    }

    /// @dev Works out when event 2 is due. It is not ready if that cannot be computed.
    function _reviewDueDeadline() private {
        _beginTrial();
        uint256 moment = due();
        uint256 time = _later(moment, 30 days);
        _dueDeadline = uint40(_trialPassed() ? time : _NOT_READY);
    }

    /// @dev Event 2. An instalment 30 days late forfeits the deed, however little is owed. Nothing is paid back.
    /// @dev after due + 30 days >> @Running {
    /// @dev     deed -o Lender
    /// @dev } => @Foreclosed
    function _onDueDeadline(uint256 time) private {
        uint256 deedToLender = deed;
        deed = 0;
        deedIsHeld = false;
        _enter(State.Foreclosed, time);
        _payNft(Deeds, Lender, deedToLender, time);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (
            address Lender_,
            address Borrower_,
            address USDC_,
            address Deeds_,
            int128 principal_,
            int128 rate_,
            int128 months_,
            uint256 title_
        )
    {
        Lender_ = _account(Lender);
        Borrower_ = _account(Borrower);
        USDC_ = USDC;
        Deeds_ = Deeds;
        principal_ = int128(principal);
        rate_ = int128(rate);
        months_ = int128(months);
        title_ = title;
    }

    /// @notice The state, the roles that have yet to agree, the assets and the stored fields.
    /// Then the first deadline of each event, or `type(uint256).max` if it is not pending.
    /// An event fires only if the agreement is then in the state that it waits for.
    /// @dev As last settled: once `nextDeadline()` has passed, it takes a `tick` to be current.
    function status() external view returns (Status memory all) {
        all.state = _state;
        all.awaited = _awaited;
        all.declined = !_stands;
        all.cash = cash;
        all.deed = deed;
        all.deedIsHeld = deedIsHeld;
        all.lentOn = lentOn;
        all.lentOnIsSet = lentOnIsSet;
        all.balance = balance;
        all.paid = paid;
        all.deadline1 = _pending(_pledgeDeadline);
        all.deadline2 = _state == State.Running ? _unserved(_dueDeadline, _dueDeadlineUnservedFrom) : NEVER;
        // The struct lies in memory just as the ABI encodes it.
        assembly ("memory-safe") {
            return(all, 384)
        }
    }

    /// @dev What `status` returns.
    struct Status {
        State state;
        uint256 awaited;
        bool declined;
        int128 cash;
        uint256 deed;
        bool deedIsHeld;
        uint40 lentOn;
        bool lentOnIsSet;
        int128 balance;
        int128 paid;
        uint256 deadline1;
        uint256 deadline2;
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `pledge` was accepted.
    event PledgeCalled(address caller, uint256 token);
    /// @notice A call of `lend` was accepted.
    event LendCalled(address caller, uint256 amountInUnits);
    /// @notice A call of `surrender` was accepted.
    event SurrenderCalled(address caller);
    /// @notice A call of `pay` was accepted.
    event PayCalled(address caller, uint256 amountInUnits);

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
        _reviewDueDeadline();
    }

    function _enter(State next, uint256 time) private {
        _state = next;
        _since = uint40(time);
        emit StateEntered(next, time);
    }

    function _emptyCash() private returns (int256 taken) {
        taken = cash;
        cash = 0;
    }

    /// @dev An amount has 18 decimal places, and is a whole number of the token's smallest units.
    function _payUSDC(uint256 role, int256 amount, uint256 time) private {
        if (amount == 0) return;
        _payToken(USDC, role, uint256(amount) / 1e12, time);
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Lender != 0) return _lenderAccount;
        if (roles & Borrower != 0) return _borrowerAccount;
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
            _pledgeDeadline = 0;
            return _onPledgeDeadline(time);
        }
        _dueDeadlineUnservedFrom = uint40(time + 1);
        _onDueDeadline(_moment(time));
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Pledged) return (_pending(_pledgeDeadline), 1);
        if (_state == State.Running) return (_unserved(_dueDeadline, _dueDeadlineUnservedFrom), 2);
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

    /// @notice The party to whom an NFT could not be transferred, and who can take it with `withdrawNft`.
    mapping(address token => mapping(uint256 id => address party)) public owedNft;

    /// @notice NFT `id` of `token` became the property of `to` at `time`.
    event NftPaid(address indexed to, address token, uint256 id, uint256 time);
    /// @notice NFT `id` of `token` could not be transferred to `party`, and is now owed to it.
    event NftOwed(address indexed party, address token, uint256 id);
    /// @notice `party` withdrew NFT `id` of `token`, which it was owed.
    event NftWithdrawn(address indexed party, address token, uint256 id);

    /// @notice Sends an NFT that is owed to the caller to an address of the caller's choice.
    /// @dev It fires no events, so no backlog can hold it up.
    function withdrawNft(address token, uint256 id, address to) external {
        _lock();
        if (owedNft[token][id] != msg.sender) revert NothingOwed();
        owedNft[token][id] = address(0);
        emit NftWithdrawn(msg.sender, token, id);
        if (to == address(0)) revert WithdrawalFailed();
        if (!_transferNft(token, to, id, gasleft())) {
            // In NFT contracts older than ERC-721, this is the only way for an owner to send one.
            if (to.code.length != 0) revert WithdrawalFailed();
            (bool succeeded,) = _callToken(token, gasleft(), _TRANSFER, 2, uint160(to), id, 0);
            if (!succeeded || _holdsNft(token, id)) revert WithdrawalFailed();
        }
        _unlock();
    }

    /// @dev Transfers an NFT, or else owes it.
    function _payNft(address token, uint256 role, uint256 id, uint256 time) internal {
        address payee = _account(role);
        emit NftPaid(payee, token, id, time);
        uint256 gasBefore = gasleft();
        if (_transferNft(token, payee, id, TOKEN_STIPEND)) return;
        _requireGas(gasBefore, TOKEN_RESERVE);
        owedNft[token][id] = payee;
        emit NftOwed(payee, token, id);
    }

    /// @dev A contract gets the safe transfer, so that an NFT is owed rather than stranded in one that cannot hold it.
    /// Any other account gets the plain one, which is the same for it, and which every NFT that came in has.
    function _transferNft(address token, address payee, uint256 id, uint256 stipend) private returns (bool) {
        bytes4 selector = payee.code.length == 0 ? _TRANSFER_FROM : _SAFE_TRANSFER_FROM;
        (bool succeeded,) = _callToken(token, stipend, selector, 3, uint160(address(this)), uint160(payee), id);
        return succeeded && !_holdsNft(token, id);
    }

    /// @dev An NFT whose owner is not told has been burnt, as some recipients do at once.
    function _holdsNft(address token, uint256 id) private view returns (bool) {
        (, uint256 holder) = _askToken(token, _OWNER_OF, id);
        return holder == uint160(address(this));
    }

    /// @notice `token` has no code, does not answer as its standard says, or has other decimals than the source.
    error WrongToken(address token);
    /// @notice A token or an NFT that the call offers did not arrive in full.
    error DepositFailed();

    function _requireErc20(address token, uint256 decimals) internal view {
        (bool succeeded, bytes memory answer) = token.staticcall(abi.encodeWithSignature("decimals()"));
        if (!succeeded || answer.length < 32 || uint256(bytes32(answer)) != decimals) revert WrongToken(token);
    }

    function _requireNft(address token) internal view {
        if (token.code.length == 0) revert WrongToken(token);
    }

    /// @dev Takes tokens from the caller. One that charges a fee is refused, since the books would not add up.
    function _pullToken(address token, uint256 amount) internal {
        if (amount == 0) return;
        uint256 expected = _answerOf(token, _BALANCE_OF, uint160(address(this))) + amount;
        _pull(token, amount);
        if (_answerOf(token, _BALANCE_OF, uint160(address(this))) < expected) revert DepositFailed();
    }

    /// @dev Takes an NFT from the caller, and checks that it was the caller's and is now this contract's.
    function _pullNft(address token, uint256 id) internal {
        if (_answerOf(token, _OWNER_OF, id) != uint160(msg.sender)) revert DepositFailed();
        _pull(token, id);
        if (_answerOf(token, _OWNER_OF, id) != uint160(address(this))) revert DepositFailed();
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
    bytes4 internal constant _OWNER_OF = bytes4(keccak256("ownerOf(uint256)"));
    bytes4 internal constant _TRANSFER = bytes4(keccak256("transfer(address,uint256)"));
    bytes4 internal constant _TRANSFER_FROM = bytes4(keccak256("transferFrom(address,address,uint256)"));
    bytes4 internal constant _SAFE_TRANSFER_FROM = bytes4(keccak256("safeTransferFrom(address,address,uint256)"));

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

    function _failUnset() internal {
        if (!_notedInTrial(Failure.Unset)) revert FieldUnset();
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

    /// @dev Rounds toward zero.
    function _div(int256 a, int256 b) internal returns (int256 quotient) {
        // Each has at most 128 bits.
        unchecked {
            if (b != 0) quotient = _number(a * ONE / b);
            else _failOutOfRange();
        }
    }

    function _later(uint256 time, int256 duration) internal returns (uint256) {
        // Each has at most 40 bits.
        unchecked {
            return _time(int256(time) + duration);
        }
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

    /// @dev Rounds to the nearest multiple of the unit, and a half away from zero.
    function _round(int256 a, int256 unit) internal returns (int256) {
        // The number has at most 128 bits, and the unit 60.
        unchecked {
            int256 pushed = a < 0 ? a - unit / 2 : a + unit / 2;
            return _number(pushed - pushed % unit);
        }
    }

    /// @dev By squaring. Each product is rounded, so the order of the steps is part of the language.
    function _pow(int256 base, int256 exponent) internal returns (int256 power) {
        if (exponent < 0 || exponent % ONE != 0) _failOutOfRange();
        power = ONE;
        for (int256 bits = exponent / ONE; bits > 0; bits >>= 1) {
            if (bits & 1 == 1) power = _mul(power, base);
            if (bits > 1) base = _mul(base, base);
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
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
