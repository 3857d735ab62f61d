"""A field's name and value, as people read them."""

import json
import re
from datetime import date
from typing import Any

from django.db.models import Field, Model
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inventory.formfields import show_number
from inventory.merge import Conflict
from inventory.models import Bridge, Crossing, StructuralUnit
from inventory.recurrence import recurrence_text

HINTS = {
    "code": _("Left empty, it is made from the road and km."),
    "km": _("As 12.45 or 12+450."),
    "latitude": _("Left empty, the road and km place it on the map."),
    "clearance_m": _("Under the structure, where it passes over this road."),
    "posted_limit_t": _("A standing limit. Dated ones are restrictions."),
    "spans_m": _("In order, as 20 + 24 + 20."),
    "cantilevers_m": _("First end and last, as 6 + 6; 0 + 0 for none."),
    "hinges_m": _("Each measured from the start of the deck."),
    "span_range_m": _("Where the spans are unknown, as 10; 30."),
    "stiffness": _("Position in m and relative EI, as 0: 1; 20: 2.5."),
    "footway_width_m": _("On each side."),
    "design_roadway_width_m": _("The width that the girders were designed for. If never widened, today's width."),
    "year_strengthened": _("Only if the works raised it to the class recorded here."),
    "fill_depth_m": _("Earth and pavement over a culvert or a buried slab."),
    "skew_deg": _("0 is square."),
    "dead_load_kn_m": _("Of the whole deck."),
    "municipalities": _("A region, as Bauru; Agudos; Pederneiras."),
    "no_through": _("Trucks may use the stretch only to begin or end a trip on it."),
    "needs_review": _("For what no limit describes, such as a gate. Give the reason."),
    "starts_on": _("Left empty, it is already in force."),
    "ends_on": _("Left empty, it has no end."),
    "on_holidays": _("Besides any weekdays ticked. With no day ticked, it holds on every day."),
    "daily_from": _("Left empty, it holds all day."),
    "daily_until": _("An earlier hour is on the next day."),
    "next_due_on": _("Left empty, the agency's usual interval applies."),
}


def plain(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    if isinstance(value, int | float):
        return show_number(round(value, 6))
    if isinstance(value, date):
        return date_format(value, "SHORT_DATE_FORMAT")
    if isinstance(value, list | tuple) and all(isinstance(item, int | float) for item in value):
        return " + ".join(map(plain, value))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def field_of(name: str, *models: type[Model]) -> "Field[Any, Any] | None":
    """By default, among the fields of a bridge's document."""
    fields = (field for model in models or (Crossing, StructuralUnit, Bridge) for field in model._meta.concrete_fields)
    return next((field for field in fields if field.name == name), None)


def labelled(name: str, value: Any, *models: type[Model]) -> tuple[str, str]:
    """A field's label, and its value as people read it."""
    field = field_of(name, *models)
    if field is None:
        return name, plain(value)
    if field.choices:
        value = dict(field.flatchoices).get(value, value)
        value = value and str(value)
    elif name == "weekdays" and value:
        value = recurrence_text(value, False, None, None)
    elif name == "span_range_m" and value:
        value = "–".join(map(plain, value))
    elif name.endswith("_on") and isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        value = date.fromisoformat(value)
    return str(capfirst(field.verbose_name)), plain(value)


def conflict_values(conflict: Conflict, *models: type[Model]) -> tuple[str, str, str]:
    """What it is about, what is on record, and what was wanted."""
    titles = {"units": gettext("Unit %s"), "crossings": gettext("Crossing %s")}
    part = titles[conflict.part] % conflict.name if conflict.part else ""
    if conflict.field is None:
        theirs, mine = (
            gettext("removed") if side is None else gettext("changed") for side in (conflict.theirs, conflict.mine)
        )
        return part, theirs, mine
    label, theirs = labelled(conflict.field, conflict.theirs, *models)
    mine = labelled(conflict.field, conflict.mine, *models)[1]
    return f"{part} · {label}" if part else label, theirs[:200] or gettext("empty"), mine[:200] or gettext("empty")
