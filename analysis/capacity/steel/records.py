"""A steel or composite girder, as its drawings give it."""

from dataclasses import dataclass
from itertools import pairwise

from analysis.capacity.schema import N_, Record, choice, flag, group, quantity, rows, whole
from analysis.errors import InputError
from analysis.structure import MAX_LENGTH_M

CATEGORIES = {name: name for name in ("A", "B", "B'", "C", "D", "E", "E'")}
BOLT_GRADES = {"A325": "A325", "A490": "A490"}
NARROWEST_SLAB_CM = 20
MAX_DEAD_KN_M = 500


@dataclass(frozen=True, kw_only=True)
class Slab(Record):
    width_cm: float = quantity(N_("Effective width"), NARROWEST_SLAB_CM, 1000)
    thickness_cm: float = quantity(N_("Thickness"), 8, 60)
    haunch_cm: float = quantity(N_("Haunch"), 0, 50, 0.0)
    fck_mpa: float = quantity(N_("Concrete strength, fck"), 14, 60)


@dataclass(frozen=True, kw_only=True)
class Studs(Record):
    diameter_mm: float = quantity(N_("Diameter"), 10, 32)
    height_mm: float = quantity(N_("Stud height"), 40, 400)
    per_row: int = whole(N_("Studs in a row"), 1, 10)

    def check(self) -> None:
        if self.height_mm < 4 * self.diameter_mm:
            raise InputError("{field} must be at least four diameters.", field="height_mm")


@dataclass(frozen=True, kw_only=True)
class Channels(Record):
    flange_mm: float = quantity(N_("Mean flange thickness"), 3, 30)
    web_mm: float = quantity(N_("Web thickness"), 3, 30)
    length_mm: float = quantity(N_("Length across the girder"), 40, 1000)


@dataclass(frozen=True, kw_only=True)
class Plate(Record):
    width_mm: float = quantity(N_("Plate width"), 40, 600)
    thickness_mm: float = quantity(N_("Thickness"), 5, 100)


@dataclass(frozen=True, kw_only=True)
class TransverseStiffener(Plate):
    end_panel_mm: float = quantity(N_("From the support to the first one"), 100, 10_000)
    paired: bool = flag(N_("On both sides of the web"))


@dataclass(frozen=True, kw_only=True)
class Segment(Record):
    from_m: float = quantity(N_("Starts at"), 0, MAX_LENGTH_M)
    to_m: float = quantity(N_("Ends at"), 0, MAX_LENGTH_M)
    height_mm: float = quantity(N_("Section height"), 150, 8000)
    web_mm: float = quantity(N_("Web thickness"), 4, 80)
    top_width_mm: float = quantity(N_("Top flange width"), 80, 2000)
    top_thickness_mm: float = quantity(N_("Top flange thickness"), 5, 150)
    bottom_width_mm: float = quantity(N_("Bottom flange width"), 80, 2000)
    bottom_thickness_mm: float = quantity(N_("Bottom flange thickness"), 5, 150)
    weld_mm: float | None = quantity(N_("Flange fillet weld"), 3, 25, None)
    detail_category: str = choice(N_("Worst fatigue detail"), CATEGORIES)
    stiffener_spacing_mm: float | None = quantity(N_("Stiffener spacing"), 100, 20_000, None)
    connector_spacing_mm: float | None = quantity(N_("Connector spacing"), 40, 2000, None)
    slab_steel_cm2: float | None = quantity(N_("Slab bars, for hogging"), 0, 1000, None)

    @property
    def top_cm2(self) -> float:
        return self.top_width_mm * self.top_thickness_mm / 100

    @property
    def bottom_cm2(self) -> float:
        return self.bottom_width_mm * self.bottom_thickness_mm / 100

    @property
    def area_cm2(self) -> float:
        web_height_mm = self.height_mm - self.top_thickness_mm - self.bottom_thickness_mm
        return self.top_cm2 + self.bottom_cm2 + web_height_mm * self.web_mm / 100

    def check(self) -> None:
        if self.to_m <= self.from_m:
            raise InputError("{field} must be more than {other}.", field="to_m", other="from_m")
        if self.top_thickness_mm + self.bottom_thickness_mm > self.height_mm / 2:
            raise InputError("{field} leaves no room for a web.", field="height_mm")


@dataclass(frozen=True, kw_only=True)
class Splice(Record):
    at_m: float = quantity(N_("Position"), 0, MAX_LENGTH_M)
    grade: str = choice(N_("Bolt grade"), BOLT_GRADES)
    bolt_mm: float = quantity(N_("Bolt diameter"), 12, 40)
    top_bolts: int = whole(N_("Top flange bolts"), 2, 400)
    bottom_bolts: int = whole(N_("Bottom flange bolts"), 2, 400)
    holes_across: int = whole(N_("Holes across a flange"), 1, 12)
    top_plates_cm2: float = quantity(N_("Top splice plates"), 5, 3000)
    bottom_plates_cm2: float = quantity(N_("Bottom splice plates"), 5, 3000)
    web_lines: int = whole(N_("Lines of web bolts"), 1, 8)
    web_bolts_per_line: int = whole(N_("Bolts in a line"), 2, 100)
    pitch_mm: float = quantity(N_("Pitch along a line"), 35, 300)
    gauge_mm: float = quantity(N_("Between lines"), 35, 300)
    edge_mm: float = quantity(N_("From the web's end to the first line"), 22, 200)
    web_plates_mm: float = quantity(N_("Both web plates, thickness"), 6, 100)

    def check(self) -> None:
        for name, diameters in (("pitch_mm", 2.5), ("gauge_mm", 2.5), ("edge_mm", 1.1)):
            if getattr(self, name) < diameters * self.bolt_mm:
                raise InputError("{field} is too small for bolts of this diameter.", field=name)


