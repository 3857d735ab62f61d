"""What the method takes for a field that is left empty, where that might flatter the member."""

from collections.abc import Iterator, Mapping
from typing import Any

from analysis.capacity.schema import N_
from analysis.structure import Structure

# Other optional fields err on the safe side when empty, or leave their effect to the comparison.
_OF_PIERS = {
    "modulus_mpa": N_("a concrete modulus that follows from its strength"),
    "rubber_modulus_mpa": N_("a shear modulus of 1 MPa for rubber"),
}
_OF_COLUMNS = {
    "columns": N_("one column to a support"),
    "cover_cm": N_("column bars 6 cm from the face"),
    "beam_height_cm": N_("no beam across the columns"),
    "caisson_length_m": N_("columns fixed at their foot"),
    "bearing_offset_m": N_("bearings on the pier's axis"),
    "water_depth_m": N_("no flood against the columns"),
    "fill_height_m": N_("no fill against the columns"),
}


def assumed_for_blanks(kind: str, values: Mapping[str, Any], structure: Structure) -> list[str]:
    """English phrases, for the caller to translate. `values` are one kind of data, as the bridge file holds it."""
    phrases = [N_("no fill over the deck")] if structure.fill_depth_m is None else []
    if kind == "concrete":
        phrases += _of_concrete(values)
    elif kind == "steel":
        phrases += _of_steel(structure)
    else:
        phrases += _blank(values, _OF_PIERS)
        for support in values["supports"]:
            if support["shape"] != "abutment":
                phrases += _blank(support, _OF_COLUMNS)
    return list(dict.fromkeys(phrases))


def _blank(values: Mapping[str, Any], phrases: Mapping[str, str]) -> list[str]:
    return [phrase for field, phrase in phrases.items() if values.get(field) is None]


def _of_concrete(values: Mapping[str, Any]) -> Iterator[str]:
    if values.get("stirrup_fyk_mpa") is None:
        yield N_("stirrups as strong as the main bars")
    if any(section.get("dead_moment_knm") is None for section in values["sections"]):
        yield N_("a dead load that is even along the deck and equal on the girders")


def _of_steel(structure: Structure) -> Iterator[str]:
    if structure.prestressed is None:
        yield N_("no prestress")
    if not structure.dead_load_kn_m:
        yield N_("no more dead load than the girder's own figures give")
