"""What the permit, the justification and the verification page say alike."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.identifiers import format_tax_id
from permits.documents.presentation.blocks import Block, Facts, Grid, Picture, facts
from permits.documents.selectors import letterhead_of
from permits.drawings.truck import side_view
from permits.engine.checks.restriction import NOTE_CODES
from permits.engine.findings import Note
from permits.engine.trips import Trip
from permits.engine.vehicles import VehicleSpec
from permits.models import DecisionRecord
from permits.wording.formatting import fill, local_date, local_number
from permits.wording.summaries import Result, address, bridge_name
from permits.wording.vehicle_words import CHOICES, LABELS

_PRINTED_WHERE_DECLARED = ("kind", "suspension", "fuel", "load_front_overhang_m", "load_rear_overhang_m")


def moment(at: datetime) -> str:
    local = timezone.localtime(at, timezone.get_default_timezone())
    return f"{local_date(local.date())} {local:%H:%M}"


def grouped(code: str) -> str:
    """A verification code in fives, to be copied from paper."""
    return "-".join(code[start : start + 5] for start in range(0, len(code), 5))


def kind_of_permit(kind: str, escorted: bool) -> str:
    if escorted:
        return _("Single trip, escorted")
    return _("Period") if kind == "period" else _("Single trip")


def tax_id_fact(tax_id: str, *, public: bool = False) -> tuple[str, str]:
    """A CPF belongs to a person, so the public sees only its middle."""
    text = format_tax_id(tax_id)
    if len(tax_id) != 11:
        return "CNPJ", text
    return "CPF", f"***{text[3:-2]}**" if public else text


def measures(trip: Trip) -> Facts:
    vehicle = trip.vehicle
    size = " × ".join(map(local_number, (vehicle.length_m, vehicle.width_m, vehicle.height_m)))
    return facts(
        (_("Vehicle"), vehicle.name),
        (_("Gross weight"), f"{local_number(trip.gross_t)} t"),
        (_("Length × width × height"), f"{size} m"),
        (_("Axles"), vehicle.axles),
        ("CMT", vehicle.traction_t and f"{local_number(vehicle.traction_t)} t"),
        *(_declared(vehicle, field) for field in _PRINTED_WHERE_DECLARED),
    )


def _declared(vehicle: VehicleSpec, field: str) -> tuple[str, str | None]:
    """The fact, where it differs from a plain truck's."""
    value = getattr(vehicle, field)
    if field not in CHOICES:
        return str(LABELS[field]), value and local_number(value)
    usual, *_others = CHOICES[field]
    return str(LABELS[field]), None if value == usual else str(CHOICES[field][value])


def vehicle_blocks(trip: Trip) -> list[Block]:
    vehicle = trip.vehicle
    axles = (
        (_("Axle loads (t)"), trip.loads_t),
        (_("Axle spacings (m)"), vehicle.spacings_m),
        (_("Tyres on each axle"), vehicle.tyres),
    )
    rows = [(name, "  ·  ".join(map(local_number, values))) for name, values in axles if values]
    return [measures(trip), Picture(side_view(vehicle)), Grid((("", 0.25), ("", 0.75)), rows)]


def leg_text(leg: Mapping[str, Any]) -> str:
    return fill("{road} km {km_from:km} → {km_to:km}", leg)


def _frozen_conditions(result: Result) -> list[str]:
    """Without those of restrictions, which a permit prints as they stand on the day."""
    return [Note(**note).message for note in result["notes"]["conditions"] if note["code"] not in NOTE_CODES]


def general_conditions(result: Result, decision: DecisionRecord) -> list[str]:
    by_staff = [added["text"] for added in decision.conditions if not added["bridge"]]
    return [*_frozen_conditions(result), *by_staff, *letterhead_of(decision).standing_conditions]


def crossing_conditions(bridge: Result, decision: DecisionRecord) -> list[str]:
    return [
        *_frozen_conditions(bridge),
        *(added["text"] for added in decision.conditions if added["bridge"] == bridge["code"]),
    ]


def conditioned_crossings(result: Result, decision: DecisionRecord) -> list[tuple[str, str, list[str]]]:
    """Where, which bridge and what, for those that have any condition."""
    rows = []
    for bridge in result["bridges"]:
        if conditions := crossing_conditions(bridge, decision):
            rows.append((address(bridge), bridge_name(bridge), conditions))
    return rows
