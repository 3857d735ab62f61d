"""Permit, design and dead effects along the governing girder, for plots and second-level checks."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from analysis._kernels.layout import TIP_M
from analysis.beam import SAME_POINT_M, Beam
from analysis.dead_load import DeadLoad
from analysis.errors import number
from analysis.line_beam.effects import Bench
from analysis.line_beam.girder_loads import Girders, placed
from analysis.line_beam.model import plan
from analysis.line_beam.permit_load import Crossing
from analysis.line_beam.sections import TENTHS, Sections
from analysis.loading import Floats, Ints
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle

# Without a class there is no design load, but the vehicle still needs an impact factor.
_IMPACT_CLASS = "TB-450"


@dataclass(frozen=True)
class Effects:
    """Signed and with impact. Moments and shears are by section, reactions by support."""

    max_moment_knm: Floats
    min_moment_knm: Floats
    max_shear_kn: Floats
    min_shear_kn: Floats
    max_reactions_kn: Floats
    min_reactions_kn: Floats


@dataclass(frozen=True)
class GirderEnvelopes:
    beam: Beam
    method: str
    x_m: Floats
    span: Ints  # numbered as in Section
    fraction: Floats
    impact: Floats
    permit: Effects
    design: Effects | None
    dead_moment_knm: Floats
    dead_shear_kn: Floats
    dead_reactions_kn: Floats


def girder_envelopes(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    at_m: Sequence[float] | None = None,
) -> GirderEnvelopes | None:
    """At tenth points, with each support twice, or at `at_m`. None where the record does not fix one beam and deck.

    A place in `at_m` on a support is read just after it; listed twice in a row, just before and then just after.
    Live effects are the worst of any girder. Dead effects are for the most loaded one, and
    for the recorded dead load, or else for the comparison's low estimate.
    """
    planned = plan(replace(structure, design_class=structure.design_class or _IMPACT_CLASS), rules)
    if planned.bench is None or planned.missing:
        return None
    beam = planned.bench.sections.beams[0]
    places = _tenth_points(beam) if at_m is None else _places(beam, at_m)
    girders = Girders.of(placed(structure, beam.spans_m, for_ratios=False), DeadLoad.of(structure, rules), planned.code)
    bench = Bench(Sections.at(beam, places), girders, rules, steel=planned.steel)
    effects = Crossing(vehicle, traffic, planned.code, rules).permit(bench)[0]
    applies = (bench.sections.main_span_m <= girders.longest_spans_m[:, None])[:, :, None]
    effects, design = effects * applies, bench.design * applies
    girder = int(effects.max(axis=(1, 2)).argmax())
    sections = [bench.sections.identify(row, 0)[1] for row in range(len(places))]
    cuts = (len(places), 2 * len(places))

    def signed(magnitudes: Floats) -> Effects:
        return Effects(*(part for rows in np.split(magnitudes, cuts) for part in (rows[:, 0], 0.0 - rows[:, 1])))

    impact = bench.impact[: cuts[0]] * planned.code.permit_factor(bench.girders.girders[girder])
    return GirderEnvelopes(
        beam,
        bench.girders.girders[girder].method,
        np.array([section.x_m for section in sections]),
        np.array([section.span for section in sections]),
        np.array([section.fraction for section in sections]),
        np.ones(cuts[0]) if traffic.crawl else impact,
        signed(effects.max(axis=0)),
        signed(design.max(axis=0)) if structure.design_class else None,
        *np.split(bench.unit_dead * bench.girders.dead_factors[girder, 0], cuts),
    )


def _tenth_points(beam: Beam) -> list[tuple[float, int]]:
    ends_m = pairwise((min(TIP_M, beam.supports_m[0]), *beam.supports_m, beam.length_m - TIP_M))
    return [
        (start_m + fraction * (end_m - start_m), left)
        for left, (start_m, end_m) in enumerate(ends_m)
        if end_m > start_m
        for fraction in TENTHS.tolist()
    ]


def _places(beam: Beam, at_m: Sequence[float]) -> list[tuple[float, int]]:
    places = []
    for index, x_m in enumerate(at_m):
        x_m = min(number("at_m", x_m, 0, beam.length_m + SAME_POINT_M), beam.length_m)
        before = x_m > beam.length_m - SAME_POINT_M or (index + 1 < len(at_m) and at_m[index + 1] == x_m and x_m > 0)
        places.append((x_m, bisect_left(beam.supports_m, x_m + (-SAME_POINT_M if before else SAME_POINT_M))))
    return places
