"""The numbers that explain one effect at one section of one girder, and a bridge's peak effects."""

import numpy as np

from analysis._kernels import lines
from analysis.comparison import acceptance
from analysis.comparison.governing import Place
from analysis.comparison.limits import Limits
from analysis.grillage.model import METHOD, Grillage
from analysis.grillage.permit_effects import GrillageEffects
from analysis.line_beam.permit_effects import PermitEffects
from analysis.loading import NEGATIVE, POSITIVE, Floats, Ints
from analysis.results import GrillageReading, Peak, Reading


def line_beam_reading(effects: PermitEffects, limits: Limits, place: Place) -> Reading:
    """As the beam itself gives it, without any margin."""
    girder = effects.design.girders.girders[place.girder]
    effect, section, beam = effects.design.sections.identify(place.row, place.side)
    front_axle_m, direction = effects.position(place.row, place.side)
    permit = effects.whole.item(place)
    floored_design = limits.floored_design.item(place)
    dead = limits.dead.item(place) + 0.0
    return Reading(
        effect=effect,
        section=section,
        beam=beam,
        permit=permit,
        design=limits.design.item(place),
        floored_design=floored_design,
        dead=dead,
        live_ratio=acceptance.live_ratio(permit, floored_design),
        total_ratio=acceptance.total_ratio(permit, floored_design, dead),
        impact=effects.impact(place.girder).item(place.row),
        front_axle_m=front_axle_m,
        direction=direction,
        method=girder.method,
        roadway_m=girder.roadway_m,
        raised_by=max(limits.counted.item(place) - 1, 0.0),
    )


def grillage_reading(grillage: Grillage, effects: GrillageEffects, limits: Limits, place: Place) -> GrillageReading:
    effect, section, beam = grillage.sections.identify(place.row, place.side)
    permit = effects.whole.item(place)
    floored_design = limits.floored_design.item(place)
    dead = limits.dead.item(place) + 0.0
    return GrillageReading(
        effect=effect,
        section=section,
        beam=beam,
        permit=permit,
        design=grillage.design.item(place),
        floored_design=floored_design,
        dead=dead,
        live_ratio=acceptance.live_ratio(permit, floored_design),
        total_ratio=acceptance.total_ratio(permit, floored_design, dead),
        impact=effects.impact.item(place.row),
        front_axle_m=effects.front_axle_m.item(place),
        direction=int(effects.direction.item(place)) or 1,
        method=METHOD,
        roadway_m=grillage.roadway_m,
        girder=place.girder + 1,
        girders=len(grillage.lines_m),
        centre_m=effects.centre_m.item(place),
        row=place.row,
        side=place.side,
    )


def peaks(permit: Floats, design: Floats, kinds: Ints) -> dict[str, Peak]:
    """The greatest sagging, hogging and shear of effects by section and sign. `kinds` is what each section reads."""
    # By sign, permit or design, and section.
    effects = np.array([permit.T, design.T]).swapaxes(0, 1)
    moments = effects.compress(kinds == lines.MOMENT, axis=2).max(axis=2)
    shears = effects.compress(kinds == lines.SHEAR, axis=2).max(axis=(0, 2))
    return {
        "sagging": Peak(*moments[POSITIVE].tolist()),
        "hogging": Peak(*(0.0 - moments[NEGATIVE]).tolist()),
        "shear": Peak(*shears.tolist()),
    }
