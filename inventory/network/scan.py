"""What a route meets. It reads km alone, and trusts nothing about how the route was found."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from analysis import InputError
from inventory.addresses import same_road
from inventory.network.coverage import leg_problems
from inventory.network.joints import joint
from inventory.network.legs import Leg, check_leg_count, km_text, route_length_km
from inventory.network.ranges import HAIR_KM, clipped, uncovered
from inventory.network.records import RestrictedStretch, RouteCrossing, RouteProblem, RouteScan
from inventory.network.shares import NAMED_WITHIN_M
from inventory.network.snapshot import Site, Snapshot, current
from inventory.network.stretches import runs
from inventory.records import RestrictionRecord

# One structure met again within this distance, going the same way, is still the same passage.
_SAME_PASSAGE_KM = 0.05
# Brazil from end to end and back is under 12,000 km, with a structure about every 5 km.
MAX_ROUTE_KM = 15_000
MAX_PASSAGES = 4000


class _View(NamedTuple):
    """A part of a leg under one of its road numbers: `driven` is, on the ground, `seen`."""

    driven: Leg
    seen: Leg
    increasing: bool | None
    past_km: tuple[float, float] = (0.0, 0.0)  # how far below and above `seen` a structure still counts

    def sites(self, snapshot: Snapshot) -> list[Site]:
        below_km, above_km = self.past_km
        return snapshot.sites_along(self.seen.road, self.seen.low_km - below_km, self.seen.high_km + above_km)

    def driven_range(self, low_km: float, high_km: float) -> tuple[float, float]:
        """Where the leg enters and leaves a km range of the road seen."""
        if self.driven is not self.seen and not self.seen.length_km:
            return self.driven.km_from, self.driven.km_to
        ends = [min(max(km, self.seen.low_km), self.seen.high_km) for km in (low_km, high_km)]
        if self.driven is not self.seen:
            scale = (self.driven.km_to - self.driven.km_from) / (self.seen.km_to - self.seen.km_from)
            ends = [round(self.driven.km_from + (km - self.seen.km_from) * scale, 3) for km in ends]
        return (ends[0], ends[1]) if self.seen.increasing else (ends[1], ends[0])


class SiteOnLeg(NamedTuple):
    """A structure on a leg, with the leg's km where it is recorded, entered and left."""

    km: float
    km_in: float
    km_out: float
    site: Site
    increasing: bool | None


def scan(legs: Sequence[Leg], snapshot: Snapshot | None = None) -> RouteScan:
    """Every structure and restriction of the route in travel order, and what is wrong with the route itself."""
    check_leg_count(legs)
    snapshot = snapshot or current()
    legs = tuple(known_leg(snapshot, leg) for leg in legs)
    met = _passages_within_limits(snapshot, legs)
    restricted = [restricted_stretches(snapshot, leg, index) for index, leg in enumerate(legs)]
    problems: list[RouteProblem] = leg_problems(snapshot, legs[0])
    for index, (before, after) in enumerate(pairwise(legs)):
        unlisted, problem = joint(snapshot.network, before, after)
        listed = {(p.site.bridge_id, p.site.address) for p in met[index] + met[index + 1]}
        limits = {stretch.restriction for stretch in restricted[index] + restricted[index + 1]}
        for piece in unlisted:
            extra = [p for p in passages(snapshot, piece) if (p.site.bridge_id, p.site.address) not in listed]
            listed |= {(p.site.bridge_id, p.site.address) for p in extra}
            met[index] += [p._replace(km=before.km_to, km_in=before.km_to, km_out=before.km_to) for p in extra]
            restricted[index] += [
                s for s in restricted_stretches(snapshot, piece, index) if s.restriction not in limits
            ]
        problems += ([problem] if problem else []) + leg_problems(snapshot, after)
    stretches = tuple(stretch for found in restricted for stretch in found)
    dual = tuple(part for leg in legs for part in snapshot.ownership.dual_carriageways(leg))
    owners = tuple(owned for leg in legs for owned in snapshot.ownership.along(leg))
    return RouteScan(legs, tuple(crossings(snapshot, legs, met)), stretches, tuple(problems), dual, owners)


def check_limits(legs: Sequence[Leg], snapshot: Snapshot) -> None:
    """Raises the InputError that `scan` would, for a route of known legs that is too long."""
    check_leg_count(legs)
    _passages_within_limits(snapshot, legs)


def _passages_within_limits(snapshot: Snapshot, legs: Sequence[Leg]) -> list[list[SiteOnLeg]]:
    """For each leg. Every passage is checked, stored and printed, so their number bounds what a trip can cost."""
    if (length_km := route_length_km(legs)) > MAX_ROUTE_KM:
        raise InputError("The route is {km} km long; the limit is {most}.", km=round(length_km), most=MAX_ROUTE_KM)
    met = []
    count = 0
    for leg in legs:
        met.append(passages(snapshot, leg))
        count += len(met[-1])
        if count > MAX_PASSAGES:
            raise InputError("The route meets structures more than {most} times, the limit.", most=MAX_PASSAGES)
    return met


def known_road(snapshot: Snapshot, label: str) -> str:
    """The road as the network spells it. A state may be left out where the network has the road in one only."""
    labels = snapshot.network.roads.labels(label)
    if label in labels or (not labels and snapshot.sites.get(label)):
        return label
    if not labels:
        raise InputError("There is no road {road} on record.", road=label)
    if len(labels) > 1:
        raise InputError(
            "The km of {road} restart in each state. Name one of: {choices}.", road=label, choices=", ".join(labels)
        )
    return labels[0]


