"""A grillage's effects along the bridge, for second-level checks, and its influence surfaces, for plots."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.beam import Beam
from analysis.grillage.mesh import Mesh
from analysis.grillage.model import METHOD, Grillage, cached_grillages, grillage_of, straightened_model
from analysis.grillage.permit_effects import grillage_effects
from analysis.line_beam.envelopes import Effects, GirderEnvelopes, girder_envelopes, split_rows
from analysis.line_beam.model import with_a_class
from analysis.line_beam.sections import Sections
from analysis.loading import SIGNS, Floats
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
    surfaces = window.surfaces
    column = (reading.girder - 1) * len(window.rows) + np.flatnonzero(window.rows == reading.row)

    y_m = ((np.arange(lines) + 0.5) / lines - 0.5) * surfaces.mesh.section.width_m
    ordinates = np.array([surfaces.along(at_m, column)[:, 0] for at_m in y_m.tolist()], dtype=float)
    adding_positive = ordinates * grillage.scale * SIGNS[reading.side]
    return InfluenceSurface(surfaces.mesh, window.start_m, surfaces.s_m, y_m, adding_positive)


def grillage_envelopes(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    at_m: Sequence[float] | None = None,
) -> GirderEnvelopes:
    """As `analysis.girder_envelopes`: live effects are the worst of any girder, and dead ones the greatest."""
    classed = with_a_class(structure)
    straightened_model(classed, rules)  # Raises, with the reason, if the record allows no grillage.
    on_line_beam = girder_envelopes(replace(classed, skew_deg=0.0, radius_m=None), vehicle, rules, traffic, at_m)
    assert on_line_beam is not None

    places = tuple(zip(on_line_beam.x_m.tolist(), on_line_beam.span.tolist(), strict=True))
    grillage = _grillage_at(classed, rules, on_line_beam.beam, places)
    effects = grillage_effects(grillage, vehicle, traffic)

    most_loaded_lines = abs(grillage.dead).argmax(axis=0)
    dead = grillage.dead[most_loaded_lines, np.arange(len(grillage.sections))]
    dead_moments, dead_shears, dead_reactions = split_rows(dead, len(places))
    return replace(
        on_line_beam,
        method=METHOD,
        permit=Effects.of(effects.whole, len(places)),
        design=Effects.of(grillage.design, len(places)) if structure.design_class else None,
        dead_moment_knm=dead_moments,
        dead_shear_kn=dead_shears,
        dead_reactions_kn=dead_reactions,
        runs=(),
    )


# As `grillage_of`, for the sections that a capacity check reads.
@cached_grillages
def _grillage_at(structure: Structure, rules: Rules, beam: Beam, places: tuple[tuple[float, int], ...]) -> Grillage:
    return Grillage(structure, Sections.at(beam, places), straightened_model(structure, rules).code, rules)
