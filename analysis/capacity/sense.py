"""Whether capacity data can be true of any bridge. A figure typed in the wrong unit seldom can.

These guards are apart from the records' own, because data stored before them must still open. New input is refused
on them, and stored data that breaks one is not rated.
"""

import math
from collections.abc import Iterator

from analysis.beam import Beam
from analysis.capacity.concrete.records import Concrete, ConcreteSection
from analysis.capacity.details import Details, known_beam
from analysis.capacity.piers import springs
from analysis.capacity.piers.records import Pier, Piers
from analysis.capacity.places import snapped
from analysis.capacity.steel.detailing import STUD_DIAMETERS_APART
from analysis.capacity.steel.records import Segment, Steel
from analysis.errors import InputError
from analysis.influence import moment_line, shear_line
from analysis.structure import Structure, System

# Each limit is well short of anything built, so that it catches a factor of ten and never an unusual design.
CONCRETE_KN_M3 = 22.0
STEEL_KN_M3 = 72.0
LIGHTEST_CONCRETE_DECK_KN_M2 = 3.5
LIGHTEST_STEEL_DECK_KN_M2 = 1.0
LEAST_OWN_EFFECT_SHARE = 0.4  # of the effect of a girder's own weight on a uniform beam
CLOSEST_CONNECTORS_MM = 65.0
SHORTEST_PANEL_SHARE = 0.2  # of the girder's height
MOST_PLATES_OVER_FLANGE = 4
MOST_FOUNDATION_OVER_COLUMN = 5

Faults = Iterator[InputError]


def impossibilities(details: Details, structure: Structure) -> dict[str, list[InputError]]:
    """For each kind of member whose data cannot be true, every reason. Each names its field."""
    found = {}
    if details.concrete:
        found["concrete"] = list(_of_concrete(details.concrete, structure))
    if details.steel:
        found["steel"] = list(_of_steel(details.steel, structure))
    if details.piers:
        found["piers"] = list(_of_piers(details.piers, structure))
    return {kind: faults for kind, faults in found.items() if faults}


def _too_light(field: str, load_kn_m: float, least_kn_m: float) -> Faults:
    if load_kn_m < least_kn_m:
        yield InputError(
            "{field} gives less than the structure's own weight, which is at least {least} kN/m. Check the units.",
            field=field,
            least=f"{least_kn_m:.0f}" if least_kn_m >= 10 else f"{least_kn_m:.1f}",
        )


def _too_large(field: str, size: float, room: float | None) -> Faults:
    if room is not None and size > room:
        yield InputError("{field} is too large for this bridge. Check its unit.", field=field)


def _too_close(field: str, spacing: float | None, least: float) -> Faults:
    if spacing is not None and spacing < least:
        yield InputError("{field} is closer than these parts can be built. Check its unit.", field=field)


def _overlap(field: str, size_m: float, spacing_m: float | None, other: str) -> Faults:
    if spacing_m is not None and size_m > spacing_m:
        yield InputError(
            "{field} is more than {other}, so the parts overlap. Check the units.", field=field, other=other
        )


def _deck_too_light(structure: Structure, of_girders_kn_m: float = 0.0) -> Faults:
    if not structure.dead_load_kn_m:
        return
    may_be_all_steel = structure.system in (System.STEEL_GIRDER, None)
    lightest_kn_m2 = LIGHTEST_STEEL_DECK_KN_M2 if may_be_all_steel else LIGHTEST_CONCRETE_DECK_KN_M2
    width_m = structure.deck_width_m or structure.roadway_width_m or 0.0
    yield from _too_light("dead_load_kn_m", structure.dead_load_kn_m, max(lightest_kn_m2 * width_m, of_girders_kn_m))


def _deepest_girder_m(structure: Structure) -> float | None:
    return max(structure.spans_m) / 2 if structure.spans_m else None


def _of_concrete(concrete: Concrete, structure: Structure) -> Faults:
    # A slab or a box is described whole.
    girders = (structure.girders or 1) if structure.system is System.GIRDER else 1
    for number, section in enumerate(concrete.sections, 1):
        path = f"concrete.sections[{number}]"
        yield from _too_large(f"{path}.height_cm", section.height_cm / 100, _deepest_girder_m(structure))
        yield from _too_large(f"{path}.web_cm", girders * section.web_cm / 100, structure.deck_width_m)
        for name in ("flange_width_cm", "bottom_width_cm"):
            yield from _too_large(f"{path}.{name}", (getattr(section, name) or 0) / 100, structure.deck_width_m)

    own_kn_m = CONCRETE_KN_M3 * min(section.area_cm2 for section in concrete.sections) / 1e4
    yield from _deck_too_light(structure, girders * own_kn_m)
    if beam := known_beam(structure):
        for number, section in enumerate(concrete.sections, 1):
            yield from _dead_effects_too_small(f"concrete.sections[{number}]", section, beam, own_kn_m)


def _dead_effects_too_small(path: str, section: ConcreteSection, beam: Beam, own_kn_m: float) -> Faults:
    """Against the girder's own weight. Where that does little, the true effect may be of any size and either sign."""
    if section.dead_moment_knm is None or section.dead_shear_kn is None:
        return
    x_m = snapped(beam, section.at_m)
    is_before = section.side == "left" or x_m == beam.length_m
    of_shear = shear_line(beam, x_m, "before" if is_before else "after")
    span_m = max(beam.spans_m)
    for name, recorded, line, large_area in (
        ("dead_moment_knm", section.dead_moment_knm, moment_line(beam, x_m), span_m**2 / 20),
        ("dead_shear_kn", section.dead_shear_kn, of_shear, span_m / 5),
    ):
        area = float(line.integrate(0, beam.length_m))
        if abs(area) >= large_area and recorded / (own_kn_m * area) < LEAST_OWN_EFFECT_SHARE:
            yield InputError(
                "{field} is far from the {own} of the girder's own weight alone. Check its unit and its sign.",
                field=f"{path}.{name}",
                own=f"{own_kn_m * area:.0f}",
            )


