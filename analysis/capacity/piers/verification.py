"""Every check of one support: its bearings, its columns and the load on its foundations."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.capacity.concrete.shear import Web
from analysis.capacity.factors import AppliedFactors, Factors
from analysis.capacity.piers import actions, springs
from analysis.capacity.piers.column import Column
from analysis.capacity.piers.forces import Forces, buried
from analysis.capacity.piers.records import Pier, Piers
from analysis.capacity.schema import N_
from analysis.capacity.steps import Block, Step, solved_factor
from analysis.loading import Floats

CONCRETE_KN_M3 = 25.0
LASTING_DISTORTION = 0.7
TOTAL_DISTORTION = 1.2


@dataclass(frozen=True)
class Reaction:
    dead_kn: float
    max_kn: float
    min_kn: float


@dataclass(frozen=True)
class Verticals:
    bearing: Reaction  # on the most loaded bearing
    column: Reaction  # on the most loaded column
    along_knm: tuple[float, float]  # dead and live, on one column, from bearings off the pier's axis
    across_knm: float  # live, on a lone column


def stands_on_columns(pier: Pier) -> bool:
    """Whether every bearing is over a column, so that no cap beam, which is not rated, carries the deck."""
    if pier.shape == "abutment":
        return False
    reach_m = (pier.bearings - 1) * (pier.bearing_spacing_m or 0)
    slack_m = springs.sides_m(pier)[1]
    if pier.columns == 1:
        return reach_m <= slack_m
    return pier.bearings == pier.columns and abs(reach_m - (pier.columns - 1) * (pier.column_spacing_m or 0)) <= slack_m


def verify_support(
    block: Block, piers: Piers, pier: Pier, loads: Verticals, forces: Forces, applied: AppliedFactors
) -> Block:
    row = pier.support - 1
    along_kn_m, across_kn_m = springs.support_springs_kn_m(piers, pier)
    if pier.shape != "abutment" or pier.bearing == "neoprene":
        block.note(N_("Spring along the road"), "kL", along_kn_m, "kN/m")
        block.note(N_("Spring across the road"), "kT", across_kn_m, "kN/m")
    for label, force in (
        (N_("Temperature and shrinkage"), forces.temperature),
        (N_("Earth pressure and friction"), forces.earth),
        (N_("Traffic behind the end wall"), forces.surcharge),
        (N_("Braking"), forces.braking),
        (N_("Centrifugal force"), forces.centrifugal),
        (N_("Wind"), forces.wind),
    ):
        for symbol, force_kn in zip(("HL", "HT"), force[row].tolist(), strict=True):
            if force_kn > 0.05:
                block.note(label, symbol, force_kn, "kN")
    block.note(N_("Dead load on one bearing"), "Rg", loads.bearing.dead_kn, "kN")
    block.note(N_("Live load on one bearing"), "Rq", loads.bearing.max_kn, "kN")
    live_kn = forces.braking[row] + forces.centrifugal[row] + forces.surcharge[row]
    _verify_bearings(
        block,
        piers,
        pier,
        loads.bearing,
        forces.temperature[row] + forces.earth[row],
        forces.wind[row],
        live_kn,
        applied,
    )
    if pier.shape != "abutment":
        loaded = _LoadedColumn(
            piers, pier, loads, forces.earth[row], forces.temperature[row] + forces.wind[row], live_kn
        )
        if pier.steel_cm2 is not None:
            _verify_column(block, loaded, applied)
        if pier.foundation_kn is not None:
            _verify_foundation(block, loaded, applied.condition * pier.foundation_kn)
    return block


def _verify_bearings(
    block: Block,
    piers: Piers,
    pier: Pier,
    reaction: Reaction,
    lasting_kn: Floats,
    wind_kn: Floats,
    live_kn: Floats,
    applied: AppliedFactors,
) -> None:
    factors, area_m2 = applied.factors, springs.pad_area_m2(pier)
    limit_mpa = applied.condition * (
        factors.plate_pressure_mpa if pier.bearing == "fixed" else factors.pad_pressure_mpa
    )
    dead_mpa, live_mpa = reaction.dead_kn / area_m2 / 1000, reaction.max_kn / area_m2 / 1000
    step = Step(N_("Pressure on a bearing"), "σ", dead_mpa + live_mpa, "MPa", "R / A", limit_mpa)
    block.verify_linear("bearing_pressure", dead_mpa, step)
    if pier.bearing != "neoprene":
        return
    per_kn = 1 / (1000 * piers.rubber_modulus_mpa * area_m2 * pier.bearings)
    lasting = per_kn * math.hypot(*lasting_kn)
    block.require(Step(N_("Lasting distortion of a pad"), "γg", lasting, "", "H / (G A)", LASTING_DISTORTION))

    def distortion(scale: float) -> float:
        return per_kn * math.hypot(*(lasting_kn + wind_kn + scale * live_kn))

    limit = applied.condition * TOTAL_DISTORTION
    step = Step(N_("Distortion of a pad"), "γ", distortion(1), "", "H / (G A)", limit)
    block.verify("pad_distortion", solved_factor(lambda scale: distortion(scale) / limit), step)


@lru_cache(maxsize=1024)
def columns_of(piers: Piers, pier: Pier, factors: Factors) -> tuple[Column, Column]:
    """Bent along the road, and across it."""
    strengths = (piers.fck_mpa / factors.concrete_factor, piers.fyk_mpa / factors.rebar_factor)
    rest = ((pier.steel_cm2 or 0) / 1e4, pier.cover_cm / 100, *strengths, pier.shape == "circle")
    along_m, across_m = springs.sides_m(pier)
    return Column(along_m, across_m, *rest), Column(across_m, along_m, *rest)


class _LoadedColumn:
    """One column's axial force, its two moments and its two shears, from dead, climatic and live actions apart."""

    def __init__(
        self, piers: Piers, pier: Pier, loads: Verticals, earth_kn: Floats, climate_kn: Floats, live_kn: Floats
    ) -> None:
        assert pier.height_m is not None
        self.piers, self.pier, self.loads = piers, pier, loads
        self.directions = springs.directions(piers, pier)
        along_m, across_m = springs.sides_m(pier)
        round_nose = pier.shape == "circle"
        self.current_kn = actions.current_kn(piers.current_m_s, along_m, pier.water_depth_m, round_nose=round_nose)
        beam_m3 = (pier.beam_width_cm or 0) * (pier.beam_height_cm or 0) / 1e4 * (pier.column_spacing_m or 0)
        column_m3 = along_m * across_m * pier.height_m * (math.pi / 4 if round_nose else 1)
        self.dead_kn = loads.column.dead_kn + CONCRETE_KN_M3 * (column_m3 + beam_m3 * (pier.columns - 1) / pier.columns)
        self.dead = self._effects(earth_kn)
        self.climate = self._effects(climate_kn + np.array([0, pier.columns * self.current_kn]))
        self.live = self._effects(live_kn)
        self.dead[1] += buried(piers, pier)[1] + loads.along_knm[0]
        self.live[1:3] += (loads.along_knm[1], loads.across_knm)

    def _effects(self, force_kn: Floats) -> Floats:
        """The change of axial force, the two moments and the two shears that forces on the deck cause."""
        pier, height_m, turn_m = self.pier, self.pier.height_m or 0.0, self.directions[1].contraflexure_m
        along_kn, across_kn = force_kn / pier.columns
        above_m, lever_m = self.piers.deck_height_m, max(turn_m, height_m - turn_m)
        if pier.columns == 1 or pier.column_spacing_m is None:
            return np.array([0, along_kn * height_m, across_kn * (lever_m + above_m), along_kn, across_kn])
        couple_kn = force_kn[1] * (turn_m + above_m) / ((pier.columns - 1) * pier.column_spacing_m)
        return np.array([couple_kn, along_kn * height_m, across_kn * lever_m, along_kn, across_kn])

    def design(self, factors: Factors, scale: float) -> tuple[tuple[float, float], list[float]]:
        """The highest and lowest axial force, and then the moments and shears."""
        live, reaction = scale * factors.live_factor, self.loads.column
        swing_kn, *rest = (
            factors.dead_factor * self.dead + factors.climate_factor * self.climate + live * self.live
        ).tolist()
        high_kn = factors.dead_factor * self.dead_kn + live * reaction.max_kn + swing_kn
        return (high_kn, factors.relieving_dead_factor * self.dead_kn + live * reaction.min_kn - swing_kn), rest


