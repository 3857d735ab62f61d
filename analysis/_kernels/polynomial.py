"""Polynomials up to the fourth degree, on an interval [0, h].

A polynomial `c` is its five coefficients: c[0] + c[1] t + c[2] t² + c[3] t³ + c[4] t⁴.
"""

import math

from analysis._kernels.jit import inner

Quartic = tuple[float, float, float, float, float]
ZERO: Quartic = (0.0, 0.0, 0.0, 0.0, 0.0)
_MOST_NEWTON_STEPS = 60


@inner
def value(c: Quartic, t: float) -> float:
    return c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * c[4])))


@inner
def shifted(c: Quartic, h: float) -> Quartic:
    """The same curve, with its origin moved to h."""
    return (
        c[0] + h * (c[1] + h * (c[2] + h * (c[3] + h * c[4]))),
        c[1] + h * (2 * c[2] + h * (3 * c[3] + h * 4 * c[4])),
        c[2] + h * (3 * c[3] + h * 6 * c[4]),
        c[3] + h * 4 * c[4],
        c[4],
    )


@inner
def plus(a: Quartic, factor: float, b: Quartic) -> Quartic:
    """a + factor × b."""
    return (
        a[0] + factor * b[0],
        a[1] + factor * b[1],
        a[2] + factor * b[2],
        a[3] + factor * b[3],
        a[4] + factor * b[4],
    )


@inner
def times(factor: float, c: Quartic) -> Quartic:
    return factor * c[0], factor * c[1], factor * c[2], factor * c[3], factor * c[4]


@inner
def integral(c: Quartic) -> Quartic:
    """The integral of a cubic, from 0 to t."""
    return 0.0, c[0], c[1] / 2, c[2] / 3, c[3] / 4


@inner
def derivative(c: Quartic) -> Quartic:
    return c[1], 2 * c[2], 3 * c[3], 4 * c[4], 0.0


@inner
def clamped(number: float, low: float, high: float) -> float:
    return min(max(number, low), high)


@inner
def monotone_stretches(c: Quartic, h: float) -> tuple[float, float, float, float]:
    """Four points from 0 to h, between which a cubic only rises or only falls."""
    first = 0.0
    second = 0.0
    discriminant = c[2] * c[2] - 3 * c[3] * c[1]
    if discriminant > 0:
        # The roots of the slope, by the form of the quadratic formula that loses no digits.
        q = -(c[2] + math.copysign(math.sqrt(discriminant), c[2]))
        first = clamped(c[1] / q, 0.0, h)
        if c[3] != 0:
            second = clamped(q / (3 * c[3]), 0.0, h)
    return 0.0, min(first, second), max(first, second), h


@inner
def root(c: Quartic, low: float, high: float) -> float:
    """Where a cubic changes sign between two points: Newton's method, kept inside the bracket."""
    rising = value(c, low) < value(c, high)
    tolerance = 1e-10 * (high - low)
    t = (low + high) / 2
    for _ in range(_MOST_NEWTON_STEPS):
        residual = value(c, t)
        if (residual < 0) == rising:
            low = t
        else:
            high = t
        slope = c[1] + t * (2 * c[2] + t * 3 * c[3])
        step = residual / slope
        if abs(step) <= tolerance:
            break
        t = t - step if low < t - step < high else (low + high) / 2
    return t


@inner
def ceiling(start: Quartic, end: Quartic, h: float) -> float:
    """A quick upper bound on [0, h]: the highest Bézier point. `end` is the same curve with its origin at h."""
    near_start = start[0] + 0.25 * h * max(start[1], 0.0)
    middle = start[0] + h * (0.5 * start[1] + h * start[2] * (1 / 6))
    near_end = end[0] - 0.25 * h * min(end[1], 0.0)
    return max(max(near_start, near_end), middle)


@inner
def peak(c: Quartic, h: float, to_beat: float) -> tuple[float, float]:
    """The greatest value on [0, h], and the t that gives it. It is exact whenever it exceeds `to_beat`."""
    # What each power adds over the interval.
    linear = c[1] * h
    square = c[2] * h * h
    cube = c[3] * h * h * h
    fourth = c[4] * h * h * h * h

    greatest = c[0]
    greatest_at = 0.0
    end = c[0] + linear + square + cube + fourth
    if end > greatest:
        greatest = end
        greatest_at = h

    # The curve rises above its chord by at most this much: each factor is the greatest of t − tⁿ on [0, 1].
    bulge = -(0.25 * min(square, 0.0) + 0.385 * min(cube, 0.0) + 0.473 * min(fourth, 0.0))
    slope_may_turn = abs(linear) < 2 * abs(square) + 3 * abs(cube) + 4 * abs(fourth)
    if bulge > 1e-10 and greatest + bulge > to_beat and slope_may_turn:
        return _interior_peak(c, h, greatest, greatest_at)
    return greatest, greatest_at


@inner
def _interior_peak(c: Quartic, h: float, greatest: float, greatest_at: float) -> tuple[float, float]:
    """The highest point where the slope turns downward, or the given one if that is higher."""
    slope = derivative(c)
    points = monotone_stretches(slope, h)
    for i in range(3):
        if value(slope, points[i]) > 0 >= value(slope, points[i + 1]):
            t = root(slope, points[i], points[i + 1])
            if value(c, t) > greatest:
                greatest = value(c, t)
                greatest_at = t
    return greatest, greatest_at
