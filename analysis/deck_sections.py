"""A deck's member sizes, from its drawings. They choose the distribution method and feed the grillage."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from itertools import pairwise

from analysis.errors import InputError, number, numbers

MAX_GIRDERS = 60
DECK_RANGES: dict[str, tuple[float, float]] = {
    "slab_thickness_m": (0.08, 3),
    "girder_depth_m": (0.2, 20),
    "web_thickness_m": (0.05, 5),
    "bottom_flange_width_m": (0.05, 10),
    "bottom_flange_thickness_m": (0.05, 3),
    "girder_inertia_m4": (1e-4, 1e4),
    "girder_torsion_m4": (0, 1e4),
    "girder_offsets_m": (-50, 50),
    "girder_inertia_ratios": (0.1, 10),
    "cross_beams": (0, 30),
    "cross_beam_depth_m": (0.1, 20),
    "cross_beam_width_m": (0.05, 5),
    "cross_beam_inertia_m4": (1e-5, 1e4),
    "support_beam_depth_m": (0.1, 20),
    "support_beam_width_m": (0.05, 5),
    "torsion_factor": (0, 1),
}
DECK_FIELDS = {
    "slab_thickness_m": "Slab thickness (m)",
    "girder_depth_m": "Girder depth, slab included (m)",
    "web_thickness_m": "Web thickness (m)",
    "bottom_flange_width_m": "Bottom flange width (m)",
    "bottom_flange_thickness_m": "Bottom flange or slab thickness (m)",
    "girder_inertia_m4": "Girder inertia with its slab, as concrete (m⁴)",
    "girder_torsion_m4": "Girder torsion constant, as concrete (m⁴)",
    "girder_offsets_m": "Girder positions from the centre line (m)",
    "girder_inertia_ratios": "Relative inertia of each girder",
    "cross_beams": "Cross-beams within each span",
    "cross_beam_depth_m": "Cross-beam depth (m)",
    "cross_beam_width_m": "Cross-beam width (m)",
    "cross_beam_inertia_m4": "Cross-beam inertia, as concrete (m⁴)",
    "support_beam_depth_m": "Support cross-beam depth (m)",
    "support_beam_width_m": "Support cross-beam width (m)",
    "torsion_factor": "Share of the uncracked torsional stiffness",
}
_LISTS = ("girder_offsets_m", "girder_inertia_ratios")


@dataclass(frozen=True)
class DeckSections:
    """None means unknown. A stated inertia replaces the one of the sizes, and is how a steel girder is given."""

    slab_thickness_m: float | None = None  # of a slab bridge, its whole depth
    girder_depth_m: float | None = None
    web_thickness_m: float | None = None
    bottom_flange_width_m: float | None = None
    bottom_flange_thickness_m: float | None = None  # of a box, its bottom slab
    girder_inertia_m4: float | None = None
    girder_torsion_m4: float | None = None
    girder_offsets_m: tuple[float, ...] | None = None  # rising; on a curve, positive is outwards
    girder_inertia_ratios: tuple[float, ...] | None = None
    cross_beams: int | None = None  # evenly spaced, not counting those at the supports
    cross_beam_depth_m: float | None = None
    cross_beam_width_m: float | None = None
    cross_beam_inertia_m4: float | None = None
    support_beam_depth_m: float | None = None
    support_beam_width_m: float | None = None
    torsion_factor: float | None = None  # 1 unless the engineer allows for cracking

    def __post_init__(self) -> None:
        for field, (low, high) in DECK_RANGES.items():
            if (value := getattr(self, field)) is None:
                continue
            if field in _LISTS:
                value = numbers(field, value, low, high, most=MAX_GIRDERS) or None
            else:
                value = number(field, value, low, high)
            object.__setattr__(self, field, value)
        if self.cross_beams is not None:
            if self.cross_beams % 1:
                raise InputError(
                    "{field} must be a whole number, not {value}.", field="cross_beams", value=f"{self.cross_beams:g}"
                )
            object.__setattr__(self, "cross_beams", int(self.cross_beams))
        if any(right - left < 0.2 for left, right in pairwise(self.girder_offsets_m or ())):
            raise InputError("girder_offsets_m must rise, by at least 0.2 m from one girder to the next.")
        flanges_m = (self.slab_thickness_m or 0) + (self.bottom_flange_thickness_m or 0)
        if self.girder_depth_m is not None and self.girder_depth_m <= flanges_m:
            raise InputError("girder_depth_m includes the slab and the bottom flange, so it must be more than both.")

    @classmethod
    def from_dict(cls, values: object) -> "DeckSections":
        if not isinstance(values, Mapping):
            raise InputError("deck must hold the deck's sizes by name, such as slab_thickness_m.")
        if unknown := [key for key in values if key not in DECK_RANGES]:
            raise InputError(
                "deck has no field {field}. Its fields are {choices}.",
                field=repr(unknown[0])[:40],
                choices=", ".join(DECK_RANGES),
            )
        return cls(**values)

    def as_dict(self) -> dict[str, float | list[float]]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: list(value) if name in _LISTS else value for name, value in values.items() if value is not None}

    def check_fits(self, girders: int | None, deck_width_m: float | None) -> None:
        for field in _LISTS:
            if girders and (values := getattr(self, field)) and len(values) != girders:
                raise InputError(
                    "{field} needs one value for each of the {girders} girders.", field=field, girders=girders
                )
        if deck_width_m and any(abs(offset_m) > deck_width_m / 2 + 0.01 for offset_m in self.girder_offsets_m or ()):
            raise InputError("girder_offsets_m puts a girder outside deck_width_m.")
