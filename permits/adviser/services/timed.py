"""Advice for the web, where a worker searches, and the search has a time limit."""

from dataclasses import replace
from typing import Any

from analysis import InputError
from jobs.errands import errand, on_a_worker
from permits.adviser.services.advising import Advice, Checked, Counsel, advise
from permits.engine import Decision, Inputs
from permits.engine.repeats import packed_scan, unpacked_scan
from permits.engine.vehicles import parse_vehicle
from permits.gathering import decide_with_pauses
from permits.models import PermitRequest
from permits.office.selectors.trips import inputs_for
from permits.routing.services.remedies import PASSING

SECONDS = 20.0


def counsel_for(decision: Decision) -> Counsel:
    if decision.decision in PASSING:
        return Counsel(decision)
    inputs = decision.inputs
    sent = inputs.as_dict()
    found = on_a_worker(search, sent | {"scan": packed_scan(sent["scan"])})
    advice = []
    for kind, vehicle, outcome in found["advice"]:
        advised = replace(inputs.trip, vehicle=parse_vehicle(vehicle))
        advice.append(Advice(kind, inputs.trip, Checked(outcome, replace(inputs, trip=advised))))
    return Counsel(decision, tuple(advice), found["cut_short"])


@errand
def search(sent: dict[str, Any]) -> dict[str, Any]:
    """For a decision's inputs: the kind of each piece of advice, its vehicle, and the decision that this gets."""
    inputs = Inputs.from_dict(sent | {"scan": unpacked_scan(sent["scan"])})
    counsel = advise(decide_with_pauses(inputs), SECONDS)
    advice = [(each.kind, each.trip.vehicle.as_dict(), each.decision.decision) for each in counsel.advice]
    return {"advice": advice, "cut_short": counsel.cut_short}


def counsel_for_request(request: PermitRequest) -> Counsel:
    """On today's records and policy, which are those that a new request would meet."""
    if request.area:
        raise InputError("Loading advice is for a route. Check a trip over the roads that you need.")
    return counsel_for(decide_with_pauses(inputs_for(request)))
