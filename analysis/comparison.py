"""The comparison: does a vehicle load a bridge's main girders more than its design load did?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from analysis.bench import Bench, Trial
from analysis.family import search
from analysis.family.search import Crossing
from analysis.family.shapes import ANY_SHAPE
from analysis.girder_loads import Girders
from analysis.kernels import lines, sweep, verdicts
from analysis.loading import Floats
from analysis.plan import Plan, Search, plan
from analysis.results import Comparison, Outcome, Peak, Reading
from analysis.rules import Rules
from analysis.structure import Structure
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

DEFAULT_RULES, NORMAL_TRAFFIC = Rules(), Traffic()
# A family's weight limit is read from a few trial weights, so it is kept this far below their estimate.
_FAMILY_SCALE_GUARD = 0.997


@dataclass(frozen=True)
class _Worst:
    """What one set of beams shows. `severity` ranks such sets, and exceeds EXCEEDS where the vehicle does not pass."""

    live_ratio: float
    total_ratio: float
    severity: float
    governing: Reading
    uplift: Reading | None
    hidden_excess: Reading | None
    max_scale: float
    best_total_ratio: float  # 0 where the best member is within the live limit


def compare(
    structure: Structure, vehicle: Vehicle, rules: Rules = DEFAULT_RULES, traffic: Traffic = NORMAL_TRAFFIC
) -> Comparison:
    """Compare a vehicle with the design load, on the bridge as recorded or on all that its record could describe."""
    planned = plan(structure, rules)
    crossing = Crossing(vehicle, traffic, planned.code, rules)
    found, peaks = [], None
    if planned.sections is not None:
        bench = planned.bench or _bench_of_decks(planned, crossing)
        trial = crossing.trial(bench, planned.margin)
        found.append(_worst(bench, trial, trial.worst, _max_scale(bench, trial, planned.margin)))
        peaks = _peaks(bench, trial) if planned.has_peaks else None
    if planned.search is not None:
        found.append(_family(planned.search, crossing))
    worst = _combined(found)
    return Comparison(
        outcome=_outcome(worst, planned, rules),
        standard=planned.code.standard,
        live_ratio=worst.live_ratio,
        total_ratio=worst.total_ratio,
        governing=worst.governing,
        max_scale=None if worst.severity < verdicts.EXCEEDS and worst.uplift is None else min(worst.max_scale, 1.0),
        best_total_ratio=(worst.best_total_ratio or None) if planned.missing else None,
        uplift=worst.uplift,
        hidden_excess=worst.hidden_excess,
        peaks=peaks,
        missing=planned.missing,
        assumptions=planned.assumptions,
    )


def _outcome(worst: _Worst, planned: Plan, rules: Rules) -> Outcome:
    if worst.severity < verdicts.EXCEEDS:
        return Outcome.REVIEW if worst.uplift else Outcome.PASS
    if planned.only_a_bound or not math.isfinite(worst.severity):
        return Outcome.REVIEW
    ratio = worst.best_total_ratio if planned.missing else worst.severity - verdicts.EXCEEDS
    return Outcome.FAIL if ratio > rules.review_limit else Outcome.REVIEW


def _bench_of_decks(planned: Plan, crossing: Crossing) -> Bench:
    assert planned.sections is not None
    girders: Girders = search.telling_girders(planned.deck, planned.dead_load, crossing)
    return Bench(planned.sections, girders, crossing.rules, steel=planned.steel)


def _worst(bench: Bench, trial: Trial, measures: Floats, max_scale: float, best: float | None = None) -> _Worst:
    rows = measures.argmax(axis=1).tolist()
    top = measures[range(verdicts.MEASURES), rows].tolist()

    def reading(measure: int) -> Reading:
        return bench.reading(trial, measure, rows[measure])

    return _Worst(
        live_ratio=top[verdicts.LIVE],
        total_ratio=top[verdicts.TOTAL],
        severity=top[verdicts.SEVERITY],
        governing=reading(verdicts.SEVERITY),
        uplift=reading(verdicts.UPLIFT) if top[verdicts.UPLIFT] > 1 else None,
        hidden_excess=reading(verdicts.HIDDEN) if top[verdicts.HIDDEN] > 0 else None,
        max_scale=max_scale,
        best_total_ratio=float(trial.of_beams.min()) if best is None else best,
    )


def _combined(found: Sequence[_Worst]) -> _Worst:
    if len(found) == 1:
        return found[0]
    return replace(
        max(found, key=lambda worst: worst.severity),
        live_ratio=max(worst.live_ratio for worst in found),
        total_ratio=max(worst.total_ratio for worst in found),
        uplift=next((worst.uplift for worst in found if worst.uplift), None),
        hidden_excess=next((worst.hidden_excess for worst in found if worst.hidden_excess), None),
        max_scale=min(worst.max_scale for worst in found),
        best_total_ratio=min(worst.best_total_ratio for worst in found),
    )


def _max_scale(bench: Bench, trial: Trial, margin: float) -> float:
    """Newton's method from above. Each effect is convex in the scale, so a section that passes once stays passed."""
    scale, overload = 1.0, trial.worst[verdicts.OVERLOAD]
    for _ in range(30):
        rows = np.flatnonzero(overload > 1)
        if not len(rows):
            return scale
        scale *= (1 - 1e-4) / float(overload.max())
        if scale < 1e-3:
            break
        bench = bench.part(rows)
        overload = bench.trial(trial.loads, trial.crawl, margin, scale).worst[verdicts.OVERLOAD]
    return 0.0


