"""Fatigue of bars and stirrups, by NBR 6118: on the line range^slope × cycles = constant."""

import math

import numpy as np

REFERENCE_CYCLES = 2e6
# The stress ranges that last for the reference cycles: of stirrups, and of straight bars by their diameter in mm.
STIRRUP_RANGE_MPA = 85.0
_BAR_RANGES_MPA = {16: 190, 20: 185, 22: 180, 25: 175, 32: 165, 40: 150}


def bar_range_mpa(bar_mm: float) -> float:
    return float(np.interp(bar_mm, list(_BAR_RANGES_MPA), list(_BAR_RANGES_MPA.values())))


def allowed_cycles(range_mpa: float, reference_mpa: float, slope: float) -> float:
    """How many cycles of this range a bar lasts, if it lasts the reference cycles at `reference_mpa`."""
    if range_mpa < 1e-6:
        return math.inf
    return REFERENCE_CYCLES * (reference_mpa / range_mpa) ** slope


def allowed_range_mpa(cycles: float, reference_mpa: float, slope: float) -> float:
    """The range that the same bar stands for this many cycles."""
    return reference_mpa * (REFERENCE_CYCLES / cycles) ** (1 / slope)
