"""What every design class provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from analysis.deck.girder import Girder
from analysis.loading import Floats, LoadCase, Sites
from analysis.vehicle import Vehicle


@dataclass(frozen=True, kw_only=True)
class DesignLoad(ABC):
    """One class of one edition of a standard. Where a code leaves a choice, take the one that loads less."""

    name: str
    standard: str
    vehicles: tuple[Vehicle, ...]  # what slabs and cross-beams were designed for
    footway_kn_m2: float
    dead_factor: float
    live_factor: float
    lane_takes_impact: bool = True
    uses_wheel_fractions: bool = False  # its girders were sized by the S-over rule

    @abstractmethod
    def cases(self, girder: Girder) -> tuple[LoadCase, ...]:
        """The arrangements of design traffic on this girder. The worst one counts, section by section."""

    @abstractmethod
    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        """The factor on the design traffic at each section."""

    def permit_impact(self, sites: Sites, *, steel: bool) -> Floats:
        """The factor on a real vehicle. It differs only where the design loads already include impact."""
        return self.impact(sites, steel=steel)

    def permit_factor(self, girder: Girder) -> float:
        """Any part of the impact factor that depends on the deck, which `cases` has already applied to its own."""
        return 1.0
