"""The ways to colour bridges. Each is named after the filter that picks one of its values.

Colours follow Okabe and Ito's palette for colour-blind readers, and the shapes tell values apart without them.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.db.models import CharField, Count, F, QuerySet, Value
from django.db.models.functions import Cast, Coalesce, NullIf
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from analysis.codes import DESIGN_CLASSES
from inventory.choices import SYSTEMS, Completeness, Condition, Kind
from inventory.filters import UNKNOWN
from inventory.models import Bridge
from inventory.restricted import Restricted, restricted_today

BLACK, RED, ORANGE, YELLOW = "#1b1b1b", "#c8480b", "#e69f00", "#f0e442"
GREEN, SKY, BLUE, PURPLE, GREY = "#009e73", "#56b4e9", "#0a62a5", "#cc79a7", "#4f636d"


class Symbol(NamedTuple):
    value: str
    label: str | Promise
    shape: str
    colour: str


class Colouring(NamedTuple):
    label: Promise
    symbols: tuple[Symbol, ...]  # where two meet on the map, the earlier one is on top


def _colouring(label: Promise, choices: Any, looks: list[tuple[str, str]], *, unknown: bool = True) -> Colouring:
    symbols = [Symbol(str(value), text, *look) for (value, text), look in zip(choices, looks, strict=True)]
    return Colouring(label, (*symbols, *[Symbol(UNKNOWN, _("Not on record"), "ring", GREY)] * unknown))


_CLASS_LOOKS = {
    "TB-12": ("cross", BLACK),
    "TB-24": ("wedge", RED),
    "TB-240": ("wedge", PURPLE),
    "TB-30": ("triangle", YELLOW),
    "TB-36": ("diamond", ORANGE),
    "TB-45": ("circle", BLUE),
    "TB-450": ("square", SKY),
}
_CLASSES = [*_CLASS_LOOKS, *(name for name in DESIGN_CLASSES if name not in _CLASS_LOOKS)]
_SHAPES = ("circle", "square", "diamond", "triangle", "wedge", "cross")
_COLOURS = (GREEN, PURPLE, BLUE, ORANGE, SKY, RED, YELLOW)


def _unordered(count: int) -> list[tuple[str, str]]:
    """Six shapes against seven colours: no pair repeats before the forty-third."""
    return [(_SHAPES[index % len(_SHAPES)], _COLOURS[index % len(_COLOURS)]) for index in range(count)]


def _class_looks() -> list[tuple[str, str]]:
    spare = [look for look in _unordered(2 * len(_CLASSES)) if look not in _CLASS_LOOKS.values()]
    return [*_CLASS_LOOKS.values(), *spare][: len(_CLASSES)]


COLOURINGS = {
    "design_class": _colouring(_("Design class"), zip(_CLASSES, _CLASSES, strict=True), _class_looks()),
    "system": _colouring(_("Structural system"), SYSTEMS, _unordered(len(SYSTEMS))),
    "condition": _colouring(
        _("Condition"),
        Condition.choices,
        [
            ("cross", BLACK),
            ("wedge", RED),
            ("triangle", ORANGE),
            ("diamond", YELLOW),
            ("square", SKY),
            ("circle", BLUE),
        ],
    ),
    "restriction": _colouring(
        _("Restriction today"),
        Restricted.choices,
        [("cross", RED), ("triangle", ORANGE), ("ring", BLUE)],
        unknown=False,
    ),
    "completeness": _colouring(
        _("Completeness"), Completeness.choices, [("circle", BLUE), ("diamond", ORANGE), ("ring", RED)], unknown=False
    ),
    "kind": _colouring(_("Kind of structure"), Kind.choices, _unordered(len(Kind))),
}


def chosen(query: Mapping[str, Any]) -> str:
    return query["colour"] if query.get("colour") in COLOURINGS else "design_class"


def with_value(bridges: QuerySet[Bridge], colouring: str) -> QuerySet[Any]:
    """Annotates `value`, the text that picks each bridge's symbol."""
    if colouring == "restriction":
        return bridges.order_by().annotate(value=restricted_today().annotation())
    column = Cast(colouring, CharField()) if colouring == "condition" else NullIf(F(colouring), Value(""))
    return bridges.order_by().annotate(value=Coalesce(column, Value(UNKNOWN), output_field=CharField()))


def legend(bridges: QuerySet[Bridge], colouring: str) -> list[tuple[Symbol, int]]:
    """The symbols in use, each with its number of bridges."""
    counts = dict(with_value(bridges, colouring).values_list("value").annotate(bridges=Count("*")))
    return [(symbol, counts[symbol.value]) for symbol in COLOURINGS[colouring].symbols if symbol.value in counts]
