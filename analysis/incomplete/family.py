"""The family of a record whose spans are unknown: which of the shapes, up to which length, it could describe."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from analysis.dead_load import DeadLoad
from analysis.hashing import hashed_once
from analysis.incomplete.allowances import Allowances
from analysis.incomplete.shapes import ANY_SHAPE, Member, length_step
from analysis.rules import FamilyRanges
from analysis.structure import LINE_BEAMS, SLABS, Scheme, Structure

# Shear on a cantilever jumps with each axle that fits, so the vehicle's own runs of axles are tried as cantilevers.
TIPS = "tips"
# Continuous over spans so short that only slabs are built so.
SHORT_SLAB = "short_slab"


class Kind(NamedTuple):
    """A sort of member, which a record admits or rules out as a whole."""

    scheme: str  # a Scheme, SHORT_SLAB, ANY_SHAPE or TIPS
    has_cantilevers: bool


KINDS = (
    *(Kind(str(scheme), has_cantilevers) for scheme in Scheme for has_cantilevers in (False, True)),
    Kind(SHORT_SLAB, False),
    Kind(ANY_SHAPE, True),
    Kind(TIPS, True),
)
ANY_SHAPE_KIND = KINDS.index(Kind(ANY_SHAPE, True))
TIPS_KIND = KINDS.index(Kind(TIPS, True))


@hashed_once
@dataclass(frozen=True)
class Traits:
    """What a family's members have in common, whatever their length and scheme."""

    ranges: FamilyRanges  # the policy's, widened to hold what is on record
    span_range_m: tuple[float, ...] | None
    deck: Structure
    dead_load: DeadLoad
    steel: bool | None
    margin: float  # added to the permit effect, for the structures between the members
    allowances: Allowances


@dataclass(frozen=True)
class Family:
    """Bridges with equal families share the result of a search."""

    traits: Traits
    step: int  # of `shapes.LENGTHS_M`: the longest members
    kinds: tuple[bool, ...]  # which of KINDS fit the record

    @property
    def has_cantilevers(self) -> bool:
        return self.kinds[TIPS_KIND]

    @property
    def has_whole_beams(self) -> bool:
        """False where only cantilevers are in doubt."""
        return any(self.kinds[:TIPS_KIND])

    def includes(self, other: "Family") -> bool:
        """Whether it is the same family, up to the same length or a greater one."""
        return self.traits == other.traits and self.kinds == other.kinds and self.step >= other.step


def kind_of(member: Member) -> int:
    """The member's place in KINDS."""
    scheme = SHORT_SLAB if member.is_slab_only else member.shape.scheme
    return KINDS.index(Kind(scheme, any(member.shape.cantilevers)))


def ranges_of(structure: Structure, ranges: FamilyRanges, *, any_shape: bool) -> FamilyRanges:
    """The policy's ranges, without those that the record lies outside: what is recorded always counts.

    `any_shape` is for what is not a beam. Its bound needs influence lines of every form, built as beams or not.
    """
    if any_shape:
        return replace(ranges.with_any_cantilever(), min_continuous_girder_span_m=0.0, min_gerber_span_m=0.0)

    cantilevers_m = [length_m for length_m in structure.cantilevers_m or () if length_m]
    between_ends_m = (structure.length_m or math.inf) - sum(cantilevers_m)
    # The record allows no structure whose spans all exceed this.
    shortest_m = structure.span_range_m[0] if structure.span_range_m else math.inf
    has_piers = structure.has_half_joints or structure.scheme is Scheme.CONTINUOUS
    shortest_m = min(shortest_m, between_ends_m / 2 if has_piers else between_ends_m, *structure.spans_m or ())

    if structure.has_half_joints and shortest_m < ranges.min_gerber_span_m:
        ranges = replace(ranges, min_gerber_span_m=0.0)
    if has_piers and shortest_m < ranges.min_continuous_girder_span_m:
        ranges = replace(ranges, min_continuous_girder_span_m=0.0)
    if has_piers and shortest_m < ranges.min_continuous_span_m:
        ranges = replace(ranges, min_continuous_span_m=min(ranges.min_simple_span_m, ranges.min_continuous_span_m))

    are_usual = all(ranges.min_cantilever_m <= length_m <= ranges.max_cantilever_m for length_m in cantilevers_m)
    if cantilevers_m and not (are_usual and shortest_m >= ranges.min_cantilever_span_m):
        ranges = ranges.with_any_cantilever()
    return ranges


def span_range_of(structure: Structure, ranges: FamilyRanges) -> tuple[float, ...] | None:
    """The shortest and longest span to search, where the record overrides the policy's."""
    if structure.spans_m is None:
        return structure.span_range_m
    if max(structure.spans_m) > ranges.max_span_m:
        return (ranges.min_simple_span_m, max(structure.spans_m))
    return None


def family_of(structure: Structure, traits: Traits, *, any_shape: bool) -> Family:
    """Every structure that the record's length allows. `any_shape` adds those that bound what is not a beam."""
    recorded_m = sum(structure.spans_m or ()) + sum(structure.cantilevers_m or ())
    length_m = None
    if structure.length_m is not None:
        length_m = max(structure.length_m, recorded_m)
    elif structure.spans_m and any_shape:
        length_m = recorded_m

    schemes = {str(scheme) for scheme in Scheme}
    if any_shape:
        schemes.add(ANY_SHAPE)
    elif structure.spans_m is None and structure.scheme in (Scheme.SIMPLE, Scheme.CONTINUOUS):
        # A single span may be on record under any scheme. Gerber beams come close to both others, so they keep all.
        schemes = {str(structure.scheme), str(Scheme.SIMPLE)}

    cantilever_m = max(structure.cantilevers_m or (0.0,))
    if length_m and cantilever_m and structure.spans_m is None:
        ratio = traits.ranges.max_cantilever_ratio
        if cantilever_m > ratio * (length_m - recorded_m):
            # The recorded cantilever is longer than any member of this length has.
            schemes.add(ANY_SHAPE)
            length_m = max(length_m, cantilever_m * (2 + 1 / ratio))

    may_be_a_slab = structure.system in SLABS or structure.system not in LINE_BEAMS
    if may_be_a_slab and Scheme.CONTINUOUS in schemes:
        schemes.add(SHORT_SLAB)

    schemes.add(TIPS)
    may_have_cantilevers = any_shape or structure.cantilevers_m != (0.0, 0.0)
    kinds = tuple(kind.scheme in schemes and (may_have_cantilevers or not kind.has_cantilevers) for kind in KINDS)
    return Family(traits, length_step(length_m), kinds)


def cantilever_family(traits: Traits, longest_m: float) -> Family:
    """Cantilevers up to this length, for a record whose spans are known but whose ends are not."""
    ranges = traits.ranges
    back_span_m = max(longest_m / ranges.max_cantilever_ratio, ranges.min_simple_span_m)
    kinds = tuple(kind.scheme == TIPS for kind in KINDS)
    return Family(traits, length_step(longest_m + back_span_m), kinds)
