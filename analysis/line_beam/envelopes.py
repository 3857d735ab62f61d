"""Permit, design and dead effects along the governing girder, for plots and second-level checks."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis._kernels.layout import TIP_M
from analysis.beam import SAME_POINT_M, Beam
from analysis.codes import DesignLoad
from analysis.dead_load import DeadLoad
from analysis.deck.placement import placed_girders
from analysis.errors import number
from analysis.line_beam.design_effects import design_effects
from analysis.line_beam.girder_loads import Girders
from analysis.line_beam.model import bridge_model, with_a_class
from analysis.line_beam.permit_effects import PermitEffects, PermitLoad, permit_effects
from analysis.line_beam.sections import TENTHS, Sections
from analysis.loading import NEGATIVE, POSITIVE, Floats, Ints
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle


@dataclass(frozen=True)
class Effects:
    """Signed and with impact. Moments and shears are by section, reactions by support."""

    max_moment_knm: Floats
    min_moment_knm: Floats
    max_shear_kn: Floats
    min_shear_kn: Floats
    max_reactions_kn: Floats
    min_reactions_kn: Floats

    @classmethod
    def of(cls, magnitudes: Floats, places: int) -> "Effects":
        """The worst of any girder, from effects by girder, row and sign at `Sections.at` so many places."""
        moments, shears, reactions = split_rows(magnitudes.max(axis=0), places)
        return cls(
            max_moment_knm=moments[:, POSITIVE],
            min_moment_knm=0.0 - moments[:, NEGATIVE],
            max_shear_kn=shears[:, POSITIVE],
            min_shear_kn=0.0 - shears[:, NEGATIVE],
            max_reactions_kn=reactions[:, POSITIVE],
            min_reactions_kn=0.0 - reactions[:, NEGATIVE],
        )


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
    runs: tuple[PermitEffects, ...] = ()  # of the line beam, from which `permit` was taken


def girder_envelopes(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    at_m: Sequence[float] | None = None,
    *,
    reference: DesignLoad | None = None,
) -> GirderEnvelopes | None:
    """At tenth points, with each support twice, or at `at_m`. None where the record does not fix one beam and deck.

    A place in `at_m` on a support is read just after it; listed twice in a row, just before and then just after.
    Live effects are the worst of any girder. Dead effects are for the most loaded one, and
    for the recorded dead load, or else for the comparison's low estimate.
    A `reference` load takes the design load's place.
    """
    model = bridge_model(structure, rules, reference) if reference else bridge_model(with_a_class(structure), rules)
    if model.design is None or model.missing:
        return None

    beam = model.design.sections.beams[0]
    places = _tenth_points(beam) if at_m is None else _places(beam, at_m)
    placed = placed_girders(structure, beam.spans_m, for_ratios=False)
    girders = Girders.of(placed, DeadLoad.of(structure, rules), model.code)
    design = design_effects(Sections.at(beam, places), girders, rules, steel=model.steel)
    effects = permit_effects(design, PermitLoad(vehicle, traffic, model.code, rules))

    applies = design.applies[:, :, None]
    permit = effects.whole * applies
    most_loaded = int(permit.max(axis=(1, 2)).argmax())
    dead_moments, dead_shears, dead_reactions = split_rows(
        design.unit_dead * girders.least_dead[most_loaded], len(places)
    )
    sections = [design.sections.identify(row, POSITIVE)[1] for row in range(len(places))]
    return GirderEnvelopes(
        beam=beam,
        method=girders.girders[most_loaded].method,
        x_m=np.array([section.x_m for section in sections]),
        span=np.array([section.span for section in sections]),
        fraction=np.array([section.fraction for section in sections]),
        impact=effects.impact(most_loaded)[: len(places)],
        permit=Effects.of(permit, len(places)),
        design=Effects.of(design.live * applies, len(places)) if structure.design_class else None,
        dead_moment_knm=dead_moments,
        dead_shear_kn=dead_shears,
        dead_reactions_kn=dead_reactions,
        runs=(effects,),
    )


def split_rows(by_row: Floats, places: int) -> list[Floats]:
    """The moments, shears and reactions among the rows of `Sections.at` so many places."""
    return np.split(by_row, (places, 2 * places))


def _tenth_points(beam: Beam) -> list[tuple[float, int]]:
    """Each as its position and the number of supports to its left."""
    ends_m = (min(TIP_M, beam.supports_m[0]), *beam.supports_m, beam.length_m - TIP_M)
    places = []
    for supports_before, (start_m, end_m) in enumerate(pairwise(ends_m)):
        if end_m > start_m:
            places += [(start_m + tenth * (end_m - start_m), supports_before) for tenth in TENTHS.tolist()]
    return places


def _places(beam: Beam, at_m: Sequence[float]) -> list[tuple[float, int]]:
    """Each as its position and the number of supports to its left."""
    places = []
    for index, given_m in enumerate(at_m):
        x_m = min(number("at_m", given_m, 0, beam.length_m + SAME_POINT_M), beam.length_m)
        is_at_the_end = x_m > beam.length_m - SAME_POINT_M
        is_listed_again = x_m > 0 and index + 1 < len(at_m) and at_m[index + 1] == x_m
        read_at_m = x_m - SAME_POINT_M if is_at_the_end or is_listed_again else x_m + SAME_POINT_M
        places.append((x_m, bisect_left(beam.supports_m, read_at_m)))
    return places
