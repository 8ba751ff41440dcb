// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Strings} from "../src/Strings.sol";
import {vm} from "./Base.sol";

contract StringsTest is Strings {
    function join(string memory a, string memory b) external returns (string memory) {
        return _join(a, b);
    }

    function requireString(string memory text) external pure {
        _requireString(text);
    }

    function test_ComparesBytes() external {
        vm.assertTrue(_same("", "") && _same(_join("ab", "c"), "abc"));
        vm.assertFalse(_same("a", "a\x00") || _same("a", "A") || _same("\u00e9", "e\u0301"));
    }

    function test_HoldsAtMost4096Bytes() external {
        string memory longest = _join(string(new bytes(4095)), "x");
        _requireString(longest);
        vm.expectRevert(OutOfRange.selector);
        this.join(longest, "x");
        vm.expectRevert(OutOfRange.selector);
        this.requireString(string.concat(longest, "x"));
    }
}
