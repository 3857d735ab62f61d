"""Which decks call for a grillage, and what it needs on record."""

import math
from dataclasses import replace
from itertools import pairwise

from analysis.beam import Beam
from analysis.deck import members, missing_deck_fields
from analysis.deck_sections import DeckSections
from analysis.grillage.cross_section import line_count
from analysis.grillage.surfaces import coarsest_step_m
from analysis.incomplete.beams import possible_beams
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import LINE_BEAMS, SLABS, Structure, System

# From here on a grillage is the better model, although the policy may still trust a line beam without one.
SKEW_DEG = 20.0
CURVE_DEG = 12.0
MOST_SKEW_DEG = 75.0
MOST_LINES = 24
# The size of the influence surfaces that one continuous stretch may have: ten spans of 30 m on twelve girders.
MOST_ORDINATES = 6e6
SECTIONS_PER_SPAN = 40


def needs_grillage(structure: Structure, rules: Rules = DEFAULT_RULES) -> bool:
    """True for a deck that is skew, curved or wider than its span, and within what the grillage can model."""
    span_m = max(structure.spans_m or (structure.length_m or math.inf,))
    curve_deg = math.degrees(span_m / structure.radius_m) if structure.radius_m else 0.0
    is_skew = abs(structure.skew_deg or 0.0) > min(SKEW_DEG, rules.max_skew_deg)
    is_curved = curve_deg > min(CURVE_DEG, rules.max_curve_deg)
    is_wide = members.deck_width_m(structure) > span_m and line_count(structure) > 2
    return (is_skew or is_curved or is_wide) and can_model(structure)


def uses_grillage(structure: Structure, rules: Rules = DEFAULT_RULES) -> bool:
    """True where the deck calls for a grillage and its record has all that one needs."""
    return needs_grillage(structure, rules) and not missing_grillage_fields(structure, rules)


def can_model(structure: Structure) -> bool:
    """False for other systems, for extreme skews and curves, and where the surfaces would be too large."""
    if structure.system not in LINE_BEAMS or abs(structure.skew_deg or 0.0) > MOST_SKEW_DEG:
        return False
    if line_count(structure) > MOST_LINES or (structure.radius_m or math.inf) < members.deck_width_m(structure):
        return False
    if structure.spans_m is None:
        return True
    beam = possible_beams(structure, DEFAULT_RULES.family).beams[0]
    lean_m = members.deck_width_m(structure) * abs(math.tan(math.radians(structure.skew_deg or 0.0)))
    for first, last in windows(beam):
        stations = (sum(beam.spans_m[first:last]) + sum(beam.cantilevers_m) + lean_m) / coarsest_step_m(beam)
        if stations * line_count(structure) * SECTIONS_PER_SPAN * (last - first) > MOST_ORDINATES:
            return False
    return True


def missing_grillage_fields(structure: Structure, rules: Rules = DEFAULT_RULES) -> tuple[str, ...]:
    """Fields of the record, and of its `deck`."""
    deck = structure.deck or DeckSections()
    missing = list(possible_beams(structure, rules.family).missing) if structure.spans_m else ["spans_m"]
    if structure.radius_m is not None and structure.skew_deg is None:
        missing.append("skew_deg")
    sizes = ["slab_thickness_m"]
    if structure.system in SLABS:
        missing += missing_deck_fields(structure)
    else:
        # A box needs its webs placed, as girders are.
        missing += missing_deck_fields(replace(structure, system=System.GIRDER))
        if structure.girders == 1:
            missing.append("girders")
        missing += members.missing_sections(structure)
    if structure.system is System.BOX:
        sizes += ["girder_depth_m", "web_thickness_m", "bottom_flange_thickness_m"]
        sizes += ["support_beam_depth_m", "support_beam_width_m"]
    return tuple(dict.fromkeys(missing + [field for field in sizes if getattr(deck, field) is None]))


def windows(beam: Beam) -> list[tuple[int, int]]:
    """The first and last support of each stretch that is modelled alone.

    A joint on a pier cuts the deck. Each window takes the parts on both sides of one, since they share its bearings.
    """
    joints = [support for support, at_m in enumerate(beam.supports_m) if at_m in beam.hinges_m]
    cuts = [0, *joints, len(beam.spans_m)]
    return list(zip(cuts, cuts[2:], strict=False)) or list(pairwise(cuts))
