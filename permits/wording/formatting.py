"""Codes and numbers into sentences, in the active language."""

import math
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from string import Formatter
from typing import Any

from django.utils.translation import get_language, gettext

from inventory.network.legs import parse_route
from inventory.network.messages import describe_problem
from inventory.network.records import RouteProblem
from inventory.recurrence import recurrence_text
from permits.engine.findings import Finding
from permits.wording import capacity_sentences, sentences
from permits.wording.words import check_label, field_label, listed, place, term

_COMMA = str.maketrans(".,", ",.")


def _portuguese() -> bool:
    return (get_language() or "").startswith("pt")


def local_number(value: float | Decimal, spec: str = "") -> str:
    """With no spec, up to two decimals. The separators are the reader's."""
    text = format(value, spec) if spec else f"{value:.2f}".rstrip("0").rstrip(".")
    if _portuguese():
        text = text.translate(_COMMA)
    return text.replace("%", " %")


def figure(value: float) -> str:
    """To about four significant figures."""
    size = abs(value)
    return local_number(value, ".0f" if size >= 1000 else ".1f" if size >= 100 else ".2f")


def local_date(day: date | str) -> str:
    day = date.fromisoformat(day) if isinstance(day, str) else day
    return f"{day.day:02}/{day.month:02}/{day.year}" if _portuguese() else day.isoformat()


def _plain(value: Any) -> str:
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    if isinstance(value, date):
        return local_date(value)
    if isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple):
        return " / ".join(": ".join(map(_plain, pair)) for pair in value)
    if isinstance(value, list | tuple):
        return " + ".join(map(_plain, value))
    return term(value) if isinstance(value, str) else local_number(value)


# Formats that a sentence may ask for, besides those of numbers.
_FORMATS: dict[str, Callable[[Any], str]] = {
    "term": term,
    "label": gettext,
    "labels": lambda labels: "; ".join(map(gettext, labels)),
    "figure": figure,
    "unit": lambda unit: unit and f" {unit}",
    "terms": lambda codes: listed(map(term, codes)),
    "field": field_label,
    "fields": lambda fields: listed(map(field_label, fields)),
    "checks": lambda checks: "; ".join(map(check_label, checks)),
    "date": local_date,
    "place": place,
    "plain": _plain,
    "cantilevers": lambda ends: gettext(", cantilevers of {ends} m").format(ends=_plain(ends)) if any(ends) else "",
    "km": lambda km: local_number(km, ".3f").rstrip("0").rstrip(".,"),
    "range": lambda ends: "–".join(dict.fromkeys(map(local_number, ends))),
    "list": "; ".join,
    "route": lambda route: _stretches(route),
}


def fill(template: str, values: Mapping[str, Any]) -> str:
    """A translated sentence with its values, which are never read as templates themselves."""
    parts = []
    for text, key, spec, _ in Formatter().parse(gettext(template)):
        parts.append(text)
        if key is None:
            continue
        value = values[key]
        if spec in _FORMATS:
            parts.append(_FORMATS[spec](value))
        elif isinstance(value, int | float):
            parts.append(local_number(value, spec or ""))
        else:
            parts.append(str(value))
    return "".join(parts)


def own_text(texts: Mapping[str, Any]) -> str:
    """A text of the agency's own policy, in Portuguese where it has one and the reader wants it."""
    return str((_portuguese() and texts.get("text_pt")) or texts["text"])


def _stretches(route: str) -> str:
    return "; ".join(fill("{road} km {km_from:km}–{km_to:km}", leg.as_dict()) for leg in parse_route(route))


def word_note(code: str, values: Mapping[str, Any]) -> str:
    if code == "restricted":
        return Finding.from_dict(values["finding"]).message
    if code == "restriction_note":
        return " ".join([f"{values['note'].rstrip('.')}.", *_afterwords("restriction", values)])
    if code == "condition_not_printed":
        values = {"condition": word_note(**values["condition"])}
    if code == "dead_load":
        values = {**values, "dead_kn_m2": [round(values[key], 1) for key in ("low_kn_m2", "high_kn_m2")]}
    if "text" in values:
        values = {**values, "text": own_text(values)}
    text = fill(sentences.NOTES.get(code) or capacity_sentences.SENTENCES.get(code, code), values)
    if values.get("on_single") or values.get("on_dual"):
        text = " ".join(
            [text, *(fill(extra, values) for key, extra in sentences.CARRIAGEWAYS.items() if key in values)]
        )
    return _with_unit(_with_reason(text, values), values)


def word_finding(check: str, code: str, values: Mapping[str, Any]) -> str:
    if "problem" in values:
        return describe_problem(RouteProblem(**values["problem"]))
    if "text" in values:
        values = {**values, "text": own_text(values)}
    if "template" in values:
        values = {**values, "cause": gettext(values["template"]).format(**values["details"])}
    if "total_limit" in values:
        values = {**values, "total": _beside(values["total_ratio"], values["total_limit"])}
    template = sentences.FINDINGS.get(f"{check}.{code}") or sentences.FINDINGS.get(code)
    parts = [fill(template or capacity_sentences.SENTENCES.get(code, code), values)]
    parts += _afterwords(check, values)
    return _with_unit(_with_reason(" ".join(parts), values), values)


def _afterwords(check: str, values: Mapping[str, Any]) -> list[str]:
    if check == "restriction":
        days = values.get("weekdays"), values.get("on_holidays", False)
        values = {**values, "recurrence": recurrence_text(*days, values.get("daily_from"), values.get("daily_until"))}
    return [fill(extra, values) for key, extra in sentences.AFTERWORDS.get(check, {}).items() if values.get(key)]


def _with_reason(text: str, values: Mapping[str, Any]) -> str:
    reason = values.get("reason")
    return f"{text} {gettext('Reason: {reason}').format(reason=reason.rstrip('.'))}." if reason else text


def _with_unit(text: str, values: Mapping[str, Any]) -> str:
    part = values.get("structural_unit")
    return gettext("Unit {name}: {text}").format(name=part, text=text) if part else text


def _beside(ratio: float, limit: float) -> str:
    """A ratio just over its limit must not round to the limit."""
    if limit < ratio < limit + 0.005:
        return local_number(math.ceil(ratio * 1000) / 1000, ".1%")
    return local_number(ratio, ".0%")
