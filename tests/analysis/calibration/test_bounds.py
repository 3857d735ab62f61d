from random import Random

import numpy as np
import pytest

from analysis import Beam
from analysis._kernels.sweep import AXLES, CLEARED
from analysis.formula.calibration.fitting import GUARD, USUAL_KN, CloseConstraints, Constraints
from analysis.formula.calibration.reserve import RELIEFS_KN_M, ReserveCapacity, SlicedLines
from analysis.formula.curves import ANY, Curve, Domain
from analysis.line_beam.sections import Sections
from analysis.loading import Train
from benchmarks.formula_cases import seeded_vehicle

CURVE = Curve("TB-45", "NBR 7188:1984", ANY, None, USUAL_KN[0], tuple(USUAL_KN[1:]))


def bounds(sections, relief_kn_m, weights_kn=USUAL_KN):
    """Both bounds in kN or kN·m, by section and sign."""
    source, lines = SlicedLines(sections), np.arange(2 * len(sections))
    bins = np.full(len(lines), RELIEFS_KN_M.tolist().index(relief_kn_m))
    limits = Constraints([ReserveCapacity(source, lines, bins, np.full(len(lines), GUARD), np.zeros(len(lines)))], 1.2)
    found = (limits.rough_usage(weights_kn), CloseConstraints(limits, lines).usage(weights_kn))
    return [bound.reshape(-1, 2) * source.thicknesses for bound in found]


def test_a_span_too_short_for_two_axles_is_bounded_by_one():
    for bound in bounds(Sections.at(Beam((1.0,)), [(0.5, 1)]), 0):
        assert bound[0, 0] == pytest.approx(100 * 1.0 / 4)


def test_the_root_of_a_cantilever_is_bounded_by_the_run_that_fits_on_it():
    for bound in bounds(Sections.at(Beam((30,), (9, 0)), [(9, 0)]), 0):
        assert bound[1, 1] == pytest.approx(CURVE.limit_kn(8, 9), rel=0.01)


def test_pairing_sees_that_two_axles_cannot_both_be_near_the_peak_of_a_short_span():
    by_levels, by_pairing = bounds(Sections.at(Beam((2.3,)), [(1.15, 1)]), 0)
    one_axle_knm = 100 * 2.3 / 4
    assert one_axle_knm <= by_pairing[0, 0] < 1.15 * one_axle_knm < 1.3 * one_axle_knm < by_levels[0, 0]


@pytest.mark.parametrize("relief_kn_m", [0, 15])
def test_no_vehicle_of_a_curve_exceeds_the_bounds(relief_kn_m):
    beams = [Beam((3,)), Beam((20,), (7, 7)), Beam((5, 10), (1.7, 3.5)), Beam((9, 9, 9), (0, 0), (6, 21))]
    sections, random = Sections.of([*beams, Beam((40, 40)), Beam((10, 5, 5, 10))]), Random(3)
    least, worst = np.minimum(*bounds(sections, relief_kn_m)), 0.0
    for _ in range(100):
        vehicle = seeded_vehicle(random, CURVE, Domain())
        train = Train(vehicle.axle_loads_kn, vehicle.offsets_m, ((-1.2, vehicle.wheelbase_m + 1.2),))
        run = sections.run(train, relief_kn_m)[0]
        worst = np.maximum(worst, run[:, :, AXLES] - relief_kn_m * run[:, :, CLEARED])
    felt = least > 1e-3
    assert (worst[felt] <= GUARD * least[felt]).all()
    assert np.median(worst[felt] / least[felt]) > 0.85
