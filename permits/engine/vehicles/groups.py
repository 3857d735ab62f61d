"""Which axles count together."""

from itertools import pairwise


def axle_groups(spacings_m: tuple[float, ...], within_m: float = 2.4) -> list[range]:
    """The axles of each group, counted from 0: neighbours no further apart than `within_m`."""
    breaks = [axle for axle, spacing_m in enumerate(spacings_m, 1) if spacing_m > within_m]
    edges = [0, *breaks, len(spacings_m) + 1]
    return [range(start, end) for start, end in pairwise(edges)]
