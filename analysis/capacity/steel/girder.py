"""A steel or composite girder's recorded segments, verified along its beam."""

from dataclasses import replace

from analysis.beam import SAME_POINT_M, Beam
from analysis.capacity import summary
from analysis.capacity.members import Doubt, LoadedBridge, Member
from analysis.capacity.places import SNAP_M, Place, places_along, snapped, span_ends_m, within
from analysis.capacity.reserve import without_reserve
from analysis.capacity.steel.connections import verify_bearing, verify_splice
from analysis.capacity.steel.detailing import require_detailing, require_splice_strength
from analysis.capacity.steel.records import MAX_DEAD_KN_M, NARROWEST_SLAB_CM, Segment, Splice, Steel
from analysis.capacity.steel.section import Profile, effective_width_cm
from analysis.capacity.steel.spans import PlacedSection, PlacedSegment, verify_span
from analysis.capacity.steel.stresses import LoadedSection
from analysis.capacity.steel.verification import verify_section
from analysis.capacity.steps import Block, Demand
from analysis.line_beam.envelopes import GirderEnvelopes
from analysis.loading import Effect
from analysis.structure import Structure

# A cantilever this long has web enough to anchor the tension field of the panel next to it.
ANCHORING_CANTILEVER_M = 2.0
_EFFECTS = (Effect.SAGGING, Effect.HOGGING, Effect.SHEAR)


def verify_steel(steel: Steel, bridge: LoadedBridge) -> Member:
    """The girder under the vehicle, along every segment on record."""
    beam = bridge.beam
    steel = _with_surplus_dead_load(steel, bridge.structure)
    segments = _placed_segments(steel, beam)
    splices = _placed_splices(steel, beam)

    # The record gives the girder's own dead load. Find the effects of 1 kN/m on the deck, and scale those to it.
    unit_deck = replace(bridge.structure, dead_load_kn_m=1.0)
    under_unit = bridge.envelopes(unit_deck)
    deck_over_girder = max(bridge.structure.girders or 1, beam.length_m / float(under_unit.dead_reactions_kn.sum()))
    deck_kn_m = (steel.dead_before_kn_m + steel.dead_after_kn_m) * deck_over_girder

    extents_m = [(placed.start_m, placed.end_m) for placed in segments]
    extents_m += [(at_m, at_m) for at_m, _ in splices]
    extents_m += [(x_m, x_m) for x_m in _second_panels_m(steel, beam)]
    places = [
        replace(place, effects=place.effects.with_dead_scaled(deck_kn_m))
        for place in places_along(bridge, extents_m, unit_deck)
    ]

    blocks: list[Block] = []
    sections: list[PlacedSection] = []
    placed_blocks: list[tuple[Place, Block]] = []
    for start_m, end_m, segment in segments:
        own_places = within(places, start_m, end_m)
        profiles = {span: _profile(steel, segment, bridge, span) for span in {place.span for place in own_places}}
        own_blocks = []
        for place in own_places:
            loaded = LoadedSection(steel, profiles[place.span], place.effects, bridge.applied)
            sections.append(PlacedSection(place, loaded))
            end_panel = _in_end_panel(steel, beam, place.x_m)
            block = verify_section(place.block(place.effects), loaded, end_panel=end_panel)
            require_detailing(block, loaded, end_panel=end_panel)
            if place.side:
                verify_bearing(block, loaded, _reaction_kn(place, beam, under_unit, deck_kn_m))
            own_blocks.append(block)
            at_splices = _splice_blocks(place, loaded, splices, segments)
            blocks += at_splices
            placed_blocks += [(place, each) for each in (block, *at_splices)]
        blocks += summary.governing(own_blocks)

    sections.sort(key=lambda section: section.place.x_m)
    for span in range(1, len(beam.spans_m) + 1):
        if on_span := [section for section in sections if section.place.span == span]:
            blocks.append(verify_span(on_span, segments, bridge))

    whole_spans, has_gap = _whole_spans(segments, beam)
    doubts = [Doubt.SEGMENT_MISSING] if has_gap else []
    if not steel.splices and not steel.unspliced:
        doubts.append(Doubt.SPLICES_UNKNOWN)
        whole_spans = set()
    verified = [(effect, place) for effect in _EFFECTS for place, _ in sections if place.span in whole_spans]
    if lacking := without_reserve(bridge, placed_blocks):
        doubts.append(Doubt.NO_RESERVE)
        verified = [(effect, place) for effect, place in verified if (place.span, effect) not in lacking]
    return Member(
        "steel",
        blocks=summary.in_order(blocks, beam),
        settled=summary.settled_stretches(beam, verified),
        doubts=tuple(doubts),
        method=under_unit.method,
    )


