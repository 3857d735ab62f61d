"""The comparison on a grillage: every girder against its own design effects."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis._kernels import lines, sweep
from analysis.comparison.acceptance import Judgement, judge
from analysis.grillage.model import METHOD, Grillage, grillage_of, line_plan
from analysis.grillage.permit_effects import Passage, cross
from analysis.line_beam.model import Plan
from analysis.loading import Floats
from analysis.results import Comparison, GrillageReading, Outcome, Peak, Settled
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle

_SCALE_ROUNDS = 3
_SCALE_GUARD = 0.9995


def compare_grillage(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    settled: Sequence[Settled] = (),
) -> Comparison:
    """As `analysis.compare`, for a record that lacks none of `missing_grillage_fields`."""
    return _compared(structure, vehicle, rules, traffic, tuple(settled))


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
