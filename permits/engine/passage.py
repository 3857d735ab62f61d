"""Every check of one passage on or under a structure."""

from dataclasses import dataclass, replace

from inventory.addresses import same_road
from inventory.records import BridgeRecord, CrossingRecord, Presumed, UnitRecord
from permits.engine.checks import agency_rule, bridge_formula, condition, geometry, girders, local, restriction, ruling
from permits.engine.checks.report import Report, guarded
from permits.engine.checks.ruling import Ruling
from permits.engine.findings import Note
from permits.engine.trips import Trip

_RELATION_UNKNOWN = Report(assumptions=(Note("relation_unknown"),))


@dataclass(frozen=True, slots=True)
class Passage:
    """`increasing` is along the km of the bridge's main road, or None where that cannot be told."""

    bridge: BridgeRecord
    relation: str
    increasing: bool | None
    clearance_m: float | None
    rulings: tuple[Ruling, ...]

    @classmethod
    def of(
        cls,
        bridge: BridgeRecord,
        relation: str | None,
        increasing: bool | None,
        rulings: tuple[Ruling, ...],
        address: CrossingRecord | None,
    ) -> "Passage":
        main = bridge.crossings[0]
        if address is None:
            against = {True: "decreasing", False: "increasing", None: None}[increasing]
            addresses = [other for other in bridge.crossings if other.road == main.road and other.direction != against]
        else:
            addresses = [address]
            if address.road != main.road and not same_road(address.road or "", main.road or ""):
                increasing = None
        clearance_m = min((other.clearance_m for other in addresses if other.clearance_m is not None), default=None)
        relations = {other.relation for other in addresses}
        relation = relation or (relations.pop() if len(relations) == 1 else "unknown")
        own = tuple(item for item in rulings if item.bridge_code == bridge.code)
        # Direction matters only to restrictions, so without any both directions share one result.
        return cls(bridge, str(relation), increasing if bridge.restrictions else None, clearance_m, own)

    @property
    def loads_it(self) -> bool:
        return self.relation != "over"


def presuming_class(bridge: BridgeRecord, design_class: str | None) -> BridgeRecord:
    if design_class is None or all(unit.structure.design_class for unit in bridge.units):
        return bridge
    return bridge.presuming(Presumed("design_class", design_class))


def examine(trip: Trip, passage: Passage) -> Report:
    bridge = presuming_class(passage.bridge, trip.terms.presumed_class)
    reports = [
        guarded("restriction", restriction.check, trip, bridge, passage.relation, passage.increasing),
        guarded("geometry", geometry.check, trip, bridge, passage.relation, passage.clearance_m),
    ]
    if not passage.loads_it:
        return Report.joined(reports)
    reports.append(guarded("condition", condition.check, trip, bridge.condition))
    reports.append(guarded("bridge_formula", bridge_formula.check, trip, bridge))
    for number, unit in enumerate(bridge.units, 1):
        report = _examine_unit(trip, bridge, unit)
        reports.append(_named(report, unit.name or str(number)) if len(bridge.units) > 1 else report)
    report = Report.joined([*reports, _RELATION_UNKNOWN] if passage.relation == "unknown" else reports)
    return _ruled(trip, bridge, passage.rulings, report) if passage.rulings else report


def _examine_unit(trip: Trip, bridge: BridgeRecord, unit: UnitRecord) -> Report:
    return Report.joined(
        (
            Report(assumptions=tuple(map(_presumption, unit.presumed))),
            guarded("agency_rule", agency_rule.check, trip, unit.structure),
            guarded("local", local.check, trip, unit.structure),
            girders.check(trip, bridge, unit),
        )
    )


def _presumption(presumed: Presumed) -> Note:
    value = list(presumed.value) if isinstance(presumed.value, tuple) else presumed.value
    values = {"field": presumed.field, "value": value}
    if presumed.signed_by is None or presumed.signed_on is None:
        return Note("presumed", values)
    signed = {"signed_by": presumed.signed_by, "signed_on": presumed.signed_on.isoformat(), "reason": presumed.reason}
    return Note("presumed_signed", values | signed)


def _named(report: Report, name: str) -> Report:
    unit = {"structural_unit": name}
    return replace(
        report,
        findings=tuple(replace(finding, values={**finding.values, **unit}) for finding in report.findings),
        assumptions=tuple(Note(note.code, {**note.values, **unit}) for note in report.assumptions),
    )


def _ruled(trip: Trip, bridge: BridgeRecord, rulings: tuple[Ruling, ...], report: Report) -> Report:
    ruled = guarded("ruling", ruling.check, trip, bridge, rulings, report.findings)
    # A check that broke returns only its own review, and settles nothing.
    kept = () if ruled.findings[0].check != "ruling" else report.findings
    return replace(report, findings=(*kept, *ruled.findings), conditions=(*report.conditions, *ruled.conditions))
