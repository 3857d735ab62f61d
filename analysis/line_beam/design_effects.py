"""The design load's effects on some girders and sections: all of a comparison that does not depend on the vehicle."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis._kernels import lines, sweep
from analysis._kernels.girder_effects import ON_AXLES, ON_FOOTWAYS, ON_LANES, keep_worse
from analysis.codes import DesignLoad
from analysis.line_beam.floors import cantilever_shear_floors, span_floors
from analysis.line_beam.girder_loads import Girders
from analysis.line_beam.sections import Sections, SharedRows
from analysis.loading import Flags, Floats, Ints, Scope
from analysis.rules import Rules


@dataclass(frozen=True, eq=False, slots=True)
class DesignEffects:
    """Effects are magnitudes with impact, by girder, section and sign."""

    sections: Sections
    girders: Girders
    rules: Rules
    live: Floats
    floor: Floats
    unit_dead: Floats  # by section and signed: the dead effect, before a girder's `least_dead` or `most_dead`
    permit_impacts: Floats  # the multipliers that a permit vehicle takes here, as `impact_table` gives them
    shared: SharedRows | None  # set where many bridges use these sections, whose envelopes are then cached

    @property
    def nbytes(self) -> int:
        return self.live.nbytes + self.floor.nbytes + self.permit_impacts.nbytes + self.unit_dead.nbytes

    @property
    def applies(self) -> Flags:
        """By girder and section: whether the deck shares loads as that girder says, on that section's span."""
        span_m = self.sections.main_span_m
        applies = span_m <= self.girders.longest_spans_m[:, None]
        if self.girders.shortest_spans_m.any():
            # A pier carries the spans on both its sides.
            applies &= (span_m >= self.girders.shortest_spans_m[:, None]) | (self.sections.kinds == lines.REACTION)
        return applies

    def take(self, rows: Ints, *, shared: bool = False) -> "DesignEffects":
        """Only some sections, in rising order. If `shared`, they read the cached envelopes of the whole."""
        return DesignEffects(
            sections=self.sections.take(rows),
            girders=self.girders,
            rules=self.rules,
            live=self.live.take(rows, axis=1),
            floor=self.floor.take(rows, axis=1),
            unit_dead=self.unit_dead[rows],
            permit_impacts=self.permit_impacts.take(rows, axis=1),
            shared=SharedRows(self.sections, rows) if shared else None,
        )

    def on_girder(self, girder: int) -> "DesignEffects":
        return replace(self, girders=self.girders.only([girder]), live=self.live[[girder]], floor=self.floor[[girder]])


def design_effects(
    sections: Sections, girders: Girders, rules: Rules, *, steel: bool | None, shared: SharedRows | None = None
) -> DesignEffects:
    """Run each design load over the sections and keep the worst. `steel` is None where the material is unknown.

    Where many bridges use these sections, `shared` says which rows of which they are, and envelopes are cached.
    """
    code = girders.code
    sites = sections.sites
    impact = code.impact(sites, steel=bool(steel))
    on_footways = code.footway_factor(sites, girders.girders[0].footway_m)

    live = np.zeros((len(girders), len(sections), 2))
    shear_cases = []
    for load in girders.design_loads:
        impacts = impact_table(code, impact if load.takes_impact else 1.0, on_footways)
        if load.span_range_m != (0, math.inf):
            shortest_m, longest_m = load.span_range_m
            impacts *= (shortest_m <= sites.span_m) & (sites.span_m <= longest_m)
        if shared is None:
            envelope, _ = sections.run(load.train, load.relief_kn_m)
        else:
            envelope = shared.envelope(load.train, load.relief_kn_m)
        keep_worse(live, envelope, sections.table, load.factors, impacts, int(load.scope))
        if Scope.SHEAR in load.scope:
            shear_cases.append((load, impacts))

    floor = span_floors(sections, live, rules)
    cantilever_shears = np.flatnonzero(sites.on_cantilever & (sections.kinds == lines.SHEAR))
    for load, impacts in shear_cases if len(cantilever_shears) else ():
        least = cantilever_shear_floors(sections, cantilever_shears, load, impacts, rules)
        floor[:, cantilever_shears] = np.maximum(floor[:, cantilever_shears], least[:, :, None])

    if steel is None:
        # Where steel takes less impact beside a joint, it has lower peaks there, and so lower floors elsewhere.
        same_impact = impact == code.impact(sites, steel=True)
        if not same_impact.all():
            of_steel = design_effects(sections, girders, rules, steel=True, shared=shared)
            np.minimum(floor, of_steel.floor, out=floor, where=same_impact[:, None])

    # Every envelope carries the areas of the influence lines, so the last will do.
    net_area = envelope[:, 0, sweep.AREA] - envelope[:, 1, sweep.AREA]
    return DesignEffects(
        sections=sections,
        girders=girders,
        rules=rules,
        live=live,
        floor=floor,
        unit_dead=net_area * girders.dead_load.intensity(sections.main_span_m),
        permit_impacts=impact_table(code, code.permit_impact(sites, steel=bool(steel)), on_footways),
        shared=shared,
    )


def impact_table(code: DesignLoad, impact: Floats | float, on_footways: Floats) -> Floats:
    """The multipliers on axles, lane loads and footway loads: a row for each, and a column for each section."""
    impacts = np.empty((3, len(on_footways)))
    impacts[ON_AXLES] = impact
    impacts[ON_LANES] = impact if code.lane_takes_impact else 1.0
    impacts[ON_FOOTWAYS] = on_footways
    return impacts
