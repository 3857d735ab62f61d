"""A result of reach as GeoJSON, for the page's map and for GIS programs."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext

from inventory.network.ranges import HAIR_KM
from inventory.network.snapshot import current
from inventory.network.stretches import RoadSet
from permits.studies.presentation.columns import map_points
from permits.studies.services.calculation import Json, Row
from permits.wording.formatting import local_number
from permits.wording.words import check_label, verdict_label

MOST_DRAWN_BRIDGES = 5000
TOLERANCE_M = 25.0


def collection(result: Json) -> Json:
    """The roads, and those structures that do not simply pass, the worst first."""
    stopping = [row for row in result["bridges"][:MOST_DRAWN_BRIDGES] if row["verdict"] != "pass"]
    points = map_points(stopping, verdict=lambda row: row["verdict"], text=_summary)
    features = _road_features(result["roads"])
    if points:
        features += points["features"]
    return {"type": "FeatureCollection", "features": features, "origin": result["origin"]}


def _summary(row: Row) -> str:
    text = f"{verdict_label(row['verdict'])}: {check_label(row['check'])}."
    if row["max_gross_t"]:
        return f"{text} {gettext('Passes at {gross} t.').format(gross=local_number(row['max_gross_t']))}"
    return text


def _road_features(rows: Iterable[Row]) -> list[Json]:
    """One feature for all the lines that share a road, a state and a way there."""
    roads = current().network.roads
    lines = []
    keys = []
    for row in rows:
        for stretch in roads.along(row["road"], row["km_from"] + 2 * HAIR_KM, row["km_to"] - 2 * HAIR_KM):
            if stretch.drivable and stretch.line is not None:
                lines.append(stretch.between(row["km_from"], row["km_to"]))
                keys.append((row["road"], row["state"], row.get("reached")))
    if not lines:
        return []
    grouped: dict[Any, list[Any]] = defaultdict(list)
    for key, line in zip(keys, _simplified_in_degrees(roads, lines), strict=True):
        grouped[key].append(line.tolist())
    return [
        {
            "type": "Feature",
            "geometry": {"type": "MultiLineString", "coordinates": coordinates},
            "properties": {"road": road, "state": state, "reached": reached},
        }
        for (road, state, reached), coordinates in grouped.items()
    ]


def _simplified_in_degrees(roads: RoadSet, lines_m: list[np.ndarray]) -> list[np.ndarray]:
    """Lines of the plane, simplified and projected in one call each, since a state has thousands."""
    line_of_point = np.repeat(np.arange(len(lines_m)), [len(line) for line in lines_m])
    detailed = shapely.linestrings(np.concatenate(lines_m), indices=line_of_point)
    simplified = shapely.simplify(detailed, TOLERANCE_M, preserve_topology=False)
    degrees = roads.to_degrees(shapely.get_coordinates(simplified)).round(5)
    line_ends = shapely.get_num_coordinates(simplified).cumsum()
    return np.split(degrees, line_ends[:-1])
