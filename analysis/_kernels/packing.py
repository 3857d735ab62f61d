"""Beams and trains as the arrays that the kernels take."""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from analysis.beam import Beam
from analysis.loading import Floats, Ints, Train

# A haunch becomes steps that each change EI by at most this factor.
_STIFFNESS_STEP = 1.1


def packed_beams(beams: Iterable[Beam]) -> tuple[Floats, Ints]:
    """One array for all the beams, and where each starts in it."""
    packed: list[float] = []
    starts = []
    for beam in beams:
        starts.append(len(packed))
        steps = _flexibility_steps(beam) if beam.stiffness else []
        packed += (len(beam.spans_m) + 1, len(beam.hinges_m), len(steps) // 2, beam.length_m)
        packed += (*beam.supports_m, *beam.hinges_m, *steps)
    return np.array(packed, dtype=np.float64), np.array(starts, dtype=np.int64)


def _flexibility_steps(beam: Beam) -> list[float]:
    stiffest = max(ei for _, ei in beam.stiffness)
    steps = [0.0, stiffest / beam.stiffness[0][1]]
    for (start_m, first), (end_m, last) in pairwise(beam.stiffness):
        if first != last and end_m > start_m:
            count = max(4, math.ceil(abs(math.log(last / first)) / math.log(_STIFFNESS_STEP)))
            for low, high in pairwise(np.geomspace(first, last, count + 1)):
                mean_flexibility = stiffest * math.log(high / low) / (high - low) if high != low else stiffest / low
                steps += (start_m + (end_m - start_m) * (low - first) / (last - first), mean_flexibility)
        steps += (end_m, stiffest / last)
    return steps


@lru_cache(maxsize=512)
def marks(train: Train) -> Floats:
    """Axles and zone edges by offset, a layer for each direction. Both layers keep the front axle at offset 0."""
    axles = list(zip(train.offsets_m, train.axle_loads_kn, strict=True))
    zones = train.clear_zones_m
    forward = _layer(axles, zones)
    backward = _layer([(-offset_m, load_kn) for offset_m, load_kn in axles], [(-end, -start) for start, end in zones])
    symmetric = np.allclose(backward + np.array([train.offsets_m[-1], 0, 0]), forward, rtol=0, atol=1e-9)
    return np.array([forward] if symmetric else [forward, backward])


def _layer(axles: list[tuple[float, float]], zones: Iterable[tuple[float, float]]) -> Floats:
    edges = [edge for start_m, end_m in zones for edge in ((start_m, 1.0, 1.0), (end_m, -1.0, 1.0))]
    return np.array(sorted([(offset_m, load_kn, 0.0) for offset_m, load_kn in axles] + edges), dtype=np.float64)
