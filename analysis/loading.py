"""Loads as one girder feels them, and the sections that they are checked at."""

import math
from dataclasses import dataclass
from enum import IntFlag, StrEnum

import numpy as np
from numpy.typing import NDArray

from analysis.hashing import hashed_once
from analysis.vehicle import Vehicle

Floats = NDArray[np.float64]
Ints = NDArray[np.integer]
Flags = NDArray[np.bool_]


# Effects are kept as magnitudes, on two sides: that of the positive effect, and that of the negative one.
POSITIVE, NEGATIVE = 0, 1
SIGNS = np.array([1.0, -1.0])
# In kN or kN·m. Nothing is divided by less.
LEAST_EFFECT = 1e-3
# Ratios this close are equal, and the first of them governs. Rounding then cannot change the place that is reported.
SAME_RATIO = 1e-9


class Effect(StrEnum):
    SAGGING = "sagging"
    HOGGING = "hogging"
    SHEAR = "shear"
    REACTION = "reaction"
    UPLIFT = "uplift"


class Scope(IntFlag):
    """The effects that a load case is used for."""

    SAGGING = 1
    HOGGING = 2  # where the dead load sags, and on cantilevers
    PIER_HOGGING = 4  # between the points of contraflexure around an inner support
    SHEAR = 8
    END_REACTION = 16
    PIER_REACTION = 32
    MOMENTS = SAGGING | HOGGING | PIER_HOGGING
    FORCES = SHEAR | END_REACTION | PIER_REACTION
    ALL = MOMENTS | FORCES


@hashed_once
@dataclass(frozen=True)
class Train:
    """Axles that move together. Offsets run back from the first axle; so do the zones kept clear of lane load."""

    axle_loads_kn: tuple[float, ...]
    offsets_m: tuple[float, ...]
    clear_zones_m: tuple[tuple[float, float], ...] = ()
    skip_relieving_axles: bool = False

    @classmethod
    def of(cls, vehicle: Vehicle) -> "Train":
        return cls(vehicle.axle_loads_kn, vehicle.offsets_m)


@dataclass(frozen=True)
class LoadCase:
    """One arrangement of traffic on one girder, before impact.

    The girder takes `share` of each axle, `lane_kn_m` wherever that is adverse, less `cleared_kn_m` inside the
    train's clear zones, and `footway_kn_m`, which never takes impact. Keep `train` the same for every deck and
    put what depends on the deck in the factors: a train is run over a beam only once.
    """

    name: str
    train: Train
    share: float
    lane_kn_m: float = 0.0
    cleared_kn_m: float = 0.0
    footway_kn_m: float = 0.0
    scope: Scope = Scope.ALL
    takes_impact: bool = True
    static_share: float = 0.0  # more of each axle, which takes no impact
    span_range_m: tuple[float, float] = (0.0, math.inf)  # the case counts only on such spans


@dataclass(frozen=True)
class Sites:
    """What impact factors depend on, as arrays with an entry for each section."""

    span_m: Floats  # the section's span or cantilever; at a pier's reaction, the mean of its two spans
    on_cantilever: Flags
    joint_distance_m: Floats  # to the nearest hinge or end of the deck
    mean_span_m: Floats  # of the spans that are continuous with the section's own; on a cantilever, its length
