"""What each design class asks of one bridge's main girders, as Santos (2003) sets out in section 2.8."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from analysis.codes import DesignLoad, design_load
from analysis.errors import InputError
from analysis.grillage import grillage_envelopes, missing_grillage_fields, needs_grillage, uses_grillage
from analysis.line_beam.envelopes import GirderEnvelopes, girder_envelopes
from analysis.line_beam.model import bridge_model
from analysis.loading import Floats
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import LINE_BEAMS, Structure
from analysis.vehicle import Vehicle

# Only the design side of the envelopes is read.
_ANY_VEHICLE = Vehicle((1.0,))


@dataclass(frozen=True)
class Demand:
    """Magnitudes: the greatest at any tenth point of any girder."""

    sagging_knm: float
    hogging_knm: float
    shear_kn: float


@dataclass(frozen=True)
class CodeEffects:
    load: DesignLoad
    method: str
    live: Demand  # with impact
    dead: Demand
    factored: Demand  # by the code's own load factors; dead load that relieves is not factored


def compare_codes(structure: Structure, classes: Iterable[str], rules: Rules = DEFAULT_RULES) -> list[CodeEffects]:
    """The record must be complete. Its own class plays no part."""
    return [_effects_of(structure, design_load(name, structure.design_year), rules) for name in classes]


def _effects_of(structure: Structure, load: DesignLoad, rules: Rules) -> CodeEffects:
    envelopes = _envelopes(replace(structure, design_class=load.name), rules)
    design = envelopes.design
    assert design is not None

    # Sagging, hogging and shear of either sign, each positive where it adds to that effect.
    lives = (design.max_moment_knm, -design.min_moment_knm, np.append(design.max_shear_kn, -design.min_shear_kn))
    dead_moment = envelopes.dead_moment_knm
    dead_shear = envelopes.dead_shear_kn
    deads = (dead_moment, -dead_moment, np.append(dead_shear, -dead_shear))
    factored = [
        load.live_factor * live + np.maximum(load.dead_factor * dead, dead)
        for live, dead in zip(lives, deads, strict=True)
    ]
    return CodeEffects(load, envelopes.method, _greatest(lives), _greatest(deads), _greatest(factored))


def _greatest(effects: Iterable[Floats]) -> Demand:
    return Demand(*(round(max(0.0, float(effect.max())), 6) for effect in effects))


def _envelopes(structure: Structure, rules: Rules) -> GirderEnvelopes:
    """By the method that the comparison would pick. An error says why there is none."""
    if uses_grillage(structure, rules):
        return grillage_envelopes(structure, _ANY_VEHICLE, rules)

    model = bridge_model(structure, rules)
    if model.only_a_bound and structure.system in LINE_BEAMS and needs_grillage(structure, rules):
        raise InputError("The grillage needs {fields}.", fields=", ".join(missing_grillage_fields(structure, rules)))
    if model.only_a_bound:
        raise InputError("Codes are compared only on a slab, girder or box deck that a beam or a grillage can model.")

    envelopes = girder_envelopes(structure, _ANY_VEHICLE, rules)
    if envelopes is None:
        raise InputError("Comparing codes needs a complete record. It lacks {fields}.", fields=", ".join(model.missing))
    return envelopes
