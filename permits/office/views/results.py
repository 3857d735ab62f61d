"""An evaluation, arranged for the carrier's and the reviewer's pages."""

from typing import Any

from inventory.records import BridgeRecord
from permits.drawings.truck import side_view
from permits.engine import Inputs
from permits.engine.findings import RANK
from permits.engine.repeats import once_each
from permits.engine.results import reword
from permits.engine.vehicles import parse_vehicle
from permits.routing.presentation.downloads import lines
from permits.wording.plain import plain_reasons
from permits.wording.words import basis_text, field_label


def vehicle_context(spec: dict[str, Any]) -> dict[str, Any]:
    vehicle = parse_vehicle(spec)
    return {"spec": vehicle, "drawing": side_view(vehicle)}


def result_context(inputs: Inputs, stored: dict[str, Any]) -> dict[str, Any]:
    """A stored result in the reader's language, for the templates, with no passage repeated.

    `ranked` holds its bridges, the worst first, and `governing` those of them that do not simply pass.
    """
    result = reword(stored)
    _list_open(result)
    result["bridges"] = once_each(result["bridges"])
    for bridge in result["bridges"]:
        _list_open(bridge)
        _add_record(bridge, inputs.scan.crossings[bridge["index"]].bridge)
    ranked = sorted(result["bridges"], key=_severity, reverse=True)
    return {
        "result": result,
        "ranked": ranked,
        "governing": [bridge for bridge in ranked if bridge["effective"] != "pass"],
        "route_map": {
            "type": "Feature",
            "geometry": {"type": "MultiLineString", "coordinates": lines(inputs.scan.legs)},
        },
        "stops": _map_points(result["bridges"]),
    }


def _list_open(holder: dict[str, Any]) -> None:
    """List under `open` the findings of a trip or a bridge that neither pass nor were overridden."""
    holder["open"] = []
    for finding in holder["findings"]:
        if finding["outcome"] != "pass" and not finding.get("overridden_by"):
            holder["open"].append(finding)


def _add_record(bridge: dict[str, Any], record: BridgeRecord) -> None:
    """Add to a bridge's result what the page needs to name it, link to it and put it on the map."""
    bridge["id"] = record.id
    bridge["label"] = record.label
    bridge["basis_text"] = basis_text(bridge.get("basis"))
    bridge["missing"] = [field_label(field) for field in bridge["missing"]]
    bridge["position"] = None if record.longitude is None else [record.longitude, record.latitude]


def _severity(bridge: dict[str, Any]) -> tuple[int, float]:
    return RANK[bridge["effective"]], bridge["total_ratio"] or 0


def _map_points(bridges: list[dict[str, Any]]) -> dict[str, Any]:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": bridge["position"]},
            "properties": {
                "verdict": bridge["effective"],
                "title": bridge["label"],
                "text": plain_reasons(bridge)[0],
            },
        }
        for bridge in bridges
        if bridge["position"]
    ]
    return {"type": "FeatureCollection", "features": features}
