"""What the verification of any member takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from analysis.beam import Beam
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.live_effects import with_worse_shears, without_cross_beams
from analysis.capacity.steps import Block, Step, Verification
from analysis.errors import InputError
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

    @property
    def shares_approximately(self) -> bool:
        """Whether three or more girders share the load by a method that stands in for a grillage."""
        return not self.on_grillage and without_cross_beams(self.structure) is not None

    def envelopes(self, structure: Structure, at_m: Sequence[float] | None = None) -> GirderEnvelopes:
        """The vehicle's effects on this bridge, or on a variant of it such as one with a unit dead load."""
        if self.on_grillage:
            return grillage_envelopes(structure, self.vehicle, self.rules, self.traffic, at_m)
        envelopes = self._on_line_beam(structure, at_m)
        if by_lever := without_cross_beams(structure):
            return with_worse_shears(envelopes, self._on_line_beam(by_lever, at_m))
        return envelopes

    def _on_line_beam(self, structure: Structure, at_m: Sequence[float] | None) -> GirderEnvelopes:
        envelopes = girder_envelopes(structure, self.vehicle, self.rules, self.traffic, at_m)
        assert envelopes is not None
        return envelopes


class Doubt(StrEnum):
    """Why a member's ratings clear less than they reach, or nothing."""

    OUT_OF_RANGE = "out_of_range"  # too skew or curved
    PRESTRESSED = "prestressed"
    PRESTRESS_UNKNOWN = "prestress_unknown"
    UNDER_FILL = "under_fill"
    SPLICES_UNKNOWN = "splices_unknown"
    SEGMENT_MISSING = "segment_missing"
    NO_RESERVE = "no_reserve"  # for the error of distribution
    SHEAR_SPREAD = "shear_spread"  # in a slab or a box


# With one of these the method may not fit the member at all, so a shortfall does not condemn it either.
OUTSIDE_METHOD = frozenset({Doubt.OUT_OF_RANGE, Doubt.PRESTRESSED, Doubt.PRESTRESS_UNKNOWN, Doubt.UNDER_FILL})


@dataclass(frozen=True)
class Member:
    """The main girders, or one support."""

    kind: str  # concrete, steel or piers
    blocks: tuple[Block, ...] = ()
    settled: tuple[Settled, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    missing: tuple[str, ...] = ()
    method: str | None = None  # of deck distribution
    impossible: tuple[InputError, ...] = ()  # why its data cannot be true

    @property
    def conclusive(self) -> bool:
        """Whether the method fits, so that a shortfall refuses the vehicle."""
        return OUTSIDE_METHOD.isdisjoint(self.doubts)

    @property
    def verifications(self) -> list[tuple[Block, Verification]]:
        return [(block, verification) for block in self.blocks for verification in block.verifications]

    @property
    def unmet(self) -> list[tuple[Block, Step]]:
        return [(block, step) for block in self.blocks for step in block.unmet]
