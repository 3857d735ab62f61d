"""FHWA's Specifications for the National Bridge Inventory (2022), as JSON: item B.G.02 is BG02, in US units."""

import math
import re
from typing import Any

from inventory.importers import values
from inventory.importers.files.table import Table
from inventory.importers.limits import Limit, unread
from inventory.importers.nbi import GRADES, road_of

Items = dict[str, Any]

_FOOT_M = 0.3048
_MILE_KM = 1.609344
_TON_T = 0.90718474
_NO_LIMIT_FT = 99.0
_LOADS = {name: name for name in ("H10", "H15", "H20", "HS15", "HS20")} | {"HS20M": "HS20-MIL", "HL93": "HL-93"}
_LOADS |= {"HS20PLUS": "HS20", "HL93PLUS": "HL-93"}  # by how much more is not said
_METHODS = {"LFR": "load_factor", "ASR": "allowable_stress", "LRFR": "lrfr", "LT": "load_test"}
_METHODS |= {"AR": "assigned", "EJ": "judgement", "N": "none"}
_SYSTEMS = {
    "A": "arch",
    "B": "box",
    "F": "frame",
    "G": "girder",
    "L": "cable",
    "P": "culvert",
    "S": "slab",
    "T": "truss",
}
_SCHEMES = {"1": "simple", "2": "continuous"}


def from_snbi(table: Table) -> Table:
    """The same rows, under our own headers."""
    converted = Table.of([_bridge(_items(dict(zip(table.headers, cells, strict=False)))) for _, cells in table.rows])
    rows = [(number, cells) for (number, _), (_, cells) in zip(table.rows, converted.rows, strict=True)]
    return Table(converted.headers, rows, ragged=list(table.ragged), file_width=len(table.headers))


def _items(record: Items) -> Items:
    return {re.sub(r"[^A-Z0-9]", "", key.upper()): value for key, value in record.items()}


def _children(items: Items, name: str) -> list[Items]:
    listed = items.get(name)
    return [_items(child) for child in listed if isinstance(child, dict)] if isinstance(listed, list) else []


def _code(items: Items, item: str) -> str:
    """Codes carried over from the NBI end in -T."""
    return "" if items.get(item) is None else values.text(items[item]).upper().removesuffix("-T")


def _number(items: Items, item: str, factor: float = 1.0) -> float | None:
    text = _code(items, item)
    return round(float(text) * factor, 7) if re.fullmatch(r"-?\d{1,9}(\.\d+)?", text) else None


def _bridge(items: Items) -> dict[str, Any]:
    crossings = _crossings(items) or [{}]
    grades = [int(code) for item in ("BC01", "BC02", "BC03", "BC04") if re.fullmatch(r"\d", code := _code(items, item))]
    grade = GRADES[min(grades)] if grades else None
    inspected = [_code(inspection, "BIE02") for inspection in _children(items, "INSPECTIONS")]
    skew_deg = _number(items, "BG11")
    return {
        "code": f"{_code(items, 'BL01'):0>2}-{values.text(items['BID01'])}" if items.get("BID01") else None,
        "name": items.get("BID02"),
        **crossings[0],
        "other_crossings": [crossing for crossing in crossings[1:] if crossing["road"]] or None,
        "latitude": _number(items, "BL05"),
        "longitude": _number(items, "BL06"),
        "length_m": _number(items, "BG02", _FOOT_M) or _number(items, "BG01", _FOOT_M),
        "deck_width_m": _number(items, "BG05", _FOOT_M),
        "roadway_width_m": _number(items, "BG06", _FOOT_M),
        "skew_deg": None if skew_deg == 99 else skew_deg,
        "year_built": _number(items, "BW01"),
        "design_class": _LOADS.get(_code(items, "BLR01")),
        **_beam(items),
        "condition": grade,
        "inspected_on": max(inspected, default=None),
        "ratings": _ratings(items, grade) or None,
        "restrictions": _restrictions(items) or None,
    }


