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
    """∫ zⁿ / EI dz, with z measured down from the top."""
    total = 0.0
    top_m = 0.0
    for length_m, ei_knm2 in shaft:
        foot_m = top_m + length_m
        total += (foot_m ** (power + 1) - top_m ** (power + 1)) / (power + 1) / ei_knm2
        top_m = foot_m
    return total


def sway(shaft: Shaft, top_knm_rad: float = 0.0) -> tuple[float, float]:
    """A column's spring in kN/m, and the depth of its point of contraflexure, given the restraint at its top."""
    contraflexure_m = 0.0
    if top_knm_rad:
        contraflexure_m = _integral(shaft, 1) / (_integral(shaft, 0) + 1 / top_knm_rad)
    flexibility_m_kn = _integral(shaft, 2) - contraflexure_m * _integral(shaft, 1)
    return 1 / flexibility_m_kn, contraflexure_m


def pad_kn_m(area_m2: float, rubber_m: float, modulus_mpa: float) -> float:
    """k = G A / h."""
    return 1000 * modulus_mpa * area_m2 / rubber_m


def in_series(*springs_kn_m: float) -> float:
    return 1 / sum(1 / spring_kn_m for spring_kn_m in springs_kn_m)


def free_buckling_m(shaft: Shaft) -> float:
    """The buckling length of a column that is free at its top, for the stiffness of its upper part."""
    upper_m, upper_ei = shaft[0]
    if len(shaft) == 1:
        return 2 * upper_m
    lower_m, lower_ei = shaft[1]
    ratio = math.sqrt(upper_ei / lower_ei)

    def characteristic(k: float) -> float:
        """Zero where tan(k₁ l₁) tan(k₂ l₂) = k₁ / k₂, with k = √(P / EI)."""
        upper = k * upper_m
        lower = k * ratio * lower_m
        return ratio * math.sin(upper) * math.sin(lower) - math.cos(upper) * math.cos(lower)

    highest_k = math.pi / 2 / max(upper_m, ratio * lower_m) * (1 + 1e-9)
    return math.pi / scipy.optimize.brentq(characteristic, 0, highest_k)


def framed_buckling_m(shaft: Shaft, top_knm_rad: float) -> float:
    """In a frame that sways, with the caisson taken as the length of column that turns as much."""
    _, ei_knm2 = shaft[0]
    height_m = ei_knm2 * _integral(shaft, 0)
    top_flexibility = ei_knm2 / (top_knm_rad * height_m)

    def characteristic(u: float) -> float:
        """Zero where tan u = −u EI / (k H), with u = H √(P / EI)."""
        return math.sin(u) + top_flexibility * u * math.cos(u)

    return math.pi * height_m / scipy.optimize.brentq(characteristic, math.pi / 2, math.pi)


@dataclass(frozen=True)
class Direction:
    """One column, along the road or across it."""

    spring_kn_m: float
    contraflexure_m: float  # below the top
    buckling_m: float
    shaft: Shaft

    @classmethod
    def free(cls, shaft: Shaft) -> "Direction":
        spring_kn_m, contraflexure_m = sway(shaft)
        return cls(spring_kn_m, contraflexure_m, free_buckling_m(shaft), shaft)

    @classmethod
    def framed(cls, shaft: Shaft, top_knm_rad: float) -> "Direction":
        spring_kn_m, contraflexure_m = sway(shaft, top_knm_rad)
        return cls(spring_kn_m, contraflexure_m, framed_buckling_m(shaft, top_knm_rad), shaft)


def modulus_kpa(piers: Piers) -> float:
    """As recorded, or else the secant modulus 0.85 × 5600 √fck."""
    return 1000 * (piers.modulus_mpa or 0.85 * 5600 * math.sqrt(piers.fck_mpa))


def sides_m(pier: Pier) -> tuple[float, float]:
    """A column's size along the road and across it."""
    assert pier.along_cm is not None
    across_cm = pier.across_cm if pier.shape == "rectangle" and pier.across_cm else pier.along_cm
    return pier.along_cm / 100, across_cm / 100


def column_area_m2(pier: Pier) -> float:
    along_m, across_m = sides_m(pier)
    return along_m * across_m * (math.pi / 4 if pier.shape == "circle" else 1)


def directions(piers: Piers, pier: Pier) -> tuple[Direction, Direction]:
    """One column along the road, where its top is free, and across it, where a top beam may tie it to the others."""
    assert pier.height_m is not None
    e_kpa = modulus_kpa(piers)
    along_m, across_m = sides_m(pier)
    inertia_factor = math.pi / 64 if pier.shape == "circle" else 1 / 12
    shaft_along = [(pier.height_m, e_kpa * inertia_factor * across_m * along_m**3)]
    shaft_across = [(pier.height_m, e_kpa * inertia_factor * along_m * across_m**3)]
    if pier.caisson_length_m and pier.caisson_diameter_m:
        caisson = (pier.caisson_length_m, e_kpa * math.pi * pier.caisson_diameter_m**4 / 64)
        shaft_along.append(caisson)
        shaft_across.append(caisson)

    if pier.columns > 1 and pier.beam_width_cm and pier.beam_height_cm and pier.column_spacing_m:
        beam_inertia_m4 = pier.beam_width_cm * pier.beam_height_cm**3 / 12 / 1e8
        top_knm_rad = 6 * e_kpa * beam_inertia_m4 / pier.column_spacing_m
        return Direction.free(shaft_along), Direction.framed(shaft_across, top_knm_rad)
    return Direction.free(shaft_along), Direction.free(shaft_across)


def support_springs_kn_m(piers: Piers, pier: Pier) -> tuple[float, float]:
    """A whole support with one line of bearings, along the road and across it."""
    along_kn_m = across_kn_m = RIGID_KN_M
    if pier.shape != "abutment":
        along, across = directions(piers, pier)
        along_kn_m = pier.columns * along.spring_kn_m
        across_kn_m = pier.columns * across.spring_kn_m
    if pier.bearing == "neoprene":
        assert pier.rubber_cm is not None
        pads_kn_m = pad_kn_m(pier.bearings * pad_area_m2(pier), pier.rubber_cm / 100, piers.rubber_modulus_mpa)
        along_kn_m = in_series(along_kn_m, pads_kn_m)
        across_kn_m = in_series(across_kn_m, pads_kn_m)
    if pier.bearing == "sliding":
        along_kn_m = 0.0
    return along_kn_m, across_kn_m


def pad_area_m2(pier: Pier) -> float:
    return pier.pad_along_cm * pier.pad_across_cm / 1e4
