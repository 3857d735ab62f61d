"""The supports of a deck, as their drawings give them."""

from dataclasses import dataclass

from analysis.beam import MAX_SPANS
from analysis.capacity.schema import N_, Record, choice, quantity, rows, whole
from analysis.errors import InputError

SHAPES = {"rectangle": N_("Rectangular columns"), "circle": N_("Round columns"), "abutment": N_("Rigid abutment")}
BEARINGS = {"fixed": N_("Fixed hinge"), "neoprene": N_("Neoprene pad"), "sliding": N_("Sliding bearing")}


@dataclass(frozen=True, kw_only=True)
class Pier(Record):
    support: int = whole(N_("Support number"), 1, MAX_SPANS + 1)
    shape: str = choice(N_("Kind of support"), SHAPES)
    columns: int = whole(N_("Number of columns"), 1, 12, 1)
    column_spacing_m: float | None = quantity(N_("Column spacing"), 0.5, 40, None)
    height_m: float | None = quantity(N_("Column height"), 0.5, 150, None)
    along_cm: float | None = quantity(N_("Side along the road, or diameter"), 20, 1500, None)
    across_cm: float | None = quantity(N_("Side across the road"), 20, 4000, None)
    steel_cm2: float | None = quantity(N_("Bars in one column"), 1, 20_000, None)
    cover_cm: float = quantity(N_("From the face to the bars' centre"), 2, 30, 6.0)
    beam_width_cm: float | None = quantity(N_("Top beam width"), 10, 500, None)
    beam_height_cm: float | None = quantity(N_("Top beam height"), 20, 500, None)
    caisson_diameter_m: float | None = quantity(N_("Caisson diameter"), 0.3, 10, None)
    caisson_length_m: float | None = quantity(N_("Caisson length, to fixity"), 0.1, 60, None)
    foundation_kn: float | None = quantity(N_("Allowable load on one foundation"), 50, 1e6, None)
    bearing: str = choice(N_("Kind of bearing"), BEARINGS)
    bearings: int = whole(N_("Bearings in a line"), 1, 60)
    bearing_spacing_m: float | None = quantity(N_("Bearing spacing"), 0.2, 40, None)
    bearing_offset_m: float | None = quantity(N_("From the pier's axis to the bearing line"), 0, 5, None)
    pad_along_cm: float = quantity(N_("Bearing size along the road"), 5, 300)
    pad_across_cm: float = quantity(N_("Bearing size across the road"), 5, 300)
    rubber_cm: float | None = quantity(N_("Total rubber thickness"), 0.5, 30, None)
    splitting_steel_cm2: float | None = quantity(N_("Splitting steel under one bearing, each way"), 0, 500, None)
    water_depth_m: float = quantity(N_("Flood depth on the column"), 0, 100, 0.0)
    fill_height_m: float = quantity(N_("Fill against the column"), 0, 30, 0.0)

    def check(self) -> None:
        for name, needed, other in (
            ("height_m", self.shape != "abutment", "shape"),
            ("along_cm", self.shape != "abutment", "shape"),
            ("across_cm", self.shape == "rectangle", "shape"),
            ("column_spacing_m", self.columns > 1, "columns"),
            ("bearing_spacing_m", self.bearings > 1, "bearings"),
            ("rubber_cm", self.bearing == "neoprene", "bearing"),
        ):
            if needed and getattr(self, name) is None:
                raise InputError("{field} is needed with {other}.", field=name, other=other)
        self.check_together("beam_width_cm", "beam_height_cm")
        self.check_together("caisson_diameter_m", "caisson_length_m")
        self._check_column()

    def _check_column(self) -> None:
        if self.shape == "abutment" or self.height_m is None or self.along_cm is None:
            return
        across_cm = self.across_cm if self.across_cm and self.shape == "rectangle" else self.along_cm
        if (self.steel_cm2 or 0) > 0.08 * self.along_cm * across_cm:
            raise InputError("{field} is more steel than the section can hold. Check its unit.", field="steel_cm2")
        for name, value, most in (
            ("cover_cm", self.cover_cm, min(self.along_cm, across_cm) / 3),
            ("beam_height_cm", self.beam_height_cm or 0, 100 * self.height_m),
            ("fill_height_m", self.fill_height_m, self.height_m),
        ):
            if value > most:
                raise InputError("{field} is too large for this column.", field=name)


@dataclass(frozen=True, kw_only=True)
class Piers(Record):
    fck_mpa: float = quantity(N_("Concrete strength, fck"), 10, 50)
    fyk_mpa: float = quantity(N_("Bar strength, fyk"), 200, 600)
    deck_height_m: float = quantity(
        N_("Deck height, bearings to pavement"), 0.2, 20, hint=N_("The wind meets this and 2 m of traffic.")
    )
    curtain_height_m: float = quantity(
        N_("Height of the end walls"), 0, 15, hint=N_("Zero if abutments, and not the deck, hold the fill.")
    )
    current_m_s: float = quantity(N_("Speed of the flood current"), 0, 10, 0.0)
    modulus_mpa: float | None = quantity(
        N_("Concrete modulus"), 5000, 60_000, None, N_("Leave empty to derive it from the strength.")
    )
    rubber_modulus_mpa: float = quantity(N_("Rubber shear modulus"), 0.5, 3, 1.0)
    supports: tuple[Pier, ...] = rows(
        N_("Supports"),
        Pier,
        hint=N_(
            "One row for every support, numbered from the deck's start. Where a joint lies over a pier, "
            "describe one of its two lines of bearings."
        ),
    )

    @property
    def in_order(self) -> list[Pier]:
        """The supports from the deck's start."""
        return sorted(self.supports, key=lambda pier: pier.support)

    def check(self) -> None:
        numbers = [pier.support for pier in self.supports]
        for index, number in enumerate(numbers):
            if number in numbers[:index]:
                raise InputError("{field} repeats another row.", field=f"supports[{index + 1}].support")
        if any(pier.water_depth_m for pier in self.supports) and not self.current_m_s:
            raise InputError("{field} is needed with {other}.", field="current_m_s", other="water_depth_m")
