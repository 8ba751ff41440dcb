// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.
// The agreement itself is `contract Loan`, further down. It has no owner, and cannot be upgraded.
// Deploy only `contract LoanFactory`, at the end. It deploys that code once, and each agreement as a clone of it.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @notice The helpers that Loan uses, from the set that all contracts compiled by stipulac share.
abstract contract LoanRuntime {
    /// @dev The length of the proxy's own code.
    uint256 private constant PROXY_BYTES = 45;
    /// @notice The factory that made this code. Only the clones that it creates have the parties' consent.
    /// @dev An imitation gives the same answer. What proves a clone is the factory's log `Created`.
    address public immutable factory = msg.sender;
    /// @dev Where this code itself lives.
    address private immutable _implementation = address(this);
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

    /// @dev When the current state was entered. An event that was due before then has lapsed.
    uint40 internal _since;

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
    /// @notice This is the code that the clones share, and no agreement itself.
    error NotAnAgreement();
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

    /// @dev A clone exists only once all have consented, so only the shared code is refused.
    function _requireConsent() internal view {
        if (address(this) == _implementation) revert NotAnAgreement();
    }

    /// @dev The `size` bytes at `offset` among the agreed values, which follow the proxy in the clone's own code.
    function _agreedAt(uint256 offset, uint256 size) internal view returns (uint256 value) {
        assembly ("memory-safe") {
            extcodecopy(address(), 0, add(PROXY_BYTES, offset), 32)
            value := shr(sub(256, shl(3, size)), mload(0))
        }
    }

    function _addressAt(uint256 offset) internal view returns (address) {
        return address(uint160(_agreedAt(offset, 20)));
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
/// @dev Each agreement is a clone of this code, which LoanFactory creates.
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

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Lender = 2 ** 0;
    uint256 private constant Borrower = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    State private _state;
    /// @dev Stablecoins on their way from one party to the other.
    /// A balance of USDC, with 18 decimal places.
    int128 private cash;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _deadline1;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _deadline2;
    /// @dev The borrower's pledge.
    /// A balance of ether, in wei.
    int128 private collateral;
    /// @dev What is still to be repaid, in USDC.
    /// A number, with 18 decimal places.
    int128 private debt;

    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `pledge` was accepted.
    event PledgeCalled(address caller, uint256 payment);
    /// @notice A call of `lend` was accepted.
    event LendCalled(address caller, uint256 amountInUnits);
    /// @notice A call of `repay` was accepted.
    event RepayCalled(address caller, uint256 amountInUnits);

    /// @notice Pledges the ether, which goes back unless the loan is made within a week.
    /// @dev @Draft Borrower: pledge()[payment] (payment == security) {
    /// @dev     payment -o collateral
    /// @dev     now + 7 days >> @Pledged { collateral -o Borrower } => @Lapsed
    /// @dev } => @Pledged
    function pledge() external payable step {
        _require(State.Draft, Borrower);
        int128 payment = _fromWei(msg.value);
        if (payment != security()) revert PreconditionFalse();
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
        if (amount != principal()) revert PreconditionFalse();
        emit LendCalled(msg.sender, amountInUnits);

        cash = amount;
        int128 toBorrower = cash;
        cash = 0;
        debt = principal() + _mul(principal(), rate());
        _deadline2 = _later(block.timestamp, term());
        _enter(State.Running, block.timestamp);
        _pullToken(USDC(), amountInUnits);
        _payToken(USDC(), Borrower, toBorrower / 1e12, block.timestamp);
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
        USDC_ = USDC();
        principal_ = principal();
        rate_ = rate();
        security_ = security();
        term_ = term();
    }

    /// @notice The state, the assets and the stored fields.
    /// Then the first deadline of each event, or `type(uint256).max` if it is not pending.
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
        _pullToken(USDC(), amountInUnits);
        _payToken(USDC(), Lender, toLender / 1e12, block.timestamp);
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
        _pullToken(USDC(), amountInUnits);
        _payToken(USDC(), Lender, toLender / 1e12, block.timestamp);
        _payEther(Borrower, toBorrower, block.timestamp);
        _payToken(USDC(), Borrower, amount / 1e12, block.timestamp);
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

    /// @dev An ERC-20 token with 6 decimals.
    function USDC() private view returns (address) {
        return _addressAt(40);
    }

    /// @dev The sum lent, in USDC.
    /// A number, with 18 decimal places.
    function principal() private view returns (int128) {
        return int128(uint128(_agreedAt(60, 16)));
    }

    /// @dev The interest for the whole term: 0.05 is five per cent.
    /// A number, with 18 decimal places.
    function rate() private view returns (int128) {
        return int128(uint128(_agreedAt(76, 16)));
    }

    /// @dev The pledge, in ether.
    /// A number, with 18 decimal places.
    function security() private view returns (int128) {
        return int128(uint128(_agreedAt(92, 16)));
    }

    /// @dev How long the borrower has to repay.
    /// A duration, in seconds.
    function term() private view returns (int40) {
        return int40(uint40(_agreedAt(108, 5)));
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
        if (roles & Lender != 0) return _addressAt(0);
        if (roles & Borrower != 0) return _addressAt(20);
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

/// @notice The helpers that LoanFactory uses.
abstract contract LoanFactoryRuntime {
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
    /// @notice `token` has no code, does not answer as its standard says, or has other decimals than the source.
    error WrongToken(address token);
    /// @notice A result, an argument or a term is outside the range of its type.
    error OutOfRange();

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
    function _clone(address implementation, bytes32 digest, bytes memory agreed) internal returns (address clone) {
        bytes memory code = abi.encodePacked(
            // A constructor that returns all that follows it.
            hex"61",
            uint16(45 + agreed.length),
            hex"3d81600a3d39f3"
            // The 45 bytes of the proxy.
            hex"363d3d373d3d3d363d73",
            implementation,
            hex"5af43d82803e903d91602b57fd5bf3",
            agreed
        );
        assembly ("memory-safe") {
            clone := create2(0, add(code, 32), mload(code), digest)
        }
        if (clone == address(0)) revert AlreadyCreated();
        emit Created(clone);
    }

    function _requireErc20(address token, uint256 decimals) internal view {
        if (_askToken(token, abi.encodeWithSignature("decimals()")) != decimals) revert WrongToken(token);
    }

    function _askToken(address token, bytes memory query) private view returns (uint256) {
        (bool succeeded, bytes memory answer) = token.staticcall(query);
        if (!succeeded || answer.length < 32) revert WrongToken(token);
        return uint256(bytes32(answer));
    }

    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
    }
}

/// @title LoanFactory
/// @notice Creates each agreement on Loan in one transaction, from the signatures of all its parties.
/// It has no owner, holds nothing, and has no power over an agreement once that is created.
contract LoanFactory is LoanFactoryRuntime {
    /// @notice The Keccak-256 hash of the Stipula source, which every signature names.
    bytes32 public constant SOURCE = 0x25c5b20f57f5b8631e52085a86d8d2198b3ddec047119d6f2bd3ae77faded756;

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
        external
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
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
