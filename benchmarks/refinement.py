"""How much margin does a refined search need? At the heaviest weight that passes, try the structures near the worst.

A seeded bridge is seldom near the member that governs its family, so `benchmarks.family` says little of this margin.
"""

import argparse
import time
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from analysis import Beam, Outcome, Scheme, Structure, Vehicle, compare
from analysis.comparison.acceptance import rules_for
from analysis.comparison.family.refinement import fullness
from analysis.comparison.limits import line_beam_limits
from analysis.incomplete import margins
from analysis.incomplete.beams import beam_fits
from analysis.incomplete.shapes import hinged
from analysis.line_beam.model import bridge_model
from analysis.line_beam.permit_effects import PermitLoad, permit_effects
from analysis.rules import FamilyRanges, Rules
from analysis.traffic import NORMAL_TRAFFIC
from benchmarks.samples import blanked, random_bridge, random_vehicle

# A shorter cantilever would nearly always govern, and it is not refined.
RULES = Rules(family=FamilyRanges(min_cantilever_m=1.5))
_HALVINGS = 5
_OVERWEIGHT = 3.0


def heaviest_refined(partial: Structure, vehicle: Vehicle) -> tuple[Vehicle, float] | None:
    """The heaviest vehicle that passes, if only refining lets it; and its weight over the limit without refining."""
    limit = _OVERWEIGHT * (compare(partial, vehicle.scaled(_OVERWEIGHT), RULES).max_scale or 0.0)
    if limit < 0.3:
        return None
    passing, stopped = 1.0, 1.08
    for _ in range(_HALVINGS):
        middle = (passing + stopped) / 2
        if compare(partial, vehicle.scaled(limit * middle), RULES).outcome is Outcome.PASS:
            passing = middle
        else:
            stopped = middle
    heaviest = vehicle.scaled(limit * passing)
    result = compare(partial, heaviest, RULES)
    was_refined = result.outcome is Outcome.PASS and np.isclose(result.governing.raised_by, margins.REFINED)
    return (heaviest, passing) if was_refined else None


def near(rng: Generator, beam: Beam) -> Beam:
    """Every span, cantilever and arm changed at once, by up to 2, 6 or 20 %. Some stay on the edge of their range."""
    spread = rng.choice((0.02, 0.06, 0.2))

    def changed(length_m: float) -> float:
        return length_m * (1 + spread * rng.uniform(-1, 1) * (rng.random() < 0.7))

    size = changed(1.0)
    spans_m = tuple(size * changed(span_m) for span_m in beam.spans_m)
    cantilevers_m = tuple(changed(length_m) for length_m in beam.cantilevers_m)
    if not beam.has_half_joints:
        return Beam.simple(spans_m, cantilevers_m) if beam.hinges_m else Beam(spans_m, cantilevers_m)

    piers_m = np.array(beam.supports_m[1:-1])
    sides = [0] * len(piers_m)
    for hinge_m in beam.hinges_m:
        pier = int(np.abs(piers_m - hinge_m).argmin())
        sides[pier] = int(np.sign(hinge_m - piers_m[pier]))
        arm = abs(hinge_m - piers_m[pier]) / beam.spans_m[pier + (sides[pier] > 0)]
    return hinged(spans_m, cantilevers_m, tuple(sides), changed(arm))


def completed(rng: Generator, partial: Structure, beam: Beam) -> Structure:
    """The partial record completed with this beam, and with a seeded deck if it has none."""
    if partial.roadway_width_m is None:
        partial = replace(random_bridge(rng), design_class=partial.design_class)
    scheme = Scheme.GERBER if beam.has_half_joints else Scheme.SIMPLE if beam.hinges_m else Scheme.CONTINUOUS
    line = {"spans_m": beam.spans_m, "cantilevers_m": beam.cantilevers_m, "hinges_m": beam.hinges_m}
    return replace(partial, scheme=scheme, length_m=beam.length_m, **line)


def true_fullness(full: Structure, vehicle: Vehicle) -> float:
    """The greatest share of what passes that the vehicle takes, on a complete record."""
    rules = rules_for(full, RULES)
    model = bridge_model(full, rules)
    assert model.design is not None
    effects = permit_effects(model.design, PermitLoad(vehicle, NORMAL_TRAFFIC, model.code, rules))
    return float(fullness(effects, line_beam_limits(model.design, allowances=model.allowances)).max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--records", type=int, default=20)
    parser.add_argument("--neighbours", type=int, default=200, help="drawn for each record that is refined")
    options = parser.parse_args()

    rng = np.random.default_rng(options.seed)
    tried = over = 0
    print("| Blanked | Class | Length m | Weight gained | Margin needed | Fullest |\n|---|---|--:|--:|--:|--:|")
    for index in range(options.records):
        blank = ("spans", "all but length")[index % 2]
        partial = blanked(random_bridge(rng, 60.0, ("TB-36", "TB-45", "TB-450"), RULES.family), blank)
        found = heaviest_refined(partial, random_vehicle(rng))
        if found is None:
            continue
        vehicle, gained = found
        worst = compare(partial, vehicle, RULES).governing.beam

        beams = [near(rng, worst) for _ in range(options.neighbours)]
        fulls = [completed(rng, partial, beam) for beam in beams if beam.length_m <= (partial.length_m or 0.0)]
        fulls = [full for full in fulls if beam_fits(_beam_of(full), full.system, RULES.family)]
        shares = [true_fullness(full, vehicle) for full in fulls]
        tried += len(shares)
        over += sum(share > 1 for share in shares)
        fullest = max(shares, default=0.0)
        print(
            f"| {blank} | {partial.design_class} | {partial.length_m:.0f} | {gained - 1:.1%} "
            f"| {max(fullest * (1 + margins.REFINED) - 1, 0):.2%} | {fullest:.4f} |",
            flush=True,
        )
    print(f"\n{tried} complete records, {over} over a limit. {time.process_time():.0f} s of CPU.")
    raise SystemExit(over > 0)


def _beam_of(full: Structure) -> Beam:
    return Beam(full.spans_m or (), full.cantilevers_m or (), full.hinges_m or ())


if __name__ == "__main__":
    main()
