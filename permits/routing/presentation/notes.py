"""What a decision does not say about the choice of route, in sentences."""

from dataclasses import dataclass

from django.utils.translation import gettext, ngettext

from inventory.network.legs import route_text
from inventory.network.messages import local_km
from permits.routing.services.obstacles import Obstacle
from permits.routing.services.remedies import PASSING
from permits.routing.services.routed_trip import RoutedTrip
from permits.wording.answers import Offers

_FAR_FROM_ROAD_M = 200
_MOST_LISTED = 10


@dataclass(frozen=True)
class RouteNotes:
    routed: RoutedTrip

    @property
    def offers(self) -> Offers:
        """A weight is named beside the answer only where it passes on this very route."""
        lighter = self.routed.lighter
        passes_here = lighter and lighter.decision in PASSING and lighter.inputs.scan.legs == self.routed.legs
        gross_t = lighter.inputs.trip.gross_t if lighter and passes_here else None
        return Offers(
            detour=self.routed.detour.decision.decision if self.routed.detour else "",
            gross_t=gross_t,
            single_trip=self.routed.single_trip is not None,
        )

    def lines(self) -> list[str]:
        """All that apply, for a terminal."""
        routed = self.routed
        lines = self.remarks()
        if routed.shortest:
            lines += [self.avoided(), *_listed(routed.avoided)]
        if routed.detour:
            lines += [self.detour(), f"  {route_text(routed.detour.legs)}"]
        if routed.cut_off:
            lines += [self.cut_off(), *_listed(routed.cut_off.by), self.opening_weight()]
            if routed.lighter:
                lines.append(f"  {route_text(routed.lighter.inputs.scan.legs)}")
        if routed.lighter:
            lines.append(self.less_cargo())
        return lines

    def remarks(self) -> list[str]:
        """On how the trip, as it was given, became this route."""
        lines = self._far_places()
        if count := self.routed.dropped_fixes:
            sentence = gettext("Points of the track that were left out, having no position or a wild one: {count}.")
            lines.append(sentence.format(count=count))
        if roads := self.routed.measured_roads:
            sentence = gettext("The km of {roads} are measured along the drawn line, and are not those of km posts.")
            lines.append(sentence.format(roads=", ".join(roads)))
        return lines

    def _far_places(self) -> list[str]:
        sentence = gettext("{place} is {distance} km from {road} km {km}. The way between them is not checked.")
        return [
            sentence.format(
                place=waypoint.place,
                distance=_tenths_km(waypoint.away_m / 1000),
                road=waypoint.road,
                km=local_km(waypoint.km),
            )
            for waypoint in self.routed.waypoints
            if waypoint.away_m > _FAR_FROM_ROAD_M
        ]

    def avoided(self) -> str:
        if self.routed.avoided:
            sentence = gettext("This route is {extra} km longer than the shortest, to avoid:")
        else:
            sentence = gettext("This route is {extra} km longer than the shortest, to keep to main and approved roads.")
        return sentence.format(extra=_tenths_km(max(self.routed.extra_km, 0)))

    def detour(self) -> str:
        detour = self.routed.detour
        extra_km = round(detour.length_km - self.routed.length_km, 1) if detour else 0
        if extra_km >= 0:
            sentence = gettext("There is a way round, {extra} km longer, on which no structure fails:")
        else:
            sentence = gettext("There is another way, {extra} km shorter, on which no structure fails:")
        return sentence.format(extra=local_km(abs(extra_km)))

    def cut_off(self) -> str:
        cut_off = self.routed.cut_off
        return ngettext(
            "No route is open to this vehicle. Every way passes this:",
            "No route is open to this vehicle. Every way passes one of these:",
            len(cut_off.by) if cut_off else 0,
        )

    def opening_weight(self) -> str:
        lighter = self.routed.lighter
        if lighter is None:
            return gettext("No lower weight is known to open a route.")
        sentence = gettext("A route of {length} km opens at a gross weight of {weight} t:")
        return sentence.format(
            length=_tenths_km(lighter.inputs.scan.length_km), weight=local_km(lighter.inputs.trip.gross_t)
        )

    def less_cargo(self) -> str:
        lighter = self.routed.lighter
        if lighter is None:
            return ""
        gross_t = lighter.inputs.trip.gross_t
        removed_t = self.routed.decision.inputs.trip.gross_t - gross_t
        sentence = gettext("Take {removed} t off the cargo, to a gross weight of {weight} t.")
        return sentence.format(removed=local_km(removed_t), weight=local_km(gross_t))


def _tenths_km(length_km: float) -> str:
    return local_km(round(length_km, 1))


def _listed(obstacles: tuple[Obstacle, ...]) -> list[str]:
    worst_first = sorted(obstacles, key=lambda obstacle: -obstacle.level)
    lines = [f"  {obstacle.title}: {obstacle.plain}" for obstacle in worst_first[:_MOST_LISTED]]
    if len(obstacles) > _MOST_LISTED:
        lines.append("  " + gettext("and {count} more").format(count=len(obstacles) - _MOST_LISTED))
    return lines
