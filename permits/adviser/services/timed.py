"""Advice for the web, where a search has a time limit."""

from analysis import InputError
from permits.adviser.services.advising import Counsel, advise
from permits.engine import Decision, decide
from permits.models import PermitRequest
from permits.office.selectors.trips import inputs_for

SECONDS = 20.0


def counsel_for(decision: Decision) -> Counsel:
    return advise(decision, SECONDS)


def counsel_for_request(request: PermitRequest) -> Counsel:
    """On today's records and policy, which are those that a new request would meet."""
    if request.area:
        raise InputError("Loading advice is for a route. Check a trip over the roads that you need.")
    return counsel_for(decide(inputs_for(request)))
