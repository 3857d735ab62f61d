"""From a line layer's cells to road segments."""

import re
from functools import partial
from typing import Any

from django.utils.translation import gettext

from analysis import InputError
from inventory.addresses import road_name
from inventory.choices import Importance
from inventory.importers import values, vocabulary
from inventory.importers.bridge_fields import km_marks
from inventory.importers.cells import ROAD_PARSERS, Cells, Parser, settle_road
from inventory.importers.files.table import TOTAL
from inventory.importers.limits import read_limit
from inventory.importers.measuring import measure
from inventory.importers.orientation import Segment, chained, turned
from inventory.importers.owners import jurisdiction
from inventory.importers.row_limits import LIMIT_PARSERS, RowLimits
from inventory.importers.wording import in_words
from inventory.models import RoadSegment

_TEXTS = {"name": 200, "operator": 120, "municipality": 120, "source_id": 64, "owner": 120, "maintainer": 120}
# By how the word starts. EOI is the SNV's "being built", and EOP its "being paved".
_UNBUILT = ("pla", "eoi", "em obras de impl")
_UNPAVED = ("imp", "eop", "len", "leito", "terra", "nao pav", "unpaved")
_LOCATION = ("road", "km_start", "km_end")
# An SNV code: the road, the kind of stretch (B is the main axis), the state, and a serial number.
_SNV_CODE = re.compile(r"(\d{3})([A-Z])([A-Z]{2})(\d)\d{3}")


def road_rows(cells: Cells) -> list[tuple[int, Segment]]:
    has = cells.columns.keys()
    # A column of km that is not recognised must be mapped, not measured over.
    to_measure = not {"km_start", "km_end"} & has and not cells.unread_columns(re.compile("km|quilom"))
    has_km = {"km_start", "km_end"} <= has
    cells.require(bool({"road", "federal_road"} & has) and (has_km or to_measure), gettext("the road and its two km"))
    lines = {n: geometry for n, geometry in (cells.geometries or {}).items() if "LineString" in geometry.geom_type}
    cells.require(bool(lines) or not cells.table.rows, gettext("the lines of the roads, as a map layer or as WKT"))
    limits = RowLimits(cells, ("max_weight_t", "max_height_m", "direction", "planned", "ferry", "no_through"))
    rows = []
    for row, segment, bad in cells.rows(_parsers(cells)):
        settle_road(segment)
        if row not in lines and TOTAL.fullmatch(segment.get("road", "")):
            cells.report.note(row, None, gettext("The row is a total."), rejected=True)
            continue
        line = chained(lines[row]) if row in lines else None
        needed = ("road",) if to_measure and line is not None else _LOCATION
        if lacking := next((name for name in needed if name not in segment), None):
            cause = (
                in_words(bad[lacking]) if lacking in bad else gettext("A stretch needs its road and both of its km.")
            )
            cells.report.note(row, cells.header(lacking, "federal_road"), cause, rejected=True)
            continue
        if limits.has_columns:
            segment["limits"] = limits.take(row, segment, bad)
        for name, error in bad.items():
            cells.report.ignore(row, cells.header(name), error)
        if line is None:
            cells.report.note(row, None, gettext("The stretch has no line. It was kept, but is not on the map."))
        else:
            segment["geometry"] = turned(line) if has_km and segment["km_start"] > segment["km_end"] else line
        if has_km:
            segment["km_start"], segment["km_end"] = sorted((segment["km_start"], segment["km_end"]))
            segment["measured"] = False
        rows.append((row, _settled(segment, cells)))
    if to_measure and rows:
        _measure([segment for _, segment in rows], cells)
    return rows


def _measure(segments: list[Segment], cells: Cells) -> None:
    posted = set(RoadSegment.objects.filter(measured=False).values_list("road", flat=True))
    if clashing := sorted(posted & {segment["road"] for segment in segments}):
        raise InputError("The file has no km, and would replace those that {road} has on record.", road=clashing[0])
    measure(segments)
    cause = gettext("The file has no km, so they were measured along its lines. They are not those of the km posts.")
    cells.report.note(None, None, cause)


def _settled(segment: Segment, cells: Cells) -> Segment:
    state_surface = segment.pop("state_surface", "")
    state_roads = segment.pop("state_road", [])
    if surface := segment.pop("surface", None):
        # A federal road that is only planned may run on a state road that is built.
        if surface.startswith("pla") and state_surface:
            surface = state_surface
        segment.setdefault("planned", surface.startswith(_UNBUILT))
        segment.setdefault("importance", Importance.MINOR.value if surface.startswith(_UNPAVED) else "")
        segment.setdefault("divided", surface.startswith("dup"))
        segment.setdefault("ferry", surface in ("trv", "travessia") or "balsa" in surface or "ferry" in surface)
    if cells.report.layout == "SNV" and _SNV_CODE.fullmatch(segment.get("source_id", "")):
        segment["road"] = _road(segment["source_id"])
    # In a file that records shared pavements, a blank means that there is none.
    if {"shared_with", "state_road"} & cells.columns.keys():
        segment["shared_with"] = sorted({*segment.get("shared_with", ()), *state_roads} - {segment["road"]})
    if "host_road" in cells.columns:
        segment.setdefault("host_road", "")
    return segment


def _parsers(cells: Cells) -> dict[str, Parser]:
    return {
        **ROAD_PARSERS,
        **{name: partial(_text, most) for name, most in _TEXTS.items()},
        **{name: partial(values.kilometre, marks=km_marks(cells.column(name))) for name in ("km_start", "km_end")},
        **dict.fromkeys(("planned", "divided", "ferry", "no_through"), partial(vocabulary.word, "flag")),
        "direction": partial(vocabulary.word, "direction"),
        **dict.fromkeys(("surface", "state_surface"), values.plain),
        "jurisdiction": jurisdiction,
        "host_road": ROAD_PARSERS["road"],
        **dict.fromkeys(("shared_with", "state_road"), _roads),
        **LIMIT_PARSERS,
        "max_weight_t": partial(read_limit, "max_gross_t"),
        "max_height_m": partial(read_limit, "max_height_m"),
    }


def _text(most: int, cell: Any) -> str:
    return " ".join(values.text(cell).split())[:most].encode(errors="replace").decode()


def _road(name: str) -> str:
    if match := _SNV_CODE.fullmatch(name):
        # Accesses, bypasses and variants count their own km.
        road = road_name(f"BR-{match[1]}", match[3])
        return road if match[2] == "B" else f"{road} {match[2]}{match[4]}"
    return road_name(name)


def _roads(cell: Any) -> list[str]:
    names = cell if isinstance(cell, list) else re.split("[;,]", values.text(cell))
    return sorted({_road(str(name).strip()) for name in names[:50] if str(name).strip()})
