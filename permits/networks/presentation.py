"""A network's map as GeoJSON, and as JSON with its sentences."""

from collections.abc import Mapping, Sequence
from typing import Any

import shapely
from django.utils.translation import gettext as _

from inventory.geojson import collection, feature
from inventory.network.legs import Leg
from inventory.network.snapshot import current
from permits.documents.presentation.network import stretch_text
from permits.networks.services import MapVersion
from permits.validity.causes import Cause

Json = Mapping[str, Any]
COLOURS = {"open": "#0f7b5a", "timed": "#c8861b", "excluded": "#b5251b"}
_SIMPLIFIED_DEG = 0.0003  # about 30 m, so that a state's roads are a small download
_WIDTH_PX = 3


def labels() -> dict[str, str]:
    return {"open": _("Open to this vehicle"), "timed": _("Closed at some times"), "excluded": _("Excluded")}


def legend() -> list[tuple[str, str]]:
    return [(label, COLOURS[state]) for state, label in labels().items()]


def layer(network: Json) -> Json:
    """A line for each stretch, whose pop-up says why. What is excluded is drawn last, on top."""
    roads = current().network.roads
    stretches = [("open", stretch, "") for stretch in network["open"]]
    for state in ("timed", "excluded"):
        stretches += [(state, entry["stretch"], Cause.from_dict(entry).message) for entry in network[state]]
    label_of = labels()
    features = []
    for state, stretch, why in stretches:
        points = roads.line_of(Leg(*stretch))
        if len(points) > 1:
            words = {"title": f"{stretch_text(stretch)}: {label_of[state]}", "text": why}
            properties = _km(stretch) | words | {"state": state, "colour": COLOURS[state], "width": _WIDTH_PX}
            features.append(feature(shapely.simplify(shapely.LineString(points), _SIMPLIFIED_DEG), properties))
    return collection(features)


def as_json(version: MapVersion) -> Json:
    network = version.network
    evaluation = version.evaluation
    return {
        "area": version.request.area,
        "version": evaluation.pk if evaluation else None,
        "checked_at": evaluation.created_at if evaluation else None,
        "is_latest": version.is_latest,
        "awaits_recheck": version.awaits_recheck,
        "area_km": network["area_km"],
        "open_km": network["open_km"],
        "open": [_km(stretch) for stretch in network["open"]],
        **{name: [_worded(entry) for entry in network[name]] for name in ("excluded", "timed", "terms")},
    }


def _km(stretch: Sequence[Any]) -> dict[str, Any]:
    return dict(Leg(*stretch).as_dict())


def _worded(entry: Json) -> Json:
    cause = Cause.from_dict(entry)
    return _km(entry["stretch"]) | {
        "bridge": entry["place"].get("bridge_code", ""),
        "check": entry.get("finding", {}).get("check", ""),
        "code": cause.said.code,
        "message": cause.message,
        "restriction": entry.get("restriction"),
    }
