"""The reinforcement of a concrete girder, as its drawings give it."""

from dataclasses import dataclass

from analysis.capacity.schema import N_, Record, choice, flag, quantity, rows
from analysis.errors import InputError
from analysis.structure import MAX_LENGTH_M

SIDES = {"left": N_("Before the support"), "right": N_("After the support")}


@dataclass(frozen=True, kw_only=True)
class ConcreteSection(Record):
    at_m: float = quantity(N_("Position"), 0, MAX_LENGTH_M)
    to_m: float | None = quantity(N_("Holds up to"), 0, MAX_LENGTH_M, None)
    side: str | None = choice(N_("Side"), SIDES, None)
    height_cm: float = quantity(N_("Section height"), 10, 1500)
    web_cm: float = quantity(N_("Web width"), 8, 10_000)
    flange_width_cm: float | None = quantity(N_("Top flange width"), 8, 10_000, None)
    flange_thickness_cm: float | None = quantity(N_("Top flange thickness"), 4, 300, None)
    bottom_width_cm: float | None = quantity(N_("Bottom flange width"), 8, 10_000, None)
    bottom_thickness_cm: float | None = quantity(N_("Bottom flange thickness"), 4, 300, None)
    bottom_steel_cm2: float | None = quantity(N_("Bottom steel"), 0, 20_000, None)
    bottom_depth_cm: float | None = quantity(N_("Effective depth, bottom steel"), 5, 1500, None)
    top_steel_cm2: float | None = quantity(N_("Top steel"), 0, 20_000, None)
    top_depth_cm: float | None = quantity(N_("Effective depth, top steel"), 5, 1500, None)
    stirrups_cm2_m: float | None = quantity(N_("Stirrups, all legs"), 0, 2000, None)
    dead_moment_knm: float | None = quantity(N_("Dead-load moment"), -1e7, 1e7, None)
    dead_shear_kn: float | None = quantity(N_("Dead-load shear"), -1e6, 1e6, None)

    @property
    def end_m(self) -> float:
        """Where the row stops holding: at its own position, unless it is a stretch."""
        return self.at_m if self.to_m is None else self.to_m

    @property
    def area_cm2(self) -> float:
        top_cm2 = ((self.flange_width_cm or self.web_cm) - self.web_cm) * (self.flange_thickness_cm or 0)
        bottom_cm2 = ((self.bottom_width_cm or self.web_cm) - self.web_cm) * (self.bottom_thickness_cm or 0)
        return self.web_cm * self.height_cm + top_cm2 + bottom_cm2

    def check(self) -> None:
        self.check_together("flange_width_cm", "flange_thickness_cm")
        self.check_together("bottom_width_cm", "bottom_thickness_cm")
        self.check_together("bottom_steel_cm2", "bottom_depth_cm")
        self.check_together("top_steel_cm2", "top_depth_cm")
        self.check_together("dead_moment_knm", "dead_shear_kn")
        if self.bottom_steel_cm2 is None and self.top_steel_cm2 is None:
            raise InputError("{field} is required.", field="bottom_steel_cm2")
        if self.to_m is not None:
            if self.to_m <= self.at_m:
                raise InputError("{field} must be more than {other}.", field="to_m", other="at_m")
            for name in ("side", "dead_moment_knm"):
                if getattr(self, name) is not None:
                    raise InputError("{field} is for one section, not for a stretch.", field=name)
        self._check_shape()

    def _check_shape(self) -> None:
        for name in ("bottom_depth_cm", "top_depth_cm"):
            depth_cm = getattr(self, name)
            if depth_cm is not None and not self.height_cm / 2 < depth_cm < self.height_cm:
                raise InputError("{field} must lie between half the section's height and its height.", field=name)
        for name in ("flange_width_cm", "bottom_width_cm"):
            if (getattr(self, name) or self.web_cm) < self.web_cm:
                raise InputError("{field} cannot be less than {other}.", field=name, other="web_cm")
        if (self.flange_thickness_cm or 0) + (self.bottom_thickness_cm or 0) >= self.height_cm:
            raise InputError("{field} leaves no room for a web.", field="height_cm")
        # Areas typed in mm² would otherwise clear anything.
        widest_cm = max(self.web_cm, self.bottom_width_cm or 0)
        for name, most in (
            ("bottom_steel_cm2", 0.08 * widest_cm * self.height_cm),
            ("top_steel_cm2", 0.08 * widest_cm * self.height_cm),
            ("stirrups_cm2_m", 4 * self.web_cm),
        ):
            if (getattr(self, name) or 0) > most:
                raise InputError("{field} is more steel than the section can hold. Check its unit.", field=name)


@dataclass(frozen=True, kw_only=True)
class Concrete(Record):
    fck_mpa: float = quantity(N_("Concrete strength, fck"), 10, 50)
    fyk_mpa: float = quantity(N_("Bar strength, fyk"), 200, 600)
    bar_mm: float = quantity(N_("Largest main bar"), 8, 40)
    stirrup_fyk_mpa: float | None = quantity(
        N_("Stirrup strength, fywk"), 200, 600, None, N_("Leave empty if it is that of the main bars.")
    )
    symmetric: bool = flag(N_("The second half mirrors the first"))
    sections: tuple[ConcreteSection, ...] = rows(
        N_("Sections"),
        ConcreteSection,
        hint=N_(
            "Describe the weakest main girder, or the whole width of a slab or box, with anchored steel only. "
            "Positions run from the deck's start. A row holds at its position alone, unless it says how far it holds. "
            "Leave unknown steel empty. Dead-load effects are optional: sagging is positive, and so is the shear "
            "just after a support."
        ),
    )
