"""From a line layer's cells to road segments."""

import re
from functools import partial
from typing import Any

from django.utils.translation import gettext

from analysis import InputError
from analysis.errors import number
from inventory.addresses import road_name
from inventory.choices import Importance
from inventory.errors import explain
from inventory.importers import values, vocabulary
from inventory.importers.bridge_fields import km_marks
from inventory.importers.cells import ROAD_PARSERS, Cells, Parser, settle_road
from inventory.importers.orientation import Segment, chained, turned
from inventory.importers.owners import jurisdiction

_TEXTS = {"name": 200, "operator": 120, "municipality": 120, "source_id": 64, "owner": 120, "maintainer": 120}
_UNPAVED = ("imp", "len", "leito", "terra", "nao pav", "unpaved")
_LOCATION = ("road", "km_start", "km_end")
# An SNV code: the road, the kind of stretch (B is the main axis), the state, and a serial number.
_SNV_CODE = re.compile(r"(\d{3})([A-Z])([A-Z]{2})(\d)\d{3}")


def road_rows(cells: Cells) -> list[tuple[int, Segment]]:
    has = cells.columns.keys()
    cells.require(bool({"road", "federal_road"} & has) and {"km_start", "km_end"} <= has, "road, km_start, km_end")
    lines = {n: geometry for n, geometry in (cells.geometries or {}).items() if "LineString" in geometry.geom_type}
    if cells.table.rows and not lines:
        raise InputError("A road file needs lines, and this one has none.")
    rows = []
    for row, segment, bad in cells.rows(_parsers(cells)):
        settle_road(segment)
        if lacking := next((name for name in _LOCATION if name not in segment), None):
            cause = explain(bad[lacking]) if lacking in bad else gettext("A stretch needs its road and both of its km.")
            cells.report.note(row, cells.header(lacking, "federal_road"), cause, rejected=True)
            continue
        for name, error in bad.items():
            cells.report.ignore(row, cells.header(name), error)
        if (line := chained(lines[row]) if row in lines else None) is None:
            cells.report.note(row, None, gettext("The stretch has no line. It was kept, but is not on the map."))
        else:
            segment["geometry"] = turned(line) if segment["km_start"] > segment["km_end"] else line
        segment["km_start"], segment["km_end"] = sorted((segment["km_start"], segment["km_end"]))
        rows.append((row, _settled(segment, cells)))
    return rows


def _settled(segment: Segment, cells: Cells) -> Segment:
    if surface := segment.pop("surface", None):
        segment.setdefault("planned", surface.startswith("pla"))
        segment.setdefault("importance", Importance.MINOR.value if surface.startswith(_UNPAVED) else "")
        segment.setdefault("divided", surface.startswith("dup"))
    if cells.report.layout == "SNV" and _SNV_CODE.fullmatch(segment.get("source_id", "")):
        segment["road"] = _road(segment["source_id"])
    # In a file that records shared pavements, a blank means that there is none.
    if "shared_with" in cells.columns:
        segment["shared_with"] = [road for road in segment.get("shared_with", ()) if road != segment["road"]]
    if "host_road" in cells.columns:
        segment.setdefault("host_road", "")
    return segment


def _parsers(cells: Cells) -> dict[str, Parser]:
    return {
        **ROAD_PARSERS,
        **{name: partial(_text, most) for name, most in _TEXTS.items()},
        **{name: partial(values.kilometre, marks=km_marks(cells.column(name))) for name in ("km_start", "km_end")},
        **dict.fromkeys(("planned", "divided"), partial(vocabulary.word, "flag")),
        "direction": partial(vocabulary.word, "direction"),
        "surface": values.plain,
        "jurisdiction": jurisdiction,
        "host_road": ROAD_PARSERS["road"],
        "shared_with": _roads,
        "max_weight_t": lambda cell: number("max_weight_t", values.number(cell, set(), "t", (0, 999)), 0.1, 2000),
        "max_height_m": lambda cell: number("max_height_m", values.number(cell, set(), "m", (0, 200)), 0.1, 200),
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
