// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @title Licence
/// @notice A licence to use a digital work for a fixed term.
/// @dev It has no owner, and cannot be upgraded. The agreement comes first, and the helpers that it uses follow.
/// A check is left out where it is proved needless. So an event without a trial cannot fail, a field that is read
/// without its flag is set, and an asset that is assigned with `=` was empty.
contract Licence {
    /// @notice The states of the agreement. It starts in the first.
    enum State {
        Draft,
        Offered,
        Ended,
        Trial,
        Licensed
    }

    /// @dev The roles of the parties, one bit each.
    uint256 private constant Licensor = 2 ** 0;
    uint256 private constant Licensee = 2 ** 1;
    uint256 private constant ANY_PARTY = 2 ** 2 - 1;

    address private immutable _licensorAccount;
    address private immutable _licenseeAccount;
    /// @dev An ERC-721 contract.
    address private immutable Works;
    /// @dev The price of the licence, in ether.
    /// A number, with 18 decimal places.
    int256 private immutable price;
    /// @dev How long the licensee may change their mind.
    /// A duration, in seconds.
    int256 private immutable trial;
    /// @dev How long the licence runs after the trial.
    /// A duration, in seconds.
    int256 private immutable term;

    State private _state;
    /// @dev The roles that have not agreed yet.
    uint8 private _awaited;
    /// @dev When the state was entered. An event that was due before then has lapsed.
    uint40 private _since;
    /// @dev True unless a party has declined. This way round its slot is never empty, and so cheaper to write.
    bool private _stands = true;
    bool private workIsHeld;
    /// @dev The price, held during the trial.
    /// A balance of ether, in wei.
    int128 private escrow;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _offerDeadline;
    /// @dev Whether the one free preview has been taken.
    bool private previewed;
    /// @dev The licensed work.
    /// The id of an NFT of Works.
    uint256 private work;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _buyDeadlineInTrial;
    /// @dev When event 3 is due, or 0. It is never pending twice.
    uint40 private _buyDeadlineInLicensed;

    // ---- The agreement ---------------------------------------------------------------------------------------------

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Licensor, Licensee) {
    /// @dev     Licensor, Licensee: price, trial, term
    /// @dev } => @Draft
    constructor(address Licensor_, address Licensee_, address Works_, int128 price_, int40 trial_, int40 term_) {
        _requireNft(Works_);
        _requireDuration(trial_);
        _requireDuration(term_);
        _licensorAccount = Licensor_;
        _licenseeAccount = Licensee_;
        Works = Works_;
        price = price_;
        trial = trial_;
        term = term_;
        emit CompiledFrom(0x24b471b79a1219ec1b7f296ec50a3267f50ba2c9e1dfbedf1b4bce1debf72031);
        _awaitConsent(ANY_PARTY);
    }

    /// @notice Puts the work on offer for 30 days.
    /// @dev @Draft Licensor: offer()[token] {
    /// @dev     token -o work
    /// @dev     now + 30 days >> @Offered { work -o Licensor } => @Ended
    /// @dev } => @Offered
    function offer(uint256 token) external step {
        _require(State.Draft, Licensor);
        emit OfferCalled(msg.sender, token);

        work = token;
        workIsHeld = true;
        _offerDeadline = uint40(_later(block.timestamp, 30 days));
        _enter(State.Offered, block.timestamp);
        _pullNft(Works, token);
    }

    /// @dev Event 1:
    /// @dev now + 30 days >> @Offered { work -o Licensor } => @Ended
    /// @dev Event 3:
    /// @dev now + trial + term >> @Licensed { work -o Licensor } => @Ended
    function _onOfferDeadlineOrBuyDeadlineInLicensed(uint256 time) private {
        uint256 workToLicensor = work;
        work = 0;
        workIsHeld = false;
        _grantsEnded[_ASSET_WORK] = _grantsIssued;
        _enter(State.Ended, time);
        _payNft(Works, Licensor, workToLicensor, time);
    }

    /// @notice Gives the licensee a code that works once.
    /// @dev @Offered Licensee: preview() (!previewed) {
    /// @dev     true -> previewed
    /// @dev     use_once(work, Licensee) -> Licensee
    /// @dev } => stay
    function preview() external step {
        _require(State.Offered, Licensee);
        if (previewed) revert PreconditionFalse();
        emit PreviewCalled(msg.sender);

        previewed = true;
        string memory usageCode = _useOnce(_ASSET_WORK, Licensee);
        _sendString(Licensee, usageCode, block.timestamp);
    }

    /// @notice Takes the licence. The licensor is paid when the trial ends.
    /// @dev @Offered Licensee: buy()[payment] (payment == price) {
    /// @dev     payment -o escrow
    /// @dev     uses(work, Licensee) -> Licensee
    /// @dev     now + trial >> @Trial { escrow -o Licensor } => @Licensed
    /// @dev     now + trial + term >> @Licensed { work -o Licensor } => @Ended
    /// @dev } => @Trial
    function buy() external payable step {
        _require(State.Offered, Licensee);
        int256 payment = _fromWei(msg.value);
        if (payment != price) revert PreconditionFalse();
        emit BuyCalled(msg.sender, msg.value);

        escrow = int128(payment);
        string memory usageCode = _uses(_ASSET_WORK, Licensee);
        _sendString(Licensee, usageCode, block.timestamp);
        _buyDeadlineInTrial = uint40(_later(block.timestamp, trial));
        _buyDeadlineInLicensed = uint40(_later(_later(block.timestamp, trial), term));
        _enter(State.Trial, block.timestamp);
    }

    /// @dev Event 2:
    /// @dev now + trial >> @Trial { escrow -o Licensor } => @Licensed
    function _onBuyDeadlineInTrial(uint256 time) private {
        int256 escrowToLicensor = _emptyEscrow();
        _enter(State.Licensed, time);
        _payEther(Licensor, escrowToLicensor, time);
    }

    /// @notice Gives the licence up during the trial, for a full refund.
    /// @dev @Trial Licensee: cancel() {
    /// @dev     escrow -o Licensee
    /// @dev     work -o Licensor
    /// @dev } => @Ended
    function cancel() external step {
        _require(State.Trial, Licensee);
        emit CancelCalled(msg.sender);

        int256 escrowToLicensee = _emptyEscrow();
        uint256 workToLicensor = work;
        work = 0;
        workIsHeld = false;
        _grantsEnded[_ASSET_WORK] = _grantsIssued;
        _enter(State.Ended, block.timestamp);
        _payEther(Licensee, escrowToLicensee, block.timestamp);
        _payNft(Works, Licensor, workToLicensor, block.timestamp);
    }

    // ---- Views and logs --------------------------------------------------------------------------------------------

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (address Licensor_, address Licensee_, address Works_, int128 price_, int40 trial_, int40 term_)
    {
        Licensor_ = _account(Licensor);
        Licensee_ = _account(Licensee);
        Works_ = Works;
        price_ = int128(price);
        trial_ = int40(trial);
        term_ = int40(term);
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
            uint256 work_,
            bool workIsHeld_,
            int128 escrow_,
            bool previewed_,
            uint256 deadline1,
            uint256 deadline2,
            uint256 deadline3
        )
    {
        state = _state;
        awaited = _awaited;
        declined = !_stands;
        work_ = work;
        workIsHeld_ = workIsHeld;
        escrow_ = escrow;
        previewed_ = previewed;
        deadline1 = _pending(_offerDeadline);
        deadline2 = _pending(_buyDeadlineInTrial);
        deadline3 = _pending(_buyDeadlineInLicensed);
    }

    /// @notice The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.
    event CompiledFrom(bytes32 sourceHash);
    /// @notice A call or an event led to `state` at `time`.
    event StateEntered(State state, uint256 time);
    /// @notice A call of `offer` was accepted.
    event OfferCalled(address caller, uint256 token);
    /// @notice A call of `preview` was accepted.
    event PreviewCalled(address caller);
    /// @notice A call of `buy` was accepted.
    event BuyCalled(address caller, uint256 payment);
    /// @notice A call of `cancel` was accepted.
    event CancelCalled(address caller);

    // ---- Bookkeeping -----------------------------------------------------------------------------------------------

    /// @dev How grants know this asset.
    uint256 private constant _ASSET_WORK = 0;
    /// @dev The gas that a recipient of ether gets.
    uint256 private constant ETHER_STIPEND = 300_000;
    /// @dev The gas that a token contract gets for a payout.
    uint256 private constant TOKEN_STIPEND = 1_000_000;
    /// @dev The most events that fire straight after a call. More stay due, since at their worst they could need
    /// more gas than the call has left, and so block it.
    uint256 private constant SAME_SECOND_BATCH = 11;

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

    function _emptyEscrow() private returns (int256 taken) {
        taken = escrow;
        escrow = 0;
    }

    /// @dev The account of the first of these roles.
    function _account(uint256 roles) private view returns (address) {
        if (roles & Licensor != 0) return _licensorAccount;
        if (roles & Licensee != 0) return _licenseeAccount;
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
            _offerDeadline = 0;
            return _onOfferDeadlineOrBuyDeadlineInLicensed(time);
        }
        if (number == 2) {
            _buyDeadlineInTrial = 0;
            return _onBuyDeadlineInTrial(time);
        }
        _buyDeadlineInLicensed = 0;
        _onOfferDeadlineOrBuyDeadlineInLicensed(time);
    }

    /// @dev The time and the number of the first event that waits for the current state.
    function _nextEvent() private view returns (uint256, uint256) {
        if (_state == State.Offered) return (_pending(_offerDeadline), 1);
        if (_state == State.Trial) return (_pending(_buyDeadlineInTrial), 2);
        if (_state == State.Licensed) return (_pending(_buyDeadlineInLicensed), 3);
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

    function _requireNft(address token) internal view {
        if (token.code.length == 0) revert WrongToken(token);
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

    /// @dev The `number`-th grant, which lets `users` use the NFT in the `asset`-th asset.
    struct Grant {
        uint64 number;
        uint32 asset;
        uint64 users;
        bool once;
    }

    /// @dev Every grant, by its code.
    mapping(string code => Grant) private _grants;
    /// @dev For each asset, how many grants had been issued when its NFT last left. Those have ended.
    mapping(uint256 asset => uint256 count) internal _grantsEnded;
    /// @dev How many grants have been issued. A grant with a higher number is void.
    uint256 internal _grantsIssued;

    /// @notice `party` used the grant with this `code`.
    event GrantSpent(address indexed party, string code);

    /// @notice No grant with this code is in force for the caller.
    error NotGranted();

    /// @notice Whether an account may use the grant with this code now. Ask with `eth_call`, which is free.
    /// @dev Not a view, because an event that is due may end the grant, and so has to fire first.
    function mayUse(string calldata code, address account) external step returns (bool) {
        return _inForce(_grants[code], account);
    }

    /// @notice Uses the grant with this code, which ends it if it was for one use.
    function spend(string calldata code) external step {
        Grant storage grant = _grants[code];
        if (!_inForce(grant, msg.sender)) revert NotGranted();
        if (grant.once) grant.users = 0;
        emit GrantSpent(msg.sender, code);
    }

    function _uses(uint256 asset, uint256 users) internal returns (string memory) {
        return _issueGrant(asset, users, false);
    }

    function _useOnce(uint256 asset, uint256 users) internal returns (string memory) {
        return _issueGrant(asset, users, true);
    }

    /// @dev Issues the next code.
    function _issueGrant(uint256 asset, uint256 users, bool once) private returns (string memory issued) {
        uint256 number = ++_grantsIssued;
        issued = _grantCode(number);
        Grant storage grant = _grants[issued];
        (grant.number, grant.asset, grant.users, grant.once) = (uint64(number), uint32(asset), uint64(users), once);
    }

    /// @dev "use-1", "use-2" and so on.
    function _grantCode(uint256 number) private pure returns (string memory) {
        bytes memory digits = "";
        for (; number != 0; number /= 10) {
            digits = bytes.concat(bytes1(uint8(48 + number % 10)), digits);
        }
        return string.concat("use-", string(digits));
    }

    function _inForce(Grant storage grant, address user) private view returns (bool) {
        if (grant.number <= _grantsEnded[grant.asset] || grant.number > _grantsIssued) return false;
        uint256 users = grant.users;
        for (uint256 role = 1; role <= users; role <<= 1) {
            if (users & role != 0 && _account(role) == user) return true;
        }
        return false;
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

    /// @dev A negative result reads as a huge one, and so fails too.
    function _time(int256 result) internal pure returns (uint256 checked) {
        if (uint256(result) <= END_OF_TIME) checked = uint256(result);
        else _failOutOfRange();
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
