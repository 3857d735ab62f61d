"""Has a study or a load test cleared this vehicle on this bridge, or one whose effects envelop it?"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

import numpy as np

from analysis import Outcome, Structure, System, Traffic, Vehicle, girder_envelopes
from analysis.comparison.local import heaviest_run
from analysis.line_beam.envelopes import Effects
from analysis.structure import LINE_BEAMS
from inventory.records import BridgeRecord
from permits.engine.checks.report import Report, is_error, within
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip
from permits.engine.vehicles import VehicleSpec, parse_vehicle

RULABLE = ("comparison", "local", "capacity", "agency_rule", "bridge_formula", "condition")
CONDITIONS = ("alone", "centre_line", "crawl")
_SAME_SPACING_M = 0.005


@dataclass(frozen=True)
class Ruling:
    reference: str
    bridge_code: str
    kind: str  # study or load_test
    vehicle: VehicleSpec
    permit: str
    conditions: tuple[str, ...]
    checks: tuple[str, ...]
    valid_from: date
    valid_until: date | None
    bridge_state: str
    signed_by: str
    remarks: str = ""

    def as_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "vehicle": self.vehicle.as_dict(),
            "permit": str(self.permit),
            "conditions": list(self.conditions),
            "checks": list(self.checks),
            "valid_from": self.valid_from.isoformat(),
            "valid_until": self.valid_until and self.valid_until.isoformat(),
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Ruling":
        typed: dict[str, Any] = {
            "vehicle": parse_vehicle(data["vehicle"]),
            "conditions": tuple(data["conditions"]),
            "checks": tuple(data["checks"]),
            "valid_from": date.fromisoformat(data["valid_from"]),
            "valid_until": data["valid_until"] and date.fromisoformat(data["valid_until"]),
        }
        return cls(**data | typed)


def bridge_state(bridge: BridgeRecord) -> str:
    """A digest of what a ruling rests on: the recorded structure and the condition. Presumptions are no part of it."""
    # Imported here, since it loads Django's models and the other checks need none.
    from accounts.audit import digest_of

    units = []
    for unit in bridge.units:
        presumed = {presumption.field for presumption in unit.presumed}
        recorded = {key: value for key, value in unit.to_json().get("structure", {}).items() if key not in presumed}
        units.append([recorded, unit.details])
    return digest_of([bridge.condition, units])[:32]


def check(trip: Trip, bridge: BridgeRecord, rulings: Sequence[Ruling], findings: Sequence[Finding]) -> Report:
    """All the bridge's findings, with those that a ruling settles marked, and a finding for each ruling tried."""
    found, remarks, state = list(findings), [], bridge_state(bridge)
    for ruling in sorted(rulings, key=lambda ruling: (len(ruling.conditions), ruling.reference)):
        open_ = [index for index, finding in enumerate(found) if _may_settle(ruling, finding)]
        if ruling.bridge_code != bridge.code or not any(_eases(ruling, found[index]) for index in open_):
            continue
        checks = {found[index].check for index in open_}
        about = {"reference": ruling.reference, "kind": ruling.kind, "signed_by": ruling.signed_by}
        if obstacle := _obstacle(trip, bridge, ruling, state, checks):
            found.append(Finding("ruling", obstacle, Outcome.PASS, about))
            continue
        for index in open_:
            found[index] = replace(found[index], overridden_by="ruling")
        terms = {"checks": [name for name in RULABLE if name in checks], "conditions": list(ruling.conditions)}
        outcome = Outcome.CONDITIONAL if ruling.conditions else Outcome.PASS
        found.append(Finding("ruling", "covers", outcome, about | terms))
        if ruling.remarks:
            remarks.append(Note("ruling_remarks", {"reference": ruling.reference, "remarks": ruling.remarks}))
    return Report(tuple(found), conditions=tuple(remarks))


def _may_settle(ruling: Ruling, finding: Finding) -> bool:
    named = finding.check in ruling.checks and finding.check in RULABLE
    return named and finding.outcome is not Outcome.PASS and not finding.overridden_by and not is_error(finding)


