import numpy as np
import pytest

from analysis import Beam
from analysis._kernels import lines, sweep
from analysis.influence import moment_line
from analysis.line_beam.sections import Sections
from analysis.loading import Train
from tests.analysis.test_envelope import seeded

RELIEF_KN_M = 15.0


def marched(line, train, sign, fronts_m, direction, length_m):
    """The axles' effect, less the lane load that the clear zone keeps off the adverse part of the line."""
    grid_m = np.linspace(0, length_m, 4001)
    adverse = np.maximum(sign * line(grid_m.clip(1e-9, length_m - 1e-9)), 0)
    areas = np.append(0, np.cumsum((adverse[1:] + adverse[:-1]) / 2 * np.diff(grid_m)))
    ordinates = sign * line(fronts_m[:, None] - direction * np.array(train.offsets_m))
    axles = (ordinates.clip(0) if train.skip_relieving_axles else ordinates) @ np.array(train.axle_loads_kn)
    ends = [np.interp(fronts_m - direction * offset_m, grid_m, areas) for offset_m in train.clear_zones_m[0]]
    return axles - RELIEF_KN_M * abs(ends[0] - ends[1])


@pytest.mark.parametrize("skip_relieving", [False, True])
def test_each_moment_is_reproduced_at_its_position_and_no_position_beats_it(skip_relieving):
    for beam, vehicle in seeded(8, seed=3, longest_span_m=30):
        train = Train(vehicle.axle_loads_kn, vehicle.offsets_m, ((-1.5, vehicle.wheelbase_m + 1),), skip_relieving)
        sections, fronts_m = Sections.of([beam]), np.arange(-40, beam.length_m + 40, 0.1)
        run, places = sections.run(train, RELIEF_KN_M)
        for row in np.flatnonzero(sections.table[:, sweep.KIND] == lines.MOMENT)[1::4]:
            line = moment_line(beam, sections.x_m[row])
            for side, sign in enumerate((1, -1)):
                found = run[row, side, sweep.AXLES] - RELIEF_KN_M * run[row, side, sweep.CLEARED]
                tried = max(marched(line, train, sign, fronts_m, way, beam.length_m).max() for way in (1, -1))
                front_m, way = places[row, side]
                # An axle on a cantilever's very tip may be on either side of it.
                there = marched(line, train, sign, front_m + np.array([-1e-6, 1e-6]), way, beam.length_m).max()
                assert tried - 0.2 <= found <= (there if way else 0) + 0.2


def test_a_section_gives_the_same_alone_as_among_its_neighbours_and_mirror_images():
    sections = Sections.of([Beam((12, 20, 12), (3, 3))])
    train = Train((60, 90, 90), (0, 3.5, 4.8), ((-1.5, 6.3),))
    whole = sections.run(train, RELIEF_KN_M)[0]
    for rows in (*np.arange(len(sections))[:, None], np.arange(0, len(sections), 3)):
        assert sections.take(rows).run(train, RELIEF_KN_M)[0] == pytest.approx(whole[rows], abs=1e-4)