@dataclass(frozen=True, kw_only=True)
class Steel(Record):
    fy_mpa: float = quantity(N_("Yield strength, Fy"), 180, 700)
    fu_mpa: float = quantity(N_("Tensile strength, Fu"), 300, 900)
    dead_before_kn_m: float = quantity(
        N_("Dead load before the slab cures"),
        0.3,
        MAX_DEAD_KN_M,
        hint=N_("On the most loaded girder, with its own weight."),
    )
    dead_after_kn_m: float = quantity(N_("Dead load added afterwards"), 0, MAX_DEAD_KN_M)
    brace_spacing_m: float = quantity(N_("Distance between cross-frames"), 0.3, 100)
    rolled: bool = flag(N_("Rolled section"))
    propped: bool = flag(N_("Propped until the slab cured"))
    redundant: bool = flag(N_("The deck survives the fracture of one girder"))
    unspliced: bool = flag(
        N_("The girder has no bolted splice"), N_("Without this or a splice on record, the girder clears no vehicle.")
    )
    symmetric: bool = flag(N_("The second half mirrors the first"))
    slab: Slab | None = group(N_("Composite slab"), Slab, N_("Leave empty if the slab does not act with the girder."))
    studs: Studs | None = group(N_("Stud connectors"), Studs)
    channels: Channels | None = group(N_("Channel connectors"), Channels)
    bearing_stiffeners: Plate | None = group(N_("Bearing stiffeners"), Plate, N_("One plate of the pair."))
    transverse_stiffeners: TransverseStiffener | None = group(N_("Transverse stiffeners"), TransverseStiffener)
    longitudinal_stiffener: Plate | None = group(
        N_("Longitudinal stiffener"), Plate, N_("Only if it runs beside the compressed flange all along the girder.")
    )
    segments: tuple[Segment, ...] = rows(
        N_("Segments"),
        Segment,
        hint=N_("Lengths of constant section of the weakest main girder, measured from the deck's start."),
    )
    splices: tuple[Splice, ...] = rows(
        N_("Bolted splices"),
        Splice,
        (),
        N_("Slip-critical bolts in double shear. Count the bolts on one side of the joint."),
    )

    @property
    def connector(self) -> Studs | Channels | None:
        return self.studs or self.channels

    def check(self) -> None:
        if self.fu_mpa <= self.fy_mpa:
            raise InputError("{field} must be more than {other}.", field="fu_mpa", other="fy_mpa")
        if self.unspliced and self.splices:
            raise InputError("{field} cannot be on record together with {other}.", field="unspliced", other="splices")
        if self.slab and (self.studs is None) == (self.channels is None):
            raise InputError("{field} needs either studs or channels.", field="slab")
        if not self.slab and (self.connector or self.propped):
            raise InputError("{field} is needed with connectors or props.", field="slab")
        if not self.rolled and self.bearing_stiffeners is None:
            raise InputError("{field} is needed for a welded girder.", field="bearing_stiffeners")
        for index, segment in enumerate(self.segments, 1):
            self._check_segment(f"segments[{index}]", segment)
        ordered = sorted(enumerate(self.segments, 1), key=lambda pair: pair[1].from_m)
        for (_, first), (index, second) in pairwise(ordered):
            if second.from_m < first.to_m - 1e-6:
                raise InputError("{field} overlaps another row.", field=f"segments[{index}].from_m")
        for index, splice in enumerate(self.splices, 1):
            self._check_splice(f"splices[{index}]", splice)

    def _check_segment(self, path: str, segment: Segment) -> None:
        if not self.rolled and segment.weld_mm is None:
            raise InputError("{field} is needed for a welded girder.", field=f"{path}.weld_mm")
        if self.slab and segment.connector_spacing_mm is None:
            raise InputError("{field} is needed with {other}.", field=f"{path}.connector_spacing_mm", other="slab")
        if segment.stiffener_spacing_mm and self.transverse_stiffeners is None:
            raise InputError(
                "{field} is needed with {other}.", field="transverse_stiffeners", other="stiffener_spacing_mm"
            )

    def _check_splice(self, path: str, splice: Splice) -> None:
        joined = [segment for segment in self.segments if segment.from_m <= splice.at_m <= segment.to_m]
        if not joined:
            raise InputError("{field} is not within any segment.", field=f"{path}.at_m")
        for segment in joined:
            if splice.web_bolts_per_line * splice.pitch_mm > segment.height_mm:
                raise InputError("{field} is more bolts than fit.", field=f"{path}.web_bolts_per_line")
            if 2 * splice.holes_across * splice.bolt_mm > min(segment.top_width_mm, segment.bottom_width_mm):
                raise InputError("{field} is more bolts than fit.", field=f"{path}.holes_across")
