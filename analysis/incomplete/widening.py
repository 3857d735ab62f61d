"""Signs that a deck was widened on its old girders, where the roadway as designed is not on record."""

from analysis.codes import BRAZILIAN_CLASSES, class_name
from analysis.structure import LINE_BEAMS, SLABS, Structure, System

# Brazil's federal decks: the last year of each era, with its deck and its roadway in m.
_ERAS = ((1960, 8.3, 7.2), (1975, 10.0, 8.2), (1985, 10.8, 10.0))
# Decks of one era differ by this much.
_SLACK_M = 1.0
# From an outer girder to the kerb: the most that is designed, and what is usual on two girders.
_LONGEST_OVERHANG_M = 3.0
_USUAL_OVERHANG_M = 1.5


def suspected_design_roadway_m(structure: Structure) -> float | None:
    """The narrower roadway that the girders were probably designed for. None where nothing suggests one."""
    if structure.design_roadway_width_m is not None or structure.year_strengthened is not None:
        return None
    if structure.system not in {*LINE_BEAMS, None} or structure.system in SLABS:
        # A slab is widened with more slab, which carries its own share.
        return None
    suspects_m = [_by_era_m(structure), _by_overhang_m(structure)]
    return min((roadway_m for roadway_m in suspects_m if roadway_m is not None), default=None)


def may_have_new_girders(structure: Structure) -> bool:
    """Whether part of a widened deck stands outside the roadway as designed, with a design that is not on record."""
    if not structure.is_widened:
        return False
    assert structure.design_roadway_width_m is not None
    return structure.system in SLABS or (_girder_spread_m(structure) or 0.0) > structure.design_roadway_width_m


def _by_era_m(structure: Structure) -> float | None:
    if structure.year_built is None or structure.design_class is None:
        return None
    if class_name(structure.design_class) not in BRAZILIAN_CLASSES:
        return None
    for last_year, deck_m, roadway_m in _ERAS:
        if structure.year_built <= last_year:
            is_wider = _widest_roadway_m(structure) > roadway_m + _SLACK_M
            if structure.roadway_width_m is None and structure.deck_width_m is not None:
                is_wider = is_wider and structure.deck_width_m > deck_m + _SLACK_M
            # Girders that would not fit under that era's deck were built for a wider one.
            could_be_original = (_girder_spread_m(structure) or 0.0) <= deck_m
            return roadway_m if is_wider and could_be_original else None
    return None


def _by_overhang_m(structure: Structure) -> float | None:
    spread_m = _girder_spread_m(structure)
    if spread_m is None or structure.roadway_width_m is None:
        return None
    overhang_m = (structure.roadway_width_m - spread_m) / 2
    return spread_m + 2 * _USUAL_OVERHANG_M if overhang_m > _LONGEST_OVERHANG_M + 1e-6 else None


def _widest_roadway_m(structure: Structure) -> float:
    """0 where no width is on record."""
    if structure.roadway_width_m is not None:
        return structure.roadway_width_m
    return (structure.deck_width_m or 0.0) - 2 * (structure.footway_width_m or 0.0)


def _girder_spread_m(structure: Structure) -> float | None:
    """From one outer girder to the other. None where they are not placed, and for a box, which acts as a whole."""
    if structure.system is System.BOX or (structure.girders or 1) == 1:
        return None
    if structure.deck and structure.deck.girder_offsets_m:
        return max(structure.deck.girder_offsets_m) - min(structure.deck.girder_offsets_m)
    if structure.girders and structure.girder_spacing_m:
        return (structure.girders - 1) * structure.girder_spacing_m
    return None
