"""Real wheels and lane loads on influence surfaces."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.codes.layout import Layout, Strip, Track
from analysis.grillage.surfaces import Ordinates, Surfaces
from analysis.loading import Floats, Ints, Train


@dataclass(frozen=True)
class Extremes:
    """A row for each sign and a column for each surface. Values are magnitudes."""

    values: Floats
    front_axle_m: Floats
    direction: Floats


class Mover:
    """Runs layouts over some of a grillage's surfaces. An impact factor has an entry for each of those."""

    def __init__(self, surfaces: Surfaces, columns: Ints | None = None) -> None:
        self.surfaces = surfaces
        self.columns = slice(None) if columns is None else columns
        self.count = surfaces.columns if columns is None else len(columns)
        # Neighbouring layouts share their wheel lines.
        self._along = lru_cache(maxsize=12)(lambda y_m: surfaces.along(y_m, columns))

    def along(self, y_m: float) -> Ordinates:
        return self._along(round(y_m, 4))

    def volumes_m2(self, start_m: float, end_m: float) -> Floats:
        return self.surfaces.volumes_m2(start_m, end_m)[:, self.columns]

    def run(self, layout: Layout, impact: Floats | float = 1.0, lane_impact: Floats | float = 1.0) -> Extremes:
        """The train at its worst, in either direction, with the layout's strips. Its footway load is left out."""
        shape = (2, self.count)
        worst = Extremes(values=np.zeros(shape), front_axle_m=np.zeros(shape), direction=np.zeros(shape))
        if layout.tracks:
            wheels = self._wheels(layout.tracks, impact)
            cleared = self._cleared([strip for strip in layout.strips if strip.cleared], lane_impact)
            for direction in (1, -1):
                self._travel(worst, layout, direction, wheels, cleared)
        for strip in layout.strips:
            strip_impact = lane_impact if strip.takes_impact else 1
            worst.values[:] += strip.kn_m2 * self.volumes_m2(strip.start_m, strip.end_m) * strip_impact
        return worst

    def _travel(
        self, worst: Extremes, layout: Layout, direction: int, wheels: Ordinates, cleared: list[Ordinates]
    ) -> None:
        """Move the train over the deck one way, and put into `worst` whatever is worse."""
        surfaces = self.surfaces
        train = layout.train
        step_m = surfaces.step_m * surfaces.mesh.alignment.stretch(layout.tracks[0].centre_m)
        # Axles snap to the stations: interpolating would blunt the jump in a shear's surface.
        axles, zones, front_axle = _shifts(train, direction, step_m)
        of_all_axles = None if train.skip_relieving_axles else _axle_sums(wheels, train, axles, zones)

        for side, sign in enumerate((1, -1)):
            if of_all_axles is None:
                effects = _axle_sums(np.maximum(sign * wheels, 0), train, axles, zones)
            else:
                effects = sign * of_all_axles
            for start, end in zones if cleared else ():
                _add_running(effects, -cleared[side], start)
                _add_running(effects, cleared[side], end)

            values = effects.max(axis=0)
            stations = (effects == values).argmax(axis=0)
            is_worse = values > worst.values[side] * (1 + 1e-5)
            worst.values[side, is_worse] = values[is_worse]
            worst.direction[side, is_worse] = direction
            worst.front_axle_m[side, is_worse] = surfaces.s_m[0] + (stations[is_worse] - front_axle) * surfaces.step_m

    def _wheels(self, tracks: Sequence[Track], impact: Floats | float) -> Ordinates:
        """By station and surface: the effect of 1 kN on an axle of each track."""
        total = np.zeros((len(self.surfaces.s_m), self.count), dtype=np.float32)
        for track in tracks:
            pair = self.along(track.centre_m - track.gauge_m / 2) + self.along(track.centre_m + track.gauge_m / 2)
            total += pair * np.float32(track.factor / 2 * np.asarray(impact if track.takes_impact else 1.0))
        return total

    def _cleared(self, strips: Sequence[Strip], impact: Floats | float) -> list[Ordinates]:
        """For each sign, the running effect along the deck of the lane load that a footprint removes."""
        found = np.zeros((2, len(self.surfaces.s_m), self.count), dtype=np.float32)
        for strip in strips:
            third_m = (strip.end_m - strip.start_m) / 3
            for y_m in (strip.start_m + third_m * (index + 0.5) for index in range(3)):
                weight = np.float32(
                    strip.kn_m2 * third_m * self.surfaces.step_m * self.surfaces.mesh.alignment.stretch(y_m)
                )
                found[0] += weight * np.maximum(self.along(y_m), 0)
                found[1] -= weight * np.minimum(self.along(y_m), 0)
        return list(found.cumsum(axis=1) * np.float32(impact)) if strips else []


def _shifts(train: Train, direction: int, step_m: float) -> tuple[list[int], list[tuple[int, int]], int]:
    """How many stations each axle, and each end of a clear zone, trails the foremost of them; and the front axle."""
    axles = [round(direction * offset_m / step_m) for offset_m in train.offsets_m]
    zones = [sorted(round(direction * end_m / step_m) for end_m in zone_m) for zone_m in train.clear_zones_m]
    first = min(axles + [zone[0] for zone in zones])
    return [axle - first for axle in axles], [(start - first, end - first) for start, end in zones], -first


def _axle_sums(wheels: Ordinates, train: Train, axles: list[int], zones: list[tuple[int, int]]) -> Ordinates:
    """By position of the train and surface: the effect of all its axles."""
    sums = np.zeros((len(wheels) + max(axles + [end for _, end in zones]), wheels.shape[1]), dtype=np.float32)
    scaled = {load_kn: np.float32(load_kn) * wheels for load_kn in set(train.axle_loads_kn)}
    for load_kn, shift in zip(train.axle_loads_kn, axles, strict=True):
        sums[shift : shift + len(wheels)] += scaled[load_kn]
    return sums


def _add_running(effects: Ordinates, running: Ordinates, shift: int) -> None:
    """Add a running total that starts `shift` stations late, and stays at its last value beyond the deck."""
    effects[shift : shift + len(running)] += running
    effects[shift + len(running) :] += running[-1]
