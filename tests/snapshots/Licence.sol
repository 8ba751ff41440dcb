// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Compiled from Stipula by stipulac 0.1.0. To change this file, change the source and build it again.
// The agreement itself is `contract Licence`, further down. It has no owner, and cannot be upgraded.

// Names are the source's, deadlines are the point, and each cast follows a check or a proof of its range.
// forge-lint: disable-start(mixed-case-function, mixed-case-variable, pascal-case-struct, screaming-snake-case-const)
// forge-lint: disable-start(screaming-snake-case-immutable, block-timestamp, unsafe-typecast, divide-before-multiply)

/// @notice The helpers that Licence uses, from the set that all contracts compiled by stipulac share.
abstract contract LicenceRuntime {
    /// @dev The `number`-th grant, which lets `users` use the NFT in the `asset`-th asset.
    struct Grant {
        uint64 number;
        uint32 asset;
        uint64 users;
        bool once;
    }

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
    /// @dev The last second of the year 9999.
    int256 internal constant END_OF_TIME = 253_402_300_799;

    /// @dev Not zero while a step is under way.
    uint256 private transient _busy;
    /// @notice The wei that could not be paid to a party, who can `withdraw` them.
    mapping(address party => uint256 amount) public owed;
    /// @notice The party to whom an NFT could not be transferred, and who can take it with `withdrawNft`.
    mapping(address token => mapping(uint256 id => address party)) public owedNft;
    /// @dev Every grant, by its code.
    mapping(string code => Grant) private _grants;
    /// @dev For each asset, how many grants had been issued when its NFT last left. Those have ended.
    mapping(uint256 asset => uint256 count) private _grantsEnded;
    /// @dev How many grants have been issued.
    uint256 internal _grantsIssued;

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
    /// @notice NFT `id` of `token` became the property of `to` at `time`.
    event NftPaid(address indexed to, address token, uint256 id, uint256 time);
    /// @notice NFT `id` of `token` could not be transferred to `party`, and is now owed to it.
    event NftOwed(address indexed party, address token, uint256 id);
    /// @notice `party` withdrew NFT `id` of `token`, which it was owed.
    event NftWithdrawn(address indexed party, address token, uint256 id);
    /// @notice `party` used the grant with this `code`.
    event GrantSpent(address indexed party, string code);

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
    /// @notice No grant with this code is in force for the caller.
    error NotGranted();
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

    /// @notice Sends an NFT that is owed to the caller to an address of the caller's choice.
    function withdrawNft(address token, uint256 id, address to) external step {
        if (owedNft[token][id] != msg.sender) revert NothingOwed();
        owedNft[token][id] = address(0);
        emit NftWithdrawn(msg.sender, token, id);
        if (to == address(0) || !_transferNft(token, to, id, gasleft())) revert WithdrawalFailed();
    }

    /// @notice Whether `account` may use the grant with this `code` now. Ask with `eth_call`, which is free.
    /// @dev Not a view, because an event that is due may end the grant, and so has to fire first.
    function mayUse(string calldata code, address account) external step returns (bool) {
        return _inForce(_grants[code], account);
    }

    /// @notice Uses the grant with this `code`, which ends it if it was for one use.
    function spend(string calldata code) external step {
        Grant storage grant = _grants[code];
        if (!_inForce(grant, msg.sender)) revert NotGranted();
        if (grant.once) grant.users = 0;
        emit GrantSpent(msg.sender, code);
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

    function _payNft(address token, uint256 role, uint256 id, uint256 time) internal {
        _logNft(token, role, id, time);
        _pushNft(token, role, id);
    }

    function _logNft(address token, uint256 role, uint256 id, uint256 time) internal {
        emit NftPaid(_account(role), token, id, time);
    }

    /// @dev Transfers an NFT, or else owes it, so that no recipient can block a step.
    function _pushNft(address token, uint256 role, uint256 id) internal {
        address to = _account(role);
        _requireGas(TOKEN_RESERVE);
        if (_transferNft(token, to, id, TOKEN_STIPEND)) return;
        owedNft[token][id] = to;
        emit NftOwed(to, token, id);
    }

    /// @dev The safe transfer, so that an NFT is owed rather than stranded in a contract that cannot hold it.
    function _transferNft(address token, address to, uint256 id, uint256 stipend) private returns (bool) {
        bytes memory data = abi.encodeWithSignature("safeTransferFrom(address,address,uint256)", address(this), to, id);
        return _callToken(token, stipend, data);
    }

    function _requireNft(address token) internal view {
        if (token.code.length == 0) revert WrongToken(token);
    }

    /// @dev Takes an NFT from the caller, and checks that it was the caller's and is now this contract's.
    function _pullNft(address token, uint256 id) internal {
        bytes memory ownerQuery = abi.encodeWithSignature("ownerOf(uint256)", id);
        if (_askToken(token, ownerQuery) != uint160(msg.sender)) revert DepositFailed();
        _pull(token, id);
        if (_askToken(token, ownerQuery) != uint160(address(this))) revert DepositFailed();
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

    /// @dev Issues the next code.
    function _grant(uint32 asset, uint256 users, bool once) internal returns (string memory code) {
        uint256 number = ++_grantsIssued;
        code = _grantCode(number);
        _grants[code] = Grant({number: uint64(number), asset: asset, users: uint64(users), once: once});
    }

    /// @dev "use-1", "use-2" and so on.
    function _grantCode(uint256 number) internal pure returns (string memory) {
        bytes memory digits = "";
        for (; number != 0; number /= 10) {
            digits = bytes.concat(bytes1(uint8(48 + number % 10)), digits);
        }
        return string.concat("use-", string(digits));
    }

    /// @dev Ends every grant on the NFT that is leaving `asset`.
    function _endGrants(uint256 asset) internal {
        _grantsEnded[asset] = _grantsIssued;
    }

    function _inForce(Grant memory grant, address account) private view returns (bool) {
        if (grant.number <= _grantsEnded[grant.asset]) return false;
        for (uint256 role = 1; role <= grant.users; role <<= 1) {
            if (grant.users & role != 0 && _account(role) == account) return true;
        }
        return false;
    }

    function _isTime(int256 value) internal pure returns (bool) {
        return uint256(value) <= uint256(END_OF_TIME);
    }

    function _time(int256 value) internal pure returns (uint40) {
        if (!_isTime(value)) revert OutOfRange();
        return uint40(uint256(value));
    }

    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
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
}

/// @title Licence
/// @notice A licence to use a digital work for a fixed term.
contract Licence is LicenceRuntime {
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

    address private immutable _LicensorAccount;
    address private immutable _LicenseeAccount;
    /// @dev An ERC-721 contract.
    address private immutable Works;
    /// @dev The price of the licence, in ether.
    /// A number, with 18 decimal places.
    int128 private immutable price;
    /// @dev How long the licensee may change their mind.
    /// A duration, in seconds.
    int40 private immutable trial;
    /// @dev How long the licence runs after the trial.
    /// A duration, in seconds.
    int40 private immutable term;

    State private _state;
    bool private workIsHeld;
    /// @dev The price, held during the trial.
    /// A balance of ether, in wei.
    int128 private escrow;
    /// @dev When event 1 is due, or 0. It is never pending twice.
    uint40 private _deadline1;
    /// @dev Whether the one free preview has been taken.
    bool private previewed = false;
    /// @dev The licensed work.
    /// The id of an NFT of Works.
    uint256 private work;
    /// @dev When event 2 is due, or 0. It is never pending twice.
    uint40 private _deadline2;
    /// @dev When event 3 is due, or 0. It is never pending twice.
    uint40 private _deadline3;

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

    /// @notice Proposes the agreement. Nothing runs until every party has agreed.
    /// @dev agreement (Licensor, Licensee) {
    /// @dev     Licensor, Licensee: price, trial, term
    /// @dev } => @Draft
    constructor(address Licensor_, address Licensee_, address Works_, int128 price_, int40 trial_, int40 term_) {
        _requireNft(Works_);
        _requireDuration(trial_);
        _requireDuration(term_);
        _LicensorAccount = Licensor_;
        _LicenseeAccount = Licensee_;
        Works = Works_;
        price = price_;
        trial = trial_;
        term = term_;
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
        _deadline1 = _later(block.timestamp, 30 days);
        _enter(State.Offered, block.timestamp);
        _pullNft(Works, token);
    }

    /// @notice Gives the licensee a code that works once.
    /// @dev @Offered Licensee: preview() (!previewed) {
    /// @dev     true -> previewed
    /// @dev     use_once(work, Licensee) -> Licensee
    /// @dev } => @Offered
    function preview() external step {
        _require(State.Offered, Licensee);
        if (previewed) revert PreconditionFalse();
        emit PreviewCalled(msg.sender);

        previewed = true;
        string memory code = _grant({asset: 0, users: Licensee, once: true});
        _sendString(Licensee, code, block.timestamp);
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
        int128 payment = _fromWei(msg.value);
        if (payment != price) revert PreconditionFalse();
        emit BuyCalled(msg.sender, msg.value);

        escrow = payment;
        string memory code = _grant({asset: 0, users: Licensee, once: false});
        _sendString(Licensee, code, block.timestamp);
        _deadline2 = _later(block.timestamp, trial);
        _deadline3 = _later(_later(block.timestamp, trial), term);
        _enter(State.Trial, block.timestamp);
    }

    /// @notice Gives the licence up during the trial, for a full refund.
    /// @dev @Trial Licensee: cancel() {
    /// @dev     escrow -o Licensee
    /// @dev     work -o Licensor
    /// @dev } => @Ended
    function cancel() external step {
        _require(State.Trial, Licensee);
        emit CancelCalled(msg.sender);

        int128 toLicensee = escrow;
        escrow = 0;
        uint256 nftToLicensor = work;
        work = 0;
        workIsHeld = false;
        _endGrants({asset: 0});
        _enter(State.Ended, block.timestamp);
        _payEther(Licensee, toLicensee, block.timestamp);
        _payNft(Works, Licensor, nftToLicensor, block.timestamp);
    }

    /// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.
    function terms()
        external
        view
        returns (address Licensor_, address Licensee_, address Works_, int128 price_, int40 trial_, int40 term_)
    {
        Licensor_ = _account(Licensor);
        Licensee_ = _account(Licensee);
        Works_ = Works;
        price_ = price;
        trial_ = trial;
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
        deadline1 = _pending(_deadline1);
        deadline2 = _pending(_deadline2);
        deadline3 = _pending(_deadline3);
    }

    /// @dev now + 30 days >> @Offered { work -o Licensor } => @Ended
    function _event1(uint256 time) private {
        _deadline1 = 0;
        uint256 nftToLicensor = work;
        work = 0;
        workIsHeld = false;
        _endGrants({asset: 0});
        _enter(State.Ended, time);
        _payNft(Works, Licensor, nftToLicensor, time);
    }

    /// @dev now + trial >> @Trial { escrow -o Licensor } => @Licensed
    function _event2(uint256 time) private {
        _deadline2 = 0;
        int128 toLicensor = escrow;
        escrow = 0;
        _enter(State.Licensed, time);
        _payEther(Licensor, toLicensor, time);
    }

    /// @dev now + trial + term >> @Licensed { work -o Licensor } => @Ended
    function _event3(uint256 time) private {
        _deadline3 = 0;
        uint256 nftToLicensor = work;
        work = 0;
        workIsHeld = false;
        _endGrants({asset: 0});
        _enter(State.Ended, time);
        _payNft(Works, Licensor, nftToLicensor, time);
    }

    function _nextEvent() internal view override returns (uint256, uint256) {
        if (_state == State.Offered) return (_pending(_deadline1), 1);
        if (_state == State.Trial) return (_pending(_deadline2), 2);
        if (_state == State.Licensed) return (_pending(_deadline3), 3);
        return (NEVER, 0);
    }

    function _fire(uint256 number, uint256 time) internal override {
        if (number == 1) return _event1(time);
        if (number == 2) return _event2(time);
        _event3(time);
    }

    function _account(uint256 roles) internal view override returns (address) {
        if (roles & Licensor != 0) return _LicensorAccount;
        if (roles & Licensee != 0) return _LicenseeAccount;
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
