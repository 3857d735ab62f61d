"""A grillage's effects along the bridge, for second-level checks, and its influence surfaces, for plots."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.beam import Beam
from analysis.grillage.mesh import Mesh
from analysis.grillage.model import METHOD, Grillage, grillage_of, kept, line_plan
from analysis.grillage.permit_effects import cross
from analysis.line_beam.envelopes import Effects, GirderEnvelopes, girder_envelopes
from analysis.line_beam.sections import Sections
from analysis.loading import Floats
from analysis.results import GrillageReading
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle


@dataclass(frozen=True)
class InfluenceSurface:
    """Over the stretch of deck that `mesh` models, which starts `start_m` along the bridge."""

    mesh: Mesh
    start_m: float
    s_m: Floats
    y_m: Floats
    ordinates: Floats  # a row for each of `y_m`; positive where a load adds to the reading's effect


def influence_surface(
    structure: Structure, reading: GrillageReading, rules: Rules, lines: int = 40
) -> InfluenceSurface:
    """At the middle of each of so many strips across the deck."""
    grillage = grillage_of(structure, rules)
    window = grillage.window_of(reading.row)
    surfaces, column = (
        window.surfaces,
        (reading.girder - 1) * len(window.rows) + np.flatnonzero(window.rows == reading.row),
    )
    y_m = ((np.arange(lines) + 0.5) / lines - 0.5) * surfaces.mesh.section.width_m
    ordinates = np.array([surfaces.along(float(at_m), column)[:, 0] for at_m in y_m], dtype=float)
    return InfluenceSurface(
        surfaces.mesh, window.start_m, surfaces.s_m, y_m, ordinates * grillage.scale * (1 - 2 * reading.side)
    )


def grillage_envelopes(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    at_m: Sequence[float] | None = None,
) -> GirderEnvelopes:
    """As `analysis.girder_envelopes`: live effects are the worst of any girder, and dead ones the greatest."""
    # Without a class there is no design load, but the vehicle still needs an impact factor.
    classed = replace(structure, design_class=structure.design_class or "TB-450")
    line_plan(classed, rules)
    line = girder_envelopes(replace(classed, skew_deg=0.0, radius_m=None), vehicle, rules, traffic, at_m)
    assert line is not None
    grillage = _at(classed, rules, line.beam, tuple(zip(line.x_m.tolist(), line.span.tolist(), strict=True)))
    passage, cuts = cross(grillage, vehicle, traffic), (len(line.x_m), 2 * len(line.x_m))

    def envelope(by_line: Floats) -> Effects:
        parts = np.split(by_line.max(axis=0), cuts)
        return Effects(*(sign * part[:, side] for part in parts for side, sign in enumerate((1, -1))))

    dead = np.split(np.take_along_axis(grillage.dead, abs(grillage.dead).argmax(axis=0)[None], axis=0)[0], cuts)
    return replace(
        line,
        method=METHOD,
        permit=envelope(passage.effects),
        design=envelope(grillage.design) if structure.design_class else None,
        dead_moment_knm=dead[0],
        dead_shear_kn=dead[1],
        dead_reactions_kn=dead[2],
    )


@kept
def _at(structure: Structure, rules: Rules, beam: Beam, places: tuple[tuple[float, int], ...]) -> Grillage:
    return Grillage(structure, Sections.at(beam, places), line_plan(structure, rules).code, rules)
