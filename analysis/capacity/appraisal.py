"""One vehicle against everything that a unit has on record."""

import math
from dataclasses import replace

from analysis.capacity.concrete.girder import verify_concrete
from analysis.capacity.details import Details, known_beam
from analysis.capacity.factors import AppliedFactors, Factors
from analysis.capacity.live_effects import has_separate_girders
from analysis.capacity.members import Doubt, LoadedBridge, Member
from analysis.capacity.piers.bridge import verify_piers
from analysis.capacity.sense import impossibilities
from analysis.capacity.steel.girder import verify_steel
from analysis.comparison import missing_fields
from analysis.grillage import uses_grillage
from analysis.loading import Effect
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle


def in_range(structure: Structure, factors: Factors, *, on_grillage: bool) -> bool:
    """A line beam under-reads a skew deck's shears, and nothing here verifies the torsion of a curved one."""
    skew_fits = on_grillage or abs(structure.skew_deg or 0) <= factors.max_skew_deg
    longest_span_m = max(structure.spans_m or (0,))
    curve_deg = math.degrees(longest_span_m / (structure.radius_m or math.inf))
    return skew_fits and curve_deg <= factors.max_curve_deg


def appraise(
    structure: Structure,
    details: Details,
    vehicle: Vehicle,
    applied: AppliedFactors,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    *,
    has_neighbours: bool = False,
) -> tuple[Member, ...]:
    """The girders and each support, as far as they are on record. A member without blocks says why.

    `details` must come from `read_details` for this structure.
    """
    impossible = impossibilities(details, structure)
    members = []
    for kind in details.kinds:
        if kind in impossible:
            members.append(Member(kind, impossible=tuple(impossible[kind])))
        elif kind != "piers" and structure.prestressed:
            members.append(Member(kind, doubts=(Doubt.PRESTRESSED,)))
        elif (missing := missing_fields(structure, rules)) or (beam := known_beam(structure)) is None:
            members.append(Member(kind, missing=missing or ("spans_m",)))
        else:
            bridge = LoadedBridge(structure, beam, vehicle, rules, traffic, applied)
            members += _supports(details, bridge, has_neighbours) if kind == "piers" else [_girders(details, bridge)]
    return tuple(members)


def _girders(details: Details, bridge: LoadedBridge) -> Member:
    structure = bridge.structure
    bridge = replace(bridge, on_grillage=uses_grillage(structure, bridge.rules))
    if details.steel:
        return _within_method(verify_steel(details.steel, bridge), bridge)

    assert details.concrete is not None
    member = verify_concrete(details.concrete, bridge)
    if structure.prestressed is None:
        member = replace(member, doubts=(*member.doubts, Doubt.PRESTRESS_UNKNOWN))
    in_bending = tuple(stretch for stretch in member.settled if stretch.effect is not Effect.SHEAR)
    if in_bending != member.settled and not has_separate_girders(structure):
        member = replace(member, settled=in_bending, doubts=(*member.doubts, Doubt.SHEAR_SPREAD))
    return _within_method(member, bridge)


def _supports(details: Details, bridge: LoadedBridge, has_neighbours: bool) -> list[Member]:
    assert details.piers is not None
    supports = verify_piers(details.piers, bridge, has_neighbours=has_neighbours)
    return [_within_method(support, bridge) for support in supports]


def _within_method(member: Member, bridge: LoadedBridge) -> Member:
    """A member that is outside the method, or breaks a rule that the method relies on, settles nothing."""
    if not in_range(bridge.structure, bridge.applied.factors, on_grillage=bridge.on_grillage):
        member = replace(member, doubts=(*member.doubts, Doubt.OUT_OF_RANGE))
    if bridge.structure.fill_depth_m:
        member = replace(member, doubts=(*member.doubts, Doubt.UNDER_FILL))
    if member.conclusive and not member.unmet:
        return member
    return replace(member, settled=())
