"""What the verification of any member takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.beam import Beam
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.steps import Block, Step, Verification
from analysis.grillage import grillage_envelopes
from analysis.line_beam.envelopes import GirderEnvelopes, girder_envelopes
from analysis.results import Settled
from analysis.rules import Rules
from analysis.structure import Structure
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle


@dataclass(frozen=True)
class LoadedBridge:
    """One vehicle on one bridge whose beam and deck are known."""

    structure: Structure
    beam: Beam
    vehicle: Vehicle
    rules: Rules
    traffic: Traffic
    applied: AppliedFactors
    on_grillage: bool = False

    def envelopes(self, structure: Structure, at_m: Sequence[float] | None = None) -> GirderEnvelopes:
        """The vehicle's effects on this bridge, or on a variant of it such as one with a unit dead load."""
        if self.on_grillage:
            return grillage_envelopes(structure, self.vehicle, self.rules, self.traffic, at_m)
        envelopes = girder_envelopes(structure, self.vehicle, self.rules, self.traffic, at_m)
        assert envelopes is not None
        return envelopes


@dataclass(frozen=True)
class Member:
    """The main girders, or one support."""

    kind: str  # concrete, steel or piers
    blocks: tuple[Block, ...] = ()
    settled: tuple[Settled, ...] = ()
    conclusive: bool = True  # the method fits, so its verifications can clear or refuse
    missing: tuple[str, ...] = ()
    method: str | None = None  # of deck distribution

    @property
    def verifications(self) -> list[tuple[Block, Verification]]:
        return [(block, verification) for block in self.blocks for verification in block.verifications]

    @property
    def unmet(self) -> list[tuple[Block, Step]]:
        return [(block, step) for block in self.blocks for step in block.unmet]
