"""The dead load that the comparison may count on."""

from dataclasses import dataclass

import numpy as np

from analysis.loading import Floats
from analysis.rules import DeadLoadRule, Rules
from analysis.structure import CONCRETE, Structure, System

# Used only for the top of a ratio's range, where the deck's width is not on record.
_WIDEST_EDGES_M = 6.0


@dataclass(frozen=True)
class DeadLoad:
    """kN/m of the whole deck: `recorded_kn_m`, or else the rule's kN/m² over the deck's width."""

    recorded_kn_m: float | None
    rule: DeadLoadRule
    # How much heavier an unknown system could be. More dead load brings a ratio under 1 closer to 1.
    heavier: float = 1.0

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

    def intensity(self, span_m: Floats) -> Floats:
        """What `across` multiplies, for sections on spans of these lengths."""
        if self.recorded_kn_m is not None:
            return np.ones(len(span_m))
        return np.minimum(self.rule.base_kn_m2 + self.rule.per_span_m * span_m, self.rule.cap_kn_m2)

    def across(self, deck_width_m: float | None, least_width_m: float) -> tuple[float, float]:
        """The least and the greatest factor on `intensity` for a whole deck."""
        if self.recorded_kn_m is not None:
            return self.recorded_kn_m, self.recorded_kn_m
        return deck_width_m or least_width_m, self.heavier * (deck_width_m or least_width_m + _WIDEST_EDGES_M)
