"""A routed and decided trip, with what was avoided on the way and the remedies for a refusal."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from inventory.network.legs import Leg, route_length_km, route_text
from permits.engine import Decision
from permits.gathering import check_trip
from permits.routing.services.cutoff import CutOff
from permits.routing.services.obstacles import Obstacle
from permits.routing.services.remedies import as_single_trip, with_less_cargo

_WORST_FIRST = ("deny", "refer", "issue_with_conditions", "issue", "not_required")


@dataclass(frozen=True)
class Waypoint:
    """A place as it was understood, and where the route meets it."""

    place: str
    road: str
    km: float
    away_m: int


@dataclass(frozen=True)
class RoutedTrip:
    """`shortest` is the route that `legs` replaces. `detour` and `cut_off` are for a route that is refused."""

    decision: Decision
    waypoints: tuple[Waypoint, ...] = ()
    shortest: tuple[Leg, ...] = ()
    avoided: tuple[Obstacle, ...] = ()
    detour: "RoutedTrip | None" = None
    cut_off: CutOff | None = None
    back: "RoutedTrip | None" = None
    dropped_fixes: int = 0  # of its track
    measured_roads: tuple[str, ...] = ()  # whose km are lengths along their lines

    @property
    def legs(self) -> tuple[Leg, ...]:
        return self.decision.inputs.scan.legs

    @property
    def length_km(self) -> float:
        return route_length_km(self.legs)

    @property
    def extra_km(self) -> float:
        return round(self.length_km - route_length_km(self.shortest), 3) if self.shortest else 0.0

    @property
    def round_trip_decision(self) -> str:
        """The worse of the two directions."""
        decisions = [str(way.decision.decision) for way in (self, self.back) if way]
        return min(decisions, key=_WORST_FIRST.index)

    @cached_property
    def lighter(self) -> Decision | None:
        """With the most cargo that passes: on the route that a lower weight opens, or else on this one."""
        if self.cut_off and self.cut_off.legs:
            is_same = self.cut_off.legs == self.legs
            opened = self.decision if is_same else check_trip(self.decision.inputs.trip, self.cut_off.legs)
            return with_less_cargo(opened, self.cut_off.opens_at_t)
        return with_less_cargo(self.decision)

    @cached_property
    def single_trip(self) -> Decision | None:
        return as_single_trip(self.decision)

    def as_dict(self) -> dict[str, Any]:
        result = self.decision.as_dict() | {
            "route_text": route_text(self.legs),
            "length_km": self.length_km,
            "places": [vars(waypoint) for waypoint in self.waypoints],
            "extra_km": self.extra_km,
            "avoided": [obstacle.as_dict() for obstacle in self.avoided],
            "dropped_fixes": self.dropped_fixes,
            "measured_roads": list(self.measured_roads),
            "detour": self.detour and self.detour.as_dict(),
            "cut_off": self.cut_off and self.cut_off.as_dict(),
            "lighter": self.lighter and _lighter_as_dict(self.lighter),
        }
        if self.back:
            result |= {"return": self.back.as_dict(), "round_trip_decision": self.round_trip_decision}
        return result


def _lighter_as_dict(decision: Decision) -> dict[str, Any]:
    trip = decision.inputs.trip
    return {
        "decision": decision.decision,
        "gross_t": trip.gross_t,
        "route_text": route_text(decision.inputs.scan.legs),
        "vehicle": trip.vehicle.as_dict(),
    }
