"""A routed and decided trip, with what was avoided on the way and the remedies for a refusal."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext, ngettext

from inventory.network.legs import Leg, route_length_km, route_text
from inventory.network.messages import local_km
from permits.engine import Decision
from permits.routing.services.cutoff import CutOff
from permits.routing.services.obstacles import Obstacle

_WORST_FIRST = ("deny", "refer", "issue_with_conditions", "issue", "not_required")
_FAR_FROM_ROAD_M = 200
_MOST_LISTED = 10


@dataclass(frozen=True)
class Waypoint:
    """A place as it was understood, and where the route meets it."""

    place: str
    road: str
    km: float
    away_m: int


@dataclass(frozen=True)
class Plan:
    """`shortest` is the route that `legs` replaces. `detour` and `cut_off` are for a route that is refused."""

    decision: Decision
    waypoints: tuple[Waypoint, ...] = ()
    shortest: tuple[Leg, ...] = ()
    avoided: tuple[Obstacle, ...] = ()
    detour: "Plan | None" = None
    cut_off: CutOff | None = None
    back: "Plan | None" = None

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
        return min((str(plan.decision.decision) for plan in (self, self.back) if plan), key=_WORST_FIRST.index)

    def as_dict(self) -> dict[str, Any]:
        result = self.decision.as_dict() | {
            "route_text": route_text(self.legs),
            "length_km": self.length_km,
            "places": [vars(waypoint) for waypoint in self.waypoints],
            "extra_km": self.extra_km,
            "avoided": [obstacle.as_dict() for obstacle in self.avoided],
            "detour": self.detour and self.detour.as_dict(),
            "cut_off": self.cut_off and self.cut_off.as_dict(),
        }
        if self.back:
            result |= {"return": self.back.as_dict(), "round_trip_decision": self.round_trip_decision}
        return result

    def notes(self) -> list[str]:
        """What the decision does not say about the choice of route, a line each."""
        lines = self.place_notes()
        if self.avoided:
            lines += [self.avoided_note(), *_listed(self.avoided)]
        if self.detour:
            lines += [self.detour_note(), f"  {route_text(self.detour.legs)}"]
        if self.cut_off:
            lines += [self.cut_off_note(), *_listed(self.cut_off.by), self.opening_note()]
            lines += [f"  {route_text(self.cut_off.legs)}"] if self.cut_off.legs else []
        return lines

    def place_notes(self) -> list[str]:
        sentence = gettext("{place} is {distance} km from {road} km {km}. The way between them is not checked.")
        return [
            sentence.format(place=w.place, distance=local_km(round(w.away_m / 1000, 1)), road=w.road, km=local_km(w.km))
            for w in self.waypoints
            if w.away_m > _FAR_FROM_ROAD_M
        ]

    def avoided_note(self) -> str:
        sentence = gettext("This route is {extra} km longer than the shortest, to avoid:")
        return sentence.format(extra=local_km(round(max(self.extra_km, 0), 1)))

    def detour_note(self) -> str:
        extra_km = round(self.detour.length_km - self.length_km, 1) if self.detour else 0
        sentence = (
            gettext("There is a way round, {extra} km longer, on which no structure fails:")
            if extra_km >= 0
            else gettext("There is another way, {extra} km shorter, on which no structure fails:")
        )
        return sentence.format(extra=local_km(abs(extra_km)))

    def cut_off_note(self) -> str:
        return ngettext(
            "No route is open to this vehicle. Every way passes this:",
            "No route is open to this vehicle. Every way passes one of these:",
            len(self.cut_off.by) if self.cut_off else 0,
        )

    def opening_note(self) -> str:
        if not self.cut_off or self.cut_off.opens_at_t is None:
            return gettext("No lower weight is known to open a route.")
        return gettext("A route of {length} km opens at a gross weight of {weight} t:").format(
            length=local_km(round(route_length_km(self.cut_off.legs), 1)), weight=local_km(self.cut_off.opens_at_t)
        )


def _listed(obstacles: tuple[Obstacle, ...]) -> list[str]:
    worst_first = sorted(obstacles, key=lambda obstacle: -obstacle.level)
    lines = [f"  {o.title}: {o.message}" for o in worst_first[:_MOST_LISTED]]
    if len(obstacles) > _MOST_LISTED:
        lines.append("  " + gettext("and {count} more").format(count=len(obstacles) - _MOST_LISTED))
    return lines
