"""The dead load that the comparison may count on."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.loading import Floats
from analysis.rules import DeadLoadRule, Rules
from analysis.structure import CONCRETE, LINE_BEAMS, STEEL, Structure, System

# Used only for the top of a range, where the deck's width is not on record.
_WIDEST_EDGES_M = 6.0
# A bare slab of 12 cm, and an open steel grating on its stringers.
_LIGHTEST_CONCRETE_KN_M2 = 3.0
_LIGHTEST_KN_M2 = 1.0


@dataclass(frozen=True)
class DeadLoad:
    """kN/m of the whole deck: `recorded_kn_m`, or else the rule's kN/m² over the deck's width."""

    recorded_kn_m: float | None
    rule: DeadLoadRule
    # How much heavier an unknown system could be. More dead load brings a ratio under 1 closer to 1.
    heavier: float = 1.0
    most_credited_kn_m2: float = math.inf

    @classmethod
    def of(cls, structure: Structure, rules: Rules) -> "DeadLoad":
        light = rules.steel_dead_load
        heavy = rules.concrete_dead_load
        if structure.system is System.TIMBER:
            return cls(structure.dead_load_kn_m or 0.0, light)
        if structure.system is None and structure.dead_load_kn_m is None:
            spread = max(heavy.base_kn_m2 / (light.base_kn_m2 or 1), heavy.cap_kn_m2 / (light.cap_kn_m2 or 1), 1.0)
            return cls(None, light, spread)
        return cls(structure.dead_load_kn_m, heavy if structure.system in CONCRETE else light)

    @classmethod
    def credited(cls, structure: Structure, rules: Rules) -> "DeadLoad":
        """As the comparison takes it. There weight helps the vehicle, so a recorded one counts only up to a cap."""
        dead_load = cls.of(structure, rules)
        if dead_load.recorded_kn_m is None:
            return dead_load
        return replace(dead_load, most_credited_kn_m2=rules.dead_load_credit_factor * dead_load.rule.cap_kn_m2)

    def intensity(self, span_m: Floats) -> Floats:
        """What `across` multiplies, for sections on spans of these lengths."""
        if self.recorded_kn_m is not None:
            return np.ones(len(span_m))
        return np.minimum(self.rule.base_kn_m2 + self.rule.per_span_m * span_m, self.rule.cap_kn_m2)

    def across(self, deck_width_m: float | None, least_width_m: float) -> tuple[float, float]:
        """The least and the greatest factor on `intensity` for a whole deck."""
        if self.recorded_kn_m is not None:
            most_credited_kn_m = self.most_credited_kn_m2 * (deck_width_m or least_width_m)
            return min(self.recorded_kn_m, most_credited_kn_m), self.recorded_kn_m
        return deck_width_m or least_width_m, self.heavier * (deck_width_m or least_width_m + _WIDEST_EDGES_M)


def possible_dead_load_kn_m(structure: Structure, rules: Rules) -> tuple[float, float]:
    """The least and the most that a deck of this system and width can weigh. Earth and arches have no such range."""
    if structure.is_buried or structure.system not in {*LINE_BEAMS, None}:
        return 0.0, math.inf
    footways_m = 2 * (structure.footway_width_m or 0.0)
    least_width_m = structure.deck_width_m or (structure.roadway_width_m or rules.family.min_roadway_m) + footways_m
    widest_roadway_m = structure.roadway_width_m or rules.family.max_roadway_m
    most_width_m = structure.deck_width_m or widest_roadway_m + max(footways_m, _WIDEST_EDGES_M)

    rule = rules.steel_dead_load if structure.system in STEEL else rules.concrete_dead_load
    least_kn_m2 = _LIGHTEST_CONCRETE_KN_M2 if structure.system in CONCRETE else _LIGHTEST_KN_M2
    most_kn_m2 = rules.dead_load_review_factor * rule.cap_kn_m2
    return least_kn_m2 * least_width_m, (most_kn_m2 or math.inf) * most_width_m
