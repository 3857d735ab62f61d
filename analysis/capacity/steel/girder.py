"""A steel or composite girder's recorded segments, rated along its beam."""

from dataclasses import replace

import numpy as np

from analysis.beam import Beam
from analysis.capacity import members
from analysis.capacity.members import LoadedBridge, Member, Place
from analysis.capacity.schema import N_
from analysis.capacity.steel import joints
from analysis.capacity.steel.connections import verify_bearing, verify_splice
from analysis.capacity.steel.records import Segment, Splice, Steel
from analysis.capacity.steel.section import Profile, effective_width_cm, midspan_deflection_cm
from analysis.capacity.steel.verification import LoadedSection, verify_section
from analysis.capacity.steps import Block, State, Step
from analysis.loading import Effect, Floats

SLAB_BAR_YIELD_KN_CM2 = 50.0
_EFFECTS = (Effect.SAGGING, Effect.HOGGING, Effect.SHEAR)
Rated = list[tuple[Place, LoadedSection]]


def laid_out(steel: Steel, beam: Beam) -> tuple[list[tuple[float, float, Segment]], list[tuple[float, Splice]]]:
    """Segments and splices with their positions, mirror images included."""
    segments = [(segment.from_m, segment.to_m, segment) for segment in steel.segments]
    splices = [(splice.at_m, splice) for splice in steel.splices]
    if steel.symmetric:
        segments += [(beam.length_m - end_m, beam.length_m - start_m, segment) for start_m, end_m, segment in segments]
        splices += [(beam.length_m - at_m, splice) for at_m, splice in splices]
    return (
        [(members.snapped(beam, start_m), members.snapped(beam, end_m), row) for start_m, end_m, row in segments],
        [(members.snapped(beam, at_m), splice) for at_m, splice in dict.fromkeys(splices)],
    )


def verify_steel(steel: Steel, bridge: LoadedBridge) -> Member:
    beam, structure = bridge.beam, bridge.structure
    segments, splices = laid_out(steel, beam)
    # Whatever the deck's record weighs beyond the girder's own figures, such as a later overlay, counts too.
    surplus_kn_m = (structure.dead_load_kn_m or 0) / (structure.girders or 1) - steel.dead_before_kn_m
    steel = replace(steel, dead_after_kn_m=min(max(steel.dead_after_kn_m, surplus_kn_m), 500))
    unit = bridge.envelopes(replace(structure, dead_load_kn_m=1.0))
    shares = max(structure.girders or 1, beam.length_m / float(unit.dead_reactions_kn.sum()))
    deck_kn_m = (steel.dead_before_kn_m + steel.dead_after_kn_m) * shares
    extents_m = [(start_m, end_m) for start_m, end_m, _ in segments] + [(at_m, at_m) for at_m, _ in splices]
    extents_m += [(x_m, x_m) for x_m in _end_panels_m(steel, beam)]
    found = [
        replace(place, effects=place.effects.with_dead_scaled(deck_kn_m))
        for place in members.places(bridge, extents_m, replace(structure, dead_load_kn_m=1.0))
    ]
    blocks: list[Block] = []
    rated: Rated = []
    for start_m, end_m, segment in segments:
        own_blocks, profiles = [], {}
        for place in members.within(found, start_m, end_m):
            if place.span not in profiles:
                profiles[place.span] = _profile(steel, segment, bridge, place.span)
            loaded = LoadedSection(steel, profiles[place.span], place.effects, bridge.applied)
            block = verify_section(place.block(place.effects), loaded, end_panel=_in_end_panel(steel, beam, place.x_m))
            if place.side:
                _verify_support(
                    block, loaded, place, beam, deck_kn_m * unit.dead_reactions_kn, unit.permit.max_reactions_kn
                )
            if joined := [splice for at_m, splice in splices if at_m == place.x_m]:
                blocks.append(place.block(place.effects))
                for splice in joined:
                    verify_splice(blocks[-1], loaded, splice)
            own_blocks.append(block)
            rated.append((place, loaded))
        blocks += members.governing(own_blocks)
    for span in range(1, len(beam.spans_m) + 1):
        if along := sorted((pair for pair in rated if pair[0].span == span), key=lambda pair: pair[0].x_m):
            blocks.append(_verify_span(along, segments, bridge, span))
    settled = members.settled_stretches(beam, [(effect, place) for effect in _EFFECTS for place, _ in rated])
    return Member("steel", members.in_order(blocks, beam), settled, method=unit.method)


