"""The exact greatest value of a function that is a polynomial between known points."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial

from analysis._kernels.reactions import SAME_POINT_M
from analysis.loading import Floats

DEGREE = 4


def greatest(function: Callable[[Floats], Floats], breaks: Floats) -> tuple[float, float]:
    """The greatest value, or 0 if none is positive, and where it is reached. At a jump it is the higher limit."""
    best = (0.0, 0.0)
    for start, end in pairwise(np.unique(breaks)):
        if end - start <= SAME_POINT_M:
            continue
        # Five points inside the stretch fix its polynomial, which peaks at an end or where its slope is zero.
        shares = np.linspace(0.1, 0.9, DEGREE + 1)
        curve = Polynomial(
            np.linalg.solve(np.vander(shares, increasing=True), function(start + shares * (end - start)))
        )
        candidates = np.append(curve.deriv().trim(1e-9).roots().real.clip(0, 1), (0, 1))
        share = candidates[curve(candidates).argmax()]
        best = max(best, (float(curve(share)), float(start + share * (end - start))))
    return best
