"""The agencies' words for the values of our closed lists. In each table the first pattern that fits wins."""

import re
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext_lazy

from analysis import InputError
from analysis.codes import class_name
from inventory.choices import SCHEMES, SYSTEMS, Direction, Kind, Relation
from inventory.importers.values import plain
from inventory.text import quoted

# With what each kind implies, where the record does not say otherwise.
_KINDS: dict[str, tuple[str, dict[str, Any]]] = {
    ".*inservivel": ("other", {"condition": 0}),
    "passarela|footbridge|ponte (de|para) pedestre": ("footbridge", {"relation": "over"}),
    "(ponte|viaduto).* ferrovia": ("viaduct", {}),
    "(ponte|pontilhao) de madeira": ("bridge", {"relation": "carries", "system": "timber"}),
    "ponte|pontilhao|bridge": ("bridge", {"relation": "carries"}),
    "viaduto|viaduct|elevado|passagem (superior|inferior)|trincheira|overpass|underpass": ("viaduct", {}),
    "tunel|tunnel": ("tunnel", {"relation": "over"}),
    "bueiro|galeria|culvert": ("culvert", {"relation": "carries", "system": "culvert"}),
    "oae|outr[oa]|other|passagem|passa gado": ("other", {}),
}
_WORDS: dict[str, dict[str, Any]] = {
    "system": {
        ".*(estaiad|pensil|cable|suspension)": "cable",
        ".*(arco|arch)": "arch",
        ".*(trelica|truss)": "truss",
        ".*(madeira|timber)": "timber",
        ".*(portico|frame)": "frame",
        ".*(bueiro|galeria|culvert)": "culvert",
        ".*(mist[ao]|composite)": "composite_girder",
        r".*(metalic|\baco\b|steel)": "steel_girder",
        ".*(caixao|celular|box)": "box",
        "laje (vazada|alveolar)|voided": "voided_slab",
        "viga|longarina|grelha|(concrete )?girder": "girder",
        "laje|slab": "slab",
    },
    "scheme": {".*gerber": "gerber", ".*continu": "continuous", "simpl|bi ?apoiad|isostatic": "simple"},
    "relation": {"carries$|suporta": "carries", "over$|passes over|passa sobre|transpoe": "over"},
    "direction": {
        "both|ambos|duplo|(de)?crescente ?[/e] ?(de)?crescente": "both",
        "(increasing|crescente)( km)?$": "increasing",
        "(decreasing|decrescente)( km)?$": "decreasing",
    },
    "flag": {"(1|true|yes|y|sim|s|verdadeiro)$": True, "(0|false|no|n|nao|falso)$": False},
}
_LABELS: dict[Any, Any] = {True: gettext_lazy("Yes"), False: gettext_lazy("No")}
_LABELS |= dict([*SYSTEMS, *SCHEMES, *Relation.choices, *Direction.choices, *Kind.choices])
_GRADES = ("emergenc", "critic", "ruim|poor", "regular|fair", "bo[am]$|good", "excel")


def _unknown(cell: Any, choices: Any) -> InputError:
    return InputError(
        "{value} is not one of {choices}.", value=quoted(cell), choices=", ".join(map(str, dict.fromkeys(choices)))
    )


def _by_label(cell: Any, choices: Iterable[Any]) -> Any:
    """A refusal lists the labels that the forms show, so each of them is read."""
    labels = {value: str(_LABELS[value]) for value in choices}
    for value, label in labels.items():
        if plain(label) == plain(cell):
            return value
    raise _unknown(cell, labels.values())


def word(field: str, cell: Any) -> Any:
    name = re.sub("[_-]", " ", plain(cell))
    for pattern, value in _WORDS[field].items():
        if re.match(pattern, name):
            return value
    return _by_label(cell, _WORDS[field].values())


def kind(cell: Any) -> tuple[str, dict[str, Any]]:
    for pattern, value in _KINDS.items():
        if re.match(pattern, plain(cell)):
            return value
    return _by_label(cell, (name for name, _implied in _KINDS.values())), {}


def design_class(cell: Any) -> str | None:
    name = re.sub(r"[.,]0+$", "", plain(cell))
    return None if re.fullmatch("(classe? ?)?0", name) else class_name(name.upper())


def condition(cell: Any) -> int:
    """A grade, its name, or ARTESP's letter and digit, of which the digit is the grade."""
    name = plain(cell)
    if match := re.fullmatch(r"(?:[abc] ?-?|nota )?([0-5])(?:[.,]0+| ?[-–] ?[a-z ]+)?", name):
        return int(match[1])
    for grade, pattern in enumerate(_GRADES):
        if re.match(pattern, name):
            return grade
    raise _unknown(cell, range(6))
