"""The effects of a permit vehicle and its accompanying traffic, at the sections where the design effects are known."""

import math
from dataclasses import dataclass

import numpy as np

from analysis._kernels.girder_effects import (
    CLEARED_LANE,
    LANE,
    OF_AXLES,
    OF_TRAFFIC,
    ON_AXLES,
    ON_FOOTWAYS,
    SHARE,
    WHOLE,
    add_case,
)
from analysis.codes import DesignLoad
from analysis.line_beam.design_effects import DesignEffects, impact_table
from analysis.line_beam.girder_loads import GirderLoad, permit_loads
from analysis.loading import Floats
from analysis.rules import Rules
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle


@dataclass(frozen=True)
class PermitLoad:
    """A vehicle amid its traffic, with the design load whose impact it takes and the rules that place it."""

    vehicle: Vehicle
    traffic: Traffic
    code: DesignLoad
    rules: Rules

    def __hash__(self) -> int:
        return hash((self.vehicle, self.code.name))


@dataclass(frozen=True, eq=False, slots=True)
class PermitEffects:
    """Effects are magnitudes with impact, by girder, section and sign."""

    design: DesignEffects
    load: PermitLoad
    layers: Floats
    own_load: GirderLoad
    positions: Floats | None  # of the vehicle, by section and sign; cached envelopes have none

    @property
    def whole(self) -> Floats:
        return self.layers[WHOLE]

    @property
    def of_axles(self) -> Floats:
        """The part that grows with the vehicle's weight, while it keeps its position."""
        return self.layers[OF_AXLES]

    @property
    def of_traffic(self) -> Floats:
        """What would remain if the vehicle weighed nothing."""
        return self.layers[OF_TRAFFIC]

    def impact(self, girder: int) -> Floats:
        """By section, the dynamic factor on the vehicle."""
        if self.load.traffic.crawl:
            return np.ones(len(self.design.sections))
        girders = self.design.girders
        return self.design.permit_impacts[ON_AXLES] * girders.code.permit_factor(girders.girders[girder])

    def own_case(self, girder: int) -> tuple[float, float, float]:
        """Without `impact`: the girder's share of each axle, its lane load, and the kN/m that the vehicle clears."""
        girders = self.design.girders
        factor = 1.0 if self.load.traffic.crawl else girders.code.permit_factor(girders.girders[girder])
        share, lane_kn_m, cleared_kn_m = (self.own_load.factors[girder, [SHARE, LANE, CLEARED_LANE]] / factor).tolist()
        return share, lane_kn_m, cleared_kn_m

    def position(self, row: int, side: int) -> tuple[float, int]:
        """Where the front axle stands for one effect, and the direction of travel."""
        if self.positions is None:
            relief_kn_m = _relief_kn_m(self.design, self.own_load, self.load.traffic, 1.0)
            _, positions = self.design.sections.take(np.array([row])).run(self.own_load.train, relief_kn_m)
            front_axle_m, direction = positions[0, side].tolist()
        else:
            front_axle_m, direction = self.positions[row, side].tolist()
        return front_axle_m, int(direction) or 1


def permit_effects(design: DesignEffects, load: PermitLoad, scale: float = 1.0) -> PermitEffects:
    """Run the load over the design's sections and girders, with the vehicle's axles multiplied by `scale`."""
    girders = design.girders
    traffic = load.traffic
    convoy_length_m = 0.0 if traffic.convoy_gap_m is None else design.sections.longest_deck_m
    cases = permit_loads(girders.girders, girders.code, load.vehicle, load.rules, traffic, convoy_length_m)

    impacts = design.permit_impacts
    if traffic.crawl:
        impacts = impact_table(girders.code, 1.0, impacts[ON_FOOTWAYS])

    layers = np.zeros((3, *design.live.shape))
    own_positions = None
    for case in cases:
        relief_kn_m = _relief_kn_m(design, case, traffic, scale)
        if design.shared is None:
            envelope, positions = design.sections.run(case.train, relief_kn_m)
            if case is cases[0]:
                own_positions = positions
        else:
            envelope = design.shared.envelope(case.train, relief_kn_m)
        add_case(layers, envelope, case.factors, impacts, case.is_own, scale)
    return PermitEffects(design, load, layers, cases[0], own_positions)


def permit_effects_by_girder(design: DesignEffects, load: PermitLoad, scale: float) -> PermitEffects:
    """As `permit_effects`, which places the vehicle once for all girders, but placing it for each on its own."""
    effects = permit_effects(design, load, scale)
    own = effects.own_load
    for girder, (share, cleared_kn_m) in enumerate(own.factors[:, [SHARE, CLEARED_LANE]].tolist()):
        if not math.isclose(cleared_kn_m, own.relief_kn_m * share, rel_tol=1e-3):
            effects.layers[:, girder] = permit_effects(design.on_girder(girder), load, scale).layers[:, 0]
    return effects


def _relief_kn_m(design: DesignEffects, case: GirderLoad, traffic: Traffic, scale: float) -> float:
    """Lighter axles, or impact on them alone, change what a position's cleared lane load is worth."""
    on_axles = scale if case.is_own else 1.0
    if not (traffic.crawl or design.girders.code.lane_takes_impact):
        on_axles *= float(design.permit_impacts[ON_AXLES].mean())
    return case.relief_kn_m / on_axles
