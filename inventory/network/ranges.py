"""Arithmetic on km ranges."""

from collections.abc import Iterable

Range = tuple[float, float]

# Km are kept to the metre, so anything under half of one is rounding.
HAIR_KM = 0.0005


def merged(ranges: Iterable[Range]) -> list[Range]:
    """The union, in order."""
    union: list[Range] = []
    for low, high in sorted(ranges):
        if union and low <= union[-1][1] + HAIR_KM:
            union[-1] = (union[-1][0], max(union[-1][1], high))
        else:
            union.append((low, high))
    return union


def clipped(ranges: Iterable[Range], low: float, high: float) -> list[Range]:
    """The parts, of some length, that lie between `low` and `high`."""
    return [(max(a, low), min(b, high)) for a, b in ranges if min(b, high) - max(a, low) > HAIR_KM]


def uncovered(low: float, high: float, cover: Iterable[Range]) -> list[Range]:
    """The parts of `low` to `high` that the ranges leave out."""
    bounds = [low, *(km for part in merged(clipped(cover, low, high)) for km in part), high]
    return [(a, b) for a, b in zip(bounds[::2], bounds[1::2], strict=True) if b - a > HAIR_KM]
