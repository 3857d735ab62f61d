"""A result of reach as GeoJSON, for the page's map and for GIS programs."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext

from inventory.network.ranges import HAIR_KM
from inventory.network.snapshot import current
from permits.studies.presentation import columns
from permits.studies.presentation.layout import Row
from permits.studies.services.calculation import Json
from permits.wording.formatting import local_number
from permits.wording.words import check_label, verdict_label

MOST_DRAWN_BRIDGES = 5000
TOLERANCE_M = 25.0


def collection(result: Json) -> Json:
    """The roads, and those structures that do not simply pass, the worst first."""
    stopping = [row for row in result["bridges"][:MOST_DRAWN_BRIDGES] if row["verdict"] != "pass"]
    points = columns.stops(stopping, lambda row: row["verdict"], _summary)
    features = [*_roads(result["roads"]), *(points["features"] if points else ())]
    return {"type": "FeatureCollection", "features": features, "origin": result["origin"]}


def _summary(row: Row) -> str:
    text = f"{verdict_label(row['verdict'])}: {check_label(row['check'])}."
    if row["max_gross_t"]:
        return f"{text} {gettext('Passes at {gross} t.').format(gross=local_number(row['max_gross_t']))}"
    return text


def _roads(rows: Iterable[Row]) -> list[Json]:
    roads, parts, keys = current().network.roads, [], []
    for row in rows:
        low_km, high_km = row["km_from"], row["km_to"]
        for stretch in roads.along(row["road"], low_km + 2 * HAIR_KM, high_km - 2 * HAIR_KM):
            if stretch.drivable and stretch.line is not None:
                parts.append(stretch.between(low_km, high_km))
                keys.append((row["road"], row["state"], row.get("reached")))
    if not parts:
        return []
    owners = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    lines = shapely.linestrings(np.concatenate(parts), indices=owners)
    lines = shapely.simplify(lines, TOLERANCE_M, preserve_topology=False)
    degrees = roads.to_degrees(shapely.get_coordinates(lines)).round(5)
    grouped: dict[Any, list[Any]] = defaultdict(list)
    for key, line in zip(keys, np.split(degrees, shapely.get_num_coordinates(lines).cumsum()[:-1]), strict=True):
        grouped[key].append(line.tolist())
    return [
        {
            "type": "Feature",
            "geometry": {"type": "MultiLineString", "coordinates": coordinates},
            "properties": {"road": road, "state": state, "reached": reached},
        }
        for (road, state, reached), coordinates in grouped.items()
    ]
