"""Seeded trips and tracks, and a plain scan of the cadastre that shares no code with the product's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np

from inventory.models import Crossing, RoadSegment
from inventory.network.legs import Leg, joined
from inventory.network.places import stop_at
from inventory.network.search import shortest
from inventory.network.snapshot import current
from inventory.placing import METRES_PER_DEGREE, RoadLines


class PlainScan:
    """Lists each structure under every road that it lies on, then compares km. It works from the structure's own
    position, in degrees, where the product overlays whole lines on a plane."""

    def __init__(self) -> None:
        self.lines = RoadLines()
        segments = list(RoadSegment.objects.values_list("road", "host_road", "shared_with"))
        self.named = {frozenset((road, other)) for road, host, shared in segments for other in (host, *shared)}
        self.ranges: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
        for road, low, high, code in Crossing.objects.exclude(road="").values_list(
            "road", "km_min", "km_max", "bridge__code"
        ):
            self.ranges[road].append((low, high, code))
            elsewhere = defaultdict(list)
            for km in np.linspace(low, high, 2 + int((high - low) / 0.02)):
                for other, other_km in self._also_on(road, km):
                    elsewhere[other].append(other_km)
            for other, kms in elsewhere.items():
                self.ranges[other].append((min(kms), max(kms), code))

    def _also_on(self, road: str, km: float) -> Iterator[tuple[str, float]]:
        """Roads that are here, and still alongside 60 m further one way or the other."""
        for other, other_km in self._near(road, km, 15).items():
            within_m = 15 if frozenset((road, other)) in self.named else 2
            further = (other in self._near(road, km + step_km, within_m) for step_km in (-0.06, 0.06))
            if other != road and other in self._near(road, km, within_m) and any(further):
                yield other, other_km

    def _near(self, road: str, km: float, within_m: float) -> dict[str, float]:
        stretch = self.lines.at(road, km)
        on_it = stretch and stretch.km_start <= km <= stretch.km_end
        return self.lines.near(stretch.position(km), within_m) if stretch and on_it else {}

    def codes(self, legs: Sequence[Leg]) -> set[str]:
        return {
            code
            for leg in legs
            for low, high, code in self.ranges[leg.road]
            if low <= max(leg.km_from, leg.km_to) and high >= min(leg.km_from, leg.km_to)
        }


def _anywhere(rng: np.random.Generator, rows: list[tuple[str, float, float]]) -> tuple[str, float]:
    lengths_km = np.array([high - low for _, low, high in rows]) + 1e-6
    road, low, high = rows[rng.choice(len(rows), p=lengths_km / lengths_km.sum())]
    return road, round(float(rng.uniform(low, high)), 3)


def routed(start: tuple[str, float], end: tuple[str, float]) -> tuple[Leg, ...]:
    network = current().network
    stops = [stop_at(network, *start), stop_at(network, *end)]
    path = shortest(network.graph, stops) if all(stops) else None
    return joined(leg for leg, _ in path.pieces) if path else ()


def random_trips(seed: int) -> Iterator[tuple[Leg, ...]]:
    """Shortest routes between points drawn evenly along the roads."""
    rng = np.random.default_rng(seed)
    roads = list(RoadSegment.objects.values_list("road", "km_start", "km_end"))
    while True:
        if legs := routed(_anywhere(rng, roads), _anywhere(rng, roads)):
            yield legs


def awkward_trips(seed: int) -> Iterator[tuple[str, tuple[Leg, ...]]]:
    """By turns: between random points, ending at a structure's km, starting on a deck, and along a guest's number."""
    rng, plain = np.random.default_rng(seed), random_trips(seed)
    roads = list(RoadSegment.objects.values_list("road", "km_start", "km_end"))
    guests = list(RoadSegment.objects.exclude(host_road="").values_list("road", "km_start", "km_end"))
    decks = list(Crossing.objects.exclude(road="").values_list("road", "km_min", "km_max"))
    for kind in cycle(("random", "ends at a structure", "starts on a deck", "shared pavement")):
        legs: tuple[Leg, ...] = ()
        while not legs:
            if kind == "random":
                legs = next(plain)
            elif kind == "ends at a structure":
                legs = routed(_anywhere(rng, roads), decks[rng.integers(len(decks))][:2])
            elif kind == "starts on a deck":
                legs = routed(_anywhere(rng, decks), _anywhere(rng, roads))
            else:
                road, km = _anywhere(rng, guests)
                other_km = _anywhere(rng, [row for row in roads if row[0] == road])[1]
                legs = joined([Leg(road, km, other_km)])
        yield kind, tuple(leg.reversed() for leg in reversed(legs)) if rng.random() < 0.5 else legs


def noisy_track(rng: np.random.Generator, legs: Sequence[Leg], step_m: float, noise_m: float) -> np.ndarray:
    """Both ends and a fix every half to one and a half steps, each moved by Gaussian noise along both axes."""
    roads = current().network.roads
    line = np.concatenate([roads.line_of(leg) for leg in legs])
    scale = METRES_PER_DEGREE * np.array([np.cos(np.radians(line[:, 1].mean())), 1.0])
    along_m = np.concatenate([[0.0], np.hypot(*(np.diff(line, axis=0) * scale).T).cumsum()])
    at_m = rng.uniform(step_m / 2, 1.5 * step_m, int(2 * along_m[-1] / step_m) + 1).cumsum()
    at_m = np.concatenate([[0.0], at_m[at_m < along_m[-1]], along_m[-1:]])
    fixes = np.column_stack([np.interp(at_m, along_m, axis) for axis in line.T])
    return fixes + rng.normal(0, noise_m, fixes.shape) / scale
