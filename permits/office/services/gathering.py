"""From the office's records to the engine's inputs, and from its answer to a stored evaluation."""

import json
from dataclasses import replace
from typing import Any

from pydantic_core import to_json

from accounts.audit import plain
from accounts.digests import canonical, digest_of_text
from accounts.models import Event
from inventory.network.legs import parse_route
from permits.engine import Decision, Inputs
from permits.engine.policies import Policy
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import parse_vehicle
from permits.gathering import Records, gather
from permits.models import Evaluation, Permit, PermitRequest, PolicyVersion
from permits.models.issued import agency_today
from permits.office.services.notices import announce
from permits.selectors import current_policy


def trip_of(request: PermitRequest, policy: Policy | None = None) -> Trip:
    """Days that have gone by no longer count."""
    start = min(max(request.starts_on, agency_today()), request.ends_on)
    terms = Terms(start, request.ends_on, request.kind, request.escorted)
    return Trip(parse_vehicle(request.spec), terms, policy or current_policy())


def inputs_for(request: PermitRequest, policy: Policy | None = None, records: Records | None = None) -> Inputs:
    return gather(trip_of(request, policy), parse_route(request.route), records=records)


def remaining_trip(permit: Permit) -> Trip:
    """The days that are left, under the policy that the permit was issued under."""
    trip = Trip.from_dict(permit.last_check.inputs)
    start = min(max(permit.valid_from, agency_today()), permit.valid_until)
    return replace(trip, terms=Terms(start, permit.valid_until, trip.terms.permit, trip.terms.escorted))


def inputs_for_permit(permit: Permit) -> Inputs:
    return gather(remaining_trip(permit), parse_route(permit.request.route))


def basis_of(inputs: dict[str, Any]) -> str:
    """Changes with what lies on the route, whoever travels it."""
    return digest_of_text(canonical([inputs["scan"], inputs["rulings"]]))


def frozen(
    request: PermitRequest, decision: Decision, version: PolicyVersion | None, remedies: dict[str, Any]
) -> Evaluation:
    """Not saved yet. Listing the result computes its remedies, so do it before taking any lock."""
    result = decision.as_stored()
    text = to_json(result).decode()
    if "NaN" in text or "Infinity" in text:
        # Perhaps only in a name. This raises if it is a number.
        json.dumps(result, allow_nan=False)
    evaluation = Evaluation(
        request_id=request.pk,
        policy_version=version,
        inputs_json=decision.inputs.text,
        result_json=text,
        outcome=str(decision.decision),
        fingerprint=decision.inputs.fingerprint,
        remedies=plain(remedies),
    )
    evaluation.result = result
    return evaluation


def keep(event: Event, request: PermitRequest, evaluation: Evaluation, **data: Any) -> None:
    """Save it, and seal it in the audit trail."""
    evaluation.save()
    sealed = {"evaluation": evaluation.pk, "digest": evaluation.digest, "outcome": evaluation.outcome}
    announce(event, request, None, **sealed, **data)
