"""A vehicle against the legal limits and the Bridge Formula, before any route is chosen."""

from typing import Any

from permits.engine.checks import bridge_formula, legal
from permits.engine.trips import PermitKind, Terms, Trip
from permits.engine.vehicles import VehicleSpec
from permits.models.issued import agency_today
from permits.selectors import current_policy
from permits.wording.words import term


def limits_of(spec: VehicleSpec) -> dict[str, Any]:
    kind = PermitKind.SINGLE_TRIP if spec.cargo == "indivisible" else PermitKind.PERIOD
    trip = Trip(spec, Terms(agency_today(), permit=kind), current_policy())
    groups = [
        {name: getattr(group, name) for name in ("first", "last", "load_t", "limit_t", "exceeded")}
        | {"label": term(group.kind)}
        for group in legal.group_table(trip)
    ]
    firsts, lasts = {group["first"] for group in groups}, {group["last"] for group in groups}
    runs = [run for run in bridge_formula.run_table(trip) if run.first < run.last]
    worst = max(runs, key=lambda run: run.ratio, default=None)
    per_tonne = trip.policy.kn_per_tonne
    return {
        "gross_t": trip.gross_t,
        "findings": [finding.as_dict() for finding in legal.check(trip).findings],
        "groups": groups,
        "formula_role": trip.policy.bridge_formula.role,
        # From group to group, and the worst run of all wherever it starts.
        "runs": [
            {"first": run.first, "last": run.last, "length_m": run.length_m, "exceeded": run.exceeded}
            | {"load_t": round(run.load_kn / per_tonne, 3), "limit_t": round(run.limit_kn / per_tonne, 3)}
            for run in runs
            if run is worst or (run.first in firsts and run.last in lasts)
        ],
    }
