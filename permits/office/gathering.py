"""From the office's records to the engine's inputs, and from its answer to a stored evaluation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.db import transaction

from accounts.audit import digest_of, official_act, plain
from accounts.models import Event
from inventory.network.legs import parse_route
from permits.decision import Decision, Inputs
from permits.decision.gathering import gather
from permits.models import Evaluation, Permit, PermitRequest, PolicyVersion
from permits.models.issued import agency_today
from permits.office.notices import announce
from permits.policies import Policy
from permits.selectors import current_policy
from permits.trips import Terms, Trip
from permits.vehicles import parse_vehicle


def trip_of(request: PermitRequest, policy: Policy | None = None) -> Trip:
    """Days that have gone by no longer count."""
    start = min(max(request.starts_on, agency_today()), request.ends_on)
    terms = Terms(start, request.ends_on, request.kind, request.escorted)
    return Trip(parse_vehicle(request.spec), terms, policy or current_policy())


def inputs_for(request: PermitRequest, policy: Policy | None = None) -> Inputs:
    return gather(trip_of(request, policy), parse_route(request.route))


def remaining_trip(permit: Permit) -> Trip:
    """The days that are left, under the policy that the permit was issued under."""
    trip = Trip.from_dict(permit.last_check.inputs)
    start = min(max(permit.valid_from, agency_today()), permit.valid_until)
    return replace(trip, terms=Terms(start, permit.valid_until, trip.terms.permit, trip.terms.escorted))


def inputs_for_permit(permit: Permit) -> Inputs:
    return gather(remaining_trip(permit), parse_route(permit.request.route))


def basis_of(inputs: dict[str, Any]) -> str:
    """Changes with what lies on the route, whoever travels it."""
    return digest_of([inputs["scan"], inputs["rulings"]])


def frozen(
    request: PermitRequest, decision: Decision, version: PolicyVersion | None, remedies: dict[str, Any]
) -> Evaluation:
    """Not saved yet. Listing the result computes its remedies, so do it before taking any lock."""
    return Evaluation(
        request=request,
        policy_version=version,
        inputs=decision.inputs.stored,
        result=plain(decision.as_stored()),
        outcome=str(decision.decision),
        fingerprint=decision.inputs.fingerprint,
        remedies=plain(remedies),
    )


@contextmanager
def keeping(evaluation: Evaluation) -> Iterator[Callable[..., None]]:
    """An official act that is undone whole unless it calls `keep(event, **data)`.

    Writing and hashing an evaluation is most of the act's work, so both are done before everyone is made to wait.
    """
    kept = False

    def keep(event: Event, **data: Any) -> None:
        nonlocal kept
        kept = True
        announce(event, evaluation.request, None, **sealed, **data)

    with transaction.atomic():
        evaluation.save()
        sealed = {"evaluation": evaluation.pk, "digest": evaluation.digest_as_built, "outcome": evaluation.outcome}
        with official_act():
            yield keep
        if not kept:
            transaction.set_rollback(True)
