"""Posted limits, as signs and spreadsheets write them. One that cannot be read makes its place a review."""

import re
from typing import Any

from analysis import InputError
from analysis.errors import number as in_range
from inventory.importers import values
from inventory.services.restrictions import LIMITS
from inventory.text import quoted

Limit = dict[str, Any]  # fields of a restriction

_TONNES = {"t": 1.0, "tf": 1.0, "ton": 1.0, "tons": 1.0, "tonelada": 1.0, "toneladas": 1.0}
_TONNES |= {"kg": 0.001, "st": 0.90718474, "lb": 0.00045359237, "lbs": 0.00045359237}
_METRES = {"m": 1.0, "metro": 1.0, "metros": 1.0, "cm": 0.01, "ft": 0.3048}
_COMMON_WORDS = "limite|limit|maxim[oa]|max|ate|de"
# Words that may stand before the figure. Any other may change what it limits, as "eixo" does.
_WORDS = {
    "max_gross_t": "pbtc?|peso|bruto|total|carga|gross|weight",
    "max_height_m": "altura|gabarito|height",
}
_QUANTITY = re.compile(r"(\d[\d.,' ]{0,12}?) ?([a-z]*)\.?")
_FEET = re.compile(r"(\d{1,2}) ?'(?: ?(\d{1,2}) ?(?:\"|''))?", re.ASCII)
_NO_LIMIT = re.compile(r"no|nao( ha| tem| possui)?|nenhuma?|livre|sem (restric|limit)\w+|no limit|unlimited|\[\]")
# Above these it is kilograms or centimetres without their unit, and no limit to rely on.
_MOST_WITHOUT_UNIT = {"t": 999, "m": 99}


def read_limit(field: str, cell: Any) -> float | None:
    """In tonnes or metres, as the field's name says: 23 from "PBT 23t", 10 from "10.000 kg". None for "no limit"."""
    if says_no_limit(cell):
        return None
    unit = field[-1]
    units = _TONNES if unit == "t" else _METRES
    words = "|".join(filter(None, (_COMMON_WORDS, _WORDS.get(field))))
    text = re.sub(rf"^(?:(?:{words})(?![a-z])[ .:=]*)+", "", values.plain(cell))
    if unit == "m" and (feet := _FEET.fullmatch(text)):
        value = (int(feet[1]) + int(feet[2] or 0) / 12) * _METRES["ft"]
    elif (match := _QUANTITY.fullmatch(text)) and (not match[2] or match[2] in units):
        factor = units.get(match[2], 1.0)
        most = _MOST_WITHOUT_UNIT[unit]
        value = factor * values.number(match[1], set(), within=(0.1 / factor, most / factor))
        if not match[2] and value > most:
            raise InputError("{value} is not a limit in tonnes or metres. Write its unit.", value=quoted(cell))
    else:
        raise InputError("{value} is not a limit in tonnes or metres. Write its unit.", value=quoted(cell))
    return in_range(field, round(value, 3), 0.1, LIMITS[field])


def says_no_limit(cell: Any) -> bool:
    return values.is_blank(cell) or bool(_NO_LIMIT.fullmatch(values.plain(cell)))


def unread(label: str | None, cell: Any) -> Limit:
    """The restriction that stands for a value until staff have read it. Its reason is the file's own words."""
    if isinstance(cell, dict):
        cell = ", ".join(f"{name} {value}" for name, value in cell.items())
    words = " ".join(f"{label or ''}: {values.text(cell)}".split()).removeprefix(": ")
    return {"needs_review": True, "reason": words.encode(errors="replace").decode()[:300]}
