// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice A party that is a contract, such as a Safe. Anyone may act through it.
contract Wallet {
    receive() external payable {
        _onPaid();
    }

    function onERC721Received(address, address, uint256, bytes calldata) external returns (bytes4 answer) {
        answer = msg.sig;
        _onPaid();
    }

    function onTokensMoved() external {
        _onPaid();
    }

    /// @notice Makes a call as this wallet, and passes on its error.
    function execute(address target, bytes calldata data) public payable {
        (bool succeeded, bytes memory answer) = target.call{value: msg.value}(data);
        if (succeeded) return;
        assembly ("memory-safe") {
            revert(add(answer, 32), mload(answer))
        }
    }

    /// @notice Makes one call many times in one transaction.
    function repeat(address target, bytes calldata data, uint256 times) external {
        for (uint256 i; i < times; ++i) {
            execute(target, data);
        }
    }

    /// @dev Needs far more than the 2,300 gas of Solidity's `transfer`. Given too little it fails at once,
    /// which leaves the payer enough gas to carry on.
    function _onPaid() internal virtual {
        uint256 start = gasleft();
        require(start >= 40_000, "starved");
        while (start - gasleft() < 23_000) {}
    }
}

/// @notice Refuses whatever it is paid.
contract RejectingWallet is Wallet {
    function _onPaid() internal pure override {
        revert("rejected");
    }
}

/// @notice Uses up all the gas that a payout gives it.
contract GasBurningWallet is Wallet {
    function _onPaid() internal pure override {
        assembly ("memory-safe") {
            invalid()
        }
    }
}

/// @notice Reverts with nearly as much data as its gas can buy: megabytes, unless the gas is bounded.
contract ReturnBombWallet is Wallet {
    function _onPaid() internal view override {
        uint256 budget = gasleft() * 3 / 4;
        uint256 words = 64;
        while (3 * words + words * words / 512 < budget) words += words / 8;
        assembly {
            revert(0, mul(div(mul(words, 8), 9), 32))
        }
    }
}

/// @notice Makes a chosen call whenever it is paid, and logs how that went.
contract ReenteringWallet is Wallet {
    address private _target;
    bytes private _data;
    bool private transient _inside;

    event Tried(bool succeeded, bytes4 reason);

    function arm(address target, bytes calldata data) external {
        (_target, _data) = (target, data);
    }

    function _onPaid() internal override {
        if (_target == address(0) || _inside) return;
        _inside = true;
        (bool succeeded, bytes memory answer) = _target.call(_data);
        _inside = false;
        emit Tried(succeeded, bytes4(answer));
    }
}

/// @notice Signs by ERC-1271 whatever its owner signs. Anyone may name the owner.
contract SigningWallet is Wallet {
    address private _owner;

    function setOwner(address owner) external {
        _owner = owner;
    }

    function isValidSignature(bytes32 digest, bytes calldata signature) external view returns (bytes4) {
        address signer = ecrecover(digest, uint8(signature[64]), bytes32(signature[:32]), bytes32(signature[32:64]));
        return signer == _owner ? msg.sig : bytes4(0xffffffff);
    }
}
