"""Splitting of a column's head, where the load of a small bearing spreads out into it."""

import math

from analysis.capacity.concrete.shear import Web
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.piers import springs
from analysis.capacity.piers.loads import Reaction
from analysis.capacity.piers.records import Pier, Piers
from analysis.capacity.schema import N_
from analysis.capacity.steps import Block, Demand, LinearCase

TIE_SHARE = 0.28  # Ft = 0.28 N (b − b0) / b
PEAK_STRESS_SHARE = 0.5  # the highest splitting stress is about 0.5 (N / A) (b − b0) / b


def verify_splitting(
    block: Block, piers: Piers, pier: Pier, reaction: Reaction, applied: AppliedFactors, *, under_joint: bool
) -> bool:
    """Add the check to the block, and say whether it could be made.

    With no steel on record it is made only where the concrete alone is enough, since steel may well be there.
    """
    factors = applied.factors
    along_m, across_m = _prism_m(pier, under_joint)
    spread = max(1 - pier.pad_along_cm / 100 / along_m, 1 - pier.pad_across_cm / 100 / across_m, 0.0)
    load_kn = Demand(factors.on_dead(reaction.dead_kn), factors.live_factor * reaction.max_kn)
    tie_kn = load_kn.times(TIE_SHARE * spread)

    fctd_kpa = Web(across_m, along_m, piers.fck_mpa, piers.fyk_mpa, factors.concrete_factor).fctd_kpa
    of_concrete_kn = TIE_SHARE / PEAK_STRESS_SHARE * fctd_kpa * along_m * across_m
    of_steel_kn = (pier.splitting_steel_cm2 or 0) * piers.fyk_mpa / factors.rebar_factor / 10
    limit_kn = applied.condition * max(of_concrete_kn, of_steel_kn)
    rule = "0.28 Nd (b − b0) / b ≤ " + ("As fyd" if of_steel_kn > of_concrete_kn else "0.56 fctd A")
    case = LinearCase.of(N_("Splitting under a bearing"), "Ft", tie_kn, "kN", rule, limit_kn)
    if pier.splitting_steel_cm2 is None and case.factor < 1:
        block.steps.append(case.step)
        return False
    block.verify_linear("splitting", case)
    return True


def _prism_m(pier: Pier, under_joint: bool) -> tuple[float, float]:
    """The part of a column's head that one bearing has to itself, along the road and across it."""
    along_m, across_m = springs.sides_m(pier)
    if pier.shape == "circle":
        along_m = across_m = math.sqrt(springs.column_area_m2(pier))
    lines = 2 if under_joint else 1
    bearings_on_column = math.ceil(pier.bearings / pier.columns)
    return along_m / lines, across_m / bearings_on_column
