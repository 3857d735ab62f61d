"""The second-level data of one structural unit, and whether it fits the rest of the record."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analysis.beam import Beam
from analysis.capacity.concrete.records import Concrete
from analysis.capacity.piers import forces
from analysis.capacity.piers.records import Piers
from analysis.capacity.places import SNAP_M, snapped
from analysis.capacity.schema import N_, Record, group, refuse_unknown, specs, whole, within
from analysis.capacity.steel.records import Steel
from analysis.errors import InputError
from analysis.incomplete.beams import possible_beams
from analysis.rules import FamilyRanges
from analysis.structure import CONCRETE, LINE_BEAMS, STEEL, Structure

DECK = "deck"  # the grillage's part, which Structure reads


@dataclass(frozen=True, kw_only=True)
class Details(Record):
    traffic_category: int | None = whole(N_("Traffic category"), 1, 4, None)
    concrete: Concrete | None = group(N_("Reinforced concrete girders"), Concrete)
    steel: Steel | None = group(N_("Steel or composite girders"), Steel)
    piers: Piers | None = group(N_("Piers and bearings"), Piers)

    def check(self) -> None:
        if self.concrete and self.steel:
            raise InputError("{field} cannot be on record together with {other}.", field="steel", other="concrete")

    @property
    def kinds(self) -> tuple[str, ...]:
        """Which members are on record."""
        return tuple(kind for kind in ("concrete", "steel", "piers") if getattr(self, kind))


def read_details(values: Mapping[str, Any], structure: Structure) -> Details:
    """Raises InputError on whatever cannot be true of this structure. What its record leaves open is not refused."""
    refuse_unknown(values, [*specs(Details), DECK])
    details = Details.read({key: value for key, value in values.items() if key != DECK})
    for kind, systems in (("concrete", CONCRETE), ("steel", STEEL), ("piers", LINE_BEAMS)):
        if getattr(details, kind) and structure.system is not None and structure.system not in systems:
            raise InputError(
                "{field} does not suit a bridge whose system is {system}.", field=kind, system=structure.system
            )
    if details.kinds and (beam := known_beam(structure)):
        if details.concrete:
            _fit_concrete(details.concrete, beam)
        if details.steel:
            ends_m = {f"segments[{index}].to_m": row.to_m for index, row in enumerate(details.steel.segments, 1)}
            _fit_positions("steel", ends_m, details.steel.symmetric, beam)
        if details.piers:
            _fit_piers(details.piers, structure, beam)
    return details


def known_beam(structure: Structure) -> Beam | None:
    """The one beam that a record describes, or None where it leaves the beam open."""
    if structure.spans_m is None:
        return None
    fitting = possible_beams(structure, FamilyRanges())
    return None if fitting.missing else fitting.beams[0]


def _fit_positions(kind: str, positions_m: dict[str, float], symmetric: bool, beam: Beam) -> None:
    """Refuse a position, named by its field, that is off the deck or off its first half where that is mirrored."""
    mirror_pairs_m = zip(beam.supports_m, reversed(beam.supports_m), strict=True)
    if symmetric and any(abs(left_m + right_m - beam.length_m) > SNAP_M for left_m, right_m in mirror_pairs_m):
        raise InputError("{field} needs spans and cantilevers that are symmetric.", field=f"{kind}.symmetric")
    last_m = beam.length_m / 2 if symmetric else beam.length_m
    for name, x_m in positions_m.items():
        if x_m < last_m + SNAP_M:
            continue
        values = {"field": f"{kind}.{name}", "length": f"{last_m:g}"}
        if symmetric:
            raise InputError("{field} is past the middle of a symmetric deck, at {length} m.", **values)
        raise InputError("{field} is past the end of the deck, at {length} m.", **values)


def _fit_concrete(concrete: Concrete, beam: Beam) -> None:
    ends_m = {}
    for index, row in enumerate(concrete.sections, 1):
        name = "at_m" if row.to_m is None else "to_m"
        ends_m[f"sections[{index}].{name}"] = row.end_m
    _fit_positions("concrete", ends_m, concrete.symmetric, beam)

    for index, row in enumerate(concrete.sections, 1):
        field = f"concrete.sections[{index}].side"
        x_m = snapped(beam, row.at_m)
        two_sided = x_m in beam.supports_m and 0 < x_m < beam.length_m
        if row.side and not two_sided:
            raise InputError("{field} is only for a support with deck on both sides.", field=field)
        if two_sided and row.dead_shear_kn is not None and not row.side:
            raise InputError("{field} is needed with {other}.", field=field, other="dead_shear_kn")


def _fit_piers(piers: Piers, structure: Structure, beam: Beam) -> None:
    count = len(beam.supports_m)
    if sorted(pier.support for pier in piers.supports) != list(range(1, count + 1)):
        raise InputError("{field} needs one row for each of the {count} supports.", field="piers.supports", count=count)
    for index, pier in enumerate(piers.supports, 1):
        if pier.support - 1 in forces.joints(beam) and pier.bearing_offset_m is None:
            raise InputError("{field} is needed under a joint.", field=f"piers.supports[{index}].bearing_offset_m")
    try:
        forces.deck_units(piers, structure, beam)  # Refuses a deck that is free to slide.
    except InputError as error:
        raise within("piers", error) from None
