from collections.abc import Iterable, Mapping
from typing import Any

import shapely


def feature(geometry: shapely.Geometry | None, properties: Mapping[str, Any]) -> dict[str, Any]:
    """Six decimals of a degree are about 10 cm."""
    shape = geometry and shapely.transform(geometry, lambda degrees: degrees.round(6)).__geo_interface__
    return {"type": "Feature", "geometry": shape or None, "properties": properties}


def collection(features: Iterable[dict[str, Any]]) -> dict[str, Any]:
    return {"type": "FeatureCollection", "features": list(features)}