def _whole_spans(segments: list[PlacedSegment], beam: Beam) -> tuple[set[int], bool]:
    """The spans and cantilevers that segments cover from end to end, and whether any other is left.

    A plate may change at any point, so no segment speaks for a gap beside it, however short.
    """
    whole_spans = set()
    has_gap = False
    for span, (start_m, end_m) in enumerate(span_ends_m(beam)):
        reached_m = start_m
        for from_m, to_m, _ in sorted(segments, key=lambda placed: placed.start_m):
            if from_m < reached_m + SNAP_M:
                reached_m = max(reached_m, to_m)
        if reached_m > end_m - SNAP_M:
            whole_spans.add(span)
        else:
            has_gap = True
    return whole_spans, has_gap


def _with_surplus_dead_load(steel: Steel, structure: Structure) -> Steel:
    """Whatever the deck's record weighs beyond the girder's own figures, such as a later overlay, counts too."""
    per_girder_kn_m = (structure.dead_load_kn_m or 0) / (structure.girders or 1)
    after_kn_m = max(steel.dead_after_kn_m, per_girder_kn_m - steel.dead_before_kn_m)
    return replace(steel, dead_after_kn_m=min(after_kn_m, MAX_DEAD_KN_M))


def _placed_segments(steel: Steel, beam: Beam) -> list[PlacedSegment]:
    """Mirror images included, and with their ends snapped to supports."""
    extents = [(segment.from_m, segment.to_m, segment) for segment in steel.segments]
    if steel.symmetric:
        extents += [(beam.length_m - to_m, beam.length_m - from_m, segment) for from_m, to_m, segment in extents]
    return [PlacedSegment(snapped(beam, from_m), snapped(beam, to_m), segment) for from_m, to_m, segment in extents]


def _placed_splices(steel: Steel, beam: Beam) -> list[tuple[float, Splice]]:
    """Each with its position, mirror images included. One in the very middle is listed once."""
    splices = [(splice.at_m, splice) for splice in steel.splices]
    if steel.symmetric:
        splices += [(beam.length_m - at_m, splice) for at_m, splice in splices]
    return [(snapped(beam, at_m), splice) for at_m, splice in dict.fromkeys(splices)]


def _profile(steel: Steel, segment: Segment, bridge: LoadedBridge, span: int) -> Profile:
    """A segment with as much slab as acts on this span. A cantilever takes the width of the span next to it."""
    if steel.slab is None:
        return Profile(segment)
    spans_m = bridge.beam.spans_m
    main_span = min(max(span, 1), len(spans_m))
    width_cm = effective_width_cm(steel.slab, spans_m[main_span - 1], bridge.structure.girder_spacing_m)
    return Profile(segment, replace(steel.slab, width_cm=max(width_cm, NARROWEST_SLAB_CM)))


def _free_ends_m(beam: Beam) -> list[float]:
    """Where a girder ends, with no web beyond to anchor a tension field."""
    end_supports = zip((beam.supports_m[0], beam.supports_m[-1]), beam.cantilevers_m, strict=True)
    outer_m = [x_m for x_m, cantilever_m in end_supports if cantilever_m < ANCHORING_CANTILEVER_M]
    return [*outer_m, *beam.hinges_m]


def _second_panels_m(steel: Steel, beam: Beam) -> list[float]:
    """Where each end panel meets the next one."""
    if steel.transverse_stiffeners is None:
        return []
    panel_m = steel.transverse_stiffeners.end_panel_mm / 1000
    both_ways_m = [end_m + offset_m for end_m in _free_ends_m(beam) for offset_m in (-panel_m, panel_m)]
    return [x_m for x_m in both_ways_m if 0 < x_m < beam.length_m]


def _in_end_panel(steel: Steel, beam: Beam, x_m: float) -> bool:
    if steel.transverse_stiffeners is None:
        return False
    panel_m = steel.transverse_stiffeners.end_panel_mm / 1000
    return any(abs(x_m - end_m) < panel_m - SAME_POINT_M for end_m in _free_ends_m(beam))


def _reaction_kn(place: Place, beam: Beam, under_unit: GirderEnvelopes, deck_kn_m: float) -> Demand:
    """On the girder at a support. Under a joint each girder has its own bearing, which takes that girder's shear."""
    if place.x_m in beam.hinges_m:
        return max(place.effects.shears_kn(), key=lambda shear_kn: shear_kn.total)
    support = beam.supports_m.index(place.x_m)
    dead_kn = deck_kn_m * float(under_unit.dead_reactions_kn[support])
    return Demand(dead_kn, float(under_unit.permit.max_reactions_kn[support]))


def _splice_blocks(
    place: Place, loaded: LoadedSection, splices: list[tuple[float, Splice]], segments: list[PlacedSegment]
) -> list[Block]:
    """One block for the splices at this place, or none."""
    here = [splice for at_m, splice in splices if at_m == place.x_m]
    if not here:
        return []
    block = place.block(place.effects)
    joined = [segment for start_m, end_m, segment in segments if start_m <= place.x_m <= end_m]
    for splice in here:
        verify_splice(block, loaded, splice)
        require_splice_strength(block, loaded, splice, joined)
    return [block]
