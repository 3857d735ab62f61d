"""Which distribution method a deck gets, and which of its girders can govern."""

from functools import lru_cache

import numpy as np

from analysis.deck.courbon import courbon_shares
from analysis.deck.girder import Girder
from analysis.deck.lever import lever_shares
from analysis.structure import SLABS, Structure, System

# Cross-beams act as rigid only on a deck that is clearly longer than it is wide.
RIGID_SPAN_TO_WIDTH = 1.5


def missing_deck_fields(structure: Structure) -> tuple[str, ...]:
    """The fields that `governing_girders` needs and the record lacks."""
    needed = ["system", "roadway_width_m"]
    if structure.system not in SLABS | {System.BOX} and structure.girders != 1:
        needed += ["girders", "girder_spacing_m"]
    return tuple(field for field in needed if getattr(structure, field) is None)


def governing_girders(structure: Structure, span_m: float) -> tuple[Girder, ...]:
    """The girders to check, the most loaded first. Where the method is in doubt, there is one for each method."""
    assert structure.roadway_width_m is not None
    roadway_m, footway_m = structure.roadway_width_m, structure.footway_width_m or 0.0
    if structure.system in SLABS | {System.BOX} or structure.girders == 1:
        return _whole_deck(roadway_m, footway_m)
    assert structure.girders is not None and structure.girder_spacing_m is not None
    rigid = span_m >= RIGID_SPAN_TO_WIDTH * (structure.deck_width_m or roadway_m)
    return _girder_deck(roadway_m, footway_m, structure.girders, structure.girder_spacing_m, rigid)


@lru_cache(maxsize=4096)
def _whole_deck(roadway_m: float, footway_m: float) -> tuple[Girder, ...]:
    edge_m = roadway_m / 2 + footway_m
    return (Girder("whole_deck", np.array([-edge_m, edge_m]), np.ones(2), 1.0, roadway_m, footway_m),)


@lru_cache(maxsize=16384)
def _girder_deck(roadway_m: float, footway_m: float, count: int, spacing_m: float, rigid: bool) -> tuple[Girder, ...]:
    girders_m = (np.arange(count) - (count - 1) / 2) * spacing_m
    edge_m = roadway_m / 2 + footway_m
    y_m = np.unique(np.append(girders_m, (-edge_m, edge_m)))
    lines = [("courbon", courbon_shares(girders_m, count - 1, y_m))] if count > 2 else []
    if count == 2:
        lines.append(("lever", lever_shares(girders_m, 1, y_m)))
    elif not rigid:
        levers = [Girder("lever", y_m, lever_shares(girders_m, i, y_m), 0, roadway_m) for i in range(count // 2, count)]
        lines.append(("lever", max(levers, key=lambda g: float(g.share(g.worst_centre_m(2.0, 0.5), 2.0))).shares))
    return tuple(Girder(method, y_m, shares, 1 / count, roadway_m, footway_m) for method, shares in lines)
