"""Recorded values as words in the reader's language."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from inventory.access import readable_by
from inventory.choices import RatingLevel, RatingMethod
from inventory.details import spelt_out
from inventory.history import difference
from inventory.labels import labelled, plain
from inventory.models import Bridge, Change, Inspection, Presumption, Restriction
from inventory.records import RatingRecord
from inventory.recurrence import recurrence_text

LONGEST_VALUE = 300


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
    return f"{subject_name(change.subject)} · {change.get_action_display()}"


def subject_name(subject: str) -> str:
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
    return subjects.get(subject) or _("Road network")


def models_of(subject: str) -> list[type[Model]]:
    """Where its fields' labels are. None for a bridge, whose are the default."""
    models = Bridge._meta.app_config.get_models()
    return [model for model in models if model._meta.model_name == subject and model is not Bridge]


def diff_rows(change: Change, user: object) -> list[tuple[str, str, str]]:
    """Label, before and after, with the units, crossings and second-level data opened up field by field."""
    rows = _rows(readable_by(user, change.diff), "", *models_of(change.subject))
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
        elif name not in {"declared_at", "uploaded_at", "content_type", "size_bytes", "part_ids"} and not (
            before is None and after is False
        ):
            label, old = labelled(name, before, *models)
            yield prefix + label, old, labelled(name, after, *models)[1]
