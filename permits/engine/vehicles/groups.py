"""Which axles count together."""

from itertools import pairwise

from permits.engine.vehicles.spec import VehicleSpec


def axle_groups(spacings_m: tuple[float, ...], within_m: float = 2.4) -> list[range]:
    """The axles of each group, counted from 0: neighbours no further apart than `within_m`."""
    breaks = [axle for axle, spacing_m in enumerate(spacings_m, 1) if spacing_m > within_m]
    edges = [0, *breaks, len(spacings_m) + 1]
    return [range(start, end) for start, end in pairwise(edges)]


def legal_groups(vehicle: VehicleSpec, within_m: float) -> list[range]:
    """As `axle_groups`, but a steering pair counts alone, however near the drive axles it stands."""
    front, *others = axle_groups(vehicle.spacings_m, within_m)
    has_steering_pair = vehicle.tyres[:2] == (2, 2) and len(front) > 2 and vehicle.tyres[2] > 2
    if has_steering_pair:
        return [range(2), range(2, front.stop), *others]
    return [front, *others]


def towed_groups(vehicle: VehicleSpec, groups: list[range]) -> list[range]:
    """Those of the groups that no tractor stands on.

    Where the tractors are not declared, the first two groups are one. So is any later steering axle, which has two
    tyres, with the group behind it: that is a second tractor or a pusher.
    """
    if vehicle.units == 1:
        return []
    if vehicle.tractors:
        powered = {axle for first, last, _ in vehicle.tractors for axle in range(first - 1, last)}
        return [group for group in groups if not powered.issuperset(group)]

    of_tractors = {0, 1}
    for index in range(2, len(groups) - 1):
        steers = len(groups[index]) <= 2 and all(vehicle.tyres[axle] == 2 for axle in groups[index])
        drives = len(groups[index + 1]) <= 3 and vehicle.tyres[groups[index + 1].start] == 4
        if steers and drives:
            of_tractors |= {index, index + 1}
    return [group for index, group in enumerate(groups) if index not in of_tractors]
