"""What restrictions took out of a permit at its last check. Lists and queries read it without working it out."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from permits.engine import Inputs
from permits.engine.trips import Trip
from permits.models import Evaluation, Permit
from permits.models.issued import agency_today
from permits.validity.causes import Cause
from permits.validity.exclusions import Exclusion, closed_days, exclusions_of, later_remarks, notes_on_route
from permits.validity.grounds import overrides_of


def mark_closed_days(permit: Permit, inputs: Inputs) -> list[Exclusion]:
    """Set `closed_days` and `recheck_on`, without saving. Gives the exclusions that they come from."""
    exclusions = exclusions_of(inputs, overrides_of(permit.decision))
    permit.closed_days = " ".join(day.isoformat() for day in closed_days(exclusions, inputs.trip.terms))
    tomorrow = agency_today() + timedelta(days=1)
    suspensions = [day for exclusion in exclusions if (day := exclusion.suspends_from())]
    permit.recheck_on = max(min(suspensions), tomorrow) if suspensions else None
    return exclusions


def printed_limits(permit: Permit, check: Evaluation, trip: Trip) -> list[Cause]:
    """The exclusions and notes of one of its checks that still bear on `trip`."""
    inputs = replace(Inputs.from_dict(check.inputs), trip=trip)
    exclusions = exclusions_of(inputs, overrides_of(permit.decision))
    notes = notes_on_route(inputs) + later_remarks(check, permit.decision.evaluation)
    return [cause for exclusion in exclusions for cause in exclusion.causes] + notes


def suspending(exclusions: Sequence[Exclusion], inputs: Inputs) -> list[Exclusion]:
    """Those with no end that leave the permit no day: they have begun, or will have by its first day."""
    first_day = inputs.trip.terms.start
    return [item for item in exclusions if (day := item.suspends_from()) and day <= first_day]
