"""Every number of the comparison that an agency may choose. The defaults are those of the `brazil` policy."""

from dataclasses import dataclass, fields, replace

from analysis.errors import InputError, number
from analysis.hashing import hashed_once

# No span is long enough to hold a longer one.
ANY_CANTILEVER_M = 1250.0
# The fields of FamilyRanges that narrow the family as they rise, and those that narrow it as they fall.
_LOWER_ENDS = (
    "min_simple_span_m",
    "min_continuous_span_m",
    "min_span_ratio",
    "min_roadway_m",
    "min_girder_spread",
    "min_girder_spacing_m",
    "min_continuous_girder_span_m",
    "min_gerber_span_m",
    "min_cantilever_span_m",
    "min_cantilever_m",
)
_UPPER_ENDS = ("max_span_m", "max_cantilever_ratio", "max_roadway_m", "max_cantilever_m")


@dataclass(frozen=True)
class DeadLoadRule:
    """A low dead load per m² of deck for a span of L m: base + per_span_m × L, up to a cap."""

    base_kn_m2: float
    per_span_m: float
    cap_kn_m2: float

    def __post_init__(self) -> None:
        for field in fields(self):
            number(field.name, getattr(self, field.name), 0, 50)

    def on_span(self, span_m: float) -> float:
        return min(self.base_kn_m2 + self.per_span_m * span_m, self.cap_kn_m2)


@hashed_once
@dataclass(frozen=True)
class FamilyRanges:
    """The structures that an incomplete record may describe."""

    max_span_m: float = 200.0
    min_simple_span_m: float = 2.0
    min_continuous_span_m: float = 5.0
    min_span_ratio: float = 0.5  # of neighbouring spans
    max_cantilever_ratio: float = 0.30  # of its span; also for the arm from a pier to a hinge
    min_roadway_m: float = 3.5
    max_roadway_m: float = 16.0
    min_girder_spread: float = 0.4  # outer girder to outer girder, over the roadway
    min_girder_spacing_m: float = 1.0
    margin_scale: float = 1.0  # multiplies the measured margins for what falls between the search's points
    min_continuous_girder_span_m: float = 10.0  # shorter continuous spans are slabs, with no hinge or cantilever
    min_gerber_span_m: float = 15.0
    min_cantilever_span_m: float = 10.0  # a shorter span has no cantilever
    min_cantilever_m: float = 0.0  # of an end that has one
    max_cantilever_m: float = 7.5
    max_haunched_span_m: float = 12.0  # haunches are modelled on spans up to this; longer ones take an allowance

    def __post_init__(self) -> None:
        number("max_span_m", self.max_span_m, 10, 2500)
        number("min_simple_span_m", self.min_simple_span_m, 0.5, self.max_span_m)
        number("min_continuous_span_m", self.min_continuous_span_m, 0.5, self.max_span_m)
        number("min_span_ratio", self.min_span_ratio, 0.2, 1)
        number("max_cantilever_ratio", self.max_cantilever_ratio, 0.01, 0.49)
        number("max_roadway_m", self.max_roadway_m, 3, 100)
        number("min_roadway_m", self.min_roadway_m, 2, self.max_roadway_m)
        number("min_girder_spread", self.min_girder_spread, 0.1, 1)
        number("min_girder_spacing_m", self.min_girder_spacing_m, 0.2, 10)
        number("margin_scale", self.margin_scale, 0, 10)
        for field in ("min_continuous_girder_span_m", "min_gerber_span_m", "min_cantilever_span_m"):
            number(field, getattr(self, field), 0, 100)
        number("max_cantilever_m", self.max_cantilever_m, 0.5, ANY_CANTILEVER_M)
        number("min_cantilever_m", self.min_cantilever_m, 0, self.max_cantilever_m)
        number("max_haunched_span_m", self.max_haunched_span_m, 12, 100)

    def longest_cantilever_m(self, span_m: float) -> float:
        """At the end of a span of this length, if it has one."""
        return min(self.max_cantilever_ratio * span_m, self.max_cantilever_m)

    def cantilever_m(self, share: float, span_m: float) -> float:
        """A share of the longest, but no shorter than the shortest. A share of 0 is no cantilever."""
        longest_m = self.longest_cantilever_m(span_m)
        return min(max(share * longest_m, self.min_cantilever_m), longest_m) if share else 0.0

    def are_within(self, other: "FamilyRanges") -> bool:
        """Whether the other ranges hold every structure that these do, and search them in the same way."""
        narrowed = replace(other, **{name: getattr(self, name) for name in (*_LOWER_ENDS, *_UPPER_ENDS)})
        start_within = all(getattr(self, name) >= getattr(other, name) for name in _LOWER_ENDS)
        end_within = all(getattr(self, name) <= getattr(other, name) for name in _UPPER_ENDS)
        return narrowed == self and start_within and end_within

    def with_any_cantilever(self) -> "FamilyRanges":
        """Limited only by their share of the span."""
        return replace(self, min_cantilever_span_m=0.0, min_cantilever_m=0.0, max_cantilever_m=ANY_CANTILEVER_M)


