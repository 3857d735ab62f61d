"""What every design class provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from analysis.codes.layout import Layout
from analysis.girder import Girder
from analysis.loading import Floats, LoadCase, Sites
from analysis.vehicle import Vehicle


class Status(StrEnum):
    """How well a class's figures are confirmed. None was read in the standard itself."""

    SECONDARY = "secondary"  # all read in a thesis, a textbook or another program
    PARTLY_RECALLED = "partly_recalled"  # some are from memory; the class's module names them


@dataclass(frozen=True, kw_only=True, eq=False)
class DesignLoad(ABC):
    """One class of one edition of a standard. Where a code leaves a choice, take the one that loads less."""

    name: str
    standard: str
    vehicles: tuple[Vehicle, ...]  # what slabs and cross-beams were designed for
    footway_kn_m2: float  # together with traffic
    dead_factor: float
    live_factor: float
    status: Status = Status.SECONDARY
    lane_takes_impact: bool = True
    uses_wheel_fractions: bool = False  # its girders were sized by the S-over rule

    @abstractmethod
    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        """The arrangements of design traffic, each placed across the deck at its worst for this girder."""

    def cases(self, girder: Girder) -> tuple[LoadCase, ...]:
        """The layouts as the girder feels them. The worst one counts, section by section."""
        return tuple(layout.on(girder) for layout in self.layouts(girder))

    @abstractmethod
    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        """The factor on the design traffic at each section."""

    def permit_impact(self, sites: Sites, *, steel: bool) -> Floats:
        """The factor on a real vehicle. It differs only where the design loads already include some impact."""
        return self.impact(sites, steel=steel)

    def permit_factor(self, girder: Girder) -> float:
        """Any part of the impact factor that depends on the deck, which `cases` has already applied to its own."""
        return 1.0

    def footway_factor(self, sites: Sites, footway_m: float) -> Floats:
        """The share of `footway_kn_m2` that the code asks for on a span of that length."""
        return np.ones_like(sites.span_m)
