"""How each column of a bridge table is read."""

import re
from functools import partial
from typing import Any

from analysis import InputError, Structure
from analysis.beam import MAX_SPAN_M
from analysis.structure import MAX_LENGTH_M, RANGES
from inventory.addresses import parse_km, road_name
from inventory.bridge_file import CLEANERS, LIMITS, MAX_PARTS
from inventory.importers import values, vocabulary
from inventory.importers.cells import ROAD_PARSERS, Cells, Parser
from inventory.importers.coordinates import coordinate
from inventory.importers.limits import Limit, read_limit, says_no_limit
from inventory.importers.row_limits import LIMIT_PARSERS
from inventory.text import quoted

_MEASURES = {**RANGES, "clearance_m": LIMITS["clearance_m"]}
_ZERO_IS_A_VALUE = {"footway_width_m", "skew_deg", "dead_load_kn_m", "fill_depth_m"}
_LISTS = ("spans_m", "cantilevers_m", "hinges_m", "span_range_m")
_OTHER_NAMES = {"max_tandem_t": "max_axle_group_t", "max_weight_t": "max_gross_t"}
_KMS = ("km", "km_end", "over_km", "exit_km", "exit_km_end")


def bridge_parsers(cells: Cells) -> dict[str, Parser]:
    # Nobody groups the thousands of a km or a degree, so those columns show the file's decimal mark.
    marks = {name: values.decimal_marks(cells.column(name)) for name in _MEASURES}
    marks |= {name: values.decimal_marks(cells.column(name), never_grouped=True) for name in ("latitude", "longitude")}
    marks |= {name: km_marks(cells.column(name)) for name in _KMS}
    in_file = set[str]().union(*marks.values()) or ({"."} if cells.is_export else set())
    return {
        **ROAD_PARSERS,
        **{name: partial(_text, name) for name in ("code", "name", "owner", "municipality", "notes")},
        **{name: partial(_measure, name, marks[name] or in_file) for name in _MEASURES},
        **{name: partial(_list, name, in_file) for name in _LISTS},
        **{name: partial(values.kilometre, marks=marks[name]) for name in _KMS},
        **{name: partial(vocabulary.word, name) for name in ("system", "scheme", "relation", "direction")},
        **{name: partial(coordinate, axis="latitude") for name in ("latitude", "northing")},
        **{name: partial(coordinate, axis="longitude") for name in ("longitude", "easting")},
        **dict.fromkeys(("over_road", "exit_road"), ROAD_PARSERS["road"]),
        **dict.fromkeys(("utm_zone", "placement"), values.plain),
        **dict.fromkeys(("stiffness", "details", "units", "other_crossings"), values.structured),
        "inspections": values.structured,
        "restrictions": _restrictions,
        **LIMIT_PARSERS,
        "posted_limit_t": partial(read_limit, "max_gross_t"),
        "clearance_m": partial(_clearance, marks["clearance_m"] or in_file),
        "ratings": lambda cell: CLEANERS["ratings"]("ratings", values.structured(cell)),
        "address": _address,
        "prestressed": partial(vocabulary.word, "flag"),
        "kind": vocabulary.kind,
        "design_class": vocabulary.design_class,
        "condition": vocabulary.condition,
        "inspected_on": partial(_inspected_on, values.has_month_first(cells.column("inspected_on"))),
    }


def km_marks(cells: list[Any]) -> set[str]:
    """Only "1.050" might be a grouped thousand; "59.635" km cannot be."""
    telling = (cell for cell in cells if isinstance(cell, str) and not re.fullmatch(r" *[1-9][.,]\d{3} *", cell))
    return values.decimal_marks(telling, never_grouped=True)


def _text(name: str, cell: Any) -> Any:
    return CLEANERS[name](name, values.text(cell))


def _measure(name: str, marks: set[str], cell: Any) -> Any:
    unit = next((unit for unit in ("kn_m", "m", "t", "deg") if name.endswith(f"_{unit}")), "")
    value = values.number(cell, marks, unit, _MEASURES[name])
    if value == 0 and name not in _ZERO_IS_A_VALUE:
        return None
    if name in CLEANERS:
        return CLEANERS[name](name, value)
    single: dict[str, Any] = {name: value}
    return getattr(Structure(**single), name)


def _clearance(marks: set[str], cell: Any) -> Any:
    try:
        return _measure("clearance_m", marks, cell)
    except InputError:
        height_m = read_limit("max_height_m", cell)
        return height_m and CLEANERS["clearance_m"]("clearance_m", height_m)


def _restrictions(cell: Any) -> list[Limit] | None:
    """A JSON list as exports write it, or a sign's words."""
    if says_no_limit(cell):
        return None
    if isinstance(cell, str) and not cell.lstrip().startswith(("[", "{")):
        if re.fullmatch("interditad[ao]|fechad[ao]|closed", values.plain(cell)):
            return [{"closed": True}]
        if re.search(r"\d ?(t|kg)", values.plain(cell)):
            return [{"max_gross_t": read_limit("max_gross_t", cell)}]
        raise InputError("{value} is not a restriction that can be read.", value=quoted(cell))
    items = values.structured(cell)
    items = [items] if isinstance(items, dict) else items
    if not isinstance(items, list) or len(items) > 10 * MAX_PARTS or not all(isinstance(item, dict) for item in items):
        raise InputError("{value} is not a restriction that can be read.", value=quoted(cell))
    # A tandem's limit is taken for that of every group, which errs on the safe side.
    return [{_OTHER_NAMES.get(name, name): value for name, value in item.items()} for item in items]


def _list(name: str, marks: set[str], cell: Any) -> list[float] | None:
    single: dict[str, Any] = {
        name: values.numbers(cell, marks, (0, MAX_LENGTH_M if name == "hinges_m" else MAX_SPAN_M))
    }
    return None if single[name] == [0] and name != "cantilevers_m" else list(getattr(Structure(**single), name))


def _inspected_on(month_first_seen: bool, cell: Any) -> Any:
    return CLEANERS["inspected_on"]("inspected_on", values.day(cell, month_first_seen=month_first_seen))


def _address(cell: Any) -> dict[str, Any]:
    parts = [part.strip() for part in values.text(cell).rsplit("/", 2)]
    if len(parts) != 3:
        raise InputError("{value} is not a road, state and km, such as BR-319 / AM / 734,31.", value=quoted(cell))
    return {"road": road_name(parts[0], parts[1]), "km": parse_km(parts[2])}
