"""Which axles count together."""


def axle_groups(spacings_m: tuple[float, ...], within_m: float = 2.4) -> list[range]:
    """The axles of each group, counted from 0: neighbours no further apart than `within_m`."""
    starts = [0, *(i + 1 for i, spacing_m in enumerate(spacings_m) if spacing_m > within_m)]
    return [range(start, end) for start, end in zip(starts, [*starts[1:], len(spacings_m) + 1], strict=True)]
