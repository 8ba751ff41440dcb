// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.
// Deploy only `contract LoanFactory`, at the end. It deploys the agreement's code once, and then clones of it.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title Loan
/// @notice A stablecoin loan against a pledge of ether.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
/// Each agreement is a clone of this code, which LoanFactory creates.
contract Loan {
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

    /// @dev An ERC-20 token with 6 decimals.
    function USDC() private view returns (address) {
        return _addressAt(40);
    }

    /// @dev The sum lent, in USDC.
    /// A number, with 18 decimal places.
    function principal() private view returns (int256) {
        return int128(uint128(_agreedAt(60, 16)));
    }

    /// @dev The interest for the whole term: 0.05 is five per cent.
    /// A number, with 18 decimal places.
    function rate() private view returns (int256) {
        return int128(uint128(_agreedAt(76, 16)));
    }

    /// @dev The pledge, in ether.
    /// A number, with 18 decimal places.
    function security() private view returns (int256) {
        return int128(uint128(_agreedAt(92, 16)));
    }

    /// @dev How long the borrower has to repay.
    /// A duration, in seconds.
    function term() private view returns (int256) {
        return int256(_agreedAt(108, 5));
    }

    State private _state;
    /// @dev When the state was entered. An event that was due before then has lapsed.
    uint40 private _since;
    /// @dev Stablecoins on their way from one party to the other.
    /// A balance of USDC, with 18 decimal places.
    int128 private cash;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _pledgeDeadline;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _lendDeadline;
    /// @dev The borrower's pledge.
    /// A balance of ether, in wei.
    int128 private collateral;
    /// @dev What is still to be repaid, in USDC.
    /// A number, with 18 decimal places.
    int128 private debt;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Pledges the ether, which goes back unless the loan is made within a week.
    /// @dev @Draft Borrower: pledge()[payment] (payment == security) {
    /// @dev     payment -o collateral
    /// @dev     now + 7 days >> @Pledged { collateral -o Borrower } => @Lapsed
    /// @dev } => @Pledged
    function pledge() external payable step {
        _require(State.Draft, Borrower);
        int256 payment = _fromWei(msg.value);
        if (payment != security()) revert PreconditionFalse();
        emit PledgeCalled(_caller(), msg.value);

        collateral = int128(payment);
        _pledgeDeadline = uint40(_later(block.timestamp, 7 days));
        _enter(State.Pledged, block.timestamp);
    }

    /// @dev Event 1:
    /// @dev now + 7 days >> @Pledged { collateral -o Borrower } => @Lapsed
    function _onPledgeDeadline(uint256 time) private {
        int256 collateralToBorrower = _emptyCollateral();
        _enter(State.Lapsed, time);
        _payEther(Borrower, collateralToBorrower, time);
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
        int256 amount = _fromUnits(amountInUnits, 1e12);
        if (amount != principal()) revert PreconditionFalse();
        emit LendCalled(_caller(), amountInUnits);

        cash = int128(amount);
        int256 cashToBorrower = _emptyCash();
        debt = int128(_add(principal(), _mul(principal(), rate())));
        _lendDeadline = uint40(_later(block.timestamp, term()));
        _enter(State.Running, block.timestamp);
        _pullToken(USDC(), amountInUnits);
        _payUSDC(Borrower, cashToBorrower, block.timestamp);
    }

    /// @dev Event 2:
    /// @dev now + term >> @Running { collateral -o Lender } => @Defaulted
    function _onLendDeadline(uint256 time) private {
        int256 collateralToLender = _emptyCollateral();
        _enter(State.Defaulted, time);
        _payEther(Lender, collateralToLender, time);
    }

    /// @notice Runs the first of the following clauses whose state, caller and precondition all hold.
    function repay(uint256 amountInUnits) external step {
        if (_state != State.Running) revert WrongState();
        _requireCaller(Borrower);
        if (_repayToRunning(amountInUnits)) return;
        if (_repayToRepaid(amountInUnits)) return;
        revert PreconditionFalse();
    }

    /// @dev Pays an instalment.
    /// @dev @Running Borrower: repay()[amount] (amount < debt) {
    /// @dev     debt - amount -> debt
    /// @dev     amount -o cash
    /// @dev     cash -o Lender
    /// @dev } => stay
    function _repayToRunning(uint256 amountInUnits) private returns (bool) {
        int256 amount = _fromUnits(amountInUnits, 1e12);
        if (amount >= debt) return false;
        emit RepayCalled(_caller(), amountInUnits);

        debt = int128(_sub(debt, amount));
        cash = int128(amount);
        int256 cashToLender = _emptyCash();
        _pullToken(USDC(), amountInUnits);
        _payUSDC(Lender, cashToLender, block.timestamp);
        return true;
    }

    /// @dev Pays off the loan and frees the pledge. Anything over the debt goes back to the borrower.
    /// @dev @Running Borrower: repay()[amount] (amount >= debt) {
    /// @dev     debt -o amount, cash
    /// @dev     cash -o Lender
    /// @dev     0 -> debt
    /// @dev     collateral -o Borrower
    /// @dev } => @Repaid
    function _repayToRepaid(uint256 amountInUnits) private returns (bool) {
        int256 amount = _fromUnits(amountInUnits, 1e12);
        if (amount < debt) return false;
        emit RepayCalled(_caller(), amountInUnits);

        int256 amountToCash = _covered(_roundDown(debt, 1e12), amount);
        cash = int128(amountToCash);
        amount = _less(amount, amountToCash);
        int256 cashToLender = _emptyCash();
        debt = 0;
        int256 collateralToBorrower = _emptyCollateral();
        _enter(State.Repaid, block.timestamp);
        _pullToken(USDC(), amountInUnits);
        _payUSDC(Lender, cashToLender, block.timestamp);
        _payEther(Borrower, collateralToBorrower, block.timestamp);
        _payUSDC(Borrower, amount, block.timestamp);
        return true;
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
            int128 principal_,
            int128 rate_,
            int128 security_,
            int40 term_
        )
    {
        Lender_ = _account(Lender);
        Borrower_ = _account(Borrower);
        USDC_ = USDC();
        principal_ = int128(principal());
        rate_ = int128(rate());
        security_ = int128(security());
        term_ = int40(term());
    }

    /// @notice The state, the assets and the stored fields.
    /// Then the first deadline of each event, or `type(uint256).max` if it is not pending.
    /// An event fires only if the agreement is then in the state that it waits for.
    /// @dev As last settled: once `nextDeadline()` has passed, it takes a `tick` to be current.
    function status()
        external
        view
        returns (State state, int128 cash_, int128 collateral_, int128 debt_, uint256 deadline1, uint256 deadline2)
    {
        state = _state;
        cash_ = cash;
        collateral_ = collateral;
        debt_ = debt;
        deadline1 = _pending(_pledgeDeadline);
        deadline2 = _pending(_lendDeadline);
    }

    /// @dev The parties, the tokens and the terms.
    struct Terms {
        address Lender;
        address Borrower;
        address USDC;
        int128 principal;
        int128 rate;
        int128 security;
        int40 term;
    }

    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `pledge` was accepted.
    event PledgeCalled(address caller, uint256 payment);
    /// @notice A call of `lend` was accepted.
    event LendCalled(address caller, uint256 amountInUnits);
    /// @notice A call of `repay` was accepted.
    event RepayCalled(address caller, uint256 amountInUnits);

    // ---- Bookkeeping -----------------------------------------------------------------------------------------------

    /// @dev The gas that a recipient of ether gets.
    uint256 private constant ETHER_STIPEND = 300_000;
    /// @dev The gas that a token contract gets for a payout.
    uint256 private constant TOKEN_STIPEND = 1_000_000;
    /// @dev The most events that fire straight after a call. More stay due, since at their worst they could need
    /// more gas than the call has left, and so block it.
    uint256 private constant SAME_SECOND_BATCH = 16;

    /// @dev Refuses a call in another state, or from another account than that of the one role.
    function _require(State expected, uint256 role) private view {
        if (_state != expected) revert WrongState();
        if (_caller() != _account(role)) revert WrongCaller();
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

    function _emptyCollateral() private returns (int256 taken) {
        taken = collateral;
        collateral = 0;
    }

    /// @dev An amount has 18 decimal places, and is a whole number of the token's smallest units.
    function _payUSDC(uint256 role, int256 amount, uint256 time) private {
        if (amount == 0) return;
        _payToken(USDC(), role, uint256(amount) / 1e12, time);
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Lender != 0) return _addressAt(0);
        if (roles & Borrower != 0) return _addressAt(20);
        return address(0);
    }

    function _beginStep() private {
        _requireClone();
        _lock();
        _fireDue(type(uint256).max);
    }

    /// @dev Who makes the call. The factory makes one at most, for its sender, as it creates the clone.
    function _caller() private view returns (address) {
        return msg.sender == factory ? _creator() : msg.sender;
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
        _lendDeadline = 0;
        _onLendDeadline(time);
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Pledged) return (_pending(_pledgeDeadline), 1);
        if (_state == State.Running) return (_pending(_lendDeadline), 2);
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
            if (among & role != 0 && _account(role) == _caller()) roles |= role;
        }
    }

    /// @dev Refuses a caller who holds none of the roles.
    function _requireCaller(uint256 roles) internal view {
        if (_callerRoles(roles) == 0) revert WrongCaller();
    }

    /// @dev The length of the proxy's own code.
    uint256 private constant PROXY_BYTES = 45;
    /// @notice The factory that made this code. Only the clones that it creates have the parties' consent.
    /// @dev An imitation gives the same answer. What proves a clone is the factory's log `Created`.
    address public immutable factory = msg.sender;
    /// @dev Where this code itself lives.
    address private immutable _implementation = address(this);

    /// @notice This is the code that the clones share, and no agreement itself.
    error NotAnAgreement();

    /// @dev A clone exists only once all have consented, so only the shared code is refused.
    function _requireClone() internal view {
        if (address(this) == _implementation) revert NotAnAgreement();
    }

    /// @dev The account that the factory makes the first call for. It follows the call's data, as in ERC-2771.
    function _creator() internal pure returns (address creator) {
        assembly ("memory-safe") {
            creator := shr(96, calldataload(sub(calldatasize(), 20)))
        }
    }

    /// @dev Reads bytes from the agreed values, which follow the proxy in the clone's own code.
    function _agreedAt(uint256 offset, uint256 size) internal view returns (uint256 value) {
        assembly ("memory-safe") {
            extcodecopy(address(), 0, add(PROXY_BYTES, offset), 32)
            value := shr(sub(256, shl(3, size)), mload(0))
        }
    }

    function _addressAt(uint256 offset) internal view returns (address) {
        return address(uint160(_agreedAt(offset, 20)));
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
            _callToken(token, gasleft(), _TRANSFER_FROM, 3, uint160(_caller()), uint160(address(this)), amountOrId);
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

    function _sub(int256 a, int256 b) internal pure returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a - b);
        }
    }

    /// @dev Rounds toward zero.
    function _mul(int256 a, int256 b) internal pure returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a * b / ONE);
        }
    }

    function _later(uint256 time, int256 duration) internal pure returns (uint256) {
        // Each has at most 40 bits.
        unchecked {
            return _time(int256(time) + duration);
        }
    }
}

