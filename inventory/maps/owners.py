"""The roads by owner, as lines for the map and as totals for its legend."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import shapely

from inventory.choices import Jurisdiction, OwnerKind
from inventory.geojson import collection, feature
from inventory.network.messages import local_km
from inventory.network.records import OwnedStretch
from inventory.network.snapshot import Snapshot

OWNER_COLOURS: dict[str, str] = {
    OwnerKind.AGENCY: "#0b6178",
    OwnerKind.CONCESSIONAIRE: "#c8641b",
    OwnerKind.MUNICIPALITY: "#4d7c0f",
    OwnerKind.AUTHORITY: "#a21c6b",
}
_SIMPLIFIED_DEG = 0.0005  # about 50 m, so that a state's roads are a small download
_WIDTH_PX = 2.5


def owner_keys() -> list[tuple[Any, str]]:
    """The legend: each kind of owner, and its colour."""
    return [(label, OWNER_COLOURS[kind]) for kind, label in OwnerKind.choices]


def owned_stretches(snapshot: Snapshot) -> Iterator[OwnedStretch]:
    for road in sorted(snapshot.network.roads.by_road):
        yield from snapshot.ownership.of_road(road)


def km_by_owner(snapshot: Snapshot) -> dict[str, float]:
    """By name, with "" for the km that have no owner on record. A shared pavement counts under each of its numbers."""
    totals_km: dict[str, float] = defaultdict(float)
    for owned in owned_stretches(snapshot):
        totals_km[owned.tenure.owner] += owned.leg.length_km
    return totals_km


def owner_layer(snapshot: Snapshot, owner: str = "") -> dict[str, Any]:
    """GeoJSON of one owner's roads, or of all."""
    shown = [owned for owned in owned_stretches(snapshot) if owner in ("", owned.tenure.owner)]
    lines = (stretch_line(snapshot, owned, OWNER_COLOURS[owned.tenure.kind]) for owned in shown)
    return collection([line for line in lines if line])


def stretch_line(snapshot: Snapshot, owned: OwnedStretch, colour: str, more: str = "") -> dict[str, Any] | None:
    """A feature whose pop-up names the owner and the stretch. None where the road is not drawn."""
    points = snapshot.network.roads.line_of(owned.leg)
    if len(points) < 2:
        return None
    where = f"{owned.road} km {local_km(owned.km_from)}–{local_km(owned.km_to)}"
    jurisdiction = str(Jurisdiction(owned.jurisdiction).label) if owned.jurisdiction else ""
    properties = {
        "title": owned.tenure.owner or str(OwnerKind.AGENCY.label),
        "text": " · ".join(filter(None, (where, jurisdiction, more))),
        "colour": colour,
        "width": _WIDTH_PX,
    }
    return feature(shapely.simplify(shapely.LineString(points), _SIMPLIFIED_DEG), properties)
