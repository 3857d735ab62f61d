"""The comparison on a grillage: every girder against its own design effects."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from analysis._kernels import lines, sweep
from analysis.comparison import DEFAULT_RULES, NORMAL_TRAFFIC
from analysis.conditions import ESCORT_LADDER
from analysis.errors import InputError
from analysis.grillage import scope
from analysis.grillage.crossing import Passage, cross
from analysis.grillage.model import Grillage, kept
from analysis.judging import Judgement, judge
from analysis.loading import Floats
from analysis.plan import Plan, plan
from analysis.results import Comparison, Outcome, Peak, Reading, Settled
from analysis.rules import Rules
from analysis.structure import Structure
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

METHOD = "grillage"
_SCALE_ROUNDS = 3
_SCALE_GUARD = 0.9995


@dataclass(frozen=True)
class GrillageReading(Reading):
    girder: int  # from 1, at the right of the deck, or on the inside of its curve
    girders: int
    centre_m: float  # of the vehicle, from the centre line
    row: int  # of the grillage's sections
    side: int  # 0 for a positive effect, 1 for a negative one


def line_plan(structure: Structure, rules: Rules) -> Plan:
    """The same bridge, square and straight. It lends the grillage its beam, sections and assumptions."""
    if not scope.can_model(structure):
        raise InputError("This structure is beyond what the grillage can model.")
    if missing := scope.missing_grillage_fields(structure, rules):
        raise InputError("The grillage needs {fields}.", fields=", ".join(missing))
    return plan(replace(structure, skew_deg=structure.skew_deg and 0.0, radius_m=None), rules)


@kept
def grillage_of(structure: Structure, rules: Rules) -> Grillage:
    planned = line_plan(structure, rules)
    assert planned.sections is not None
    return Grillage(structure, planned.sections, planned.code, rules)


def compare_grillage(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    settled: Sequence[Settled] = (),
) -> Comparison:
    """As `analysis.compare`, for a record that lacks none of `missing_grillage_fields`."""
    return _compared(structure, vehicle, rules, traffic, tuple(settled))


def mildest_grillage_conditions(
    structure: Structure, vehicle: Vehicle, rules: Rules = DEFAULT_RULES
) -> tuple[tuple[str, ...], Comparison]:
    """The first rung of the escort ladder at which the vehicle passes, or else the last."""
    tried = (
        (conditions, compare_grillage(structure, vehicle, rules, traffic)) for conditions, traffic in ESCORT_LADDER
    )
    passing = next((rung for rung in tried if rung[1].outcome is Outcome.PASS), None)
    return passing or (ESCORT_LADDER[-1][0], compare_grillage(structure, vehicle, rules, ESCORT_LADDER[-1][1]))


@lru_cache(maxsize=4096)
def _compared(
    structure: Structure, vehicle: Vehicle, rules: Rules, traffic: Traffic, settled: tuple[Settled, ...]
) -> Comparison:
    planned, grillage = line_plan(structure, rules), grillage_of(structure, rules)
    assert planned.bench is not None
    passage = cross(grillage, vehicle, traffic)
    counts = planned.bench.without(settled).unsettled
    assert counts is not None
    permit, dead = passage.effects * counts, grillage.dead[:, :, None] * (1, -1)
    judged = judge(permit, np.maximum(grillage.design, _floors(grillage, planned)), dead, rules)
    hidden = (permit > judge(permit, grillage.design, dead, rules).allowed) & (permit <= judged.allowed)

    # A bearing that the design load leaves down must stay down.
    lifts = np.full(permit.shape, np.inf)
    held = (grillage.sections.table[:, sweep.KIND] == lines.REACTION) & (grillage.design[..., 1] <= grillage.dead)
    lifts[held, 1] = np.maximum(grillage.dead[held], 1e-3)
    uplifts = permit / lifts

    def reading(index: int | np.intp) -> GrillageReading:
        return _reading(grillage, passage, judged, np.unravel_index(index, permit.shape))

    outcome = Outcome.REVIEW if judged.outcome is Outcome.PASS and uplifts.max() > 1 else judged.outcome
    limits = np.where(counts, np.minimum(judged.allowed, lifts), np.inf)
    return Comparison(
        outcome=outcome,
        standard=planned.code.standard,
        live_ratio=float(judged.live_ratio.max()),
        total_ratio=float(judged.total_ratio.max()),
        governing=reading(judged.governing),
        max_scale=None if outcome is Outcome.PASS else _max_scale(grillage, vehicle, traffic, permit, limits),
        uplift=reading(uplifts.argmax()) if uplifts.max() > 1 else None,
        hidden_excess=reading((hidden * (permit - grillage.design) / judged.floored_design).argmax())
        if hidden.any()
        else None,
        peaks=_peaks(grillage, passage),
        # The line plan is straightened, and a deck that is modelled as curved has both skew and radius on record.
        assumptions=tuple(
            note for note in planned.assumptions if note.code != "square_and_straight" or structure.radius_m is None
        ),
    )


def _floors(grillage: Grillage, planned: Plan) -> Floats:
    """The line beam's floors, from the most loaded girder, and its allowance for shear near a cantilever's tip."""
    assert planned.bench is not None
    sections, rules = grillage.sections, grillage.rules
    floors = sections.floors(grillage.design, rules)
    np.maximum(
        floors,
        sections.floors(grillage.design, replace(rules, floor_reach_m=0.0)).max(axis=0),
        out=floors,
    )
    # Neighbouring bearings prise each other up. That harms nothing while the deck's weight holds them down.
    bearings = sections.table[:, sweep.KIND] == lines.REACTION
    floors[:, bearings, 1] = np.maximum(floors[:, bearings, 1], grillage.dead[:, bearings])
    on_arm = sections.sites.on_cantilever & (sections.table[:, sweep.KIND] == lines.SHEAR)
    for left in np.unique(sections.table[on_arm, sweep.LEFT]):
        rows = on_arm & (sections.table[:, sweep.LEFT] == left)
        of_root = planned.bench.floor[0, rows] / max(planned.bench.design[0, rows].max(), 1e-3)
        floors[:, rows] = np.maximum(
            floors[:, rows], of_root * grillage.design[:, rows].max(axis=(1, 2), keepdims=True)
        )
    return floors


def _reading(grillage: Grillage, passage: Passage, judged: Judgement, at: tuple[np.intp, ...]) -> GrillageReading:
    line, row, side = (int(index) for index in at)
    effect, section, beam = grillage.sections.identify(row, side)
    return GrillageReading(
        effect=effect,
        section=section,
        beam=beam,
        permit=float(passage.effects[at]),
        design=float(grillage.design[at]),
        floored_design=float(judged.floored_design[at]),
        dead=max(0.0, float(grillage.dead[line, row]) * (1 - 2 * side)),
        live_ratio=float(judged.live_ratio[at]),
        total_ratio=float(judged.total_ratio[at]),
        impact=float(passage.impact[row]),
        front_axle_m=float(passage.front_axle_m[at]),
        direction=int(passage.direction[at]) or 1,
        method=METHOD,
        roadway_m=grillage.roadway_m,
        girder=line + 1,
        girders=len(grillage.lines_m),
        centre_m=float(passage.centre_m[at]),
        row=row,
        side=side,
    )


def _max_scale(grillage: Grillage, vehicle: Vehicle, traffic: Traffic, permit: Floats, limits: Floats) -> float:
    """False position from below. An effect is convex in the scale, so every chord's answer is safe."""
    over = permit > limits
    rows, scale = np.flatnonzero(over.any(axis=(0, 2))), 0.0
    if not len(rows):
        return 0.0
    for _ in range(_SCALE_ROUNDS):
        lighter = cross(grillage, vehicle, traffic, scale, rows).effects[over]
        if (lighter >= limits[over]).any():
            break
        scale += (1 - scale) * float(((limits[over] - lighter) / (permit[over] - lighter)).min())
    return scale * _SCALE_GUARD


def _peaks(grillage: Grillage, passage: Passage) -> dict[str, Peak]:
    """The greatest on any girder."""
    kinds, both = grillage.sections.table[:, sweep.KIND], np.stack([passage.effects, grillage.design])
    sagging, hogging = both[:, :, kinds == lines.MOMENT].max(axis=(1, 2)).T.tolist()
    shear = both[:, :, kinds == lines.SHEAR].max(axis=(1, 2, 3)).tolist()
    return {"sagging": Peak(*sagging), "hogging": Peak(0.0 - hogging[0], 0.0 - hogging[1]), "shear": Peak(*shear)}
