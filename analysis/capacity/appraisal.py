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
    """The girders and each support, as far as they are on record. A member without blocks names what it lacks.

    `details` must come from `read_details` for this structure.
    """
    if not details.kinds:
        return ()
    missing = missing_fields(structure, rules)
    if missing or (beam := known_beam(structure)) is None:
        return tuple(Member(kind, missing=missing or ("spans_m",)) for kind in details.kinds)

    on_line_beam = LoadedBridge(structure, beam, vehicle, rules, traffic, applied)
    for_girders = replace(on_line_beam, on_grillage=uses_grillage(structure, rules))
    members = []
    if details.concrete:
        members.append(_within_method(verify_concrete(details.concrete, for_girders), for_girders))
    if details.steel:
        members.append(_within_method(verify_steel(details.steel, for_girders), for_girders))
    if details.piers:
        supports = verify_piers(details.piers, on_line_beam, has_neighbours=has_neighbours)
        members += [_within_method(support, on_line_beam) for support in supports]
    return tuple(members)


def _within_method(member: Member, bridge: LoadedBridge) -> Member:
    """A member that is out of the method's range, or breaks a rule that it relies on, settles nothing."""
    if in_range(bridge.structure, bridge.applied.factors, on_grillage=bridge.on_grillage) and not member.unmet:
        return member
    return replace(member, settled=(), conclusive=False)
