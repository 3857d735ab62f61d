"""Is the family search sound and tight? Blank the fields of seeded complete bridges and compare the two answers."""

import argparse
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from analysis import Comparison, Outcome, compare
from analysis.codes import DESIGN_CLASSES
from analysis.rules import DEFAULT_RULES, FamilyRanges, Rules
from benchmarks.samples import BLANKS, BRAZILIAN_CLASSES, RODOTREM, blanked, random_bridge, random_vehicle


@dataclass
class Tally:
    records: int = 0
    under: int = 0  # a ratio's bound is below the true ratio
    wrong: int = 0  # passes, or fails, where the full record does not
    heavy: int = 0  # the weight limit is above the true one
    decided: int = 0
    could_pass: int = 0
    passed: int = 0
    closest: float = 0.0  # the highest true ratio over its bound

    def add(self, full: Comparison, partial: Comparison) -> None:
        used = max(full.live_ratio / partial.live_ratio, full.total_ratio / partial.total_ratio)
        decided = partial.outcome is not Outcome.REVIEW
        self.records += 1
        self.under += used > 1 + 1e-9
        self.wrong += decided and partial.outcome is not full.outcome
        self.heavy += full.max_scale is not None and (
            partial.max_scale is None or partial.max_scale > full.max_scale + 1e-3
        )
        self.decided += decided
        self.could_pass += full.outcome is Outcome.PASS
        self.passed += partial.outcome is Outcome.PASS
        self.closest = max(self.closest, full.live_ratio / partial.live_ratio * bool(partial.missing))


def survey(
    seed: int, vehicles: int, bridges: int, classes: tuple[str, ...] = BRAZILIAN_CLASSES, rules: Rules = DEFAULT_RULES
) -> dict[str, Tally]:
    rng = np.random.default_rng(seed)
    tallies: dict[str, Tally] = defaultdict(Tally)
    for index in range(vehicles):
        vehicle = random_vehicle(rng) if index else RODOTREM
        for _ in range(bridges):
            bridge = random_bridge(rng, classes=classes, ranges=rules.family)
            full = compare(bridge, vehicle, rules)
            for blank in BLANKS:
                tallies[blank].add(full, compare(blanked(bridge, blank), vehicle, rules))
    return tallies


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--vehicles", type=int, default=20)
    parser.add_argument("--bridges", type=int, default=150, help="for each vehicle")
    parser.add_argument("--all-classes", action="store_true", help="foreign design classes too")
    parser.add_argument("--min-cantilever-m", type=float, default=0.0, help="a shorter one can mask other members")
    options = parser.parse_args()
    classes = DESIGN_CLASSES if options.all_classes else BRAZILIAN_CLASSES
    rules = Rules(family=FamilyRanges(min_cantilever_m=options.min_cantilever_m))
    tallies = survey(options.seed, options.vehicles, options.bridges, classes, rules)
    print("| Blanked | Records | Bound too low | Wrong verdict | Weight too high | Closest | Decided | Passes kept |")
    print("|---|---|---|---|---|---|---|---|")
    for blank, tally in tallies.items():
        print(
            f"| {blank} | {tally.records} | {tally.under} | {tally.wrong} | {tally.heavy} | {tally.closest:.3f} "
            f"| {tally.decided / tally.records:.0%} | {tally.passed / tally.could_pass:.0%} |"
        )
    raise SystemExit(any(tally.under or tally.wrong or tally.heavy for tally in tallies.values()))


if __name__ == "__main__":
    main()
