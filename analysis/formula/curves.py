"""The calibrated formula itself, and the vehicles that it speaks for."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from analysis.axle_runs import SLACK, LimitedRun, axle_runs
from analysis.codes import DESIGN_CLASSES, DesignLoad, design_load
from analysis.errors import InputError, number, numbers
from analysis.hashing import hashed_once
from analysis.rules import Rules
from analysis.vehicle import Vehicle

# The formula is straight between these lengths. The first and last are the least spacing and the longest wheelbase.
KNOTS_M = (1.2, 2.5, 6.0, 12.0, 20.0, 30.0)
# Simple spans without cantilevers carry far more than a bridge that may be anything, so they have their own curves.
SIMPLE = "simple"
ANY = "any"
# Years of building that give the first and the last edition of any class.
EDITION_YEARS = (None, 2200)


@dataclass(frozen=True)
class Domain:
    """The vehicles that a calibration is for. Their axle loads may be as uneven as they like."""

    min_gauge_m: float = 2.0
    max_gauge_m: float = 2.6
    min_overhang_m: float = 1.2

    def __post_init__(self) -> None:
        number("min_gauge_m", self.min_gauge_m, 1, 4)
        number("max_gauge_m", self.max_gauge_m, self.min_gauge_m, 4)
        number("min_overhang_m", self.min_overhang_m, 0, 10)

    def excludes(self, vehicle: Vehicle) -> str | None:
        """What puts the vehicle outside: spacing, wheelbase, gauge or overhang."""
        overhangs_m = [m for m in (vehicle.front_overhang_m, vehicle.rear_overhang_m) if m is not None]
        within = {
            "spacing": all(spacing_m >= KNOTS_M[0] - SLACK for spacing_m in vehicle.spacings_m),
            "wheelbase": vehicle.wheelbase_m <= KNOTS_M[-1] + SLACK,
            "gauge": vehicle.wheel_offsets_m is None
            and self.min_gauge_m - SLACK <= vehicle.gauge_m <= self.max_gauge_m + SLACK,
            "overhang": all(overhang_m >= self.min_overhang_m - SLACK for overhang_m in overhangs_m),
        }
        return next((cause for cause, holds in within.items() if not holds), None)


@dataclass(frozen=True)
class Curve:
    """W(N, B) = min(N × axle_kn, f(B)) on declared loads, for one edition of a class and one set of bridges.

    f is `weights_kn` at KNOTS_M, and straight between them.
    """

    design_class: str
    standard: str
    scheme: str  # SIMPLE or ANY
    up_to_m: float | None  # the longest span for SIMPLE, and the deck's length for ANY; None is no limit
    axle_kn: float
    weights_kn: tuple[float, ...]

    def __post_init__(self) -> None:
        _check_about(self)
        number("up_to_m", 1 if self.up_to_m is None else self.up_to_m, 0.5, 1e5)
        number("axle_kn", self.axle_kn, 1, 1e4)
        if len(numbers("weights_kn", self.weights_kn, 1, 1e5, most=len(KNOTS_M))) < len(KNOTS_M):
            raise InputError("A curve needs {count} weights.", count=len(KNOTS_M))

    def limit_kn(self, axles: int, length_m: float) -> float:
        return min(axles * self.axle_kn, float(np.interp(length_m, KNOTS_M, self.weights_kn)))

    def runs(self, vehicle: Vehicle) -> list[LimitedRun]:
        """Every axle and run of axles with its limit. It means something only for a vehicle of the domain."""
        return [
            LimitedRun(run.first, run.last, run.length_m, run.load_kn, self.limit_kn(run.axles, run.length_m))
            for run in axle_runs(vehicle)
        ]

    def governing(self, vehicle: Vehicle) -> LimitedRun:
        return max(self.runs(vehicle), key=lambda run: run.ratio)

    @property
    def segments(self) -> list[tuple[float, float, float, float]]:
        """f as straight lines: from and to (m), and a (kN) and b (kN/m) of a + b × B."""
        lines = []
        for (from_m, from_kn), (to_m, to_kn) in pairwise(zip(KNOTS_M, self.weights_kn, strict=True)):
            slope = (to_kn - from_kn) / (to_m - from_m)
            lines.append((from_m, to_m, from_kn - slope * from_m, slope))
        return lines


@dataclass(frozen=True)
class NoRoom:
    """The shortest structure of a class that the accompanying traffic fills alone, with no vehicle at all."""

    design_class: str
    standard: str
    scheme: str
    length_m: float
    span_m: float
    roadway_m: float

    def __post_init__(self) -> None:
        _check_about(self)
        numbers("no_room", (self.length_m, self.span_m, self.roadway_m), 0, 1e5, most=3)


def _check_about(row: Curve | NoRoom) -> None:
    """A calibration may come from a policy's text."""
    standards = {design_load(row.design_class, year).standard for year in EDITION_YEARS}
    if row.design_class not in DESIGN_CLASSES or row.standard not in standards or row.scheme not in (SIMPLE, ANY):
        raise InputError("A curve must name a class, one of its standards, and the scheme simple or any.")


@hashed_once
@dataclass(frozen=True)
class Calibration:
    """The curves, with the policy values and the bridges that they hold for."""

    rules: Rules
    weight_tolerance: float
    domain: Domain
    curves: tuple[Curve, ...]  # within a class: simple spans first, and from the shortest
    no_room: tuple[NoRoom, ...] = ()
    structures: tuple[str, ...] | None = None  # digests of an agency's own; None is the family of `rules`

    def only(self, classes: Collection[str]) -> "Calibration":
        curves = tuple(curve for curve in self.curves if curve.design_class in classes)
        return replace(
            self, curves=curves, no_room=tuple(full for full in self.no_room if full.design_class in classes)
        )

    def curves_of(self, code: DesignLoad) -> list[Curve]:
        return [curve for curve in self.curves if (curve.design_class, curve.standard) == (code.name, code.standard)]
