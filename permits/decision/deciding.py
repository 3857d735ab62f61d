"""A trip's decision, as a pure function of its frozen inputs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from analysis import Outcome
from permits.checks import escort, legal, route
from permits.checks.report import Report, guarded
from permits.decision.assessment import Assessment, assess_crossing, assess_stretch
from permits.decision.inputs import Inputs
from permits.decision.notes import distinct, worded
from permits.decision.remedies import highest_gross_t, why_no_weight
from permits.findings import RANK, Finding, Note, worst
from permits.trips import Trip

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

    @property
    def _stops(self) -> list[Finding]:
        """Of the trip as a whole."""
        ordinary = legal.is_ordinary(self.inputs.trip)
        return [f for f in self.findings if f.stops and (f.outcome is Outcome.FAIL or not ordinary)]

    @cached_property
    def max_gross_t(self) -> float | None:
        """The highest declared weight at which nothing stops the trip. None if this one passes, or none does."""
        trip = self.inputs.trip
        ordinary = legal.is_ordinary(trip)
        limits_t = [bridge.max_gross_t for bridge in self.bridges if bridge.binding and not ordinary]
        by_law = [finding for finding in self._stops if finding.check == "legal"]
        others = [finding for finding in self._stops if finding.check != "legal"]
        others += [finding for bridge in self.bridges if ordinary for finding in bridge.binding]
        for stops in (by_law, others):
            if stops:
                limits_t.append(highest_gross_t(trip.gross_t, stops, lambda t: _lawful(trip.with_gross_t(t))))
        return None if None in limits_t else min(filter(None, limits_t), default=None)

    @property
    def remedy(self) -> Note | None:
        if self.decision not in ("refer", "deny"):
            return None
        if self.max_gross_t is not None:
            return Note("max_gross", {"max_gross_t": self.max_gross_t})
        stops = [*self._stops, *(finding for bridge in self.bridges for finding in bridge.binding)]
        return why_no_weight(stops)

    def as_dict(self) -> dict[str, Any]:
        trip, scan = self.inputs.trip, self.inputs.scan
        return {
            "decision": self.decision,
            "route": [leg.as_dict() for leg in scan.legs],
            "length_km": scan.length_km,
            **trip_summary(trip),
            "engine": self.inputs.engine,
            "max_gross_t": self.max_gross_t,
            **worded(self.assumptions, self.conditions, self.remedy),
            "findings": [finding.as_dict() for finding in self.findings],
            "bridges": [
                bridge.as_dict() | {"met_at": {"road": crossing.road, "km": crossing.km, "trip_km": crossing.trip_km}}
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
    outcome = max((worst(report.findings), *(bridge.effective for bridge in bridges)), key=RANK.__getitem__)
    decision = "not_required" if ordinary and outcome is not Outcome.FAIL else _BY_OUTCOME[outcome]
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


def _lawful(trip: Trip) -> bool:
    return not any(finding.stops for finding in legal.check(trip).findings)
