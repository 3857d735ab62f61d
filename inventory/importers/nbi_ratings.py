"""What an NBI record says of the load that a bridge can carry: items 41, 63 to 66 and 70."""

import math
import re
from typing import Any

from inventory.importers.limits import unread

# The weight of MS18, the metric HS20, which a rating in tonnes is a multiple of.
MS18_T = 32.4
_LEGAL_GROSS_T = 36.3  # 80,000 lb
# FHWA's published files give some factors in tonnes. A factor is coded as 3.00 at most, so more than that is tonnes.
_GREATEST_FACTOR = 3.0

# By items 63 and 65.
_METHODS = {
    "0": "judgement",
    **dict.fromkeys("16", "load_factor"),
    **dict.fromkeys("27", "allowable_stress"),
    **dict.fromkeys("38", "lrfr"),
    "4": "load_test",
    "5": "none",
    **dict.fromkeys("ABCDEF", "assigned"),
}
_GIVEN_AS_FACTORS = set("678DEF")
_OF_HL93 = set("8F")
# Each level's items: the method, and the rating.
_ITEMS = {"operating": ("063", "064"), "inventory": ("065", "066")}

_BLANKS = ("", "N", "NA", "N/A", "NULL", "NAN")

_CLOSED = ("G", "K")
_POSTED = ("B", "P")
# By item 70, where posting is required: the share of the legal load that the bridge carries. For 0 it is even less.
_SHARES_OF_LEGAL = {"4": 0.9, "3": 0.8, "2": 0.7, "1": 0.6, "0": 0.6}


def ratings_of(items: dict[str, str], grade: int | None) -> list[dict[str, Any]] | None:
    """The NBI dates no rating. Each is taken to allow for the grade that it is published with."""
    ratings = []
    for level, (method_item, rating_item) in _ITEMS.items():
        if items.get(rating_item, "").upper() in _BLANKS:
            continue
        factor = _factor(items, level)
        method = _code(items, method_item)
        source = f"NBI item {int(rating_item)}"
        if factor is None:
            # It may be a low one, and must not leave the design class to decide.
            factor = 0.0
            source += f": {items[rating_item][:20]!r} is not a rating"
        ratings.append(
            {
                "vehicle": "HL-93" if method in _OF_HL93 else "HS20",
                # Rounded down, so that no bridge gains by it.
                "factor": math.floor(1000 * factor + 1e-6) / 1000,
                "level": level,
                "method": _METHODS.get(method),
                "grade": grade,
                "source": source,
            }
        )
    return ratings or None


def restrictions_of(items: dict[str, str]) -> list[dict[str, Any]] | None:
    """Shoring (D), a temporary structure (E), another kind of posting (R) and an unknown code all need a look."""
    status = _code(items, "041")
    restrictions = _postings(items) or []
    if status not in ("A", *_CLOSED, *_POSTED, *_BLANKS):
        restrictions.append(unread("NBI item 41", status))
    elif _code(items, "103") == "T" and status not in _CLOSED:
        restrictions.append(unread("NBI item 103", "T"))
    return restrictions or None


def _postings(items: dict[str, str]) -> list[dict[str, Any]] | None:
    """The NBI says that a bridge is posted, or has to be, but not at what weight. Its inventory rating stands in."""
    status = _code(items, "041")
    evaluation = _code(items, "070")
    if status in _CLOSED:
        return [{"closed": True, "reason": f"NBI item 41: {status}"}]
    if status not in _POSTED and evaluation not in _SHARES_OF_LEGAL:
        return None

    reason = f"NBI item 41: {status}" if status in _POSTED else f"NBI item 70: {evaluation}"
    limit_t = round(MS18_T * (_factor(items, "inventory") or 0.0), 1)
    if not limit_t:
        return [{"closed": True, "reason": reason}]
    if evaluation in _SHARES_OF_LEGAL:
        limit_t = min(limit_t, round(_SHARES_OF_LEGAL[evaluation] * _LEGAL_GROSS_T, 1))
    return [{"max_gross_t": limit_t, "reason": f"{reason}; item 66"}]


def _factor(items: dict[str, str], level: str) -> float | None:
    """None where the item holds no figure up to 99.9. 0 is a rating: the bridge carries next to nothing."""
    method_item, rating_item = _ITEMS[level]
    text = items.get(rating_item, "")
    if not re.fullmatch(r"0*\d{0,2}\.\d{1,20}|0*\d{1,2}\.?", text):
        return None
    value = float(text)
    is_factor = _code(items, method_item) in _GIVEN_AS_FACTORS and value <= _GREATEST_FACTOR
    return value if is_factor else value / MS18_T


def _code(items: dict[str, str], item: str) -> str:
    return items.get(item, "").upper().removesuffix(".0")
