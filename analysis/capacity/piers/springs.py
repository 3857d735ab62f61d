"""Stiffness and buckling length of columns on caissons, alone or tied into a frame, and of neoprene pads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import scipy

from analysis.capacity.piers.records import Pier, Piers

# A column from its top down to where it is fixed, as lengths in m with their EI in kN·m².
Shaft = Sequence[tuple[float, float]]
RIGID_KN_M = 1e9


def _integral(shaft: Shaft, power: int) -> float:
    """Of z to this power over EI, with z measured down from the top."""
    total, top_m = 0.0, 0.0
    for length_m, stiffness in shaft:
        total += ((top_m + length_m) ** (power + 1) - top_m ** (power + 1)) / (power + 1) / stiffness
        top_m += length_m
    return total


def sway(shaft: Shaft, top_knm_rad: float = 0.0) -> tuple[float, float]:
    """A column's spring in kN/m, and the depth of its point of contraflexure, given the restraint at its top."""
    depth_m = _integral(shaft, 1) / (_integral(shaft, 0) + 1 / top_knm_rad) if top_knm_rad else 0.0
    return 1 / (_integral(shaft, 2) - depth_m * _integral(shaft, 1)), depth_m


def pad_kn_m(area_m2: float, rubber_m: float, modulus_mpa: float) -> float:
    return 1000 * modulus_mpa * area_m2 / rubber_m


def in_series(*springs_kn_m: float) -> float:
    return 1 / sum(1 / spring for spring in springs_kn_m)


def free_buckling_m(shaft: Shaft) -> float:
    """The buckling length of a column that is free at its top, for the stiffness of its upper part."""
    if len(shaft) == 1:
        return 2 * shaft[0][0]
    (upper_m, upper), (lower_m, lower) = shaft
    ratio = math.sqrt(upper / lower)

    def excess(k: float) -> float:
        first, second = k * upper_m, k * ratio * lower_m
        return ratio * math.sin(first) * math.sin(second) - math.cos(first) * math.cos(second)

    return float(math.pi / scipy.optimize.brentq(excess, 0, math.pi / 2 / max(upper_m, ratio * lower_m) * (1 + 1e-9)))


def framed_buckling_m(shaft: Shaft, top_knm_rad: float) -> float:
    """In a frame that sways, with the caisson taken as the length of column that turns as much."""
    height_m = shaft[0][1] * _integral(shaft, 0)
    give = shaft[0][1] / (top_knm_rad * height_m)
    return float(
        math.pi * height_m / scipy.optimize.brentq(lambda u: math.sin(u) + give * u * math.cos(u), math.pi / 2, math.pi)
    )


@dataclass(frozen=True)
class Direction:
    """One column, along the road or across it."""

    spring_kn_m: float
    contraflexure_m: float  # below the top
    buckling_m: float
    shaft: Shaft


def modulus_kpa(piers: Piers) -> float:
    return 1000 * (piers.modulus_mpa or 0.85 * 5600 * math.sqrt(piers.fck_mpa))


def sides_m(pier: Pier) -> tuple[float, float]:
    assert pier.along_cm is not None
    return pier.along_cm / 100, (
        pier.across_cm if pier.shape == "rectangle" and pier.across_cm else pier.along_cm
    ) / 100


def directions(piers: Piers, pier: Pier) -> tuple[Direction, Direction]:
    assert pier.height_m is not None
    modulus, (along_m, across_m) = modulus_kpa(piers), sides_m(pier)
    shape = math.pi / 64 if pier.shape == "circle" else 1 / 12
    caisson = []
    if pier.caisson_length_m and pier.caisson_diameter_m:
        caisson = [(pier.caisson_length_m, modulus * math.pi * pier.caisson_diameter_m**4 / 64)]
    along = [(pier.height_m, modulus * shape * across_m * along_m**3), *caisson]
    across = [(pier.height_m, modulus * shape * along_m * across_m**3), *caisson]
    free = Direction(*sway(along), free_buckling_m(along), along)
    if pier.columns == 1 or not (pier.beam_width_cm and pier.beam_height_cm and pier.column_spacing_m):
        return free, Direction(*sway(across), free_buckling_m(across), across)
    top_knm_rad = 6 * modulus * pier.beam_width_cm * pier.beam_height_cm**3 / 12e8 / pier.column_spacing_m
    return free, Direction(*sway(across, top_knm_rad), framed_buckling_m(across, top_knm_rad), across)


def support_springs_kn_m(piers: Piers, pier: Pier) -> tuple[float, float]:
    """A whole support with one line of bearings, along the road and across it."""
    springs = [RIGID_KN_M] * 2
    if pier.shape != "abutment":
        springs = [pier.columns * direction.spring_kn_m for direction in directions(piers, pier)]
    if pier.bearing == "neoprene":
        springs = [in_series(spring, pads_kn_m(piers, pier)) for spring in springs]
    return 0.0 if pier.bearing == "sliding" else springs[0], springs[1]


def pad_area_m2(pier: Pier) -> float:
    return pier.pad_along_cm * pier.pad_across_cm / 1e4


def pads_kn_m(piers: Piers, pier: Pier) -> float:
    assert pier.rubber_cm is not None
    return pad_kn_m(pier.bearings * pad_area_m2(pier), pier.rubber_cm / 100, piers.rubber_modulus_mpa)
