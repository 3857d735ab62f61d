"""Floors under the design effects.

Where the design load happens to give next to nothing, as near a point of contraflexure, a ratio would be huge and mean
nothing. So a ratio divides by the design effect or its floor, whichever is greater.
"""

from functools import lru_cache

import numpy as np

from analysis._kernels.floors import group_floors
from analysis._kernels.girder_effects import CLEARED_LANE, LANE, ON_AXLES, ON_LANES, SHARE
from analysis.beam import SAME_POINT_M
from analysis.line_beam.girder_loads import GirderLoad
from analysis.line_beam.sections import Sections
from analysis.loading import LEAST_EFFECT, Floats, Ints, Train
from analysis.rules import Rules


def span_floors(sections: Sections, design: Floats, rules: Rules) -> Floats:
    """By girder, section and sign: a share of the span's peak, and on short spans the design effect nearby."""
    # The reach is whole up to `floor_reach_span_m`, and shrinks to nothing at one and a half times that.
    reach_m = rules.floor_reach_m * np.minimum(3 - 2 * sections.main_span_m / rules.floor_reach_span_m, 1.0)
    peak_share = float(rules.floor_share)
    reach_share = float(rules.floor_reach_share)
    floors = group_floors(design, sections.table, sections.x_m, reach_m, peak_share, reach_share)
    return np.maximum(floors, LEAST_EFFECT, out=floors)


def cantilever_shear_floors(sections: Sections, rows: Ints, load: GirderLoad, impacts: Floats, rules: Rules) -> Floats:
    """By girder and each of `rows`: the design shear `wheel_spread_m` nearer to a cantilever's root.

    That shear jumps where one more design axle just fits, and the stirrups for it run on past that point. No axle
    counts that is not on the cantilever, so at the root this adds nothing.
    """
    to_tip_m = sections.joint_distance_m[rows]
    run_lengths_m, run_loads_kn = _heaviest_runs(load.train)
    loaded_m = np.minimum(to_tip_m + rules.wheel_spread_m, sections.sites.span_m[rows])
    longest_fitting = np.searchsorted(run_lengths_m, loaded_m + SAME_POINT_M, side="right") - 1

    of_axles = np.outer(load.factors[:, SHARE], run_loads_kn[longest_fitting]) * impacts[ON_AXLES, rows]
    beside_kn_m = load.factors[:, LANE] - load.factors[:, CLEARED_LANE]
    of_lanes = np.outer(beside_kn_m, to_tip_m) * impacts[ON_LANES, rows]
    return of_axles + of_lanes


# benchmarks.assessment, 3,000 bridges: saves about 0.3 s.
@lru_cache(maxsize=256)
def _heaviest_runs(train: Train) -> tuple[Floats, Floats]:
    """Rising lengths, and the heaviest run of axles that fits in each."""
    first, last = np.triu_indices(len(train.offsets_m))
    offsets_m = np.array(train.offsets_m)
    running_kn = np.concatenate([[0.0], np.cumsum(train.axle_loads_kn)])
    lengths_m = (offsets_m[last] - offsets_m[first]).round(9)
    loads_kn = running_kn[last + 1] - running_kn[first]
    order = np.argsort(lengths_m)
    return lengths_m[order], np.maximum.accumulate(loads_kn[order])
