"""A line beam: spans between supports, cantilevers at the ends, hinges anywhere between."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from analysis.errors import InputError, UnstableModelError, number, numbers

MAX_SPANS = 400
MAX_SPAN_M = 2500.0
SAME_POINT_M = 1e-6
_ON_THE_PIER_M = 0.05


@dataclass(frozen=True)
class Beam:
    """Continuous over its supports, except at hinges. Positions are measured from the deck's start.

    A hinge on a support makes the two spans there simple. `stiffness` lists (position, relative EI) points:
    EI is linear between them and constant beyond, and two points at one position make a step.
    """

    spans_m: tuple[float, ...]
    cantilevers_m: tuple[float, ...] = (0.0, 0.0)
    hinges_m: tuple[float, ...] = ()
    stiffness: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "spans_m", checked_spans(self.spans_m))
        object.__setattr__(self, "cantilevers_m", checked_cantilevers(self.cantilevers_m))
        hinges_m = numbers("hinges_m", self.hinges_m, 0, self.length_m, most=MAX_SPANS)
        object.__setattr__(self, "hinges_m", _stable_hinges(hinges_m, self.supports_m) if hinges_m else ())
        object.__setattr__(self, "stiffness", checked_stiffness(self.stiffness, self.length_m))

    @classmethod
    def simple(cls, spans_m: tuple[float, ...], cantilevers_m: tuple[float, ...] = (0.0, 0.0)) -> "Beam":
        """Each span alone, with neighbours sharing a pier."""
        piers_m = cls(spans_m, cantilevers_m).supports_m[1:-1]
        return cls(spans_m, cantilevers_m, hinges_m=piers_m)

    @property
    def supports_m(self) -> tuple[float, ...]:
        return tuple(accumulate(self.spans_m, initial=self.cantilevers_m[0]))

    @property
    def length_m(self) -> float:
        return sum(self.spans_m, self.cantilevers_m[0]) + self.cantilevers_m[1]

    @property
    def has_half_joints(self) -> bool:
        return bool(self.hinges_m) and any_half_joint(self.hinges_m, self.supports_m)


def any_half_joint(hinges_m: Sequence[float], supports_m: Sequence[float]) -> bool:
    """Whether some hinge stands clear of every support."""
    return any(min(abs(hinge_m - at_m) for at_m in supports_m) > _ON_THE_PIER_M for hinge_m in hinges_m)


def checked_spans(spans_m: object) -> tuple[float, ...]:
    checked = numbers("spans_m", spans_m, 0.1, MAX_SPAN_M, most=MAX_SPANS)
    if not checked:
        raise InputError("spans_m needs at least one span.")
    return checked


def checked_cantilevers(cantilevers_m: object) -> tuple[float, ...]:
    checked = numbers("cantilevers_m", cantilevers_m, 0, 500, most=2)
    if len(checked) == 1:
        raise InputError("cantilevers_m needs two lengths, the first end's and the last end's; 0 means none.")
    if not checked:
        return (0.0, 0.0)
    return tuple(length_m if length_m > SAME_POINT_M else 0.0 for length_m in checked)


def checked_stiffness(points: object, length_m: float) -> tuple[tuple[float, float], ...]:
    """(position, relative EI) pairs in order along the deck, with no EI under 1/10,000 of the greatest."""
    if not isinstance(points, list | tuple) or len(points) > 4 * MAX_SPANS:
        raise InputError("stiffness must list pairs of a position and a relative EI, in order along the deck.")
    pairs = [numbers("stiffness", point, 0, 1e15, most=2) for point in points]
    if any(len(pair) != 2 for pair in pairs) or any(a[0] > b[0] for a, b in pairwise(pairs)):
        raise InputError("stiffness must list pairs of a position and a relative EI, in order along the deck.")
    stiffest = max((ei for _, ei in pairs), default=1.0) or 1.0
    for x_m, ei in pairs:
        number("stiffness", x_m, 0, length_m + SAME_POINT_M)
        number("stiffness", ei, stiffest * 1e-4, stiffest)
    return tuple((x_m, ei) for x_m, ei in pairs)


def _stable_hinges(hinges_m: tuple[float, ...], supports_m: tuple[float, ...]) -> tuple[float, ...]:
    """Hinges in order, snapped to supports. Each must release the moment of its own inner support, next to it."""
    placed: list[float] = []
    last_pier = len(supports_m) - 2
    free_support = 1  # The first that no hinge has released yet.
    for hinge_m in sorted(hinges_m):
        right = bisect_left(supports_m, hinge_m - SAME_POINT_M)
        on_support = right < len(supports_m) and abs(supports_m[right] - hinge_m) <= SAME_POINT_M
        released = max(free_support, right if on_support else right - 1)
        if placed and hinge_m - placed[-1] < 1e-3:
            raise InputError("hinges_m has two hinges at {position} m.", position=f"{hinge_m:g}")
        if released > min(right, last_pier):
            raise UnstableModelError(
                "The hinge at {position} m makes the beam a mechanism: it is unstable.", position=f"{hinge_m:g}"
            )
        placed.append(supports_m[right] if on_support else hinge_m)
        free_support = released + 1
    return tuple(placed)
