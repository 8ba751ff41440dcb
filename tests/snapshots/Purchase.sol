// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title Purchase
/// @notice The sale of goods that travel by post.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract Purchase {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Draft,
        Offered,
        Cancelled,
        Paid,
        Sold,
        Contested,
        Split
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Seller = 2 ** 0;
    uint256 private constant Buyer = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    address private immutable _sellerAccount;
    address private immutable _buyerAccount;
    /// @dev The price of the goods, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable price;
    /// @dev How long the buyer has, after paying, to confirm or to complain.
    /// A duration, in seconds.
    int256 private immutable delivery;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the state was entered. An event that was due before then has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    /// @dev The seller's bond.
    /// A balance of ether, in wei.
    int128 private sellerBond;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _buyDeadline;
    /// @dev The buyer's bond.
    /// A balance of ether, in wei.
    int128 private buyerBond;
    /// @dev The price, held until the goods arrive.
    /// A balance of ether, in wei.
    int128 private escrow;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _complainDeadline;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Seller, Buyer) {
    /// @dev     Seller, Buyer: price, delivery
    /// @dev } => @Draft
    constructor(address Seller_, address Buyer_, int128 price_, int40 delivery_) {
        _requireDuration(delivery_);
        _sellerAccount = Seller_;
        _buyerAccount = Buyer_;
        price = price_;
        delivery = delivery_;
        emit CompiledFrom(0x2d99e8ce8618fb1f99293c9c8a758ae6a3aa4d96d2513b82c8f943af4de7e8db);
        _awaitConsent(ANY_PARTY);
    }

    /// @notice Offers the goods, with a bond equal to the price.
    /// @dev @Draft Seller: offer()[bond] (bond == price) {
    /// @dev     bond -o sellerBond
    /// @dev } => @Offered
    function offer() external payable step {
        _require(State.Draft, Seller);
        int256 bond = _fromWei(msg.value);
        if (bond != price) revert PreconditionFalse();
        emit OfferCalled(msg.sender, msg.value);

        sellerBond = int128(bond);
        _enter(State.Offered, block.timestamp);
    }

    /// @notice Takes back an offer that has not been accepted.
    /// @dev @Offered Seller: abort() {
    /// @dev     sellerBond -o Seller
    /// @dev } => @Cancelled
    function abort() external step {
        _require(State.Offered, Seller);
        emit AbortCalled(msg.sender);

        int256 sellerBondToSeller = _emptySellerBond();
        _enter(State.Cancelled, block.timestamp);
        _payEther(Seller, sellerBondToSeller, block.timestamp);
    }

    /// @notice Pays the price and an equal bond. A buyer who then says nothing has accepted the goods.
    /// @dev @Offered Buyer: buy()[payment] (payment == 2 * price) {
    /// @dev     price -o payment, escrow
    /// @dev     payment -o buyerBond
    /// @dev     now + delivery >> @Paid {
    /// @dev         escrow -o sellerBond
    /// @dev         sellerBond -o Seller
    /// @dev         buyerBond -o Buyer
    /// @dev     } => @Sold
    /// @dev } => @Paid
    function buy() external payable step {
        _require(State.Offered, Buyer);
        int256 payment = _fromWei(msg.value);
        if (payment != _mul(2e18, price)) revert PreconditionFalse();
        emit BuyCalled(msg.sender, msg.value);

        int256 paymentToEscrow = price;
        escrow = int128(paymentToEscrow);
        payment = _less(payment, paymentToEscrow);
        buyerBond = int128(payment);
        _buyDeadline = uint40(_later(block.timestamp, delivery));
        _enter(State.Paid, block.timestamp);
    }

    /// @dev Event 1:
    /// @dev now + delivery >> @Paid {
    /// @dev     escrow -o sellerBond
    /// @dev     sellerBond -o Seller
    /// @dev     buyerBond -o Buyer
    /// @dev } => @Sold
    function _onBuyDeadline(uint256 time) private {
        int128 escrowBefore = escrow;
        int128 sellerBondBefore = sellerBond;
        _beginTrial();
        _addToSellerBond(_emptyEscrow());
        if (_trialFailed(1, time)) {
            escrow = escrowBefore;
            sellerBond = sellerBondBefore;
            return;
        }

        int256 sellerBondToSeller = _emptySellerBond();
        int256 buyerBondToBuyer = _emptyBuyerBond();
        _enter(State.Sold, time);
        _payEther(Seller, sellerBondToSeller, time);
        _payEther(Buyer, buyerBondToBuyer, time);
    }

    /// @notice Confirms that the goods have arrived.
    /// @dev @Paid @Contested Buyer: confirm() {
    /// @dev     escrow -o sellerBond
    /// @dev     sellerBond -o Seller
    /// @dev     buyerBond -o Buyer
    /// @dev } => @Sold
    function confirm() external step {
        if (_state != State.Paid && _state != State.Contested) revert WrongState();
        _requireCaller(Buyer);
        emit ConfirmCalled(msg.sender);

        _addToSellerBond(_emptyEscrow());
        int256 sellerBondToSeller = _emptySellerBond();
        int256 buyerBondToBuyer = _emptyBuyerBond();
        _enter(State.Sold, block.timestamp);
        _payEther(Seller, sellerBondToSeller, block.timestamp);
        _payEther(Buyer, buyerBondToBuyer, block.timestamp);
    }

    /// @notice Undoes the sale.
    /// @dev @Paid @Contested Seller: refund() {
    /// @dev     escrow -o buyerBond
    /// @dev     buyerBond -o Buyer
    /// @dev     sellerBond -o Seller
    /// @dev } => @Cancelled
    function refund() external step {
        if (_state != State.Paid && _state != State.Contested) revert WrongState();
        _requireCaller(Seller);
        emit RefundCalled(msg.sender);

        _addToBuyerBond(_emptyEscrow());
        int256 buyerBondToBuyer = _emptyBuyerBond();
        int256 sellerBondToSeller = _emptySellerBond();
        _enter(State.Cancelled, block.timestamp);
        _payEther(Buyer, buyerBondToBuyer, block.timestamp);
        _payEther(Seller, sellerBondToSeller, block.timestamp);
    }

    /// @notice Says that the goods have not come, which keeps both bonds locked for up to 90 days.
    /// @dev @Paid Buyer: complain() {
    /// @dev     now + 90 days >> @Contested {
    /// @dev         escrow / 2 -o escrow, sellerBond
    /// @dev         escrow -o buyerBond
    /// @dev         sellerBond -o Seller
    /// @dev         buyerBond -o Buyer
    /// @dev     } => @Split
    /// @dev } => @Contested
    function complain() external step {
        _require(State.Paid, Buyer);
        emit ComplainCalled(msg.sender);

        _complainDeadline = uint40(_later(block.timestamp, 90 days));
        _enter(State.Contested, block.timestamp);
    }

    /// @dev Event 2:
    /// @dev now + 90 days >> @Contested {
    /// @dev     escrow / 2 -o escrow, sellerBond
    /// @dev     escrow -o buyerBond
    /// @dev     sellerBond -o Seller
    /// @dev     buyerBond -o Buyer
    /// @dev } => @Split
    function _onComplainDeadline(uint256 time) private {
        int128 escrowBefore = escrow;
        int128 sellerBondBefore = sellerBond;
        int128 buyerBondBefore = buyerBond;
        _beginTrial();
        _addToSellerBond(_takeFromEscrow(escrow / 2));
        _addToBuyerBond(_emptyEscrow());
        if (_trialFailed(2, time)) {
            escrow = escrowBefore;
            sellerBond = sellerBondBefore;
            buyerBond = buyerBondBefore;
            return;
        }

        int256 sellerBondToSeller = _emptySellerBond();
        int256 buyerBondToBuyer = _emptyBuyerBond();
        _enter(State.Split, time);
        _payEther(Seller, sellerBondToSeller, time);
        _payEther(Buyer, buyerBondToBuyer, time);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms() external view returns (address Seller_, address Buyer_, int128 price_, int40 delivery_) {
        Seller_ = _account(Seller);
        Buyer_ = _account(Buyer);
        price_ = int128(price);
        delivery_ = int40(delivery);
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
            int128 sellerBond_,
            int128 buyerBond_,
            int128 escrow_,
            uint256 deadline1,
            uint256 deadline2
        )
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        sellerBond_ = sellerBond;
        buyerBond_ = buyerBond;
        escrow_ = escrow;
        deadline1 = _pending(_buyDeadline);
        deadline2 = _pending(_complainDeadline);
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `offer` was accepted.
    event OfferCalled(address caller, uint256 bond);
    /// @notice A call of `abort` was accepted.
    event AbortCalled(address caller);
    /// @notice A call of `buy` was accepted.
    event BuyCalled(address caller, uint256 payment);
    /// @notice A call of `confirm` was accepted.
    event ConfirmCalled(address caller);
    /// @notice A call of `refund` was accepted.
    event RefundCalled(address caller);
    /// @notice A call of `complain` was accepted.
    event ComplainCalled(address caller);

    // ---- Bookkeeping -----------------------------------------------------------------------------------------------

    /// @dev The gas that a recipient of ether gets.
    uint256 private constant ETHER_STIPEND = 300_000;
    /// @dev The most events that fire straight after a call. More stay due, since at their worst they could need
    /// more gas than the call has left, and so block it.
    uint256 private constant SAME_SECOND_BATCH = 12;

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

    function _takeFromEscrow(int256 amount) private returns (int256 taken) {
        taken = _covered(amount, escrow);
        escrow = int128(_less(escrow, taken));
    }

    function _emptySellerBond() private returns (int256 taken) {
        taken = sellerBond;
        sellerBond = 0;
    }

    function _emptyBuyerBond() private returns (int256 taken) {
        taken = buyerBond;
        buyerBond = 0;
    }

    function _emptyEscrow() private returns (int256 taken) {
        taken = escrow;
        escrow = 0;
    }

    function _addToSellerBond(int256 amount) private {
        sellerBond = int128(_add(sellerBond, amount));
    }

    function _addToBuyerBond(int256 amount) private {
        buyerBond = int128(_add(buyerBond, amount));
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Seller != 0) return _sellerAccount;
        if (roles & Buyer != 0) return _buyerAccount;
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
            _buyDeadline = 0;
            return _onBuyDeadline(time);
        }
        _complainDeadline = 0;
        _onComplainDeadline(time);
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Paid) return (_pending(_buyDeadline), 1);
        if (_state == State.Contested) return (_pending(_complainDeadline), 2);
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

    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
    }
}

// forge-lint: disable-end(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)
// forge-lint: disable-end(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
