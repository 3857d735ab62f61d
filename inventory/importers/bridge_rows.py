"""From a table's cells to what each row says about a bridge, and where the bridge is."""

from dataclasses import dataclass, field
from typing import Any

import shapely
from django.utils.translation import gettext

from analysis import InputError
from analysis.structure import MAX_LENGTH_M
from inventory.addresses import same_road
from inventory.bridge_file import Document
from inventory.importers.bridge_fields import bridge_parsers
from inventory.importers.cells import Cells, Progress, settle_road
from inventory.importers.coordinates import projected, utm_crs
from inventory.importers.files.table import TOTAL
from inventory.importers.plausibility import checked_parsers, covers_too_little
from inventory.importers.row_limits import RowLimits
from inventory.importers.wording import in_words
from inventory.models import RoadSegment
from inventory.placing import FAR_M, Position, RoadLines, check_position, distance_m
from inventory.restricted import spellings

ON_THE_ROAD_M = 60.0  # a point with no address belongs to the roads this close
BESIDE_ITS_ROAD_M = 1000.0  # and one that names its road, to that road
_ADDRESS = ("km", "address", "road", "federal_road", "latitude", "longitude", "northing", "easting")


@dataclass(slots=True)
class BridgeRow:
    number: int
    values: Document
    implied: Document = field(default_factory=dict)  # only for what the bridge's record does not say
    road_without_km: bool = False
    bad_address: tuple[str | None, str] | None = None  # the column and the cause


def bridge_rows(cells: Cells, lines: RoadLines, progress: Progress) -> list[BridgeRow]:
    rows = []
    limits = RowLimits(cells, ("posted_limit_t", "clearance_m", "condition", "ratings", "restrictions"))
    spans_are_guessed = cells.is_guessed("spans_m")
    measured_roads = set(RoadSegment.objects.filter(measured=True).values_list("road", flat=True))
    for number, known, bad in cells.rows(checked_parsers(cells, bridge_parsers(cells))):
        row = BridgeRow(number, known.pop("address", {}) | known)
        settle_road(row.values)
        if any(TOTAL.fullmatch(row.values.get(name, "")) for name in ("code", "name", "road")) and not cells.is_export:
            cells.report.note(number, None, gettext("The row is a total, not a structure."), rejected=True)
            cells.totals.add(number)
            continue
        if "kind" in known:
            row.values["kind"], implied = known["kind"]
            row.implied = {} if cells.is_export else dict(implied)
            if "condition" in row.implied and "condition" not in known:
                cause = gettext("The structure is listed as unserviceable, so it is graded 0 unless it has a grade.")
                cells.report.note(number, cells.header("kind"), cause)
        if restrictions := limits.take(number, row.values, bad):
            row.values["restrictions"] = [*row.values.get("restrictions", ()), *restrictions]
        if spans_are_guessed and "spans_m" in row.values and covers_too_little(row.values):
            del row.values["spans_m"]
            bad["spans_m"] = InputError("The spans cover too little of the length. Give each span, as 20+24+20.")
        _other_crossings(row, bad)
        is_measured = bool(measured_roads) and not measured_roads.isdisjoint(spellings(row.values.get("road", "")))
        if is_measured and not cells.is_export:
            _without_km_posts(row, cells)
        _coordinates(row, bad, cells, lines)
        _extent(row.values, bad)
        if name := next((name for name in _ADDRESS if name in bad), None):
            row.bad_address = cells.header(name), in_words(bad[name])
        for name, error in bad.items():
            cells.report.ignore(number, cells.header(name), error)
        rows.append(row)
        if len(rows) % 2000 == 0:
            progress(len(rows) / len(cells.table.rows))
    return rows


def _without_km_posts(row: BridgeRow, cells: Cells) -> None:
    """On a road whose km were measured along its line, a km post says nothing of where a structure is."""
    if "km" not in row.values:
        return
    if row.values.keys() & {"latitude", "northing"} or row.number in (cells.geometries or {}):
        del row.values["km"]
        row.values.pop("km_end", None)
        cause = gettext("The km of {road} are measured along its line, so the structure is placed by its coordinates.")
    else:
        cells.doubtful.add(row.number)
        cause = gettext("The km of {road} are measured along its line, and may not be this row's. Give coordinates.")
    cells.report.note(row.number, cells.header("km", "address"), cause.format(road=row.values["road"]))


