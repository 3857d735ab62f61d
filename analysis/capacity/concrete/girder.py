"""A concrete girder's recorded sections, rated along its beam."""

from dataclasses import replace

from analysis.beam import Beam
from analysis.capacity import members
from analysis.capacity.concrete.records import Concrete, ConcreteSection
from analysis.capacity.concrete.verification import covered_effects, verify_section
from analysis.capacity.members import LoadedBridge, Member, Place
from analysis.capacity.steps import Block, Effects
from analysis.loading import Effect

_OTHER_SIDE = {"left": "right", "right": "left", None: None}


def laid_out(concrete: Concrete, beam: Beam) -> list[ConcreteSection]:
    """Every row, with its mirror image where there is one, and with positions snapped to supports."""
    sections = list(concrete.sections)
    for section in concrete.sections if concrete.symmetric else ():
        start_m, end_m = (max(beam.length_m - x_m, 0.0) for x_m in (section.to_m or section.at_m, section.at_m))
        if section.to_m is None and section.side is None and abs(start_m - section.at_m) < members.SNAP_M:
            continue
        shear_kn = section.dead_shear_kn and -section.dead_shear_kn
        side = _OTHER_SIDE[section.side]
        sections.append(replace(section, at_m=start_m, to_m=section.to_m and end_m, side=side, dead_shear_kn=shear_kn))
    return [_snapped(section, beam) for section in sections]


def _snapped(section: ConcreteSection, beam: Beam) -> ConcreteSection:
    at_m, to_m = members.snapped(beam, section.at_m), members.snapped(beam, section.to_m or section.at_m)
    return replace(section, at_m=at_m, to_m=to_m if to_m > at_m else None)


def verify_concrete(concrete: Concrete, bridge: LoadedBridge) -> Member:
    sections = laid_out(concrete, bridge.beam)
    # The comparison's estimate of dead load errs low, which is the unsafe side here.
    usable = [s for s in sections if s.dead_moment_knm is not None or bridge.structure.dead_load_kn_m]
    missing = ("dead_load_kn_m",) if len(usable) < len(sections) else ()
    if not usable:
        return Member("concrete", missing=missing)
    found = members.places(bridge, [(s.at_m, s.to_m or s.at_m) for s in usable], bridge.structure)
    blocks: list[Block] = []
    rated: list[tuple[Effect, Place]] = []
    points: list[tuple[Place, ConcreteSection]] = []
    for section in usable:
        if section.to_m is None:
            own = [
                p for p in found if p.x_m == section.at_m and (None in (section.side, p.side) or section.side == p.side)
            ]
            points += [(place, section) for place in own]
        else:
            own = members.within(found, section.at_m, section.to_m)
        own_blocks = [_rated(concrete, section, place, place, bridge) for place in own]
        blocks += own_blocks if section.to_m is None else members.governing(own_blocks)
        rated += [(effect, place) for effect in covered_effects(section) for place in own]
    for peak, place, section in _peaks(found, points):
        blocks.append(_rated(concrete, replace(section, stirrups_cm2_m=None), place, peak, bridge))
    settled = members.settled_stretches(bridge.beam, rated)
    return Member("concrete", members.in_order(blocks, bridge.beam), settled, missing=missing, method=found[0].method)


def _rated(concrete: Concrete, section: ConcreteSection, own: Place, place: Place, bridge: LoadedBridge) -> Block:
    effects = _effects(section, own, place)
    return verify_section(place.block(effects), concrete, section, effects, bridge.applied)


def _effects(section: ConcreteSection, own: Place, place: Place) -> Effects:
    """At `place`, with any dead effects on record for the section's `own` place carried there."""
    if section.dead_moment_knm is None or section.dead_shear_kn is None:
        return place.effects
    rise_knm = max(place.effects.dead_moment_knm - own.effects.dead_moment_knm, 0)
    return replace(
        place.effects, dead_moment_knm=section.dead_moment_knm + rise_knm, dead_shear_kn=section.dead_shear_kn
    )


def _peaks(
    found: list[Place], points: list[tuple[Place, ConcreteSection]]
) -> list[tuple[Place, Place, ConcreteSection]]:
    """Each span's highest moment, where it falls between recorded sections, with the nearest of them."""
    peaks = []
    for span in sorted({place.span for place, _ in points}):
        peak = max(
            (p for p in found if p.span == span), key=lambda p: p.effects.dead_moment_knm + p.effects.max_moment_knm
        )
        near = [pair for pair in points if pair[0].span == span and pair[1].bottom_steel_cm2 is not None]
        if near and peak.effects.max_moment_knm > 0:
            place, section = min(near, key=lambda pair: abs(pair[0].fraction - peak.fraction))
            if 0 < abs(place.fraction - peak.fraction) <= members.WIDEST_GAP / 2:
                peaks.append((peak, place, section))
    return peaks
