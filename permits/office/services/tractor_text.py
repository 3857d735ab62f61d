"""A set's tractors as one line of text, for a form or a spreadsheet: "1-3: 150; 28-30: 120"."""

import re
from collections.abc import Sequence
from typing import Any

from analysis import InputError
from inventory.text import quoted
from permits.engine.vehicles.spec import Tractor

_TRACTOR = re.compile(r"(\d{1,3}) ?[-–a] ?(\d{1,3})(?: ?: ?(\d{1,4}(?:[.,]\d{1,2})?)(?: ?t)?)?", re.ASCII)


def read_tractors(text: str) -> list[dict[str, Any]] | None:
    """As a vehicle file holds them. None for an empty text."""
    tractors = []
    for part in filter(str.strip, re.split(r"[;+\n]", text)):
        match = _TRACTOR.fullmatch(" ".join(part.split()))
        if not match:
            raise InputError("{value} is not a tractor. Write its axles and its CMT, as 1-3: 150.", value=quoted(part))
        cmt_t = float(match[3].replace(",", ".")) if match[3] else None
        tractors.append({"first_axle": int(match[1]), "last_axle": int(match[2]), "cmt_t": cmt_t})
    return tractors or None


def tractors_text(tractors: Sequence[Tractor] | None) -> str:
    """A spreadsheet would turn a lone "1-3" into a date, so the dash is a long one."""
    parts = [f"{first}–{last}" + (f": {cmt_t:g}" if cmt_t else "") for first, last, cmt_t in tractors or ()]
    return "; ".join(parts)
