"""The family of a record whose spans are unknown: which of the shapes, up to which length, it could describe."""

from dataclasses import dataclass
from typing import NamedTuple

from analysis.dead_load import DeadLoad
from analysis.hashing import hashed_once
from analysis.incomplete.shapes import ANY_SHAPE, Shape, length_step
from analysis.rules import FamilyRanges
from analysis.structure import Scheme, Structure

# Shear on a cantilever jumps with each axle that fits, so the vehicle's own runs of axles are tried as cantilevers.
TIPS = "tips"


class Kind(NamedTuple):
    """A sort of member, which a record admits or rules out as a whole."""

    scheme: str  # a Scheme, ANY_SHAPE or TIPS
    has_cantilevers: bool


KINDS = (
    *(Kind(str(scheme), has_cantilevers) for scheme in Scheme for has_cantilevers in (False, True)),
    Kind(ANY_SHAPE, True),
    Kind(TIPS, True),
)
TIPS_KIND = KINDS.index(Kind(TIPS, True))


@hashed_once
@dataclass(frozen=True)
class Traits:
    """What a family's members have in common, whatever their length and scheme."""

    span_range_m: tuple[float, ...] | None
    deck: Structure
    dead_load: DeadLoad
    steel: bool | None
    margin: float  # added to the permit effect, for the structures between the members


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


def kind_of(shape: Shape) -> int:
    """The shape's place in KINDS."""
    return KINDS.index(Kind(shape.scheme, any(shape.cantilevers)))


def span_range_of(structure: Structure, ranges: FamilyRanges) -> tuple[float, ...] | None:
    """The shortest and longest span to search, where the record overrides the policy's."""
    if structure.spans_m is None:
        return structure.span_range_m
    if max(structure.spans_m) > ranges.max_span_m:
        return (ranges.min_simple_span_m, max(structure.spans_m))
    return None


def family_of(structure: Structure, traits: Traits, ranges: FamilyRanges, *, any_shape: bool) -> Family:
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
        ratio = ranges.max_cantilever_ratio
        if cantilever_m > ratio * (length_m - recorded_m):
            # The recorded cantilever is longer than any member of this length has.
            schemes.add(ANY_SHAPE)
            length_m = max(length_m, cantilever_m * (2 + 1 / ratio))

    schemes.add(TIPS)
    may_have_cantilevers = any_shape or structure.cantilevers_m != (0.0, 0.0)
    kinds = tuple(kind.scheme in schemes and (may_have_cantilevers or not kind.has_cantilevers) for kind in KINDS)
    return Family(traits, length_step(length_m), kinds)


def cantilever_family(traits: Traits, longest_m: float, ranges: FamilyRanges) -> Family:
    """Cantilevers up to this length, for a record whose spans are known but whose ends are not."""
    back_span_m = max(longest_m / ranges.max_cantilever_ratio, ranges.min_simple_span_m)
    kinds = tuple(kind.scheme == TIPS for kind in KINDS)
    return Family(traits, length_step(longest_m + back_span_m), kinds)
