"""A result's vehicle and terms in an address, so that a further question about one bridge is of the same trip."""

from django.core import signing

from analysis import InputError
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import parse_vehicle
from permits.selectors import current_policy
from permits.wording.summaries import Result

_SALT = "permits.bridge_tools.trip"


def token_for(result: Result) -> str:
    # The name is the carrier's own text, and bears on no check.
    vehicle = {key: value for key, value in result["vehicle"].items() if key != "name"}
    return signing.Signer(salt=_SALT).sign_object([vehicle, result["terms"]], compress=True)


def trip_from_token(token: str) -> Trip:
    """Under the policy in force."""
    try:
        vehicle, terms = signing.Signer(salt=_SALT).unsign_object(token)
    except signing.BadSignature:
        raise InputError("This link is incomplete. Check the trip again, and follow the link there.") from None
    return Trip(parse_vehicle(vehicle), Terms.from_dict(terms), current_policy())