def _profile(steel: Steel, segment: Segment, bridge: LoadedBridge, span: int) -> Profile:
    if steel.slab is None:
        return Profile(segment)
    spans_m = bridge.beam.spans_m
    span_m = spans_m[min(max(span, 1), len(spans_m)) - 1]
    width_cm = effective_width_cm(steel.slab, span_m, bridge.structure.girder_spacing_m)
    return Profile(segment, replace(steel.slab, width_cm=max(width_cm, 20)))


def _free_ends_m(beam: Beam) -> list[float]:
    """Where a girder ends on a support, with no web beyond to anchor a tension field."""
    outer_m = [
        x_m
        for x_m, overhang_m in zip((beam.supports_m[0], beam.supports_m[-1]), beam.cantilevers_m, strict=True)
        if overhang_m < 2
    ]
    return [*outer_m, *beam.hinges_m]


def _end_panels_m(steel: Steel, beam: Beam) -> list[float]:
    """Where each second panel starts."""
    if steel.transverse_stiffeners is None:
        return []
    panel_m = steel.transverse_stiffeners.end_panel_mm / 1000
    return [
        x_m for end_m in _free_ends_m(beam) for x_m in (end_m - panel_m, end_m + panel_m) if 0 < x_m < beam.length_m
    ]


def _in_end_panel(steel: Steel, beam: Beam, x_m: float) -> bool:
    stiffener = steel.transverse_stiffeners
    return stiffener is not None and any(
        abs(x_m - end_m) < stiffener.end_panel_mm / 1000 - 1e-6 for end_m in _free_ends_m(beam)
    )


def _verify_support(
    block: Block, loaded: LoadedSection, place: Place, beam: Beam, dead_kn: Floats, live_kn: Floats
) -> None:
    if place.x_m in beam.hinges_m:
        verify_bearing(block, loaded, *max(place.effects.shears(), key=sum))
    else:
        support = beam.supports_m.index(place.x_m)
        verify_bearing(block, loaded, float(dead_kn[support]), float(live_kn[support]))


def _verify_span(along: Rated, segments: list[tuple[float, float, Segment]], bridge: LoadedBridge, span: int) -> Block:
    """What belongs to a whole span: the number of connectors, and the deflection."""
    beam, applied = bridge.beam, bridge.applied
    start_m, end_m = members.span_ends_m(beam)[span]
    peak, loaded = max(along, key=lambda pair: pair[0].effects.dead_moment_knm + pair[0].effects.max_moment_knm)
    block, steel, slab = peak.block(), loaded.steel, loaded.profile.slab
    if slab and (connector := steel.studs or steel.channels):
        strength_kn = joints.CONNECTOR_REDUCTION * joints.connector_strength_kn(connector, slab.fck_mpa)
        sides = []
        for (place, at_end), (low_m, high_m) in ((along[0], (start_m, peak.x_m)), (along[-1], (peak.x_m, end_m))):
            count = sum(
                max(min(b_m, high_m) - max(a_m, low_m), 0) * 1000 / (row.connector_spacing_mm or np.inf)
                for a_m, b_m, row in segments
            )
            bars_kn = (
                (at_end.profile.segment.slab_steel_cm2 or 0)
                * SLAB_BAR_YIELD_KN_CM2
                * (place.effects.dead_moment_knm < -1)
            )
            sides.append((count, (joints.slab_force_kn(loaded.profile, loaded.fy) + bars_kn) / strength_kn))
        count, needed = min(sides, key=lambda pair: pair[0] / pair[1])
        label = N_("Rows of connectors from the peak moment to a support")
        block.require(Step(label, "N", count, "", "P / (0.85 Su)", needed, at_least=True))
    x_m = np.array([place.x_m for place, _ in along])
    whole = x_m[0] == start_m and x_m[-1] == end_m and np.diff(x_m).max() < (end_m - start_m) / 30
    if applied.cycles is not None and whole and not any(start_m < hinge_m < end_m for hinge_m in beam.hinges_m):
        moments_knm = np.array([place.effects.max_moment_knm for place, _ in along])
        inertias_cm4 = np.array([section.profile.short_term.inertia_cm4 for _, section in along])
        ratio = applied.factors.span_over_deflection
        deflection_cm = midspan_deflection_cm(x_m, moments_knm, inertias_cm4)
        step = Step(
            N_("Deflection under traffic"), "δ", deflection_cm, "cm", f"L / {ratio:g}", 100 * (end_m - start_m) / ratio
        )
        block.verify_linear("deflection", 0.0, step, State.DEFLECTION)
    return block
