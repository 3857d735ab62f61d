"""The kinds of second-level data that a structural unit can hold, and their fields' names for people."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as N_

from analysis.capacity.details import DECK, Details
from analysis.capacity.schema import Spec, specs
from analysis.deck_sections import DECK_FIELDS, DECK_RANGES

CATEGORY = "traffic_category"
CATEGORIES = {
    "1": N_("1: motorway or multi-lane road with many trucks"),
    "2": N_("2: road with a medium flow of trucks"),
    "3": N_("3: main road with few trucks"),
    "4": N_("4: local road with few trucks"),
}
KINDS: dict[str, Spec] = {
    **specs(Details),
    DECK: Spec(
        "group",
        N_("Deck sections and grillage"),
        N_("Member sizes choose how loads spread across the deck, and let a skew or curved one be a grillage."),
        default=None,
    ),
}
_DECK_KINDS: dict[str, Any] = {
    "cross_beams": "whole",
    "girder_offsets_m": "numbers",
    "girder_inertia_ratios": "numbers",
}
_DECK = {
    name: Spec(_DECK_KINDS.get(name, "number"), label, "", *DECK_RANGES[name], default=None)
    for name, label in DECK_FIELDS.items()
}
# Longer endings come first.
_UNITS = {
    "_cm2_m": "cm²/m",
    "_kn_m": "kN/m",
    "_m_s": "m/s",
    "_cm2": "cm²",
    "_mpa": "MPa",
    "_knm": "kN·m",
    "_kn": "kN",
    "_cm": "cm",
    "_mm": "mm",
    "_m": "m",
}


def parts(spec: Spec) -> dict[str, Spec]:
    """The fields of a group, or of each of a table's rows."""
    return _DECK if spec is KINDS[DECK] else specs(spec.record) if spec.record else {}


def label_of(name: str, spec: Spec) -> str:
    label, unit = gettext(spec.label), next((unit for end, unit in _UNITS.items() if name.endswith(end)), "")
    return f"{label} ({unit})" if unit and not label.endswith(")") else label


def choices_of(name: str, spec: Spec) -> dict[str, str]:
    return {value: gettext(label) for value, label in (CATEGORIES if name == CATEGORY else spec.choices).items()}


def shown(name: str, spec: Spec, value: Any) -> Any:
    """A choice by its label; any other value as it is."""
    return choices_of(name, spec).get(f"{value:g}" if isinstance(value, float) else str(value), value)


def spelt_out(kind: str, value: Any) -> dict[str, Any]:
    """Every value of one kind under its full label, so that two versions can be compared line by line."""
    return dict(_leaves(kind, KINDS[kind], value, "")) if kind in KINDS else {kind: value}


def _leaves(name: str, spec: Spec, value: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    label = prefix + label_of(name, spec)
    if isinstance(value, Mapping):
        for key, part in parts(spec).items():
            yield from _leaves(key, part, value.get(key), f"{label} · ")
    elif spec.kind == "rows":
        for number, row in enumerate(value or (), 1):
            for key, part in parts(spec).items():
                yield from _leaves(key, part, row.get(key), f"{label} {number} · ")
    elif value is not None:
        yield label, shown(name, spec, value)
