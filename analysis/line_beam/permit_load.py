"""One question put to many structures."""

from dataclasses import dataclass

from analysis.codes import DesignLoad
from analysis.line_beam.effects import Bench, Trial
from analysis.line_beam.girder_loads import Load
from analysis.loading import Floats
from analysis.rules import Rules
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle


@dataclass(frozen=True)
class Crossing:
    """What is tried, on what class, under which rules."""

    vehicle: Vehicle
    traffic: Traffic
    code: DesignLoad
    rules: Rules

    def __hash__(self) -> int:
        return hash((self.vehicle, self.code.name))

    def permit(self, bench: Bench) -> Floats:
        """The effects, in the layers of `kernels.verdicts`."""
        return bench.effects(self._loads(bench), self.traffic.crawl)[0]

    def trial(self, bench: Bench, margin: float = 0.0) -> Trial:
        return bench.trial(self._loads(bench), self.traffic.crawl, margin)

    def _loads(self, bench: Bench) -> tuple[Load, ...]:
        length_m = 0.0 if self.traffic.convoy_gap_m is None else bench.sections.longest_deck_m
        return bench.girders.permit_loads(self.vehicle, self.rules, self.traffic, length_m)
