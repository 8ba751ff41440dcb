// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Roles} from "./Roles.sol";
import {Steps} from "./Steps.sol";

/// @notice Joint functions, which run only once each of their parties has called with the same arguments.
abstract contract Offers is Roles, Steps {
    //: hook _offerRound
    uint48 internal _offerRound;

    //: _Offer
    /// @dev It stands only in the round in which it was made.
    struct _Offer {
        uint48 round;
        uint64 roles;
        bytes arguments;
    }

    //: _offers uses _Offer
    /// @dev The one offer of each joint function. Those are numbered from 1, in source order.
    mapping(uint256 number => _Offer) private _offers;

    //: OfferMade
    /// @notice `party` made or joined the offer of joint function `number`, with these ABI-encoded `arguments`.
    event OfferMade(address indexed party, uint256 number, bytes arguments);
    //: OfferRetracted
    /// @notice `party` took back the offer of joint function `number`.
    event OfferRetracted(address indexed party, uint256 number);

    //: offerOf uses _offeredBy _offers
    /// @notice The roles that have joined the offer of a joint function, if it has one, and its ABI-encoded arguments.
    /// @dev As last settled: an event that is due makes it lapse.
    function offerOf(uint256 number) external view returns (uint256 roles, bytes memory arguments) {
        roles = _offeredBy(number);
        if (roles != 0) arguments = _offers[number].arguments;
    }

    //: retractOffer uses step _requireCaller _offeredBy _offers OfferRetracted _caller
    /// @notice Takes back the offer of a joint function. Any party that has joined it may.
    function retractOffer(uint256 number) external step {
        _requireCaller(_offeredBy(number));
        _offers[number].roles = 0;
        emit OfferRetracted(_caller(), number);
    }

    //: _completesOffer uses _Offer _offers _offeredBy _callerRoles _offerRound OfferMade _caller, brings offerOf retractOffer
    /// @dev Whether the caller's roles are the last of `everyone` to ask for these arguments.
    /// If not, they join the offer, or replace one that has other arguments.
    function _completesOffer(bytes memory arguments, uint256 number, uint256 everyone) internal returns (bool) {
        _Offer storage current = _offers[number];
        uint256 roles = _offeredBy(number);
        if (roles != 0 && keccak256(current.arguments) != keccak256(arguments)) roles = 0;
        roles |= _callerRoles(everyone);
        if (roles == everyone) return true;
        _offerRound |= 1;
        (current.round, current.roles, current.arguments) = (_offerRound, uint64(roles), arguments);
        emit OfferMade(_caller(), number, arguments);
        return false;
    }

    //: _offeredBy uses _offers _offerRound
    function _offeredBy(uint256 number) private view returns (uint256) {
        return _offers[number].round == _offerRound ? _offers[number].roles : 0;
    }

    //: _lapseOffers uses _offerRound
    /// @dev Ends the round, if it has had an offer. So nobody is held to an offer on other facts.
    function _lapseOffers() internal {
        if (_offerRound & 1 == 1) ++_offerRound;
    }
}
