"""What a comparison finds. Codes and numbers only: the caller words them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from analysis.beam import Beam
from analysis.loading import Effect


class Outcome(StrEnum):
    PASS = "pass"
    CONDITIONAL = "conditional"
    REVIEW = "review"
    FAIL = "fail"


@dataclass(frozen=True)
class Section:
    """A place on a beam. Spans and supports count from 1; the cantilevers are spans 0 and n + 1."""

    x_m: float  # from the deck's start
    span: int
    fraction: float  # along that span
    support: int | None  # set where the section is at a support
    on_cantilever: bool


@dataclass(frozen=True)
class Settled:
    """A stretch of one effect that another check decides. For a reaction, `span` is the support's number."""

    effect: Effect
    span: int
    start: float = 0.0
    end: float = 1.0


@dataclass(frozen=True)
class Reading:
    """One effect at one section of one girder. Magnitudes in kN·m or kN, with impact."""

    effect: Effect
    section: Section
    beam: Beam  # for an incomplete record, the member of its family
    permit: float
    design: float
    floored_design: float  # what the ratios divide by
    dead: float  # 0 where it relieves
    live_ratio: float
    total_ratio: float
    impact: float
    front_axle_m: float
    direction: int  # 1 travelling from the deck's start, -1 towards it
    method: str  # of deck distribution
    roadway_m: float
    # The share that was added to `permit` to judge it: a family's margin, and the allowance for what is on record.
    raised_by: float = field(default=0.0, kw_only=True)


@dataclass(frozen=True)
class GrillageReading(Reading):
    girder: int  # from 1, at the right of the deck, or on the inside of its curve
    girders: int
    centre_m: float  # of the vehicle, from the centre line
    row: int  # of the grillage's sections
    side: int  # 0 for a positive effect, 1 for a negative one


@dataclass(frozen=True)
class Assumption:
    """Something taken for granted, which the decision must print. Codes and their values:

    line_beam; any_shape (system); skew (skew_deg); curve (angle_deg); square_and_straight; uniform_stiffness;
    dead_load (low_kn_m2, high_kn_m2); spans (min_m, min_continuous_m, max_m, min_ratio); schemes;
    cantilevers (max_ratio); hinges (max_ratio); roadway (min_m, max_m); girders (min_spread); margin (percent);
    length_mismatch (length_m, spans_m); scheme_mismatch; no_footways; edition (standard); spare_length;
    gerber_spans (min_m); continuous_girders (min_m); cantilever_sizes (min_span_m, max_m);
    presumed_cantilevers (min_m); allowance (percent); since_1960 (design_class).
    """

    code: str
    values: Mapping[str, float | str] = field(default_factory=dict)


@dataclass(frozen=True)
class Peak:
    permit: float
    design: float


@dataclass(frozen=True)
class Comparison:
    outcome: Outcome  # pass, review or fail
    standard: str
    live_ratio: float  # the highest anywhere; for a family, with its margin
    total_ratio: float
    governing: Reading  # the one that decides; for a family, of its worst member and without the margin
    # The factor on every axle load up to which the vehicle passes: None if it passes, 0 if no weight does.
    max_scale: float | None
    best_total_ratio: float | None = None  # of a family's best member
    uplift: Reading | None = None  # a support that lifts under the vehicle and not under the design load
    hidden_excess: Reading | None = None  # the worst excess that the floor hides
    peaks: Mapping[str, Peak] | None = None  # sagging, hogging and shear, where the beam and deck are known
    missing: tuple[str, ...] = ()  # the fields that would narrow the family
    assumptions: tuple[Assumption, ...] = ()
    only_a_bound: bool = False  # the structure is not a line beam, so a pass holds but an excess proves nothing
    margin: float = 0.0  # the most that is added to a permit effect for what falls between a family's members
    grillage_fields: tuple[str, ...] = ()  # what the record lacks for the grillage that its deck calls for
    silent_causes: tuple[str, ...] = ()  # it is within its limits, but could fail on what these blank fields hide