def _extent(values: Document, bad: dict[str, InputError]) -> None:
    if "km_end" not in values:
        return
    extent_km = abs(values["km_end"] - values.get("km", values["km_end"]))
    if "km" not in values or (values["km_end"] == 0 and extent_km > 1):
        del values["km_end"]
    elif extent_km * 1000 > MAX_LENGTH_M:
        del values["km_end"]
        bad["km_end"] = InputError("No structure is {length} km long.", length=f"{extent_km:g}")


def _other_crossings(row: BridgeRow, bad: dict[str, InputError]) -> None:
    values, others = row.values, []
    over = {"road": values.pop("over_road", None), "km": values.pop("over_km", None), "relation": "over"}
    if over["road"] and over["km"] is not None:
        others.append(over | {"clearance_m": values.pop("clearance_m", None)})
        row.implied.setdefault("relation", "carries")
    elif over["road"]:
        bad.setdefault("over_km", InputError("A bridge on a road needs its km."))
    leaving = {name: values.pop(f"exit_{name}", None) for name in ("road", "km", "km_end")}
    leaving["road"] = leaving["road"] or values.get("road")
    if (
        leaving["road"]
        and leaving["km"] is not None
        and (leaving["road"], leaving["km"]) != (values.get("road"), values.get("km"))
    ):
        others.append(leaving | {"relation": values.get("relation", row.implied.get("relation"))})
    if others:
        values.setdefault("other_crossings", others)


def _coordinates(row: BridgeRow, bad: dict[str, InputError], cells: Cells, lines: RoadLines) -> None:
    values = row.values
    drawn = bool(cells.geometries) or "latitude" in values or "northing" in values
    stretch = lines.at(values["road"], values["km"]) if drawn and "road" in values and "km" in values else None
    expected = stretch.position(values["km"]) if stretch else None
    column = "latitude" if "latitude" in values or "northing" not in cells.columns else "northing"
    try:
        position = _position(values, cells, row.number, expected, complain=not bad.keys() & set(_ADDRESS[4:]))
        if position:
            check_position(position, expected)
    except InputError as error:
        bad[column], position = error, None
    if position:
        values["longitude"], values["latitude"] = position
        if expected and (gap_m := distance_m(expected, position)) > FAR_M:
            cause = gettext("The coordinates are {distance} km from this road and km. Check both.")
            cells.report.note(row.number, cells.header(column), cause.format(distance=round(gap_m / 1000)))
        if not ("road" in values and "km" in values) and ("road" in values or not cells.is_export):
            _address_from(position, row, cells, lines)


def _position(
    values: Document, cells: Cells, number: int, expected: Position | None, *, complain: bool
) -> Position | None:
    pairs = [
        (values.pop(x, None), values.pop(y, None)) for x, y in (("longitude", "latitude"), ("easting", "northing"))
    ]
    zone, placement = values.pop("utm_zone", None), values.pop("placement", None)
    for x, y in pairs:
        if not x and not y:
            continue
        if x is None or y is None:
            if complain:
                raise InputError("latitude and longitude go together: give both or neither.")
        elif max(abs(x), abs(y)) < 1000:
            return x, y
        else:
            return projected(x, y, utm_crs(zone, y) if zone else cells.crs, expected)
    # Our own exports draw a bridge where its km puts it. That point is not a measurement.
    geometry: Any = cells.geometries.get(number) if cells.geometries and placement != "km" else None
    if geometry is None:
        return None
    point = (
        shapely.line_interpolate_point(geometry, 0.5, normalized=True)
        if "Line" in geometry.geom_type
        else geometry.centroid
    )
    return (round(point.x, 7), round(point.y, 7)) if point.x or point.y else None


def _address_from(position: Position, row: BridgeRow, cells: Cells, lines: RoadLines) -> None:
    """Trips find bridges by road and km, so a bridge with only a point gets the address of the roads there."""
    named = row.values.pop("road", None)
    row.values.pop("km", None)
    near = lines.near(position, BESIDE_ITS_ROAD_M if named else ON_THE_ROAD_M)
    found = [{"road": road, "km": km} for road, km in near.items() if not named or same_road(road, named)]
    if found:
        row.implied |= found[0]
        if len(found) > 1 and not named:
            # A point cannot tell the overpass from the road beneath it: it counts for both, in both ways.
            row.implied["other_crossings"] = found[1:]
            row.implied.pop("relation", None)
    row.road_without_km = bool(named)
