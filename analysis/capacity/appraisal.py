"""One vehicle against everything that a unit has on record."""

import math
from dataclasses import replace

from analysis.capacity.concrete.girder import verify_concrete
from analysis.capacity.details import Details, known_beam
from analysis.capacity.factors import AppliedFactors, Factors
from analysis.capacity.members import LoadedBridge, Member
from analysis.capacity.piers.bridge import verify_piers
from analysis.capacity.steel.girder import verify_steel
from analysis.comparison import missing_fields
from analysis.grillage import uses_grillage
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle


def in_range(structure: Structure, factors: Factors, *, on_grillage: bool) -> bool:
    """A line beam under-reads a skew deck's shears, and nothing here rates the torsion of a curved one."""
    angle_deg = math.degrees(max(structure.spans_m or (0,)) / (structure.radius_m or math.inf))
    return (on_grillage or abs(structure.skew_deg or 0) <= factors.max_skew_deg) and angle_deg <= factors.max_curve_deg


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
    """`details` must come from `read_details` for this structure. A member without blocks names what it lacks."""
    if not details.kinds:
        return ()
    missing = missing_fields(structure, rules)
    if missing or (beam := known_beam(structure)) is None:
        return tuple(Member(kind, missing=missing or ("spans_m",)) for kind in details.kinds)
    bridge = LoadedBridge(structure, beam, vehicle, rules, traffic, applied)
    girders, members = replace(bridge, on_grillage=uses_grillage(structure, rules)), []
    if details.concrete:
        members.append(_bounded(verify_concrete(details.concrete, girders), girders))
    if details.steel:
        members.append(_bounded(verify_steel(details.steel, girders), girders))
    if details.piers:
        supports = verify_piers(details.piers, bridge, has_neighbours=has_neighbours)
        members += [_bounded(member, bridge) for member in supports]
    return tuple(members)


def _bounded(member: Member, bridge: LoadedBridge) -> Member:
    fits = in_range(bridge.structure, bridge.applied.factors, on_grillage=bridge.on_grillage)
    return member if fits and not member.unmet else replace(member, settled=(), conclusive=False)