def _crossings(items: Items) -> list[dict[str, Any]]:
    """The highways on the bridge, and then those beneath it."""
    found = []
    for feature in _children(items, "FEATURES"):
        location = _code(feature, "BF02")
        if not _code(feature, "BF01").startswith("H") or location == "A":
            continue
        km = _number(feature, "BH07", _MILE_KM)
        # Routes that share a pavement have one mile point, which is that of the first.
        route = next(iter(_children(feature, "ROUTES")), {})
        road = road_of(_code(route, "BRT04"), _code(route, "BRT02"), int(_number(items, "BL02") or 0))
        clearance_ft = _number(feature, "BH13")
        found.append(
            {
                "road": road if km is not None else None,
                "km": round(km, 3) if road and km is not None else None,
                "relation": {"B": "over", "C": "carries", "T": "carries", "L": "carries"}.get(location),
                "clearance_m": round(clearance_ft * _FOOT_M, 3)
                if clearance_ft and clearance_ft < _NO_LIMIT_FT
                else None,
            }
        )
    return sorted(found, key=lambda crossing: crossing["relation"] == "over")


def _beam(items: Items) -> dict[str, Any]:
    sets = _children(items, "SPANSETS")
    longest_m = _number(items, "BG03", _FOOT_M)
    shortest_m = _number(items, "BG04", _FOOT_M) or 2.0
    beam: dict[str, Any] = {}
    if longest_m and len(sets) == 1 and _number(sets[0], "BSP02") == 1:
        beam["spans_m"] = [longest_m]
    elif longest_m:
        beam["span_range_m"] = [min(shortest_m, longest_m), longest_m]
    # Where the span sets differ, the record allows either; but timber anywhere needs a recent grade.
    systems = {_system(span_set) for span_set in sets}
    schemes = {_SCHEMES.get(_code(span_set, "BSP05")) for span_set in sets}
    beam["system"] = "timber" if "timber" in systems else systems.pop() if len(systems) == 1 else None
    beam["scheme"] = schemes.pop() if len(schemes) == 1 else None
    return beam


def _system(span_set: Items) -> str | None:
    material = _code(span_set, "BSP04")[:1]
    system = _SYSTEMS.get(_code(span_set, "BSP06")[:1])
    if material == "T":
        return "timber"
    if _code(span_set, "BSP01").startswith("C"):
        return "culvert"
    if system in ("girder", "box") and material != "C":
        return "steel_girder" if material == "S" else None
    return system


def _ratings(items: Items, grade: int | None) -> list[dict[str, Any]]:
    """Factors are of HL-93 only where the method says so. Otherwise they are taken to be of the lighter HS20."""
    method = _code(items, "BLR04")
    ratings = []
    for level, item in (("operating", "BLR06"), ("inventory", "BLR05")):
        if values.is_blank(items.get(item)):
            continue
        factor = _number(items, item)
        source = f"SNBI {item}" if factor is not None else f"SNBI {item}: {_code(items, item)[:20]!r} is not a rating"
        rating = {"vehicle": "HL-93" if method == "LRFR" else "HS20", "level": level, "method": _METHODS.get(method)}
        ratings.append(
            rating | {"factor": math.floor(1000 * (factor or 0) + 1e-6) / 1000, "grade": grade, "source": source}
        )
    return ratings


def _restrictions(items: Items) -> list[Limit]:
    """Only a permanent bridge that is open, or is posted with a gross weight alone, needs no look."""
    latest = max(_children(items, "POSTINGSTATUSES"), key=lambda status: _code(status, "BPS02"), default=items)
    status = _code(latest, "BPS01")
    if status in ("C", "N"):
        return [{"closed": True, "reason": f"SNBI BPS01: {status}"}]
    posted = [child for child in _children(items, "POSTINGEVALUATIONS") if _code(child, "BEP03")]
    weights_t = [_number(child, "BEP04", _TON_T) if _code(child, "BEP03") == "G" else None for child in posted]
    if status in ("", "PO") and not posted:
        return []
    restrictions: list[Limit] = []
    if known_t := [weight_t for weight_t in weights_t if weight_t]:
        restrictions.append({"max_gross_t": math.floor(10 * min(known_t)) / 10, "reason": "SNBI BEP04"})
    if status != "PP" or not weights_t or not all(weights_t):
        restrictions.append(unread("SNBI BPS01", status))
    return restrictions
