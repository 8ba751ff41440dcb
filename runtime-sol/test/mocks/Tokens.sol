// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice The books of a test token. Anyone may mint.
abstract contract Ledger {
    uint8 public decimals;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;

    constructor(uint8 decimals_) {
        decimals = decimals_;
    }

    function mint(address to, uint256 amount) external {
        balanceOf[to] += amount;
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        allowance[msg.sender][spender] = amount;
        return true;
    }

    /// @return Whether the transfer is reported as done.
    function _move(address from, address to, uint256 amount) internal virtual returns (bool) {
        if (from != msg.sender) allowance[from][msg.sender] -= amount;
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        return true;
    }
}

/// @notice An ERC-20 token that behaves.
contract Token is Ledger {
    constructor(uint8 decimals_) Ledger(decimals_) {}

    function transfer(address to, uint256 amount) external returns (bool) {
        return _move(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        return _move(from, to, amount);
    }
}

/// @notice Its transfers return nothing, like USDT's.
contract NoReturnToken is Ledger(6) {
    function transfer(address to, uint256 amount) external {
        _move(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) external {
        _move(from, to, amount);
    }
}

/// @notice Reverts a transfer from or to a blocked account, like USDC.
contract BlocklistToken is Token(6) {
    mapping(address => bool) private _blocked;

    error Blocked();

    function setBlocked(address account, bool blocked) external {
        _blocked[account] = blocked;
    }

    function _move(address from, address to, uint256 amount) internal virtual override returns (bool) {
        return _blocked[from] || _blocked[to] ? _refuse() : super._move(from, to, amount);
    }

    function _refuse() internal pure virtual returns (bool) {
        revert Blocked();
    }
}

/// @notice Refuses by returning `false` rather than by reverting.
contract FalseReturnToken is BlocklistToken {
    function _refuse() internal pure override returns (bool) {
        return false;
    }
}

/// @notice Burns one per cent of every transfer.
contract FeeToken is Token(6) {
    function _move(address from, address to, uint256 amount) internal override returns (bool moved) {
        moved = super._move(from, to, amount);
        balanceOf[to] -= amount / 100;
    }
}

interface TokenHook {
    function onTokensMoved() external;
}

/// @notice Calls a sender before a transfer and a recipient after it, if they have registered, as ERC-777 does.
contract HookToken is Token(6) {
    mapping(address => bool) private _registered;

    function register(address account) external {
        _registered[account] = true;
    }

    function _move(address from, address to, uint256 amount) internal override returns (bool moved) {
        if (_registered[from]) TokenHook(from).onTokensMoved();
        moved = super._move(from, to, amount);
        if (_registered[to]) TokenHook(to).onTokensMoved();
    }
}
