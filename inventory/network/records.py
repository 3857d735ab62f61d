"""What a route meets, as plain records."""

from dataclasses import dataclass
from typing import Literal

from inventory.network.legs import Leg
from inventory.records import BridgeRecord, CrossingRecord, RestrictionRecord, Tenure

# A route is proposed across a gap in the drawing up to this wide, and referred for it.
BRIDGED_GAP_M = 1500

ProblemKind = Literal[
    "planned",
    "ferry",
    "km_gap",
    "legs_apart",
    "unsurveyed",
    "shared_unknown",
    "wrong_way",
    "forbidden",
    "off_network",
    "track_ambiguous",
]


@dataclass(frozen=True)
class RouteCrossing:
    """Where a route passes on or under a structure.

    `road` and `km` are the leg's, which on a shared pavement are not those of the record. `increasing` is the
    direction along the km of the road that the structure is recorded on, or None where that cannot be told.
    """

    bridge: BridgeRecord
    relation: str
    leg: int
    road: str
    km: float
    increasing: bool | None
    trip_km: float
    address: CrossingRecord | None = None  # which of the structure's addresses was met, with its clearance
    tenure: Tenure | None = None  # of the road at that address


@dataclass(frozen=True)
class OwnedStretch:
    """The part of a leg that one owner answers for, with its km in travel order."""

    road: str
    km_from: float
    km_to: float
    tenure: Tenure
    jurisdiction: str = ""

    @property
    def leg(self) -> Leg:
        return Leg(self.road, self.km_from, self.km_to)


@dataclass(frozen=True)
class RestrictedStretch:
    """The part of a leg under a restriction by km range, whatever the restriction's dates."""

    restriction: RestrictionRecord
    leg: int
    road: str
    km_from: float
    km_to: float
    increasing: bool | None


@dataclass(frozen=True)
class RouteProblem:
    """Something about the route itself that keeps its list of structures from being the whole answer."""

    kind: ProblemKind
    road: str
    km_from: float
    km_to: float
    other_road: str = ""
    other_km: float | None = None
    distance_m: float | None = None
    latitude: float | None = None
    longitude: float | None = None


@dataclass(frozen=True)
class RouteScan:
    legs: tuple[Leg, ...]
    crossings: tuple[RouteCrossing, ...]
    restrictions: tuple[RestrictedStretch, ...]
    problems: tuple[RouteProblem, ...]
    dual_carriageways: tuple[Leg, ...] = ()  # in travel order; the rest of the route is single, or is not known
    owners: tuple[OwnedStretch, ...] = ()  # in travel order

    @property
    def length_km(self) -> float:
        return round(sum(leg.length_km for leg in self.legs), 3)


@dataclass(frozen=True)
class AreaLeg:
    """What one leg of an area meets in either direction. The leg runs with the km, on one kind of carriageway."""

    scan: RouteScan
    occupied_km: tuple[tuple[float, float], ...] = ()  # by each of the scan's crossings, the lower km first