def _eases(ruling: Ruling, finding: Finding) -> bool:
    """A ruling is not used where the vehicle does as well without it."""
    return finding.stops or set(ruling.conditions) < set(finding.values.get("conditions", ()))


def _obstacle(trip: Trip, bridge: BridgeRecord, ruling: Ruling, state: str, checks: set[str]) -> str | None:
    terms = trip.terms
    if ruling.bridge_state != state:
        return "lapsed"
    if terms.start < ruling.valid_from or terms.end > (ruling.valid_until or date.max):
        return "dates"
    if ruling.permit != terms.permit or (ruling.conditions and not terms.escorted):
        return "other_terms"
    return None if _envelops(replace(trip, vehicle=ruling.vehicle), trip, bridge, ruling, checks) else "heavier"


def _envelops(studied: Trip, trip: Trip, bridge: BridgeRecord, ruling: Ruling, checks: set[str]) -> bool:
    theirs, ours = studied.loaded, trip.loaded
    if _same_or_lighter(ours, theirs):
        return True
    # Slabs feel axles, and piers feel the braking of the whole weight: the girders' envelopes show neither.
    lengths_m = [0.0, trip.policy.local.within_m] if checks & {"local", "condition"} else []
    lengths_m += [np.inf] if "capacity" in checks else []
    if not all(within(heaviest_run(ours, m).load_kn, heaviest_run(theirs, m).load_kn) for m in lengths_m):
        return False
    traffic = Traffic(
        "alone" not in ruling.conditions, "centre_line" in ruling.conditions, "crawl" in ruling.conditions
    )
    # Presumed spans and schemes are not recorded ones.
    return all(
        not any(presumed.field == "scheme" for presumed in unit.presumed)
        and _effects_enveloped(trip, unit.structure, ours, theirs, traffic)
        for unit in bridge.units
    )


def _same_or_lighter(ours: Vehicle, theirs: Vehicle) -> bool:
    """The same spacings with no heavier axle, on wheels no closer together."""
    return (
        len(ours.spacings_m) == len(theirs.spacings_m)
        and all(abs(a - b) <= _SAME_SPACING_M for a, b in zip(ours.spacings_m, theirs.spacings_m, strict=True))
        and all(map(within, ours.axle_loads_kn, theirs.axle_loads_kn))
        and ours.gauge_m >= theirs.gauge_m
    )


def _effects_enveloped(trip: Trip, structure: Structure, ours: Vehicle, theirs: Vehicle, traffic: Traffic) -> bool:
    rules = trip.policy.rules
    if structure.spans_m is None or structure.system not in {*LINE_BEAMS, None}:
        return False
    if abs(structure.skew_deg or 0) > rules.max_skew_deg or ours.gauge_m < theirs.gauge_m:
        return False
    cases = [(structure, traffic)]
    if girder_envelopes(structure, ours, rules, traffic) is None:
        # With no deck on record, take both extremes: the bare axles, and the axles amid traffic on the narrowest deck.
        beam = {name: getattr(structure, name) for name in ("scheme", "spans_m", "cantilevers_m", "hinges_m")}
        narrow = Structure(
            system=System.BOX,
            length_m=structure.length_m,
            stiffness=structure.stiffness,
            roadway_width_m=rules.family.min_roadway_m,
            **beam,
        )
        cases = [(narrow, traffic), (narrow, replace(traffic, other_traffic=False))]
    for model, case in cases:
        lighter, heavier = (girder_envelopes(model, vehicle, rules, case) for vehicle in (ours, theirs))
        if lighter is None or heavier is None or not _inside(lighter.permit, heavier.permit):
            return False
    return True


def _inside(inner: Effects, outer: Effects) -> bool:
    signs = {field.name: 1 if field.name.startswith("max") else -1 for field in fields(Effects)}
    return all((sign * (getattr(inner, name) - getattr(outer, name)) <= 1e-6).all() for name, sign in signs.items())
