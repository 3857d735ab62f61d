"""A calculation sheet: one vehicle against one kind of a unit's second-level data."""

from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy
from django.utils.translation import gettext_noop as N_

from analysis import Beam, Effect, InputError, Traffic
from analysis.capacity.details import DECK, known_beam
from analysis.capacity.members import Member, span_ends_m
from analysis.capacity.steps import Block, Step, Verification
from analysis.comparison.escort_ladder import ESCORT_LADDER
from inventory.errors import explain
from inventory.formfields import NumberListField
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.checks import capacity
from permits.engine.findings import Finding, Note
from permits.engine.policies import Policy
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue, parse_vehicle
from permits.wording.formatting import local_number
from permits.wording.words import listed, term

SHEETS = (*capacity.KINDS, DECK)
DEFAULT_VEHICLE = "rt-74-20"
# Each way to cross: its kind of permit, whether it is escorted, its conditions and its traffic.
CROSSINGS: dict[str, tuple[str, bool, tuple[str, ...], Traffic]] = {
    "period": ("period", False, (), Traffic()),
    "single_trip": ("single_trip", False, (), Traffic()),
    **{
        conditions[-1] if conditions else "escorted": ("single_trip", True, conditions, traffic)
        for conditions, traffic in ESCORT_LADDER
    },
}


def crossing_label(name: str) -> str:
    permit, escorted, conditions, _ = CROSSINGS[name]
    text = ", ".join(
        filter(None, (gettext("escorted trip") if escorted else term(permit), listed(map(term, conditions))))
    )
    return text[:1].upper() + text[1:]


class SheetForm(forms.Form):
    vehicle = forms.ChoiceField(label=gettext_lazy("Vehicle"), required=False)
    axle_loads_t = NumberListField(label=gettext_lazy("Or axle loads (t)"), required=False)
    spacings_m = NumberListField(label=gettext_lazy("And spacings (m)"), required=False)
    crossing = forms.ChoiceField(label=gettext_lazy("Kind of crossing"), required=False)

    def __init__(self, query: Any) -> None:
        super().__init__({"vehicle": DEFAULT_VEHICLE, **query.dict()}, label_suffix="")
        vehicles = [(key, gettext(vehicle.name)) for key, vehicle in catalogue().items()]
        self.fields["vehicle"].choices = vehicles  # type: ignore[attr-defined]
        self.fields["crossing"].choices = [(name, crossing_label(name)) for name in CROSSINGS]  # type: ignore[attr-defined]
        self.fields["axle_loads_t"].widget.attrs["placeholder"] = "6 + 10 + 10"
        self.fields["spacings_m"].widget.attrs["placeholder"] = "4 + 3"

    def clean(self) -> None:
        values = self.cleaned_data
        self.crossing_name = values.get("crossing") or "period"
        self.spec = catalogue()[values.get("vehicle") or DEFAULT_VEHICLE]
        if not self.errors and (values["axle_loads_t"] or values["spacings_m"]):
            typed = {name: values[name] or [] for name in ("axle_loads_t", "spacings_m")}
            try:
                self.spec = parse_vehicle({"name": gettext("As typed"), **typed})
            except InputError as error:
                self.add_error(None, explain(error))

    def trip(self, policy: Policy) -> tuple[Trip, Traffic]:
        permit, escorted, _, traffic = CROSSINGS[self.crossing_name]
        return Trip(self.spec, Terms(timezone.localdate(), permit=permit, escorted=escorted), policy), traffic


@dataclass
class Sheet:
    findings: list[Finding] = field(default_factory=list)
    basis: list[Step] = field(default_factory=list)
    blocks: list[tuple[str, Block]] = field(default_factory=list)  # with their headings
    summary: list[tuple[str, Verification]] = field(default_factory=list)  # each check at its worst, lowest first
    cleared: list[str] = field(default_factory=list)  # what the sheet decides in place of the comparison
    assumptions: list[Note] = field(default_factory=list)
    method: str = ""  # of deck distribution
    figure: str = ""


def sheet_for(kind: str, trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic) -> Sheet:
    """Raises InputError where the record cannot be analysed."""
    if kind == DECK:
        from permits.bridge_tools.services.grillage_sheet import grillage_sheet

        return grillage_sheet(trip, bridge, unit, traffic)
    members = [member for member in capacity.rated(trip, bridge, unit, traffic) if member.kind == kind]
    basis, report = capacity.basis_for(trip, bridge.condition, unit), capacity.check(trip, bridge, unit, traffic)
    sheet = Sheet([finding for finding in report.findings if finding.member == kind])
    others = {f"capacity.{other}" for other in capacity.KINDS if other != kind}
    sheet.assumptions = [note for note in report.assumptions if note.code not in others]
    if kind != "steel":
        sheet.basis += [
            Step(N_("Factor on dead load"), "γg", basis.factors.dead_factor),
            Step(N_("Factor on live load"), "γq", basis.factors.live_factor),
            Step(N_("Factor on concrete"), "γc", basis.factors.concrete_factor),
            Step(N_("Factor on bars"), "γs", basis.factors.rebar_factor),
        ]
    sheet.basis.append(Step(N_("Factor for condition"), "φc", basis.condition))
    if basis.cycles and kind != "piers":
        sheet.basis.append(Step(N_("Cycles of the traffic category"), "N", basis.cycles))
    worst: dict[str, tuple[str, Verification]] = {}
    for member in members:
        sheet.blocks += [(heading(block), block) for block in member.blocks]
        for block, rating in member.verifications:
            if rating.check not in worst or rating.factor < worst[rating.check][1].factor:
                worst[rating.check] = (heading(block), rating)
    sheet.summary = sorted(worst.values(), key=lambda row: row[1].factor)
    sheet.method = next((term(member.method) for member in members if member.method), "")
    sheet.cleared = _cleared(members, known_beam(unit.structure))
    return sheet


def heading(block: Block) -> str:
    if block.support:
        return gettext("Support {number}").format(number=block.support)
    text = {
        None: gettext("At {position} m"),
        "left": gettext("At {position} m, before the support"),
        "right": gettext("At {position} m, after the support"),
    }[block.side]
    return text.format(position=local_number(block.x_m))


def _cleared(members: list[Member], beam: Beam | None) -> list[str]:
    """For each effect, the supports or the lengths of deck that are settled, with touching lengths joined."""
    found: dict[Effect, list[list[float]]] = {}
    for stretch in (stretch for member in members for stretch in member.settled):
        runs = found.setdefault(stretch.effect, [])
        if stretch.effect is Effect.REACTION or beam is None:
            runs.append([stretch.span])
            continue
        start_m, end_m = span_ends_m(beam)[stretch.span]
        low_m, high_m = (round(start_m + at * (end_m - start_m), 1) for at in (stretch.start, stretch.end))
        runs.append([runs.pop()[0] if runs and runs[-1][1] >= low_m else low_m, high_m])

    def worded(run: list[float]) -> str:
        if len(run) == 1:
            return gettext("Support {number}").format(number=run[0]).lower()
        return f"{'–'.join(dict.fromkeys(map(local_number, run)))} m"

    return [f"{term(effect)}: {'; '.join(map(worded, runs))}" for effect, runs in found.items()]
