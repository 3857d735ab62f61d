"""Advice for the web, where a search has a time limit and its export must say what its page said."""

from threading import Lock

from cachetools import TTLCache, cached

from permits.adviser.services.advising import Counsel, advise
from permits.engine import Decision, decide
from permits.models import PermitRequest
from permits.office.selectors.trips import inputs_for

SECONDS = 20.0


@cached(TTLCache(64, ttl=600), key=lambda decision: decision.inputs.fingerprint, lock=Lock())
def counsel_for(decision: Decision) -> Counsel:
    return advise(decision, SECONDS)


def counsel_for_request(request: PermitRequest) -> Counsel:
    """On today's records and policy, which are those that a new request would meet."""
    return counsel_for(decide(inputs_for(request)))
