"""Design loads, a module for each standard, and the classes that a bridge record can name."""

import re

from analysis.codes import nb6_1960, nbr7188_1984, nbr7188_2013
from analysis.codes.base import DesignLoad
from analysis.errors import InputError

# Each edition with the first year in which a finished bridge is taken to follow it. With no year the first one
# applies, which is the less favourable to a permit.
_EDITIONS: tuple[tuple[DesignLoad, int], ...] = (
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
DESIGN_CLASSES = tuple(dict.fromkeys(load.name for load, _ in _EDITIONS))


def _key(text: str) -> str:
    key = re.sub(r"[\s_\-‐–]", "", text.upper())
    return re.sub(r"^(?:CLASSE?|TREMTIPO|TB)*(\d+)(?:TF?)?$", r"TB\1", key)


_NAMES = {_key(name): name for name in DESIGN_CLASSES}


def class_name(text: str) -> str:
    """The class that people mean by "Classe 45", "TB45" or "tb-45"."""
    if not isinstance(text, str) or _key(text) not in _NAMES:
        raise InputError(
            "{value} is not a design class. Use one of {choices}.",
            value=repr(text)[:40],
            choices=", ".join(DESIGN_CLASSES),
        )
    return _NAMES[_key(text)]


def design_load(design_class: str, year_built: int | None = None) -> DesignLoad:
    name = class_name(design_class)
    return [load for load, since in _EDITIONS if load.name == name and since <= (year_built or 0)][-1]


__all__ = ["DESIGN_CLASSES", "DesignLoad", "class_name", "design_load"]