def known_leg(snapshot: Snapshot, leg: Leg) -> Leg:
    """Refuses km past the road's ends, unless a structure is recorded there: then it is the road file that is short."""
    leg = replace(leg, road=known_road(snapshot, leg.road))
    if extent := snapshot.network.roads.extent(leg.road):
        first_km, last_km = extent[0][0], extent[-1][1]
        for low, high in uncovered(leg.low_km, leg.high_km, [(first_km, last_km)]):
            sites = snapshot.sites_along(leg.road, low, high)
            if not any(site.low_km < first_km or site.low_km > last_km for site in sites):
                raise InputError(
                    "{road} runs from km {first} to km {last}; it has no km {km}.",
                    road=leg.road,
                    first=km_text(first_km),
                    last=km_text(last_km),
                    km=km_text(high if high > last_km else low),
                )
    return leg


def passages(snapshot: Snapshot, leg: Leg) -> list[SiteOnLeg]:
    """The structures that one leg overlaps or touches, under any of its road numbers, in travel order."""
    found = [
        SiteOnLeg(
            view.driven_range(site.km, site.km)[0], *view.driven_range(site.low_km, site.high_km), site, view.increasing
        )
        for view in _views(snapshot, leg)
        for site in view.sites(snapshot)
        if runs(site.address.direction, view.increasing)
    ]
    return sorted(found, key=lambda p: (abs(p.km - leg.km_from), abs(p.km_in - leg.km_from), p.site.bridge_id))


def crossings(snapshot: Snapshot, legs: Sequence[Leg], met: Sequence[list[SiteOnLeg]]) -> Iterator[RouteCrossing]:
    records = snapshot.records(passage.site.bridge_id for found in met for passage in found)
    left_at_km: dict[object, float] = {}
    starts_km = accumulate((leg.length_km for leg in legs), initial=0.0)
    for index, (leg, found, start_km) in enumerate(zip(legs, met, starts_km, strict=False)):
        for km, km_in, km_out, site, increasing in found:
            key = (site.bridge_id, site.address, increasing)
            trip_km = round(start_km + abs(km - leg.km_from), 3)
            again = start_km + abs(km_in - leg.km_from) <= left_at_km.get(key, -1.0) + _SAME_PASSAGE_KM
            left_at_km[key] = start_km + abs(km_out - leg.km_from)
            if not again and (bridge := records.get(site.bridge_id)):
                tenure = snapshot.ownership.at(site.address)
                yield RouteCrossing(
                    bridge, site.address.relation, index, leg.road, km, increasing, trip_km, site.address, tenure
                )


def restricted_stretches(snapshot: Snapshot, leg: Leg, index: int = 0) -> list[RestrictedStretch]:
    found: dict[RestrictionRecord, RestrictedStretch] = {}
    for view in _views(snapshot, leg):
        for restriction in snapshot.restrictions.get(view.seen.road, ()):
            low, high = sorted((restriction.km_from or 0.0, restriction.km_to or 0.0))
            # A closure that begins where the leg turns off is not on the leg. One at a single km is.
            at_point = high - low <= HAIR_KM and view.seen.low_km <= low <= view.seen.high_km
            overlaps = at_point or clipped([(low, high)], view.seen.low_km, view.seen.high_km)
            if overlaps and runs(restriction.direction, view.increasing):
                km_in, km_out = view.driven_range(low, high)
                km_in = found[restriction].km_from if restriction in found else km_in
                found[restriction] = RestrictedStretch(restriction, index, leg.road, km_in, km_out, view.increasing)
    return sorted(found.values(), key=lambda stretch: abs(stretch.km_from - leg.km_from))


def addresses_on(legs: Sequence[Leg], road: str, km: float, within_km: float) -> Iterator[tuple[str, float]]:
    """Each road and km of the route that is at this address, which may be by another number of a shared pavement."""
    snapshot = current()
    for leg in legs:
        for view in _views(snapshot, leg):
            seen = view.seen
            if same_road(road, seen.road) and seen.low_km - within_km <= km <= seen.high_km + within_km:
                yield leg.road, view.driven_range(km, km)[0]


def _views(snapshot: Snapshot, leg: Leg) -> list[_View]:
    network = snapshot.network
    # Against a one-way road, the vehicle is on the structures of the other direction.
    stretches = network.roads.along(leg.road, leg.low_km, leg.high_km)
    allowed = [(s.km_start, s.km_end) for s in stretches if s.allows(leg.increasing)]
    contraflow = len(allowed) < len(stretches) and bool(uncovered(leg.low_km, leg.high_km, allowed))
    views = []
    for share in network.shares.get(leg.road, ()):
        low, high = max(share.low_km, leg.low_km), min(share.high_km, leg.high_km)
        if low <= high:
            driven = Leg(leg.road, low, high) if leg.increasing else Leg(leg.road, high, low)
            seen = Leg(share.other.road, share.other_km(driven.km_from), share.other_km(driven.km_to))
            increasing = leg.increasing == (share.other_to > share.other_from)
            # Where two roads part, a structure a few metres along one is still on the pavement of both.
            ends = (share.other_from, share.other_to)
            below_km, above_km = (
                NAMED_WITHIN_M / 1000 * at for at in (seen.low_km == min(ends), seen.high_km == max(ends))
            )
            views.append(_View(driven, seen, None if contraflow else increasing, (below_km, above_km)))
    views.sort(key=lambda view: abs(view.driven.km_from - leg.km_from))
    return [_View(leg, leg, None if contraflow else leg.increasing), *views]
