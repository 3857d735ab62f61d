"""Beams and trains as the arrays that the kernels take."""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from analysis._kernels.jit import inner
from analysis.beam import Beam
from analysis.loading import Floats, Ints, Train

# A packed beam starts with these four numbers. Its supports, hinges and flexibility steps follow.
SUPPORT_COUNT, HINGE_COUNT, STEP_COUNT, LENGTH = range(4)
_HEADER = 4
# Columns of a train's marks. An axle's weight is its load; an edge's is +1 at the front of its zone and -1 at the rear.
OFFSET, WEIGHT, IS_EDGE = range(3)
# A haunch becomes steps that each change EI by at most this factor.
_STIFFNESS_STEP = 1.1


def packed_beams(beams: Iterable[Beam]) -> tuple[Floats, Ints]:
    """One array for all the beams, and where each starts in it."""
    packed: list[float] = []
    starts = []
    for beam in beams:
        starts.append(len(packed))
        supports_m = beam.supports_m
        steps = _flexibility_steps(beam) if beam.stiffness else []
        packed += (len(supports_m), len(beam.hinges_m), len(steps) // 2, beam.length_m)
        packed += (*supports_m, *beam.hinges_m, *steps)
    return np.array(packed, dtype=np.float64), np.array(starts, dtype=np.int64)


@inner
def unpacked(packed: Floats, start: int) -> tuple[float, Floats, Floats, Floats]:
    """The length, supports, hinges and flexibility steps of the beam that starts here."""
    first_support = start + _HEADER
    first_hinge = first_support + int(packed[start + SUPPORT_COUNT])
    first_step = first_hinge + int(packed[start + HINGE_COUNT])
    end = first_step + 2 * int(packed[start + STEP_COUNT])
    supports_m = packed[first_support:first_hinge]
    hinges_m = packed[first_hinge:first_step]
    steps = packed[first_step:end]
    return packed[start + LENGTH], supports_m, hinges_m, steps


def _flexibility_steps(beam: Beam) -> list[float]:
    """A position and the relative 1/EI from there on, in turn. Each step of a haunch has its exact mean 1/EI."""
    stiffest = max(ei for _, ei in beam.stiffness)
    steps = [0.0, stiffest / beam.stiffness[0][1]]
    for (start_m, start_ei), (end_m, end_ei) in pairwise(beam.stiffness):
        if start_ei != end_ei and end_m > start_m:
            count = math.ceil(abs(math.log(end_ei / start_ei)) / math.log(_STIFFNESS_STEP))
            for from_ei, to_ei in pairwise(np.geomspace(start_ei, end_ei, max(4, count) + 1)):
                position_m = start_m + (end_m - start_m) * (from_ei - start_ei) / (end_ei - start_ei)
                if to_ei == from_ei:
                    mean_flexibility = stiffest / from_ei
                else:
                    mean_flexibility = stiffest * math.log(to_ei / from_ei) / (to_ei - from_ei)
                steps += (position_m, mean_flexibility)
        steps += (end_m, stiffest / end_ei)
    return steps


@lru_cache(maxsize=256)
def marks(train: Train) -> Floats:
    """A train's axles and the edges of its clear zones, in order of offset: [direction, mark, column].

    Both directions keep the front axle at offset 0. A symmetric train has one direction only.
    """
    forward = _marks_towards(train, 1)
    backward = _marks_towards(train, -1)
    turned = backward.copy()
    turned[:, OFFSET] += train.offsets_m[-1]
    if np.abs(turned - forward).max() <= 1e-9:
        return np.array([forward])
    return np.array([forward, backward])


def _marks_towards(train: Train, direction: int) -> Floats:
    rows = []
    for offset_m, load_kn in zip(train.offsets_m, train.axle_loads_kn, strict=True):
        rows.append((direction * offset_m, load_kn, 0.0))
    for zone_m in train.clear_zones_m:
        front_m, rear_m = zone_m[::direction]
        rows.append((direction * front_m, 1.0, 1.0))
        rows.append((direction * rear_m, -1.0, 1.0))
    return np.array(sorted(rows), dtype=np.float64)
