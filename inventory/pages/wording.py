"""Recorded values as words in the reader's language."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from itertools import zip_longest
from typing import Any

from django.db.models import Field, Model
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from inventory.access import readable_by
from inventory.choices import RatingLevel, RatingMethod
from inventory.details import spelt_out
from inventory.formfields import show_number
from inventory.history import difference
from inventory.models import Bridge, Change, Crossing, Inspection, Presumption, Restriction, StructuralUnit
from inventory.records import RatingRecord
from inventory.recurrence import recurrence_text

LONGEST_VALUE = 300


def plain(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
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


def _listed(name: str, items: Iterable[Any]) -> str:
    """A road's limits or forbidden turns, as its file gives them."""
    if name == "forbidden_turns":
        return "; ".join(road for _km, road, _other_km in items)
    closed = _("Closed to traffic")
    return "; ".join(item.get("reason") or limits_of(Restriction(**item)) or closed for item in items)


def limits_of(restriction: Restriction) -> str:
    texts = {
        "max_gross_t": _("%s t gross"),
        "max_axle_t": _("%s t on an axle"),
        "max_axle_group_t": _("%s t on an axle group"),
        "max_length_m": _("%s m long"),
        "max_height_m": _("%s m high"),
        "max_width_m": _("%s m wide"),
    }
    marks = {"no_through": _("No through road"), "needs_review": _("Every trip is referred")}
    parts = [str(text) for name, text in marks.items() if getattr(restriction, name)]
    parts += [text % plain(limit) for name, text in texts.items() if (limit := getattr(restriction, name))]
    return ", ".join(parts)


def recurrence_of(row: Restriction) -> str:
    return capfirst(recurrence_text(row.weekdays, row.on_holidays, row.daily_from, row.daily_until)) or ""


def rating_labels(rating: RatingRecord) -> tuple[str, str]:
    """Its level and its method, which is empty if unknown."""
    method = RatingMethod(rating.method).label if rating.method else ""
    return str(RatingLevel(rating.level).label), str(method)


def rating_text(rating: RatingRecord) -> str:
    grade = "" if rating.grade is None else _("for grade %s") % rating.grade
    size = f"{rating.vehicle} × {plain(rating.factor)}"
    return ", ".join(filter(None, (size, *rating_labels(rating), plain(rating.rated_on), grade, rating.source)))


def presumed_values(presumption: Presumption) -> list[tuple[str, str]]:
    names = ("design_class", "system", "scheme", "min_span_m", "max_span_m", "roadway_width_m")
    return [labelled(name, value, Presumption) for name in names if (value := getattr(presumption, name))]


def headline(change: Change) -> str:
    subjects = {
        "bridge": _("Bridge record"),
        "inspection": _("Inspection"),
        "attachment": _("File"),
        "restriction": _("Restriction"),
        "survey": _("Surveyed stretch"),
        "presumption": _("Presumption"),
        "approval": _("Approval"),
        "owner": _("Owner"),
        "assignment": _("Assigned stretch"),
    }
    return f"{subjects.get(change.subject) or _('Road network')} · {change.get_action_display()}"


def diff_rows(change: Change, user: object) -> list[tuple[str, str, str]]:
    """Label, before and after, with the units, crossings and second-level data opened up field by field."""
    models = [model for model in Bridge._meta.app_config.get_models() if model._meta.model_name == change.subject]
    rows = _rows(readable_by(user, change.diff), "", *(() if change.subject == "bridge" else models))
    return [(label, _clipped(before), _clipped(after)) for label, before, after in rows]


def _clipped(text: str) -> str:
    return text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}…"


def _rows(diff: Mapping[str, list[Any]], prefix: str, *models: type[Model]) -> Iterator[tuple[str, str, str]]:
    parts = {"units": (_("Unit %s"), 1), "other_crossings": (_("Crossing %s"), 2)}
    attached = {"restrictions": (Restriction, _("Restriction")), "inspections": (Inspection, _("Inspection"))}
    for name, (before, after) in diff.items():
        if name in parts:
            title, first = parts[name]
            for number, (old, new) in enumerate(zip_longest(before or (), after or ()), first):
                yield from _rows(difference(old or {}, new or {}), f"{title % number} · ")
        elif name == "ratings":
            gone = [rating_text(RatingRecord.from_json(old)) for old in before or () if old not in (after or ())]
            come = [rating_text(RatingRecord.from_json(new)) for new in after or () if new not in (before or ())]
            yield from ((_("Load rating"), was, now) for was, now in zip_longest(gone, come, fillvalue=""))
        elif name in attached:
            model, title = attached[name]
            for item in after or ():
                # What every restriction has by default says nothing.
                telling = {key: [None, value] for key, value in item.items() if value not in ("both", "all")}
                yield from _rows(telling, f"{title} · ", model)
        elif name in ("limits", "forbidden_turns"):
            yield labelled(name, None, *models)[0], _listed(name, before or ()), _listed(name, after or ())
        elif name == "details":
            for key, (old, new) in difference(before or {}, after or {}).items():
                for label, (was, now) in difference(spelt_out(key, old), spelt_out(key, new)).items():
                    yield prefix + label, plain(was), plain(now)
        elif name not in {"declared_at", "uploaded_at", "content_type", "size_bytes"} and not (
            before is None and after is False
        ):
            label, old = labelled(name, before, *models)
            yield prefix + label, old, labelled(name, after, *models)[1]
