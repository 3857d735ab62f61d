"""The parts of a leg that cannot be driven, or whose structures may not all be on record."""

from collections.abc import Iterator

from inventory.network.legs import Leg
from inventory.network.ranges import Range, clipped, merged, uncovered
from inventory.network.records import ProblemKind, RouteProblem
from inventory.network.snapshot import Snapshot
from inventory.network.stretches import Stretch

# A shared stretch is drawn by hand up to its host, so its last few metres lie beside it.
_LOOSE_END_KM = 0.05


def leg_problems(snapshot: Snapshot, leg: Leg) -> list[RouteProblem]:
    """In travel order."""
    found: dict[tuple[ProblemKind, str], list[Range]] = {}
    for kind, other_road, ranges in _flaws(snapshot, leg):
        found.setdefault((kind, other_road), []).extend(clipped(ranges, leg.low_km, leg.high_km))
    problems = [
        RouteProblem(kind, leg.road, *((low, high) if leg.increasing else (high, low)), other_road)
        for (kind, other_road), ranges in found.items()
        for low, high in merged(ranges)
    ]
    return sorted(problems, key=lambda problem: abs(problem.km_from - leg.km_from))


def _flaws(snapshot: Snapshot, leg: Leg) -> Iterator[tuple[ProblemKind, str, list[Range]]]:
    stretches = snapshot.network.roads.along(leg.road, leg.low_km, leg.high_km)
    built = [stretch for stretch in stretches if stretch.drivable]
    gaps = uncovered(leg.low_km, leg.high_km, _ranges(stretches))
    yield "km_gap", "", gaps
    yield "planned", "", _without([s for s in stretches if not s.drivable], built)
    yield "ferry", "", _ranges([stretch for stretch in built if stretch.ferry])
    yield "wrong_way", "", _without(built, [s for s in built if s.allows(leg.increasing)])
    for stretch in built:
        if stretch.host:
            yield from _on_host(snapshot, stretch)
        else:
            yield "unsurveyed", "", uncovered(stretch.km_start, stretch.km_end, snapshot.surveyed.get(leg.road, ()))


def _on_host(snapshot: Snapshot, guest: Stretch) -> Iterator[tuple[ProblemKind, str, list[Range]]]:
    """The structures of a shared pavement are recorded under its host, so only the host's survey vouches for it."""
    shares = [share for share in snapshot.network.shares.get(guest.road, ()) if share.own is guest]
    hosted = [share for share in shares if not share.other.host]
    lost = uncovered(guest.km_start, guest.km_end, [(share.low_km, share.high_km) for share in hosted])
    yield "shared_unknown", guest.host, [(low, high) for low, high in lost if not hosted or high - low > _LOOSE_END_KM]
    for share in hosted:
        back = share.mirrored()
        for part in uncovered(back.low_km, back.high_km, snapshot.surveyed.get(share.other.road, ())):
            low, high = sorted(map(back.other_km, part))
            yield "unsurveyed", share.other.road, [(low, high)]


def _ranges(stretches: list[Stretch]) -> list[Range]:
    return [(stretch.km_start, stretch.km_end) for stretch in stretches]


def _without(stretches: list[Stretch], others: list[Stretch]) -> list[Range]:
    cover = merged(_ranges(others))
    return [part for low, high in merged(_ranges(stretches)) for part in uncovered(low, high, cover)]
