"""A vehicle against the legal limits and the Bridge Formula, before any route is chosen."""

from typing import Any

from permits.engine.checks import legal
from permits.engine.law.formula_runs import run_table
from permits.engine.trips import PermitKind, Terms, Trip
from permits.engine.vehicles import VehicleSpec
from permits.models.issued import agency_today
from permits.selectors import current_policy
from permits.wording.words import term


def limits_of(spec: VehicleSpec) -> dict[str, Any]:
    """The vehicle's findings, axle groups and runs of axles under the policy in force, as the API gives them."""
    kind = PermitKind.SINGLE_TRIP if spec.is_indivisible else PermitKind.PERIOD
    trip = Trip(spec, Terms(agency_today(), permit=kind), current_policy())
    groups = [
        {
            "first": group.first,
            "last": group.last,
            "label": term(group.kind),
            "load_t": group.load_t,
            "limit_t": group.limit_t,
            "exceeded": group.exceeded,
        }
        for group in legal.group_table(trip)
    ]
    return {
        "gross_t": trip.gross_t,
        "findings": [finding.as_dict() for finding in legal.check(trip).findings],
        "groups": groups,
        "formula_role": trip.policy.bridge_formula.role,
        "runs": _formula_runs(trip, groups),
    }


def overloaded_axles(limits: dict[str, Any]) -> set[int]:
    """The numbers of the axles in every group that `limits_of` found too heavy."""
    axles: set[int] = set()
    for group in limits["groups"]:
        if group["exceeded"]:
            axles.update(range(group["first"], group["last"] + 1))
    return axles


def _formula_runs(trip: Trip, groups: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The Bridge Formula's runs from group to group, and the worst run of all wherever it starts."""
    first_axles = {group["first"] for group in groups}
    last_axles = {group["last"] for group in groups}
    runs = [run for run in run_table(trip) if run.first < run.last]
    worst = max(runs, key=lambda run: run.ratio, default=None)
    kn_per_tonne = trip.policy.kn_per_tonne
    return [
        {
            "first": run.first,
            "last": run.last,
            "length_m": run.length_m,
            "exceeded": run.exceeded,
            "load_t": round(run.load_kn / kn_per_tonne, 3),
            "limit_t": round(run.limit_kn / kn_per_tonne, 3),
        }
        for run in runs
        if run is worst or (run.first in first_axles and run.last in last_axles)
    ]
