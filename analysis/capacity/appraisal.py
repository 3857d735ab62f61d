"""One vehicle against everything that a unit has on record."""

import math
from dataclasses import replace

from analysis.capacity.concrete.girder import rate_concrete
from analysis.capacity.details import Details, known_beam
from analysis.capacity.factors import Basis, Factors
from analysis.capacity.members import Member, Passage
from analysis.capacity.piers.bridge import rate_piers
from analysis.capacity.steel.girder import rate_steel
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
    basis: Basis,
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
    passage = Passage(structure, beam, vehicle, rules, traffic, basis)
    girders, members = replace(passage, on_grillage=uses_grillage(structure, rules)), []
    if details.concrete:
        members.append(_bounded(rate_concrete(details.concrete, girders), girders))
    if details.steel:
        members.append(_bounded(rate_steel(details.steel, girders), girders))
    if details.piers:
        supports = rate_piers(details.piers, passage, has_neighbours=has_neighbours)
        members += [_bounded(member, passage) for member in supports]
    return tuple(members)


def _bounded(member: Member, passage: Passage) -> Member:
    fits = in_range(passage.structure, passage.basis.factors, on_grillage=passage.on_grillage)
    return member if fits and not member.unmet else replace(member, settled=(), conclusive=False)
