"""What each design class asks of one bridge's main girders, as Santos (2003) sets out in section 2.8."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from analysis.codes import DesignLoad, design_load
from analysis.errors import InputError
from analysis.grillage import grillage_envelopes, missing_grillage_fields, needs_grillage
from analysis.line_beam.envelopes import GirderEnvelopes, girder_envelopes
from analysis.line_beam.model import plan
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
    found = []
    for name in classes:
        load = design_load(name, structure.year_built)
        along = _envelopes(replace(structure, design_class=load.name), rules)
        live = along.design
        assert live is not None
        pairs = (
            (live.max_moment_knm, along.dead_moment_knm),
            (-live.min_moment_knm, -along.dead_moment_knm),
            (np.append(live.max_shear_kn, -live.min_shear_kn), np.append(along.dead_shear_kn, -along.dead_shear_kn)),
        )
        factored = (load.live_factor * own + np.maximum(load.dead_factor * dead, dead) for own, dead in pairs)
        lives, deads = zip(*pairs, strict=True)
        found.append(CodeEffects(load, along.method, _greatest(lives), _greatest(deads), _greatest(factored)))
    return found


def _greatest(effects: Iterable[Floats]) -> Demand:
    return Demand(*(round(max(0.0, float(effect.max())), 6) for effect in effects))


def _envelopes(structure: Structure, rules: Rules) -> GirderEnvelopes:
    if needs_grillage(structure, rules) and not missing_grillage_fields(structure, rules):
        return grillage_envelopes(structure, _ANY_VEHICLE, rules)
    planned = plan(structure, rules)
    if planned.only_a_bound and structure.system in LINE_BEAMS and needs_grillage(structure, rules):
        raise InputError("The grillage needs {fields}.", fields=", ".join(missing_grillage_fields(structure, rules)))
    if planned.only_a_bound:
        raise InputError("Codes are compared only on a slab, girder or box deck that a beam or a grillage can model.")
    if (along := girder_envelopes(structure, _ANY_VEHICLE, rules)) is None:
        raise InputError(
            "Comparing codes needs a complete record. It lacks {fields}.", fields=", ".join(planned.missing)
        )
    return along
