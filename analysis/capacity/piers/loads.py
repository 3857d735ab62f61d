"""The loads on one support: the deck's reactions, and what they and the horizontal forces do to one column."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.capacity.factors import Factors
from analysis.capacity.piers import actions, springs
from analysis.capacity.piers.forces import ACROSS, buried
from analysis.capacity.piers.records import Pier, Piers
from analysis.capacity.steps import Demand
from analysis.loading import Floats

CONCRETE_KN_M3 = 25.0
# A column's effects. AXIAL is the change of axial force that overturning causes.
AXIAL, MOMENT_ALONG, MOMENT_ACROSS, SHEAR_ALONG, SHEAR_ACROSS = range(5)


@dataclass(frozen=True)
class Reaction:
    """The dead reaction, and the highest and lowest live ones."""

    dead_kn: float
    max_kn: float
    min_kn: float


@dataclass(frozen=True)
class Verticals:
    bearing: Reaction  # on the most loaded bearing
    column: Reaction  # on the most loaded column
    along_knm: Demand  # on one column, from bearings off the pier's axis
    across_knm: float  # live, on a lone column


@dataclass(frozen=True)
class DesignActions:
    """The factored actions on one column."""

    axial_forces_kn: tuple[float, float]  # the highest and the lowest
    moments_knm: tuple[float, float]  # along the road and across it
    shear_kn: float  # both ways together


class LoadedColumn:
    """One column's effects from dead, climatic and live actions apart."""

    def __init__(
        self, piers: Piers, pier: Pier, verticals: Verticals, earth_kn: Floats, climate_kn: Floats, live_kn: Floats
    ) -> None:
        """The three horizontal forces are on the whole support, along the road and across it."""
        self.piers = piers
        self.pier = pier
        self.reaction = verticals.column
        self.along, self.across = springs.directions(piers, pier)
        self.dead_kn = verticals.column.dead_kn + _own_weight_kn(pier)
        facing_m, _ = springs.sides_m(pier)
        round_nose = pier.shape == "circle"
        self.current_kn = actions.current_kn(piers.current_m_s, facing_m, pier.water_depth_m, round_nose=round_nose)

        _, fill_knm = buried(piers, pier)
        self.dead = self._effects(earth_kn)
        self.dead[MOMENT_ALONG] += fill_knm + verticals.along_knm.dead
        self.climate = self._effects(climate_kn + np.array([0, pier.columns * self.current_kn]))
        self.live = self._effects(live_kn)
        self.live[MOMENT_ALONG] += verticals.along_knm.live
        self.live[MOMENT_ACROSS] += verticals.across_knm

    def design(self, factors: Factors, scale: float) -> DesignActions:
        """The ultimate combination, with the live load multiplied by `scale`."""
        live_factor = scale * factors.live_factor
        combined = factors.dead_factor * self.dead + factors.climate_factor * self.climate + live_factor * self.live
        effects = combined.tolist()
        highest_kn = factors.dead_factor * self.dead_kn + live_factor * self.reaction.max_kn + effects[AXIAL]
        lowest_kn = factors.relieving_dead_factor * self.dead_kn + live_factor * self.reaction.min_kn - effects[AXIAL]
        return DesignActions(
            axial_forces_kn=(highest_kn, lowest_kn),
            moments_knm=(effects[MOMENT_ALONG], effects[MOMENT_ACROSS]),
            shear_kn=math.hypot(effects[SHEAR_ALONG], effects[SHEAR_ACROSS]),
        )

    @property
    def service_load_kn(self) -> Demand:
        """The highest unfactored load on the column's foundation."""
        dead_kn = self.dead_kn + float(self.dead[AXIAL] + self.climate[AXIAL])
        return Demand(dead_kn, self.reaction.max_kn + float(self.live[AXIAL]))

    def _effects(self, force_kn: Floats) -> Floats:
        """Of a horizontal force on the deck. Its overturning bends a lone column, and is a couple on a frame."""
        pier = self.pier
        assert pier.height_m is not None
        along_kn, across_kn = force_kn / pier.columns
        contraflexure_m = self.across.contraflexure_m
        lever_m = max(contraflexure_m, pier.height_m - contraflexure_m)
        couple_kn = 0.0
        if pier.columns == 1 or pier.column_spacing_m is None:
            lever_m += self.piers.deck_height_m
        else:
            overturning_knm = force_kn[ACROSS] * (contraflexure_m + self.piers.deck_height_m)
            couple_kn = overturning_knm / ((pier.columns - 1) * pier.column_spacing_m)
        return np.array([couple_kn, along_kn * pier.height_m, across_kn * lever_m, along_kn, across_kn])


def _own_weight_kn(pier: Pier) -> float:
    """One column, with its share of the top beam."""
    assert pier.height_m is not None
    column_m3 = springs.column_area_m2(pier) * pier.height_m
    beam_m2 = (pier.beam_width_cm or 0) * (pier.beam_height_cm or 0) / 1e4
    beam_m3 = beam_m2 * (pier.column_spacing_m or 0) * (pier.columns - 1)
    return CONCRETE_KN_M3 * (column_m3 + beam_m3 / pier.columns)
