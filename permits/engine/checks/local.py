"""Are the axles light enough that slab and cross-beams need no check of their own?"""

from dataclasses import asdict
from functools import lru_cache
from typing import Any

from analysis import Outcome, Structure, Traffic, Vehicle
from analysis.codes import DesignLoad, design_load
from analysis.comparison.cross_beams import CrossBeamComparison, compare_cross_beams
from analysis.comparison.escort_ladder import ESCORT_LADDER, climb
from analysis.comparison.local import local_loads
from permits.engine.checks.report import Report, within
from permits.engine.findings import Finding
from permits.engine.trips import Trip

_CLASS_UNKNOWN = Report((Finding("local", "class_unknown", Outcome.REVIEW, max_scale=0.0),))


def check(trip: Trip, structure: Structure) -> Report:
    if structure.design_class is None:
        return _CLASS_UNKNOWN
    report = _by_axles(trip, structure.design_class, structure.year_built)
    return Report((*report.findings, *_cross_beams(trip, structure))) if structure.deck else report


def _cross_beams(trip: Trip, structure: Structure) -> list[Finding]:
    """Cross-beams also feel the traffic beside the vehicle, which an escort can hold back."""
    limit, vehicle = trip.policy.local.cross_beam_limit, with_axle_tolerance(trip)

    def examine(traffic: Traffic) -> CrossBeamComparison | None:
        return compare_cross_beams(structure, vehicle, trip.policy.rules, traffic.other_traffic)

    def outcome_of(found: CrossBeamComparison | None) -> Outcome:
        return Outcome.PASS if found is None or within(found.ratio, limit) else Outcome.REVIEW

    # Of the escort's conditions, only crossing alone is counted on for cross-beams.
    conditions, found = climb(examine, outcome_of, ESCORT_LADDER[: 2 if trip.terms.escorted else 1])
    values: dict[str, Any] = {"design_class": structure.design_class, "limit": limit}
    outcome = Outcome.CONDITIONAL if conditions else Outcome.PASS
    if conditions:
        values["conditions"] = list(conditions)
    if found is None:
        return []
    values |= {key: round(value, 2) for key, value in asdict(found).items()} | {"ratio": round(found.ratio, 6)}
    return [Finding("local", "cross_beams", outcome if within(found.ratio, limit) else Outcome.REVIEW, values)]


@lru_cache(maxsize=256)
def with_axle_tolerance(trip: Trip) -> Vehicle:
    return trip.axles.scaled(1 + trip.policy.local.axle_tolerance)


@lru_cache(maxsize=4096)
def _by_axles(trip: Trip, design_class: str, year_built: int | None) -> Report:
    return _against(trip, design_load(design_class, year_built))


@lru_cache(maxsize=1024)
def _against(trip: Trip, design: DesignLoad) -> Report:
    within_m = trip.policy.local.within_m
    run = local_loads(with_axle_tolerance(trip), design, within_m).governing
    values = {
        "design_class": design.name,
        "axles": [run.first, run.last],
        "within_m": within_m,
        "load_kn": round(run.load_kn, 6),
        "limit_kn": round(run.limit_kn, 6),
        "ratio": round(run.ratio, 6),
    }
    outcome = Outcome.REVIEW if run.exceeded else Outcome.PASS
    return Report((Finding("local", "axle" if run.axles == 1 else "run", outcome, values, max_scale=1 / run.ratio),))
