"""Design loads, a module for each standard, and the classes that a bridge record can name."""

import re
from collections.abc import Iterable
from functools import lru_cache

from analysis.codes import (
    aashto_lrfd,
    aashto_standard,
    austroads,
    din1072,
    din_fachbericht,
    eurocode,
    eurocode_fatigue,
    eurocode_special,
    nb6_1960,
    nbr7188_1984,
    nbr7188_2013,
    ohbdc,
)
from analysis.codes.base import DesignLoad, Status
from analysis.errors import InputError

# Each edition with the first year in which a finished bridge is taken to follow it. With no year the first one
# applies. It is not always the less favourable to a permit, so the comparison prints it as an assumption.
_BRAZILIAN: tuple[tuple[DesignLoad, int], ...] = (
    (nb6_1960.TB_12, 0),
    (nbr7188_1984.TB_12, 1988),
    (nb6_1960.TB_24, 0),
    (nbr7188_1984.TB_30, 0),
    (nb6_1960.TB_36, 0),
    (nbr7188_1984.TB_45, 0),
    (nbr7188_2013.TB_240, 0),
    (nbr7188_2013.TB_240_2024, 2025),
    (nbr7188_2013.TB_450, 0),
    (nbr7188_2013.TB_450_2024, 2025),
)
# The family's margins and the Bridge Formula are measured for the classes above, and not for these.
_OTHERS: tuple[DesignLoad, ...] = (
    nbr7188_2013.TB_450_ANNEX_A,
    *aashto_standard.LOADS,
    *aashto_lrfd.LOADS,
    *ohbdc.LOADS,
    *austroads.LOADS,
    *din1072.LOADS,
    *din_fachbericht.LOADS,
    *eurocode.LOADS,
    *eurocode_special.LOADS,
    *eurocode_fatigue.LOADS,
)
_EDITIONS = _BRAZILIAN + tuple((load, 0) for load in _OTHERS)
DESIGN_CLASSES = tuple(dict.fromkeys(load.name for load, _ in _EDITIONS))
_EDITIONS_BY_CLASS = {name: tuple(each for each in _EDITIONS if each[0].name == name) for name in DESIGN_CLASSES}
BRAZILIAN_CLASSES = tuple(dict.fromkeys(load.name for load, _ in _BRAZILIAN))
# The class of each standard that a main road is built to.
MAIN_CLASSES = ("TB-36", "TB-45", "TB-450", "HS20", "HL-93", "OHBDC", "T44", "DIN-60/30", "DIN-FB101", "LM1")


# Every check of every bridge asks for its class by name.
@lru_cache(maxsize=256)
def _key(text: str) -> str:
    """A class's name without what its spellings differ in: "Classe 45" gives TB45, and "HS20-44" gives HS20."""
    key = re.sub(r"[\s_\-‐–+]", "", text.upper())
    key = re.sub(r"^(?:DIN1072|SLW|BK)(?=\d)", "DIN", key)
    key = re.sub(r"^(HS?\d\d)44", r"\1", key)
    return re.sub(r"^(?:CLASSE?|TREMTIPO|TB)*(\d+)(?:TF?)?$", r"TB\1", key)


_OTHER_SPELLINGS = {
    "TB-450 Anexo A": "TB-450-A",
    "TB-450 Annex A": "TB-450-A",
    "L44": "T44",
    "T44/L44": "T44",
    "HS20+Mod": "HS20-MIL",
    "OHBDC 1991": "OHBDC",
    "DIN-Fachbericht 101": "DIN-FB101",
    "DIN-101": "DIN-FB101",
}
_NAMES = {_key(name): _OTHER_SPELLINGS.get(name, name) for name in (*DESIGN_CLASSES, *_OTHER_SPELLINGS)}


def class_name(text: str) -> str:
    """The class that people mean by "Classe 45", "tb-45", "HS20-44" or "SLW 60"."""
    if not isinstance(text, str) or len(text) > 60 or _key(text) not in _NAMES:
        raise InputError(
            "{value} is not a design class. Use one of {choices}.",
            value=repr(text)[:40],
            choices=", ".join(name for name in DESIGN_CLASSES if not name.startswith("LM3")) + ", LM3-600/150…",
        )
    return _NAMES[_key(text)]


def editions(design_class: str) -> tuple[tuple[DesignLoad, int], ...]:
    """Oldest first, each with its first year."""
    return _EDITIONS_BY_CLASS[class_name(design_class)]


def design_load(design_class: str, year_built: int | None = None) -> DesignLoad:
    """The latest edition of a class that a bridge finished in that year follows; with no year, the first."""
    in_force = [load for load, since in editions(design_class) if since <= (year_built or 0)]
    return in_force[-1]


def lightest_class(design_classes: Iterable[str]) -> str:
    """By the weight of each one's heaviest design vehicle. It is for showing a bridge; no verdict rests on it."""
    return min(design_classes, key=lambda name: (max(vehicle.gross_kn for vehicle in design_load(name).vehicles), name))


__all__ = [
    "BRAZILIAN_CLASSES",
    "DESIGN_CLASSES",
    "MAIN_CLASSES",
    "DesignLoad",
    "Status",
    "class_name",
    "design_load",
    "lightest_class",
]
