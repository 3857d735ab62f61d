"""One vehicle against everything that a unit has on record."""

import math
from dataclasses import replace

from analysis.capacity.concrete.girder import rate_concrete
from analysis.capacity.details import Details, known_beam
from analysis.capacity.factors import Basis, Factors
from analysis.capacity.members import Member, Passage
from analysis.capacity.piers.bridge import rate_piers
from analysis.capacity.steel.girder import rate_steel
from analysis.comparison import DEFAULT_RULES, NORMAL_TRAFFIC
from analysis.plan import plan
from analysis.rules import Rules
from analysis.structure import Structure
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle


def in_range(structure: Structure, factors: Factors) -> bool:
    """A ratio of two loads survives some skew or curvature. Absolute effects from a line beam do not."""
    angle_deg = math.degrees(max(structure.spans_m or (0,)) / (structure.radius_m or math.inf))
    return abs(structure.skew_deg or 0) <= factors.max_skew_deg and angle_deg <= factors.max_curve_deg


def appraise(
    structure: Structure,
    details: Details,
    vehicle: Vehicle,
    basis: Basis,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
) -> tuple[Member, ...]:
    """`details` must come from `read_details` for this structure. A member without blocks names what it lacks."""
    if not details.kinds:
        return ()
    # The class plays no part in which fields are missing.
    missing = plan(replace(structure, design_class=structure.design_class or "TB-450"), rules).missing
    if missing or (beam := known_beam(structure)) is None:
        return tuple(Member(kind, missing=missing or ("spans_m",)) for kind in details.kinds)
    passage, members = Passage(structure, beam, vehicle, rules, traffic, basis), []
    if details.concrete:
        members.append(rate_concrete(details.concrete, passage))
    if details.steel:
        members.append(rate_steel(details.steel, passage))
    if details.piers:
        members += rate_piers(details.piers, passage)
    fits = in_range(structure, basis.factors)
    return tuple(m if fits and not m.unmet else replace(m, settled=(), conclusive=False) for m in members)
