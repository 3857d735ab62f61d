"""The US National Bridge Inventory, by the item numbers of FHWA's Recording and Coding Guide (1995)."""

import re
from datetime import date
from typing import Any

from inventory.importers.files.table import Table
from inventory.importers.nbi_ratings import ratings_of, restrictions_of
from inventory.importers.values import is_blank

_ROUTES = {"1": "I", "2": "US", "3": "SR", "4": "CR"}
_LOADS = {"1": "H10", "2": "H15", "3": "HS15", "4": "H20", "5": "HS20", "6": "HS20-MIL"}
_LOADS |= {"9": "HS25", "A": "HL-93"}
_TYPES = {1: "slab", 2: "girder", 3: "girder", 4: "girder", 5: "box", 6: "box", 7: "frame", 9: "truss", 10: "truss"}
_TYPES |= {11: "arch", 12: "arch", 13: "cable", 14: "cable", 19: "culvert", 21: "box", 22: "girder"}
GRADES = (0, 0, 1, 1, 2, 3, 3, 4, 5, 5)  # ours, for each of the NBI's 0 to 9
_PRESTRESSED = {1: False, 2: False, 5: True, 6: True}  # by item 43A
_UNREAD_GRADE = "NBI items 58-62"  # the text itself might be read as a grade of our own scale
_NO_LIMIT_M = 30.0  # 99.99 and 30.48 stand for no restriction


def from_nbi(table: Table) -> Table:
    """The same rows, under our own headers."""
    items = [_item(header) for header in table.headers]
    records = [
        _bridge({item: _text(item, cell) for item, cell in zip(items, cells, strict=False)}) for _, cells in table.rows
    ]
    converted = Table.of(records or [_bridge({})])
    rows = [(number, cells) for (number, _), (_, cells) in zip(table.rows, converted.rows, strict=False)]
    return Table(converted.headers, rows, ragged=list(table.ragged), file_width=len(table.headers))


def road_of(route_type: str, route_number: str, county: int) -> str | None:
    """Each county numbers its own roads, so its code follows theirs: CR-704/077."""
    if route_type not in _ROUTES or not route_number.strip("0"):
        return None
    road = f"{_ROUTES[route_type]}-{route_number.lstrip('0')}"
    return f"{road}/{county:03}" if road.startswith("CR") and county else road


def _item(header: str) -> str:
    """The item's number, which ends the header: 043A of STRUCTURE_KIND_043A."""
    found = re.search(r"(?<!\d)\d{3}[A-Z]?$", header.strip().upper())
    return found[0] if found else ""


def _text(item: str, cell: Any) -> str:
    """With a decimal comma, or grouped thousands, as the NBI writes a number. Only the km has three decimals."""
    text = "" if cell is None else str(cell).strip(" '")
    if re.fullmatch(r"\d+,\d{1,3}" if item == "011" else r"\d+,\d{1,2}", text):
        return text.replace(",", ".")
    if re.fullmatch(r"\d{1,3}((\.\d{3}){2,}|(\s\d{3})+)", text):
        return re.sub(r"\D", "", text)
    return text.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d+)?", text) else text


def _bridge(items: dict[str, str]) -> dict[str, Any]:
    def number(item: str) -> float:
        return float(text) if re.fullmatch(r"\d{1,12}(\.\d+)?", text := items.get(item, "")) else 0.0

    def unread(*names: str) -> str | None:
        """The first of these items that holds no figure. It is passed on, to be reported as any bad value is."""
        texts = (items.get(name, "") for name in names)
        return next(
            (text for text in texts if not is_blank(text) and not re.fullmatch(r"\d{1,12}(\.\d+)?|N", text)), None
        )

    record_type = items.get("005A", "1").removesuffix(".0")
    route = road_of(f"{number('005B'):g}", f"{number('005D'):.0f}", int(number("003")))
    clearances_m = [number(item) for item in ("010", "053" if record_type == "1" else "010")]
    bridge = {
        "code": f"{number('001'):02.0f}-{items['008']}{'' if record_type == '1' else '-' + record_type}"
        if items.get("008")
        else None,
        "name": " / ".join(filter(None, (items.get("007"), items.get("006A")))),
        "road": route,
        "km": (unread("011") or number("011")) if route else None,
        "relation": "carries" if record_type == "1" else "over",
        "latitude": _degrees(number("016")),
        "longitude": -_degrees(number("017")),
        "clearance_m": unread("010") or min((value for value in clearances_m if 0 < value < _NO_LIMIT_M), default=None),
        "length_m": number("049"),
        "year_built": number("027"),
    }
    if record_type != "1":
        return bridge
    material, system = number("043A"), _TYPES.get(int(number("043B")))
    if material == 7:
        system = "timber"
    elif material in (3, 4) and system in ("girder", "box"):
        system = "steel_girder"
    grades = [
        int(number(item)) for item in ("058", "059", "060", "062") if re.fullmatch(r"\d(\.0)?", items.get(item, ""))
    ]
    grade = GRADES[min(grades)] if grades else None
    one_span = number("045") == 1 and not number("046")
    longest_m = number("048")
    return bridge | {
        "design_class": _LOADS.get(items.get("031", "").removesuffix(".0")),
        "system": system,
        # Approach spans may be of another kind than the main unit.
        "scheme": None if number("046") or not 1 <= material <= 6 else "simple" if material % 2 else "continuous",
        "spans_m": [longest_m] if one_span and longest_m else None,
        "span_range_m": [min(2.0, longest_m), longest_m] if longest_m and not one_span else None,
        "year_strengthened": number("106"),
        "prestressed": _PRESTRESSED.get(int(material)),
        "roadway_width_m": number("051"),
        "deck_width_m": number("052"),
        "skew_deg": None if number("034") == 99 or not items.get("034") else number("034"),
        "condition": grade if unread("058", "059", "060", "062") is None else _UNREAD_GRADE,
        "inspected_on": _month(int(number("090"))),
        "ratings": ratings_of(items, grade),
        "restrictions": restrictions_of(items),
    }


def _degrees(packed: float) -> float:
    """From DDDMMSSss."""
    return round(packed // 1e6 + packed % 1e6 // 1e4 / 60 + packed % 1e4 / 360_000, 7)


def _month(packed: int) -> date | None:
    """From MMYY."""
    month, year = divmod(packed, 100)
    return date(year + (2000 if year <= date.today().year % 100 else 1900), month, 1) if 1 <= month <= 12 else None
