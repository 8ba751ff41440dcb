// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title Note
/// @notice A promissory note that its lender can sell.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract Note {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Signed,
        Issued,
        Overdue,
        Discharged
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Lender = 2 ** 0;
    uint256 private constant Borrower = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    address private immutable _lenderAccount;
    address private immutable _borrowerAccount;
    /// @dev An ERC-20 token with 6 decimals.
    address private immutable USDC;
    /// @dev What the lender advances, in USDC.
    /// A number, with 18 decimal places.
    int256 private immutable advance;
    /// @dev What the borrower promises to pay, in USDC.
    /// A number, with 18 decimal places.
    int256 private immutable faceValue;
    /// @dev How long after the advance the note falls due.
    /// A duration, in seconds.
    int256 private immutable term;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the state was entered. An event that was due before then has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _lendDeadline;
    /// @dev What is still to be paid.
    /// A number, with 18 decimal places.
    int128 private outstanding;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Lender, Borrower) {
    /// @dev     Lender, Borrower: advance, faceValue, term
    /// @dev } (advance > 0 && faceValue >= advance && term > 0 seconds) => @Signed
    constructor(address Lender_, address Borrower_, address USDC_, int128 advance_, int128 faceValue_, int40 term_) {
        _requireErc20(USDC_, 6);
        _requireDuration(term_);
        _lenderAccount = Lender_;
        _borrowerAccount = Borrower_;
        USDC = USDC_;
        advance = advance_;
        faceValue = faceValue_;
        term = term_;
        _checkTerms();
        emit CompiledFrom(0x80495ca367b5f8b9a56c3fdef92d12ba4462f336feeecdcf79ab6e4e643d4ffb);
        _awaitConsent(ANY_PARTY);
    }

    /// @dev Refuses terms that break the agreement's condition.
    function _checkTerms() private view {
        if (advance <= 0) revert PreconditionFalse();
        if (faceValue < advance) revert PreconditionFalse();
        if (term <= 0) revert PreconditionFalse();
    }

    /// @notice Advances the money. If the note is unpaid when it falls due, the holder is told what is outstanding.
    /// @dev @Signed Lender: lend()[sum: erc20(USDC, 6)] (sum == advance) {
    /// @dev     sum -o Borrower
    /// @dev     faceValue -> outstanding
    /// @dev     now + term >> @Issued { outstanding -> Lender } => @Overdue
    /// @dev } => @Issued
    function lend(uint256 sumInUnits) external step {
        _require(State.Signed, Lender);
        int256 sum = _fromUnits(sumInUnits, 1e12);
        if (sum != advance) revert PreconditionFalse();
        emit LendCalled(msg.sender, sumInUnits);

        outstanding = int128(faceValue);
        _lendDeadline = uint40(_later(block.timestamp, term));
        _enter(State.Issued, block.timestamp);
        _pullToken(USDC, sumInUnits);
        _payUSDC(Borrower, sum, block.timestamp);
    }

    /// @dev Event 1:
    /// @dev now + term >> @Issued { outstanding -> Lender } => @Overdue
    function _onLendDeadline(uint256 time) private {
        _sendNumber(Lender, outstanding, time);
        _enter(State.Overdue, time);
    }

    /// @notice Runs the first of the following clauses whose state, caller and precondition all hold.
    function repay(uint256 sumInUnits) external step {
        if (_state != State.Issued && _state != State.Overdue) revert WrongState();
        _requireCaller(Borrower);
        if (_repayAndStay(sumInUnits)) return;
        if (_repayToDischarged(sumInUnits)) return;
        revert PreconditionFalse();
    }

    /// @dev Pays a part of the debt to the present holder.
    /// @dev @Issued @Overdue Borrower: repay()[sum: erc20(USDC, 6)] (sum > 0 && sum < outstanding) {
    /// @dev     outstanding - sum -> outstanding
    /// @dev     sum -o Lender
    /// @dev } => stay
    function _repayAndStay(uint256 sumInUnits) private returns (bool) {
        int256 sum = _fromUnits(sumInUnits, 1e12);
        if (!(sum > 0 && sum < outstanding)) return false;
        emit RepayCalled(msg.sender, sumInUnits);

        outstanding = int128(_sub(outstanding, sum));
        _pullToken(USDC, sumInUnits);
        _payUSDC(Lender, sum, block.timestamp);
        return true;
    }

    /// @dev Pays all the rest, which discharges the note. Anything over goes back.
    /// @dev @Issued @Overdue Borrower: repay()[sum: erc20(USDC, 6)] (sum >= outstanding) {
    /// @dev     outstanding -o sum, Lender
    /// @dev     0 -> outstanding
    /// @dev } => @Discharged
    function _repayToDischarged(uint256 sumInUnits) private returns (bool) {
        int256 sum = _fromUnits(sumInUnits, 1e12);
        if (sum < outstanding) return false;
        emit RepayCalled(msg.sender, sumInUnits);

        int256 sumToLender = _covered(_roundDown(outstanding, 1e12), sum);
        sum = _less(sum, sumToLender);
        outstanding = 0;
        _enter(State.Discharged, block.timestamp);
        _pullToken(USDC, sumInUnits);
        _payUSDC(Lender, sumToLender, block.timestamp);
        _payUSDC(Borrower, sum, block.timestamp);
        return true;
    }

    /// @notice Lets an account take the caller's role over, by `acceptRole`. The zero address withdraws that.
    /// Until it accepts, nothing else changes.
    function transferRole(uint256 role, address successor) external step {
        if (role != Lender) revert NotTransferable();
        _nameSuccessor(role, successor);
    }

    /// @notice Takes over a role whose holder has named the caller. Events that are due are settled first.
    function acceptRole(uint256 role) external step {
        _passRole(role);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    /// The parties are those who agreed. `holderOf` tells who has a role now.
    function terms()
        external
        view
        returns (address Lender_, address Borrower_, address USDC_, int128 advance_, int128 faceValue_, int40 term_)
    {
        Lender_ = _lenderAccount;
        Borrower_ = _account(Borrower);
        USDC_ = USDC;
        advance_ = int128(advance);
        faceValue_ = int128(faceValue);
        term_ = int40(term);
    }

    /// @notice The state, the roles that have yet to agree, the assets and the stored fields.
    /// Then the first deadline of each event, or `type(uint256).max` if it is not pending.
    /// An event fires only if the agreement is then in the state that it waits for.
    /// @dev As last settled: once `nextDeadline()` has passed, it takes a `tick` to be current.
    function status()
        external
        view
        returns (State state, uint256 awaited, bool declined, int128 outstanding_, uint256 deadline1)
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        outstanding_ = outstanding;
        deadline1 = _pending(_lendDeadline);
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `lend` was accepted.
    event LendCalled(address caller, uint256 sumInUnits);
    /// @notice A call of `repay` was accepted.
    event RepayCalled(address caller, uint256 sumInUnits);

    // ---- Bookkeeping -----------------------------------------------------------------------------------------------

    /// @dev The gas that a token contract gets for a payout.
    uint256 private constant TOKEN_STIPEND = 1_000_000;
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

    /// @dev An amount has 18 decimal places, and is a whole number of the token's smallest units.
    function _payUSDC(uint256 role, int256 amount, uint256 time) private {
        if (amount == 0) return;
        _payToken(USDC, role, uint256(amount) / 1e12, time);
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Lender != 0) return _holder(Lender, _lenderAccount);
        if (roles & Borrower != 0) return _borrowerAccount;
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
        _lendDeadline = 0;
        _onLendDeadline(time);
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Issued) return (_pending(_lendDeadline), 1);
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

    /// @dev A stored deadline, or `NEVER` if it is not set or has lapsed.
    function _pending(uint256 stored) internal view returns (uint256) {
        return stored == 0 || stored < _since ? NEVER : stored;
    }

    /// @notice `to` was sent a number, with 18 decimal places, at `time`.
    event NumberSent(address indexed to, int256 value, uint256 time);

    function _sendNumber(uint256 role, int256 value, uint256 time) internal {
        emit NumberSent(_account(role), value, time);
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

    function _sub(int256 a, int256 b) internal pure returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a - b);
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
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