@hashed_once
@dataclass(frozen=True)
class Rules:
    live_limit: float = 1.00
    total_limit: float = 1.03
    review_limit: float = 1.10
    floor_share: float = 0.25  # of the span's peak design effect
    floor_reach_m: float = 0.5  # a small design effect is also floored at the greatest this near to its section,
    floor_reach_share: float = 0.65  # up to this share of the peak,
    floor_reach_span_m: float = 8.0  # on spans up to this; the reach shrinks to nothing at one and a half times it
    traffic_kn_m2: float = 5.0
    footprint_width_m: float = 3.0
    footprint_overhang_m: float = 1.5
    kerb_clearance_m: float = 0.5  # from the kerb to the nearest wheel line
    wheel_spread_m: float = 0.3  # how far towards a cantilever's tip the stirrups for a design axle on it run
    max_skew_deg: float = 50.0  # beyond these two, a deck is not a line beam
    max_curve_deg: float = 20.0  # the angle that one span subtends
    concrete_dead_load: DeadLoadRule = DeadLoadRule(8.0, 0.1, 13.0)
    steel_dead_load: DeadLoadRule = DeadLoadRule(5.0, 0.1, 9.0)  # also composite and unknown systems
    family: FamilyRanges = FamilyRanges()
    centre_line_tolerance_m: float = 0.5  # how far a driver who keeps to the centre line strays from it
    max_dead_to_live: float = 3.0  # dead load earns credit up to this many times the design's live effect
    dead_load_credit_factor: float = 2.0  # a recorded dead load counts up to this many times its rule's cap,
    dead_load_review_factor: float = 3.0  # and beyond this many times it is no deck
    fill_spread: float = 1.5  # how far a wheel's pressure reaches to each side, for each metre of fill
    max_fill_depth_m: float = 15.0  # the deepest that is tried where none is on record

    def __post_init__(self) -> None:
        for field in ("live_limit", "total_limit", "review_limit"):
            number(field, getattr(self, field), 0.1, 3)
        if self.review_limit < self.total_limit:
            raise InputError("review_limit cannot be below total_limit.")
        number("floor_share", self.floor_share, 0, 1)
        number("floor_reach_m", self.floor_reach_m, 0, 2)
        number("floor_reach_share", self.floor_reach_share, 0, 1)
        number("floor_reach_span_m", self.floor_reach_span_m, 1, 2500)
        number("traffic_kn_m2", self.traffic_kn_m2, 0, 20)
        number("footprint_width_m", self.footprint_width_m, 0, 6)
        number("footprint_overhang_m", self.footprint_overhang_m, 0, 10)
        number("kerb_clearance_m", self.kerb_clearance_m, 0, 2)
        number("wheel_spread_m", self.wheel_spread_m, 0, 1)
        number("max_skew_deg", self.max_skew_deg, 0, 90)
        number("max_curve_deg", self.max_curve_deg, 0, 180)
        number("centre_line_tolerance_m", self.centre_line_tolerance_m, 0, 5)
        number("max_dead_to_live", self.max_dead_to_live, 0, 100)
        number("dead_load_credit_factor", self.dead_load_credit_factor, 1, 100)
        number("dead_load_review_factor", self.dead_load_review_factor, 1, 100)
        number("fill_spread", self.fill_spread, 0.5, 3)
        number("max_fill_depth_m", self.max_fill_depth_m, 1, 50)


DEFAULT_RULES = Rules()
