"""A concrete girder's recorded sections, verified along its beam."""

from dataclasses import replace

from analysis.beam import Beam
from analysis.capacity import summary
from analysis.capacity.concrete.records import Concrete, ConcreteSection
from analysis.capacity.concrete.verification import covered_effects, verify_section
from analysis.capacity.members import Doubt, LoadedBridge, Member
from analysis.capacity.places import SNAP_M, Place, places_along, snapped, within
from analysis.capacity.reserve import without_reserve
from analysis.capacity.steps import Block, Effects
from analysis.loading import Effect

_OTHER_SIDE = {"left": "right", "right": "left", None: None}


def verify_concrete(concrete: Concrete, bridge: LoadedBridge) -> Member:
    """The girder under the vehicle, at each section on record whose dead load is known."""
    recorded = _laid_out(concrete, bridge.beam)
    # The comparison's estimate of dead load errs low, which is the unsafe side here.
    weight_is_known = bool(bridge.structure.dead_load_kn_m)
    sections = [section for section in recorded if weight_is_known or section.dead_moment_knm is not None]
    missing = ("dead_load_kn_m",) if len(sections) < len(recorded) else ()
    if not sections:
        return Member("concrete", missing=missing)

    places = places_along(bridge, [(section.at_m, section.end_m) for section in sections], bridge.structure)
    blocks: list[Block] = []
    verified: list[tuple[Effect, Place]] = []
    placed_sections: list[tuple[Place, ConcreteSection]] = []
    placed_blocks: list[tuple[Place, Block]] = []
    for section in sections:
        own_places = _places_of(section, places)
        own_blocks = [_block(concrete, section, place, place.effects, bridge) for place in own_places]
        blocks += own_blocks if section.to_m is None else summary.governing(own_blocks)
        placed_sections += [(place, section) for place in own_places]
        placed_blocks += zip(own_places, own_blocks, strict=True)
        verified += [(effect, place) for effect in covered_effects(section) for place in own_places]

    for peak, own_place, section in _peaks_between(places, placed_sections):
        in_bending_only = replace(section, stirrups_cm2_m=None)
        blocks.append(_block(concrete, in_bending_only, peak, own_place.effects, bridge))
        placed_blocks.append((peak, blocks[-1]))

    lacking = without_reserve(bridge, placed_blocks)
    verified = [(effect, place) for effect, place in verified if (place.span, effect) not in lacking]
    return Member(
        "concrete",
        blocks=summary.in_order(blocks, bridge.beam),
        settled=summary.settled_stretches(bridge.beam, verified),
        doubts=(Doubt.NO_RESERVE,) if lacking else (),
        missing=missing,
        method=places[0].method,
    )


def _laid_out(concrete: Concrete, beam: Beam) -> list[ConcreteSection]:
    """Every row, with its mirror image where there is one, and with positions snapped to supports."""
    sections = list(concrete.sections)
    if concrete.symmetric:
        sections += [_mirrored(row, beam) for row in concrete.sections if not _is_own_image(row, beam)]
    return [_snapped(section, beam) for section in sections]


def _is_own_image(section: ConcreteSection, beam: Beam) -> bool:
    image_m = max(beam.length_m - section.at_m, 0.0)
    return section.to_m is None and section.side is None and abs(image_m - section.at_m) < SNAP_M


def _mirrored(section: ConcreteSection, beam: Beam) -> ConcreteSection:
    return replace(
        section,
        at_m=max(beam.length_m - section.end_m, 0.0),
        to_m=None if section.to_m is None else max(beam.length_m - section.at_m, 0.0),
        side=_OTHER_SIDE[section.side],
        dead_shear_kn=-section.dead_shear_kn if section.dead_shear_kn else section.dead_shear_kn,
    )


def _snapped(section: ConcreteSection, beam: Beam) -> ConcreteSection:
    at_m = snapped(beam, section.at_m)
    end_m = snapped(beam, section.end_m)
    return replace(section, at_m=at_m, to_m=end_m if end_m > at_m else None)


def _places_of(section: ConcreteSection, places: list[Place]) -> list[Place]:
    """Where a row holds: along its stretch, or at its position, on both sides of a support unless it names one."""
    if section.to_m is not None:
        return within(places, section.at_m, section.to_m)
    here = [place for place in places if place.x_m == section.at_m]
    return [place for place in here if section.side is None or place.side in (None, section.side)]


def _block(
    concrete: Concrete, section: ConcreteSection, place: Place, at_section: Effects, bridge: LoadedBridge
) -> Block:
    """The section under the effects at a place. `at_section` are the model's effects where the section was recorded.

    Dead effects on record replace the model's, and rise with the model's from the section to the place.
    """
    effects = place.effects
    if section.dead_moment_knm is not None and section.dead_shear_kn is not None:
        rise_knm = max(effects.dead_moment_knm - at_section.dead_moment_knm, 0)
        dead_moment_knm = section.dead_moment_knm + rise_knm
        effects = replace(effects, dead_moment_knm=dead_moment_knm, dead_shear_kn=section.dead_shear_kn)
    return verify_section(place.block(effects), concrete, section, effects, bridge.applied)


def _peaks_between(
    places: list[Place], placed_sections: list[tuple[Place, ConcreteSection]]
) -> list[tuple[Place, Place, ConcreteSection]]:
    """Each span's highest moment, where it falls between recorded sections, with the nearest of them and its place."""
    peaks = []
    for span in sorted({place.span for place, _ in placed_sections}):
        on_span = [place for place in places if place.span == span]
        peak = max(on_span, key=lambda place: place.effects.highest_moment_knm)
        with_bottom_bars = [
            (place, section)
            for place, section in placed_sections
            if place.span == span and section.bottom_steel_cm2 is not None
        ]
        if with_bottom_bars and peak.effects.max_moment_knm > 0:
            nearest, section = min(with_bottom_bars, key=lambda pair: abs(pair[0].fraction - peak.fraction))
            if 0 < abs(nearest.fraction - peak.fraction) <= summary.WIDEST_GAP / 2:
                peaks.append((peak, nearest, section))
    return peaks
