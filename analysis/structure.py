"""What is known about one structural unit of a bridge. None always means unknown."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import accumulate

from analysis.beam import (
    MAX_SPAN_M,
    MAX_SPANS,
    Beam,
    any_half_joint,
    checked_cantilevers,
    checked_spans,
    checked_stiffness,
)
from analysis.deck_sections import DeckSections
from analysis.errors import InputError, number, numbers, one_of, whole_number

MAX_LENGTH_M = 60_000.0


class System(StrEnum):
    SLAB = "slab"
    VOIDED_SLAB = "voided_slab"
    GIRDER = "girder"
    BOX = "box"
    COMPOSITE_GIRDER = "composite_girder"
    STEEL_GIRDER = "steel_girder"
    TRUSS = "truss"
    ARCH = "arch"
    FRAME = "frame"
    CABLE = "cable"
    TIMBER = "timber"
    CULVERT = "culvert"


class Scheme(StrEnum):
    SIMPLE = "simple"
    CONTINUOUS = "continuous"
    GERBER = "gerber"


SLABS = frozenset({System.SLAB, System.VOIDED_SLAB})
STEEL = frozenset({System.COMPOSITE_GIRDER, System.STEEL_GIRDER})
CONCRETE = SLABS | {System.GIRDER, System.BOX}
LINE_BEAMS = CONCRETE | STEEL

# The values that a field can really take. Importers use the same table to name impossible ones.
RANGES: dict[str, tuple[float, float]] = {
    "length_m": (0.5, MAX_LENGTH_M),
    "deck_width_m": (2, 100),
    "roadway_width_m": (2, 100),
    "footway_width_m": (0, 20),
    "girders": (1, 60),
    "girder_spacing_m": (0.2, 40),
    "skew_deg": (-85, 85),
    "radius_m": (5, 1e6),
    "dead_load_kn_m": (0, 5000),
    "year_built": (1500, 2200),
    "design_roadway_width_m": (2, 100),
    "year_strengthened": (1500, 2200),
    "fill_depth_m": (0, 50),
}
_WHOLE_NUMBERS = {"girders", "year_built", "year_strengthened"}


@dataclass(frozen=True)
class Structure:
    """One unit's record. Raises InputError on a value that cannot be true, alone or with the others."""

    design_class: str | None = None
    system: System | None = None
    scheme: Scheme | None = None
    length_m: float | None = None
    spans_m: tuple[float, ...] | None = None
    cantilevers_m: tuple[float, ...] | None = None
    hinges_m: tuple[float, ...] | None = None
    deck_width_m: float | None = None
    roadway_width_m: float | None = None
    footway_width_m: float | None = None  # on each side
    girders: int | None = None
    girder_spacing_m: float | None = None
    skew_deg: float | None = None
    radius_m: float | None = None
    dead_load_kn_m: float | None = None  # of the whole deck
    year_built: int | None = None
    span_range_m: tuple[float, ...] | None = None  # shortest and longest, where the spans themselves are unknown
    stiffness: tuple[tuple[float, float], ...] | None = None  # as in Beam
    deck: DeckSections | None = None  # member sizes, from the drawings
    design_roadway_width_m: float | None = None  # the roadway that the girders were designed for, before any widening
    year_strengthened: int | None = None  # when it was strengthened or rebuilt to its design class
    fill_depth_m: float | None = None  # of earth and pavement over a buried structure
    prestressed: bool | None = None

    def __post_init__(self) -> None:
        self._check_numbers()
        if self.system is not None:
            self._set("system", System(one_of("system", self.system, list(System))))
        if self.scheme is not None:
            self._set("scheme", Scheme(one_of("scheme", self.scheme, list(Scheme))))
        if not isinstance(self.prestressed, bool | None):
            raise InputError(
                "{field} must be one of {choices}, not {value}.",
                field="prestressed",
                choices="true, false",
                value=repr(self.prestressed)[:40],
            )
        self._check_lists()
        self._check_widths()
        self._check_deck()
        if self.hinges_m and self.spans_m and self.cantilevers_m:
            Beam(self.spans_m, self.cantilevers_m, self.hinges_m)  # Refuses a mechanism.

    @property
    def design_year(self) -> int | None:
        """When it came to have its design class, which picks the edition."""
        return self.year_strengthened or self.year_built

    @property
    def has_steel_deck(self) -> bool:
        """For impact, which counts a composite deck with those of concrete."""
        return self.system is System.STEEL_GIRDER

    @property
    def has_simple_spans(self) -> bool:
        """Whether each span is on record as standing alone."""
        return self.scheme is Scheme.SIMPLE and not self.hinges_m

    @property
    def has_half_joints(self) -> bool:
        """Whether the record says so. The joint between two simple spans stands on a pier, and is not one."""
        if self.scheme is Scheme.GERBER:
            return True
        if not self.hinges_m:
            return False
        if self.spans_m is None or self.cantilevers_m is None:
            # Hinges are measured from the deck's start, so these cannot be placed.
            return self.scheme is not Scheme.SIMPLE
        supports_m = list(accumulate(self.spans_m, initial=self.cantilevers_m[0]))
        return any_half_joint(self.hinges_m, supports_m)

    @property
    def may_have_half_joints(self) -> bool:
        """Whether the record leaves it open."""
        one_span = self.spans_m is not None and len(self.spans_m) == 1
        return self.hinges_m is None and self.scheme is not Scheme.SIMPLE and not one_span

    @property
    def is_buried(self) -> bool:
        """Whether wheels may reach it through fill. A culvert is, unless it is recorded as having none."""
        if self.fill_depth_m is None:
            return self.system is System.CULVERT
        return self.fill_depth_m > 0

    @property
    def is_widened(self) -> bool:
        """Whether its roadway is, or may be, wider than the one that it is recorded as designed for."""
        if self.design_roadway_width_m is None:
            return False
        return self.roadway_width_m is None or self.roadway_width_m > self.design_roadway_width_m

    def _set(self, field: str, value: object) -> None:
        object.__setattr__(self, field, value)

    def _check_numbers(self) -> None:
        for field, (low, high) in RANGES.items():
            value = getattr(self, field)
            if value is not None:
                checked = whole_number if field in _WHOLE_NUMBERS else number
                self._set(field, checked(field, value, low, high))

    def _check_lists(self) -> None:
        if self.spans_m is not None:
            self._set("spans_m", checked_spans(self.spans_m))
        if self.cantilevers_m is not None:
            self._set("cantilevers_m", checked_cantilevers(self.cantilevers_m))
        if self.hinges_m is not None:
            self._set("hinges_m", numbers("hinges_m", self.hinges_m, 0, MAX_LENGTH_M, most=MAX_SPANS))
        if self.stiffness is not None:
            self._set("stiffness", checked_stiffness(self.stiffness, MAX_LENGTH_M))
        if self.span_range_m is not None:
            self._set("span_range_m", numbers("span_range_m", self.span_range_m, 0.1, MAX_SPAN_M, most=2))
            if len(self.span_range_m) != 2 or self.span_range_m[0] > self.span_range_m[1]:
                raise InputError("span_range_m needs the shortest span and then the longest.")

    def _check_widths(self) -> None:
        if self.deck_width_m is None:
            return
        if (self.roadway_width_m or 0) + 2 * (self.footway_width_m or 0) > self.deck_width_m + 0.01:
            raise InputError("roadway_width_m and the footways do not fit in deck_width_m.")
        if self.girders and (self.girders - 1) * (self.girder_spacing_m or 0) > self.deck_width_m + 0.01:
            raise InputError("The girders, at girder_spacing_m, do not fit in deck_width_m.")

    def _check_deck(self) -> None:
        if self.deck is None:
            return
        deck = self.deck if isinstance(self.deck, DeckSections) else DeckSections.from_dict(self.deck)
        one_for_each_girder = deck.girder_offsets_m or deck.girder_inertia_ratios
        if self.girders is None and one_for_each_girder:
            self._set("girders", len(one_for_each_girder))
        deck.check_fits(self.girders, self.deck_width_m)
        self._set("deck", deck)
