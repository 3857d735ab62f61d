"""Every check of one support: its bearings, its columns and the load on its foundations."""

import math
from typing import NamedTuple

from analysis.capacity.concrete.shear import Web
from analysis.capacity.factors import AppliedFactors, Factors
from analysis.capacity.piers import springs
from analysis.capacity.piers.column import Column
from analysis.capacity.piers.forces import ACROSS, ALONG, Forces
from analysis.capacity.piers.loads import LoadedColumn, Reaction, Verticals
from analysis.capacity.piers.records import Pier, Piers
from analysis.capacity.schema import N_
from analysis.capacity.steps import Block, Demand, LinearCase, Step, solved_factor
from analysis.loading import Floats

LASTING_DISTORTION = 0.7
TOTAL_DISTORTION = 1.2
TALLEST_PAD_CM = 5.0
PAD_LENGTH_OVER_SHIFT = 10
LEAST_STEEL_RATIO = 0.008
GREATEST_STEEL_RATIO = 0.06
# From here on NB-1 asks for the true relation of moment and curvature, so no policy can extend the approximate one.
MOST_SLENDERNESS = 80.0


def verify_support(
    block: Block, piers: Piers, pier: Pier, verticals: Verticals, forces: Forces, applied: AppliedFactors
) -> None:
    """Add to the block the support's loads, and the checks of whatever parts of it are on record."""
    _note_loads(block, piers, pier, verticals, forces)
    row = pier.support - 1
    temperature_kn = forces.temperature[row]
    earth_kn = forces.earth[row]
    wind_kn = forces.wind[row]
    live_kn = forces.braking[row] + forces.centrifugal[row] + forces.surcharge[row]

    _verify_bearing_pressure(block, pier, verticals.bearing, applied)
    if pier.bearing == "neoprene":
        _verify_pad_distortion(block, piers, pier, temperature_kn + earth_kn, wind_kn, live_kn, applied)
    if pier.shape == "abutment":
        return

    loaded = LoadedColumn(piers, pier, verticals, earth_kn, temperature_kn + wind_kn, live_kn)
    if pier.steel_cm2 is not None:
        columns = _columns(piers, pier, applied.factors)
        _require_column_steel(block, pier.steel_cm2, 1e4 * springs.column_area_m2(pier))
        _verify_column_bending(block, loaded, columns, applied)
        _verify_column_shear(block, loaded, columns[ALONG].area_m2, applied)
    if pier.foundation_kn is not None:
        limit_kn = applied.condition * pier.foundation_kn
        case = LinearCase.of(N_("Load on one foundation"), "N", loaded.service_load_kn, "kN", "Ng + Nq", limit_kn)
        block.verify_linear("foundation", case)


def _note_loads(block: Block, piers: Piers, pier: Pier, verticals: Verticals, forces: Forces) -> None:
    if pier.shape != "abutment" or pier.bearing == "neoprene":
        along_kn_m, across_kn_m = springs.support_springs_kn_m(piers, pier)
        block.note(N_("Spring along the road"), "kL", along_kn_m, "kN/m")
        block.note(N_("Spring across the road"), "kT", across_kn_m, "kN/m")
    for label, forces_kn in (
        (N_("Temperature and shrinkage"), forces.temperature),
        (N_("Earth pressure and friction"), forces.earth),
        (N_("Traffic behind the end wall"), forces.surcharge),
        (N_("Braking"), forces.braking),
        (N_("Centrifugal force"), forces.centrifugal),
        (N_("Wind"), forces.wind),
    ):
        for symbol, axis in (("HL", ALONG), ("HT", ACROSS)):
            force_kn = float(forces_kn[pier.support - 1, axis])
            if force_kn > 0.05:
                block.note(label, symbol, force_kn, "kN")
    block.note(N_("Dead load on one bearing"), "Rg", verticals.bearing.dead_kn, "kN")
    block.note(N_("Live load on one bearing"), "Rq", verticals.bearing.max_kn, "kN")


def _verify_bearing_pressure(block: Block, pier: Pier, reaction: Reaction, applied: AppliedFactors) -> None:
    factors = applied.factors
    allowable_mpa = factors.plate_pressure_mpa if pier.bearing == "fixed" else factors.pad_pressure_mpa
    pressure_mpa = Demand(reaction.dead_kn, reaction.max_kn).over(1000 * springs.pad_area_m2(pier))
    limit_mpa = applied.condition * allowable_mpa
    case = LinearCase.of(N_("Pressure on a bearing"), "σ", pressure_mpa, "MPa", "R / A", limit_mpa)
    block.verify_linear("bearing_pressure", case)


def _verify_pad_distortion(
    block: Block,
    piers: Piers,
    pier: Pier,
    lasting_kn: Floats,
    wind_kn: Floats,
    live_kn: Floats,
    applied: AppliedFactors,
) -> None:
    shear_stiffness_kn = 1000 * piers.rubber_modulus_mpa * springs.pad_area_m2(pier) * pier.bearings
    lasting = math.hypot(*lasting_kn) / shear_stiffness_kn
    block.require(Step(N_("Lasting distortion of a pad"), "γg", lasting, "", "H / (G A)", LASTING_DISTORTION))

    def distortion(scale: float) -> float:
        return math.hypot(*(lasting_kn + wind_kn + scale * live_kn)) / shear_stiffness_kn

    assert pier.rubber_cm is not None
    block.require(Step(N_("Total rubber thickness"), "t", pier.rubber_cm, "cm", limit=TALLEST_PAD_CM))
    shift_cm = pier.rubber_cm * float(lasting_kn[ALONG] + wind_kn[ALONG] + live_kn[ALONG]) / shear_stiffness_kn
    least_cm = PAD_LENGTH_OVER_SHIFT * shift_cm
    label = N_("Bearing size along the road")
    block.require(Step(label, "a", pier.pad_along_cm, "cm", "10 t HL / (G A)", least_cm, at_least=True))

    limit = applied.condition * TOTAL_DISTORTION
    step = Step(N_("Distortion of a pad"), "γ", distortion(1), "", "H / (G A)", limit)
    block.verify("pad_distortion", solved_factor(lambda scale: distortion(scale) / limit), step)


