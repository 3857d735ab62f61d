"""An evaluation, arranged for the carrier's and the reviewer's pages."""

from typing import Any

from permits.drawings.truck import side_view
from permits.engine import Inputs
from permits.engine.findings import RANK
from permits.engine.results import reword
from permits.engine.vehicles import parse_vehicle
from permits.routing.presentation.downloads import lines
from permits.wording.summaries import address
from permits.wording.words import check_label, field_label


def vehicle_context(spec: dict[str, Any]) -> dict[str, Any]:
    vehicle = parse_vehicle(spec)
    return {"spec": vehicle, "drawing": side_view(vehicle)}


def result_context(inputs: Inputs, stored: dict[str, Any]) -> dict[str, Any]:
    """`governing` holds the bridges that do not simply pass, the worst first."""
    result = reword(stored)
    for index, (bridge, crossing) in enumerate(zip(result["bridges"], inputs.scan.crossings, strict=True)):
        record = crossing.bridge
        bridge.update(
            index=index, id=record.id, label=record.label, reason=bridge["findings"][bridge["deciding_finding"]]
        )
        bridge["missing"] = [field_label(field) for field in bridge["missing"]]
        bridge["position"] = None if record.longitude is None else [record.longitude, record.latitude]
    for place in (result, *result["bridges"]):
        for finding in place["findings"]:
            finding["label"] = check_label(finding["check"])
        place["open"] = [f for f in place["findings"] if f["outcome"] != "pass" and not f.get("overridden_by")]
    ranked = sorted(result["bridges"], key=lambda b: (RANK[b["effective"]], b["total_ratio"] or 0), reverse=True)
    return {
        "result": result,
        "ranked": ranked,
        "governing": [bridge for bridge in ranked if bridge["effective"] != "pass"],
        "failures": _failures(result, ranked),
        "route_map": {
            "type": "Feature",
            "geometry": {"type": "MultiLineString", "coordinates": lines(inputs.scan.legs)},
        },
        "stops": _stops(result["bridges"]),
    }


def _failures(result: dict[str, Any], ranked: list[dict[str, Any]]) -> list[str]:
    on_the_trip = [finding["message"] for finding in result["open"] if finding["outcome"] == "fail"]
    return on_the_trip + [f"{address(b)}. {b['reason']['message']}" for b in ranked if b["effective"] == "fail"]


def _stops(bridges: list[dict[str, Any]]) -> dict[str, Any]:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": bridge["position"]},
            "properties": {
                "verdict": bridge["effective"],
                "title": bridge["label"],
                "text": bridge["reason"]["message"],
            },
        }
        for bridge in bridges
        if bridge["position"]
    ]
    return {"type": "FeatureCollection", "features": features}
