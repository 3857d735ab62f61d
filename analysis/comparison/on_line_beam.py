"""The comparison: does a vehicle load a bridge's main girders more than its design load did?"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from analysis._kernels import verdicts
from analysis.comparison.family.girders import telling_girders
from analysis.comparison.family.search import Search, search
from analysis.comparison.governing import Worst
from analysis.line_beam.effects import Bench, Trial
from analysis.line_beam.model import Plan, plan
from analysis.line_beam.permit_load import Crossing
from analysis.results import Comparison, Outcome, Peak, Settled
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle

_WEIGHTLESS = Vehicle((1e-3,), front_overhang_m=0.0, rear_overhang_m=0.0)


def compare_line_beam(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    settled: Sequence[Settled] = (),
) -> Comparison:
    """Compare a vehicle with the design load, on the bridge as recorded or on all that its record could describe.

    What is `settled` is left out of the verdict, and only where the record is complete.
    """
    planned = plan(structure, rules)
    crossing = Crossing(vehicle, traffic, planned.code, rules)
    found, peaks = [], None
    if planned.sections is not None:
        bench = planned.bench or _bench_of_decks(planned, crossing)
        if settled and not planned.missing:
            bench = bench.without(settled)
        trial = crossing.trial(bench, planned.margin)
        scale = _max_scale(bench, trial, planned.margin)
        found.append(
            Worst.of(partial(bench.reading, trial), trial.worst, scale, trial.of_beams.item(trial.of_beams.argmin()))
        )
        peaks = _peaks(bench, trial) if planned.has_peaks else None
    if planned.search is not None:
        found.append(_of_family(planned.search, crossing))
    worst = Worst.of_all(found)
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
        only_a_bound=planned.only_a_bound,
        margin=max(planned.margin, planned.search.family.margin if planned.search else 0.0),
    )


def _outcome(worst: Worst, planned: Plan, rules: Rules) -> Outcome:
    if worst.severity < verdicts.EXCEEDS:
        return Outcome.REVIEW if worst.uplift else Outcome.PASS
    if planned.only_a_bound or not math.isfinite(worst.severity):
        return Outcome.REVIEW
    ratio = worst.best_total_ratio if planned.missing else worst.severity - verdicts.EXCEEDS
    return Outcome.FAIL if ratio > rules.review_limit else Outcome.REVIEW


def _of_family(wanted: Search, crossing: Crossing) -> Worst:
    worst = search(wanted, crossing)
    if 0 < worst.max_scale < 1:
        # The sections that the traffic overloads by itself need not be those where this vehicle is worst.
        alone = replace(crossing, vehicle=_WEIGHTLESS, traffic=replace(crossing.traffic, convoy_gap_m=None))
        if search(wanted, alone).max_scale < 1:
            return replace(worst, max_scale=0.0)
    return worst


def _bench_of_decks(planned: Plan, crossing: Crossing) -> Bench:
    assert planned.sections is not None
    girders = telling_girders(planned.deck, planned.dead_load, crossing)
    return Bench(planned.sections, girders, crossing.rules, steel=planned.steel, shared=True)


def _max_scale(bench: Bench, trial: Trial, margin: float) -> float:
    """Newton's method from above. Each effect is convex in the scale, so a section that passes once stays passed."""
    scale, worst = 1.0, trial.worst
    for _ in range(30):
        greatest = worst.item(verdicts.OVERLOAD, worst[verdicts.OVERLOAD].argmax())
        if greatest <= 1:
            return scale
        step = (1 - 1e-4) / greatest
        if (scale := scale * step) < 1e-3:
            break
        rows = (worst[verdicts.MOST_OVERLOAD] * step > 1).nonzero()[0]
        if not len(rows):
            return scale
        bench = bench.part(rows)
        worst = bench.trial(trial.loads, trial.crawl, margin, scale).worst
    return 0.0


def _peaks(bench: Bench, trial: Trial) -> dict[str, Peak]:
    """On the first girder of the first beam."""
    sagging, hogging, shear = verdicts.girder_peaks(trial.effects[0], bench.design[0], bench.sections.table).tolist()
    return {"sagging": Peak(*sagging), "hogging": Peak(0.0 - hogging[0], 0.0 - hogging[1]), "shear": Peak(*shear)}