def _of_steel(steel: Steel, structure: Structure) -> Faults:
    lengths_m = [segment.to_m - segment.from_m for segment in steel.segments]
    volume_m3 = sum(row.area_cm2 / 1e4 * length_m for row, length_m in zip(steel.segments, lengths_m, strict=True))
    of_steel_kn_m = STEEL_KN_M3 * volume_m3 / sum(lengths_m)
    of_slab_kn_m = 0.0
    if steel.slab:
        width_m = min(steel.slab.width_cm / 100, structure.girder_spacing_m or math.inf)
        of_slab_kn_m = CONCRETE_KN_M3 * width_m * steel.slab.thickness_cm / 100
    # Wet concrete bears on the steel too, and so does what props carry, once they are struck.
    own_kn_m = of_steel_kn_m + of_slab_kn_m
    before_kn_m = steel.dead_before_kn_m + (steel.dead_after_kn_m if steel.propped else 0.0)
    yield from _too_light("steel.dead_before_kn_m", before_kn_m, own_kn_m)
    yield from _deck_too_light(structure, (structure.girders or 1) * of_steel_kn_m + of_slab_kn_m)

    for number, segment in enumerate(steel.segments, 1):
        yield from _of_segment(f"steel.segments[{number}]", segment, steel, structure)
    if steel.transverse_stiffeners:
        shortest_mm = SHORTEST_PANEL_SHARE * min(segment.height_mm for segment in steel.segments)
        field = "steel.transverse_stiffeners.end_panel_mm"
        yield from _too_close(field, steel.transverse_stiffeners.end_panel_mm, shortest_mm)

    largest_flange_cm2 = max(max(segment.top_cm2, segment.bottom_cm2) for segment in steel.segments)
    for number, splice in enumerate(steel.splices, 1):
        for name in ("top_plates_cm2", "bottom_plates_cm2"):
            most_cm2 = MOST_PLATES_OVER_FLANGE * largest_flange_cm2
            yield from _too_large(f"steel.splices[{number}].{name}", getattr(splice, name), most_cm2)


def _of_segment(path: str, segment: Segment, steel: Steel, structure: Structure) -> Faults:
    yield from _too_large(f"{path}.height_mm", segment.height_mm / 1000, _deepest_girder_m(structure))
    shortest_panel_mm = SHORTEST_PANEL_SHARE * segment.height_mm
    yield from _too_close(f"{path}.stiffener_spacing_mm", segment.stiffener_spacing_mm, shortest_panel_mm)
    stud_mm = steel.studs.diameter_mm if steel.studs else 0.0
    closest_mm = max(STUD_DIAMETERS_APART * stud_mm, CLOSEST_CONNECTORS_MM)
    yield from _too_close(f"{path}.connector_spacing_mm", segment.connector_spacing_mm, closest_mm)


def _of_piers(piers: Piers, structure: Structure) -> Faults:
    yield from _deck_too_light(structure)
    for number, pier in enumerate(piers.supports, 1):
        path = f"piers.supports[{number}]"
        yield from _of_bearings(path, pier, structure)
        if pier.shape != "abutment":
            yield from _of_columns(path, pier, piers, structure)


def _support_line_m(structure: Structure) -> float | None:
    """The deck's width along a line of supports."""
    if structure.deck_width_m is None:
        return None
    return structure.deck_width_m / math.cos(math.radians(structure.skew_deg or 0))


def _of_bearings(path: str, pier: Pier, structure: Structure) -> Faults:
    if pier.bearings > 1 and pier.bearing_spacing_m:
        spacing_m = pier.bearing_spacing_m
        yield from _overlap(f"{path}.pad_across_cm", pier.pad_across_cm / 100, spacing_m, "bearing_spacing_m")
        # With no skew on record, the line of bearings may be of any length.
        room_m = None if structure.skew_deg is None else _support_line_m(structure)
        yield from _too_large(f"{path}.bearing_spacing_m", (pier.bearings - 1) * spacing_m, room_m)


def _of_columns(path: str, pier: Pier, piers: Piers, structure: Structure) -> Faults:
    along_m, across_m = springs.sides_m(pier)
    across_field = f"{path}.across_cm" if pier.shape == "rectangle" else f"{path}.along_cm"
    if pier.columns > 1:
        spacing_m = pier.column_spacing_m
        yield from _overlap(across_field, across_m, spacing_m, "column_spacing_m")
        yield from _overlap(f"{path}.caisson_diameter_m", pier.caisson_diameter_m or 0, spacing_m, "column_spacing_m")
    line_m = _support_line_m(structure)
    yield from _too_large(across_field, across_m, line_m and 2 * line_m)
    yield from _too_large(f"{path}.along_cm", along_m, min(structure.spans_m) / 2 if structure.spans_m else None)

    seat_m = max(along_m, (pier.beam_width_cm or 0) / 100)
    yield from _too_large(f"{path}.pad_along_cm", pier.pad_along_cm / 100, 2 * seat_m)
    crushing_kn = 1000 * piers.fck_mpa * springs.column_area_m2(pier)
    yield from _too_large(f"{path}.foundation_kn", pier.foundation_kn or 0, MOST_FOUNDATION_OVER_COLUMN * crushing_kn)