/// @title LoanFactory
/// @notice Creates each agreement on Loan in one transaction, from the signatures of all its parties.
/// It has no owner, holds nothing, and has no power over an agreement once that is created.
contract LoanFactory {
    /// @notice The Keccak-256 hash of the Stipula source, which every signature names.
    bytes32 public constant SOURCE = 0xd287c1efed0d377fcbcdd4ff72f9c2886a8f0802a9b3f240747142021dbd0b29;

    /// @dev What a party signs, as EIP-712 types.
    bytes32 private constant PROPOSAL_TYPE = keccak256(
        "Proposal(bytes32 source,Terms terms,bytes32 salt,uint256 expiry)"
        "Terms(address Lender,address Borrower,address USDC,int128 principal,int128 rate,int128 security,int40 term)"
    );
    bytes32 private constant TERMS_TYPE = keccak256(
        "Terms(address Lender,address Borrower,address USDC,int128 principal,int128 rate,int128 security,int40 term)"
    );

    /// @notice The code that all the agreements share.
    address public immutable implementation = address(new Loan());

    /// @notice Creates an agreement, which starts at once. Anyone may send this, and it comes to the same.
    /// @dev agreement (Lender, Borrower) {
    /// @dev     Lender, Borrower: principal, rate, security, term
    /// @dev } => @Draft
    /// @param terms A number has 18 decimal places. A time or a duration is in seconds.
    /// @param salt Any value, which tells agreements on the same terms apart.
    /// @param expiry The last second at which the signatures hold.
    /// @param signatures One for each party, of `digestOf`, in the order of `terms`. The sender's may be empty.
    function create(Loan.Terms calldata terms, bytes32 salt, uint256 expiry, bytes[] calldata signatures)
        public
        returns (address agreement)
    {
        if (block.timestamp > expiry) revert ProposalExpired();
        _requireErc20(terms.USDC, 6);
        _requireDuration(terms.term);
        bytes32 digest = digestOf(terms, salt, expiry);
        _requireSigned(terms.Lender, digest, signatures[0]);
        _requireSigned(terms.Borrower, digest, signatures[1]);
        agreement = _clone(implementation, digest, _pack(terms));
    }

    /// @notice Creates an agreement, and makes the sender's first call to it with the ether that is sent.
    /// If the call fails, nothing is created. Approve any tokens to the address that the agreement will have.
    /// @param data The call, as it would be sent to the agreement.
    function createAndCall(
        Loan.Terms calldata terms,
        bytes32 salt,
        uint256 expiry,
        bytes[] calldata signatures,
        bytes calldata data
    ) external payable returns (address agreement) {
        agreement = create(terms, salt, expiry, signatures);
        bytes memory encoded = abi.encodePacked(data, msg.sender);
        _forward(agreement, encoded);
    }

    /// @notice The EIP-712 digest that each party signs.
    function digestOf(Loan.Terms calldata terms, bytes32 salt, uint256 expiry) public view returns (bytes32) {
        return _digest(keccak256(abi.encode(PROPOSAL_TYPE, SOURCE, _hash(terms), salt, expiry)));
    }

    /// @dev EIP-712's hash of the struct.
    function _hash(Loan.Terms calldata terms) private pure returns (bytes32) {
        return keccak256(abi.encode(TERMS_TYPE, terms));
    }

    /// @dev The values that never change, as a clone reads them from its code.
    function _pack(Loan.Terms calldata terms) private pure returns (bytes memory encoded) {
        encoded = abi.encodePacked(terms.Lender, terms.Borrower, terms.USDC, terms.principal);
        encoded = bytes.concat(encoded, abi.encodePacked(terms.rate, terms.security, terms.term));
    }

    // ---- Helpers that all factories share --------------------------------------------------------------------------

    /// @dev EIP-712's type of a domain.
    bytes32 private constant DOMAIN_TYPE =
        keccak256("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
    /// @dev ERC-1271's `isValidSignature(bytes32,bytes)`, which a contract also answers with to say yes.
    bytes4 private constant IS_VALID_SIGNATURE = 0x1626ba7e;

    /// @notice Every party has consented, and `agreement` has started.
    event Created(address indexed agreement);

    /// @notice The time for which the parties gave their consent is over.
    error ProposalExpired();
    /// @notice `party` has not signed exactly this proposal.
    error ConsentMissing(address party);
    /// @notice This proposal has been used: its agreement exists. A creation that runs out of gas ends so too.
    error AlreadyCreated();

    /// @dev What the parties sign. It binds the proposal to this chain and this factory.
    function _digest(bytes32 proposal) internal view returns (bytes32) {
        bytes32 domain =
            keccak256(abi.encode(DOMAIN_TYPE, keccak256("Stipula"), keccak256("1"), block.chainid, address(this)));
        return keccak256(abi.encodePacked(hex"1901", domain, proposal));
    }

    /// @dev The sender consents by sending. A key is tried first, since an account with delegated code still has one.
    /// A signature can be altered into another valid one, which does no harm: nothing is keyed by it.
    function _requireSigned(address party, bytes32 digest, bytes calldata signature) internal view {
        if (party == msg.sender) return;
        if (signature.length == 65 && party != address(0)) {
            if (ecrecover(digest, uint8(signature[64]), bytes32(signature[:32]), bytes32(signature[32:64])) == party) {
                return;
            }
        }
        // A precompile has no code, and may answer anything.
        if (party.code.length == 0) revert ConsentMissing(party);
        (bool succeeded, bytes memory answer) =
            party.staticcall(abi.encodeWithSelector(IS_VALID_SIGNATURE, digest, signature));
        if (!succeeded || answer.length < 32 || bytes32(answer) != IS_VALID_SIGNATURE) revert ConsentMissing(party);
    }

    /// @dev Creates an ERC-1167 proxy with `agreed` after its code. The digest is the salt, so a proposal has one
    /// address whoever sends it, and can be used once.
    function _clone(address shared, bytes32 digest, bytes memory agreed) internal returns (address clone) {
        bytes memory code = abi.encodePacked(
            // A constructor that returns all that follows it.
            hex"61",
            uint16(45 + agreed.length),
            hex"3d81600a3d39f3"
            // The 45 bytes of the proxy.
            hex"363d3d373d3d3d363d73",
            shared,
            hex"5af43d82803e903d91602b57fd5bf3",
            agreed
        );
        assembly ("memory-safe") {
            clone := create2(0, add(code, 32), mload(code), digest)
        }
        if (clone == address(0)) revert AlreadyCreated();
        emit Created(clone);
    }

    /// @dev Calls a clone with the ether that was sent, and fails as the clone fails.
    function _forward(address clone, bytes memory data) internal {
        (bool succeeded, bytes memory reason) = clone.call{value: msg.value}(data);
        if (succeeded) return;
        assembly ("memory-safe") {
            revert(add(reason, 32), mload(reason))
        }
    }

    /// @notice `token` has no code, does not answer as its standard says, or has other decimals than the source.
    error WrongToken(address token);

    function _requireErc20(address token, uint256 decimals) internal view {
        (bool succeeded, bytes memory answer) = token.staticcall(abi.encodeWithSignature("decimals()"));
        if (!succeeded || answer.length < 32 || uint256(bytes32(answer)) != decimals) revert WrongToken(token);
    }

    /// @notice A result, an argument or a term is outside the range of its type, or a divisor is zero.
    error OutOfRange();

    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