def _peaks(bench: Bench, trial: Trial) -> dict[str, Peak]:
    """On the first girder of the first beam."""
    table = bench.sections.table
    kinds = table[: np.searchsorted(table[:, sweep.BEAM], 1), sweep.KIND]
    shears, reactions = np.searchsorted(kinds, (lines.SHEAR, lines.REACTION)).tolist()
    both = np.stack((trial.effects[0, :reactions], bench.design[0, :reactions]))
    (sagging, hogging), shear = both[:, :shears].max(axis=1).T.tolist(), both[:, shears:].max(axis=(1, 2)).tolist()
    return {"sagging": Peak(*sagging), "hogging": Peak(0.0 - hogging[0], 0.0 - hogging[1]), "shear": Peak(*shear)}


@lru_cache(maxsize=1 << 14)
def _family(wanted: Search, crossing: Crossing) -> _Worst:
    parts = [_family_part(wanted, crossing, part) for part in search.parts_up_to(wanted.step)]
    found = [worst for worst in parts if worst]
    # A bridge shorter than every member of its scheme is taken as the shortest of them.
    return _combined(found) if found else _family(replace(wanted, step=wanted.step + 1), crossing)


def _family_part(wanted: Search, crossing: Crossing, part: int) -> _Worst | None:
    # Every longer bridge asks the same of a shorter part.
    return _part_up_to(replace(wanted, step=min(wanted.step, search.last_step(part))), crossing, part)


@lru_cache(maxsize=1 << 14)
def _part_up_to(wanted: Search, crossing: Crossing, part: int) -> _Worst | None:
    found = search.searched(
        crossing, wanted.deck, wanted.dead_load, wanted.span_range_m, part, wanted.steel, wanted.margin
    )
    if found is None:
        return None
    kinds = np.array(
        [
            scheme in wanted.schemes and (wanted.cantilevers or not ends or scheme == ANY_SHAPE)
            for scheme, ends in search.KINDS
        ]
    )
    fits = (found.steps <= wanted.step) & kinds[found.kinds]
    if not fits.any():
        return None
    overload = float(found.overload[fits].max())
    best = min((ratio for step, kind, ratio in found.best if step <= wanted.step and kinds[kind]), default=0.0)
    scale = _FAMILY_SCALE_GUARD / overload if overload > 1 else 1.0
    return _worst(found.bench, found.trial, np.where(fits, found.trial.worst, -1.0), scale, best)