def _verify_column(block: Block, loaded: _LoadedColumn, applied: AppliedFactors) -> None:
    factors, pier = applied.factors, loaded.pier
    columns = columns_of(loaded.piers, pier, factors)
    lengths_m = [direction.buckling_m for direction in loaded.directions]
    if loaded.current_kn:
        block.note(N_("Current on one column"), "HT", loaded.current_kn, "kN", "0.5255 k v² b h")
    for label, column, length_m in zip(
        (N_("Slenderness along the road"), N_("Slenderness across the road")), columns, lengths_m, strict=True
    ):
        block.require(
            Step(label, "λ", column.slenderness(length_m), "", f"le = {length_m:.2f} m", factors.max_slenderness)
        )

    def worst(scale: float) -> tuple[float, float, float, float, float]:
        """Usage, axial force, first- and second-order moments and resistance, in the case that is nearest its limit."""
        axials_kn, moments_knm = loaded.design(factors, scale)
        cases = []
        for axial_kn in axials_kn:
            for axis, column in enumerate(columns):
                first_knm = column.first_order_knm(axial_kn, moments_knm[axis], moments_knm[1 - axis])
                second_knm = column.second_order_knm(axial_kn, lengths_m[axis])
                limit_knm = applied.condition * column.resistance_knm(axial_kn / applied.condition)
                usage = (first_knm + second_knm) / limit_knm if limit_knm > 0 else math.inf
                cases.append((usage, axial_kn, first_knm, second_knm, limit_knm))
        return max(cases)

    _, axial_kn, first_knm, second_knm, limit_knm = worst(1)
    block.note(N_("Axial force on one column"), "Nd", axial_kn, "kN")
    block.note(N_("First-order moment"), "M1d", first_knm, "kN·m", "Nd (e1 + β e2 h / b + ea)")
    block.note(N_("Second-order moment"), "M2d", second_knm, "kN·m", "Nd le² / (10 r)")
    step = Step(
        N_("Column under axial force and bending"),
        "Md",
        first_knm + second_knm,
        "kN·m",
        "M1d + M2d ≤ MRd (Nd)",
        limit_knm,
    )
    block.verify("column", solved_factor(lambda scale: worst(scale)[0]), step)

    def shear_kn(scale: float) -> float:
        return math.hypot(*loaded.design(factors, scale)[1][2:])

    narrow_m = min(springs.sides_m(pier))
    web = Web(
        columns[0].area_m2 / narrow_m,
        narrow_m - pier.cover_cm / 100,
        loaded.piers.fck_mpa,
        loaded.piers.fyk_mpa,
        factors.concrete_factor,
    )
    limit_kn = applied.condition * web.concrete_kn
    step = Step(N_("Shear in a column"), "Vsd", shear_kn(1), "kN", "0.6 fctd bw d", limit_kn)
    block.verify("column_shear", solved_factor(lambda scale: shear_kn(scale) / limit_kn), step)


def _verify_foundation(block: Block, loaded: _LoadedColumn, limit_kn: float) -> None:
    dead_kn = loaded.dead_kn + float(loaded.dead[0] + loaded.climate[0])
    total_kn = dead_kn + loaded.loads.column.max_kn + float(loaded.live[0])
    block.verify_linear(
        "foundation", dead_kn, Step(N_("Load on one foundation"), "N", total_kn, "kN", "Ng + Nq", limit_kn)
    )
