"""The bridge page's panel of second-level data, and the numbers of a calculation sheet."""

import math
import re
from typing import Any

from django import template
from django.utils.formats import get_format
from django.utils.translation import gettext

from analysis.capacity.steps import MAX_RATING_FACTOR
from analysis.structure import CONCRETE, LINE_BEAMS, STEEL
from inventory.details import CATEGORY, KINDS, parts, shown
from inventory.records import BridgeRecord
from permits.bridge_tools.forms.vehicle_check import DEFAULT_VEHICLE
from permits.wording import formatting as wording

register = template.Library()
_SYSTEMS = {"concrete": CONCRETE, "steel": STEEL}


@register.simple_tag
def trial_vehicle() -> str:
    """A sheet opens on the vehicle that the bridge's page has just tried, so that the two agree."""
    return DEFAULT_VEHICLE


@register.simple_tag
def second_level(record: BridgeRecord) -> list[dict[str, Any]]:
    """For each unit, the kinds of data that it has or that suit its system."""
    units = []
    for number, unit in enumerate(record.units, 1):
        system = unit.structure.system
        kinds = [
            {"kind": kind, "label": gettext(spec.label), "summary": _summary(kind, unit.details.get(kind))}
            for kind, spec in KINDS.items()
            if kind in unit.details or system is None or system in _SYSTEMS.get(kind, LINE_BEAMS)
        ]
        units.append({"number": number, "name": unit.name, "kinds": kinds, "recorded": bool(unit.details)})
    return units


def _summary(kind: str, value: Any) -> str:
    if not value:
        return ""
    if kind == CATEGORY:
        return str(shown(kind, KINDS[kind], value))
    tables = ((spec.label, value.get(name)) for name, spec in parts(KINDS[kind]).items() if spec.kind == "rows")
    return "; ".join(f"{gettext(label)}: {len(rows)}" for label, rows in tables if rows) or gettext("On record")


@register.filter
def figure(value: float | None) -> str:
    if value is None:
        return ""
    if not math.isfinite(value):
        return "∞"
    if abs(value) >= 10_000 or value == round(value):
        return wording.local_number(value + 0, ",.0f" if abs(value) >= 10_000 else ".0f")
    return wording.local_number(value, ".3g") if 1e-4 < abs(value) < 1 else wording.figure(value)


@register.filter
def rating_factor(value: float) -> str:
    """Rounded down, so that a shortfall never reads as 1.00."""
    return (
        f"≥ {MAX_RATING_FACTOR:.0f}"
        if value >= MAX_RATING_FACTOR
        else wording.local_number(math.floor(100 * value) / 100, ".2f")
    )


@register.filter
def formula(rule: str) -> str:
    """With the reader's decimal mark, except in a clause's number."""
    return re.sub(r"(?<![\d.])(\d+)\.(?=\d+(?![\d.]))", rf"\1{get_format('DECIMAL_SEPARATOR')}", rule)


@register.filter
def cycles(value: float) -> str:
    return "> 10⁸" if value > 1e8 else wording.local_number(float(f"{value:.3g}"), ",.0f")
