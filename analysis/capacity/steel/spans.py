"""The checks that belong to a whole span of a steel girder: its number of connectors, and its deflection."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.capacity.members import LoadedBridge
from analysis.capacity.places import Place, span_ends_m
from analysis.capacity.schema import N_
from analysis.capacity.steel import joints
from analysis.capacity.steel.records import Segment
from analysis.capacity.steel.section import midspan_deflection_cm
from analysis.capacity.steel.stresses import HOGGING_KNM, LoadedSection
from analysis.capacity.steps import Block, Demand, LinearCase, State, Step

SLAB_BAR_YIELD_KN_CM2 = 50.0


class PlacedSegment(NamedTuple):
    """A segment, or its mirror image, where it lies on the beam."""

    start_m: float
    end_m: float
    segment: Segment


class PlacedSection(NamedTuple):
    place: Place
    loaded: LoadedSection


def verify_span(sections: Sequence[PlacedSection], segments: Sequence[PlacedSegment], bridge: LoadedBridge) -> Block:
    """A block at the span's highest moment. `sections` are those of one span, from left to right."""
    peak = max(sections, key=lambda section: section.place.effects.highest_moment_knm)
    start_m, end_m = span_ends_m(bridge.beam)[peak.place.span]
    block = peak.place.block()

    if peak.loaded.profile.slab:
        before = (_connector_rows(segments, start_m, peak.place.x_m), _rows_needed(peak.loaded, sections[0].loaded))
        after = (_connector_rows(segments, peak.place.x_m, end_m), _rows_needed(peak.loaded, sections[-1].loaded))
        rows, needed = min(before, after, key=lambda side: side[0] / side[1])
        label = N_("Rows of connectors from the peak moment to a support")
        block.require(Step(label, "N", rows, "", "P / (0.85 Su)", needed, at_least=True))

    x_m = np.array([section.place.x_m for section in sections])
    span_m = end_m - start_m
    all_on_record = x_m[0] == start_m and x_m[-1] == end_m and np.diff(x_m).max() < span_m / 30
    has_hinge = any(start_m < hinge_m < end_m for hinge_m in bridge.beam.hinges_m)
    if bridge.applied.cycles is not None and all_on_record and not has_hinge:
        moments_knm = np.array([section.place.effects.max_moment_knm for section in sections])
        inertias_cm4 = np.array([section.loaded.profile.short_term.inertia_cm4 for section in sections])
        deflection_cm = Demand(0, midspan_deflection_cm(x_m, moments_knm, inertias_cm4))
        ratio = bridge.applied.factors.span_over_deflection
        limit_cm = 100 * span_m / ratio
        case = LinearCase.of(N_("Deflection under traffic"), "δ", deflection_cm, "cm", f"L / {ratio:g}", limit_cm)
        block.verify_linear("deflection", case, State.DEFLECTION)
    return block


def _connector_rows(segments: Sequence[PlacedSegment], from_m: float, to_m: float) -> float:
    """How many rows of connectors are on record between two positions."""
    rows = 0.0
    for start_m, end_m, segment in segments:
        shared_m = min(end_m, to_m) - max(start_m, from_m)
        if shared_m > 0 and segment.connector_spacing_mm:
            rows += shared_m * 1000 / segment.connector_spacing_mm
    return rows


def _rows_needed(at_peak: LoadedSection, at_support: LoadedSection) -> float:
    """To develop the slab at the peak moment, and its bars over the support if the girder hogs there."""
    connector = at_peak.steel.connector
    slab = at_peak.profile.slab
    assert connector is not None and slab is not None
    force_kn = joints.slab_force_kn(at_peak.profile, at_peak.fy_kn_cm2)
    if at_support.effects.dead_moment_knm < HOGGING_KNM:
        force_kn += (at_support.profile.segment.slab_steel_cm2 or 0) * SLAB_BAR_YIELD_KN_CM2
    return force_kn / (joints.CONNECTOR_REDUCTION * joints.connector_strength_kn(connector, slab.fck_mpa))
