"""A trip's decision, as a pure function of its frozen inputs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from analysis import Outcome
from permits.engine.assessment import Assessment, assess_crossing, assess_stretch, binding
from permits.engine.checks import escort, legal, route
from permits.engine.checks.report import Report, guarded
from permits.engine.findings import RANK, Finding, Note, worst
from permits.engine.inputs import Inputs
from permits.engine.remedies import highest_gross_t, why_no_weight
from permits.engine.trips import Trip
from permits.wording.results import coded, distinct, reword

_BY_OUTCOME = {
    Outcome.PASS: "issue",
    Outcome.CONDITIONAL: "issue_with_conditions",
    Outcome.REVIEW: "refer",
    Outcome.FAIL: "deny",
}
DECISIONS = (*_BY_OUTCOME.values(), "not_required")
_PRINTED_DEFAULTS = ("length_m", "width_m", "height_m", "tyres", "units", "gauge_m")


@dataclass(frozen=True, eq=False)
class Decision:
    decision: str
    inputs: Inputs
    bridges: tuple[Assessment, ...]  # in the order of `inputs.scan.crossings`
    findings: tuple[Finding, ...]  # of the trip as a whole
    conditions: tuple[Note, ...]  # kept on a denial too, since an engineer may overrule it

    @cached_property
    def assumptions(self) -> list[Note]:
        """About the vehicle and the policy, and every presumption that a bridge leans on."""
        presumed = (
            Note(note.code, {key: value for key, value in note.values.items() if key != "structural_unit"})
            for bridge in self.bridges
            for note in bridge.assumptions
            if note.code.startswith("presumed")
        )
        return distinct([*presumed, *trip_assumptions(self.inputs.trip)])

    @cached_property
    def _limits(self) -> list[tuple[float | None, list[Finding]]]:
        """The highest weight that each obstacle lets through, with its findings."""
        trip = self.inputs.trip
        stops, ordinary = binding(trip, self.findings), legal.is_ordinary(trip)
        groups = [[f for f in stops if f.check == "legal"], *([f] for f in stops if f.check != "legal")]
        # A bridge's own figure also answers its structural findings, which do not bind an ordinary vehicle.
        groups += [bridge.binding for bridge in self.bridges if ordinary]
        limits = [(bridge.max_gross_t, bridge.stops) for bridge in self.bridges if bridge.stops and not ordinary]
        return limits + [
            (highest_gross_t(trip.gross_t, group, lambda t: legal.is_lawful(trip.with_gross_t(t))), group)
            for group in groups
            if group
        ]

    @property
    def max_gross_t(self) -> float | None:
        """The highest declared weight at which nothing stops the trip. None if this one passes, or none does."""
        return min((limit_t or 0 for limit_t, _ in self._limits), default=0) or None

    @property
    def remedy(self) -> Note | None:
        if self.max_gross_t is not None:
            return Note("max_gross", {"max_gross_t": self.max_gross_t})
        hopeless = [finding for limit_t, group in self._limits if limit_t is None for finding in group]
        return why_no_weight(hopeless) if hopeless else None

    def as_dict(self) -> dict[str, Any]:
        return reword(self.as_stored())

    def as_stored(self) -> dict[str, Any]:
        """Codes and numbers, with no sentence."""
        trip, scan = self.inputs.trip, self.inputs.scan
        return {
            "decision": self.decision,
            "route": [leg.as_dict() for leg in scan.legs],
            "length_km": scan.length_km,
            **trip_summary(trip),
            "engine": self.inputs.engine,
            "max_gross_t": self.max_gross_t,
            "notes": coded(self.assumptions, self.conditions, self.remedy),
            "findings": [finding.as_stored() for finding in self.findings],
            "bridges": [
                bridge.as_stored() | {"met_at": {"road": crossing.road, "km": crossing.km, "trip_km": crossing.trip_km}}
                for bridge, crossing in zip(self.bridges, scan.crossings, strict=True)
            ],
        }


def decide(inputs: Inputs) -> Decision:
    trip, scan = inputs.trip, inputs.scan
    ordinary = legal.is_ordinary(trip)
    bridges = tuple(assess_crossing(trip, crossing, inputs.rulings) for crossing in scan.crossings)
    report = Report.joined(
        (
            legal.check(trip),
            Report() if ordinary else guarded("escort", escort.check, trip),
            guarded("route", route.check, scan.problems),
            *(Report(assess_stretch(trip, stretch)) for stretch in scan.restrictions),
        )
    )
    own = worst(binding(trip, report.findings) if ordinary else report.findings)
    outcome = max((own, *(bridge.effective for bridge in bridges)), key=RANK.__getitem__)
    decision = "not_required" if ordinary and outcome is Outcome.PASS else _BY_OUTCOME[outcome]
    return Decision(decision, inputs, bridges, report.findings, report.conditions)


def trip_summary(trip: Trip) -> dict[str, Any]:
    vehicle = trip.vehicle.as_dict()
    return {"vehicle": vehicle, "gross_t": trip.gross_t, "terms": trip.terms.as_dict(), "policy": trip.policy.name}


def trip_assumptions(trip: Trip) -> Iterator[Note]:
    vehicle, policy = trip.vehicle, trip.policy
    yield Note("tolerance", {"gross": policy.weight_tolerance, "axle": policy.local.axle_tolerance})
    if policy.overrides:
        yield Note("overrides", {"overrides": list(policy.overrides)})
    if vehicle.spacings_assumed:
        yield Note("spacings_assumed")
    for field in _PRINTED_DEFAULTS:
        if field in vehicle.defaulted:
            value = getattr(vehicle, field)
            unit = " m" if field.endswith("_m") else ""
            yield Note(
                "vehicle_defaults", {"field": field, "value": list(value) if field == "tyres" else value, "unit": unit}
            )