def _require_column_steel(block: Block, steel_cm2: float, area_cm2: float) -> None:
    least_cm2 = LEAST_STEEL_RATIO * area_cm2
    block.require(Step(N_("Least steel"), "As", steel_cm2, "cm²", "0.8 % Ac", least_cm2, at_least=True))
    block.require(Step(N_("Greatest steel"), "As", steel_cm2, "cm²", "6 % Ac", GREATEST_STEEL_RATIO * area_cm2))


def _columns(piers: Piers, pier: Pier, factors: Factors) -> tuple[Column, Column]:
    """One column bent along the road, and bent across it."""

    def bent(depth_m: float, width_m: float) -> Column:
        return Column(
            depth_m,
            width_m,
            steel_m2=(pier.steel_cm2 or 0) / 1e4,
            cover_m=pier.cover_cm / 100,
            fcd_mpa=piers.fck_mpa / factors.concrete_factor,
            fyd_mpa=piers.fyk_mpa / factors.rebar_factor,
            circular=pier.shape == "circle",
        )

    along_m, across_m = springs.sides_m(pier)
    return bent(along_m, across_m), bent(across_m, along_m)


class _Bending(NamedTuple):
    """A column under one axial force, bent one way. `usage` is its moment over its resistance."""

    usage: float
    axial_kn: float
    first_order_knm: float
    second_order_knm: float
    resistance_knm: float


def _verify_column_bending(
    block: Block, loaded: LoadedColumn, columns: tuple[Column, Column], applied: AppliedFactors
) -> None:
    buckling_m = (loaded.along.buckling_m, loaded.across.buckling_m)
    most_slender = min(applied.factors.max_slenderness, MOST_SLENDERNESS)
    if loaded.current_kn:
        block.note(N_("Current on one column"), "HT", loaded.current_kn, "kN", "0.5255 k v² b h")
    for label, axis in ((N_("Slenderness along the road"), ALONG), (N_("Slenderness across the road"), ACROSS)):
        slenderness = columns[axis].slenderness(buckling_m[axis])
        rule = f"le = {buckling_m[axis]:.2f} m"
        block.require(Step(label, "λ", slenderness, "", rule, most_slender))

    def worst_bending(scale: float) -> _Bending:
        design = loaded.design(applied.factors, scale)
        cases = []
        for axial_kn in design.axial_forces_kn:
            for axis, other in ((ALONG, ACROSS), (ACROSS, ALONG)):
                column = columns[axis]
                first_knm = column.first_order_knm(axial_kn, design.moments_knm[axis], design.moments_knm[other])
                second_knm = column.second_order_knm(axial_kn, buckling_m[axis])
                # The condition shrinks the whole interaction diagram, in force as in moment.
                resistance_knm = applied.condition * column.resistance_knm(axial_kn / applied.condition)
                usage = (first_knm + second_knm) / resistance_knm if resistance_knm > 0 else math.inf
                cases.append(_Bending(usage, axial_kn, first_knm, second_knm, resistance_knm))
        return max(cases)

    worst = worst_bending(1)
    block.note(N_("Dead load on one column"), "Ng", loaded.dead_kn, "kN")
    block.note(N_("Live load on one column"), "Nq", loaded.reaction.max_kn, "kN")
    block.note(N_("Axial force on one column"), "Nd", worst.axial_kn, "kN")
    block.note(N_("First-order moment"), "M1d", worst.first_order_knm, "kN·m", "Nd (e1 + β e2 h / b + ea)")
    block.note(N_("Second-order moment"), "M2d", worst.second_order_knm, "kN·m", "Nd le² / (10 r)")
    moment_knm = worst.first_order_knm + worst.second_order_knm
    label = N_("Column under axial force and bending")
    step = Step(label, "Md", moment_knm, "kN·m", "M1d + M2d ≤ MRd (Nd)", worst.resistance_knm)
    block.verify("column", solved_factor(lambda scale: worst_bending(scale).usage), step)


def _verify_column_shear(block: Block, loaded: LoadedColumn, area_m2: float, applied: AppliedFactors) -> None:
    """On the concrete alone, across the column's narrower side."""
    narrow_m = min(springs.sides_m(loaded.pier))
    web = Web(
        width_m=area_m2 / narrow_m,
        depth_m=narrow_m - loaded.pier.cover_cm / 100,
        fck_mpa=loaded.piers.fck_mpa,
        fywk_mpa=loaded.piers.fyk_mpa,
        concrete_factor=applied.factors.concrete_factor,
    )
    limit_kn = applied.condition * web.concrete_kn

    def shear_kn(scale: float) -> float:
        return loaded.design(applied.factors, scale).shear_kn

    step = Step(N_("Shear in a column"), "Vsd", shear_kn(1), "kN", "0.6 fctd bw d", limit_kn)
    block.verify("column_shear", solved_factor(lambda scale: shear_kn(scale) / limit_kn), step)
