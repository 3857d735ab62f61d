"""Polynomials up to the fourth degree, as five coefficients from the constant up, on an interval [0, h]."""

import math

from analysis._kernels.jit import inner

Quartic = tuple[float, float, float, float, float]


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
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3], a[4] + factor * b[4]


@inner
def negated(c: Quartic) -> Quartic:
    return -c[0], -c[1], -c[2], -c[3], -c[4]


@inner
def integral(c: Quartic) -> Quartic:
    """Of a cubic, from 0."""
    return 0.0, c[0], c[1] / 2, c[2] / 3, c[3] / 4


@inner
def monotone_stretches(c: Quartic, h: float) -> tuple[float, float, float, float]:
    """Four points from 0 to h, between which a cubic only rises or only falls."""
    first = second = 0.0
    discriminant = c[2] * c[2] - 3 * c[3] * c[1]
    if discriminant > 0:
        q = -(c[2] + math.copysign(math.sqrt(discriminant), c[2]))
        first = min(max(c[1] / q, 0.0), h)
        second = min(max(q / (3 * c[3]), 0.0), h) if c[3] != 0 else 0.0
    return 0.0, min(first, second), max(first, second), h


@inner
def root(c: Quartic, low: float, high: float) -> float:
    """Where a cubic changes sign between two points: Newton's method, kept inside the bracket."""
    rising = value(c, low) < value(c, high)
    tolerance = 1e-10 * (high - low)
    t = (low + high) / 2
    for _ in range(60):
        residual = value(c, t)
        if (residual < 0) == rising:
            low = t
        else:
            high = t
        step = residual / (c[1] + t * (2 * c[2] + t * 3 * c[3]))
        if abs(step) <= tolerance:
            break
        t = t - step if low < t - step < high else (low + high) / 2
    return t


@inner
def ceiling(start: Quartic, end: Quartic, h: float) -> float:
    """A quick upper bound on [0, h], from the curve as seen from each end: the highest of its Bézier points."""
    middle = start[0] + h * (0.5 * start[1] + h * start[2] * (1 / 6))
    return max(max(start[0] + 0.25 * h * max(start[1], 0.0), end[0] - 0.25 * h * min(end[1], 0.0)), middle)


@inner
def interior_peak(c: Quartic, h: float, best: float, where: float) -> tuple[float, float]:
    slope = (c[1], 2 * c[2], 3 * c[3], 4 * c[4], 0.0)
    points = monotone_stretches(slope, h)
    for i in range(3):
        if value(slope, points[i]) > 0 >= value(slope, points[i + 1]):
            t = root(slope, points[i], points[i + 1])
            if value(c, t) > best:
                best, where = value(c, t), t
    return best, where


@inner
def peak(c: Quartic, h: float, to_beat: float) -> tuple[float, float]:
    """The greatest value on [0, h] and its place. It is exact whenever it exceeds `to_beat`."""
    a1, a2, a3, a4 = c[1] * h, c[2] * h * h, c[3] * h * h * h, c[4] * h * h * h * h
    end = c[0] + a1 + a2 + a3 + a4
    best, where = (end, h) if end > c[0] else (c[0], 0.0)
    # The curve rises above its chord by at most this much, and not at all above its ends if its slope keeps one sign.
    bulge = -(0.25 * min(a2, 0.0) + 0.385 * min(a3, 0.0) + 0.473 * min(a4, 0.0))
    if bulge > 1e-10 and best + bulge > to_beat and abs(a1) < 2 * abs(a2) + 3 * abs(a3) + 4 * abs(a4):
        return interior_peak(c, h, best, where)
    return best, where
