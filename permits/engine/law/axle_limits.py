"""The legal load of each axle and group of axles."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from permits.engine.policies.regimes import Regime
from permits.engine.policies.schema import AxleLimits, Indivisible
from permits.engine.trips import Trip
from permits.engine.vehicles.spec import Body
from permits.engine.within import within

_KINDS = {1: "single", 2: "pair", 3: "tridem"}


@dataclass(frozen=True)
class Group:
    """Axles count from 1. `listed` is False where the rules name no such group and the limit is by analogy."""

    first: int
    last: int
    kind: str
    load_t: float
    limit_t: float
    listed: bool = True

    @property
    def exceeded(self) -> bool:
        return not within(self.load_t, self.limit_t)


def groups(trip: Trip, regime: Regime) -> list[Group]:
    """Each group with its limit under the regime, followed by any axle of it that is too heavy even to stand alone."""
    if regime.axle_t is not None:
        return [Group(axle, axle, "single", load_t, regime.axle_t) for axle, load_t in enumerate(trip.loads_t, 1)]
    found = []
    for axles in trip.axle_groups:
        found.append(_group(trip, regime, axles))
        if len(axles) > 1:
            each_alone = [_group(trip, regime, range(axle, axle + 1)) for axle in axles]
            found += [axle for axle in each_alone if axle.exceeded]
    return found


def uneven_neighbours(trip: Trip, group: Group) -> Iterator[tuple[int, float]]:
    """In a tandem or a tridem: the first axle of each two neighbours that differ too much, and by how many tonnes."""
    if group.kind not in ("tandem", "tridem", "misplaced_tridem"):
        return
    loads_t = trip.loads_t[group.first - 1 : group.last]
    for axle, (front_t, rear_t) in enumerate(pairwise(loads_t), group.first):
        difference_t = round(abs(front_t - rear_t), 9)
        if not within(difference_t, trip.policy.legal.axles.tandem_difference_t):
            yield axle, difference_t


def _group(trip: Trip, regime: Regime, axles: range) -> Group:
    vehicle = trip.vehicle
    legal = trip.policy.legal
    tyres = vehicle.tyres[axles.start : axles.stop]
    spacings_m = vehicle.spacings_m[axles.start : axles.stop - 1]
    load_t = round(sum(trip.loads_t[axles.start : axles.stop]), 9)
    if regime.axle_limits == "indivisible":
        kind, limit_t = _indivisible(legal.indivisible, tyres, spacings_m)
        return Group(axles.start + 1, axles.stop, kind, load_t, limit_t)

    kind, limit_t, listed = _ordinary(legal.axles, tyres, spacings_m, vehicle.tandem)
    if kind == "two_tyres" and axles.start == 0:
        limit_t += trip.fuel_allowance_t
    if kind == "tridem" and not _is_on_a_semitrailer(trip, axles):
        # Anywhere else, the third axle earns nothing.
        kind, limit_t = "misplaced_tridem", legal.axles.tandem_t
    return Group(axles.start + 1, axles.stop, kind, load_t, limit_t, listed)


def _is_on_a_semitrailer(trip: Trip, axles: range) -> bool:
    return trip.vehicle.body in (Body.ARTICULATED, Body.MULTIPLE) and axles in trip.towed_groups


def _ordinary(
    limits: AxleLimits, tyres: tuple[int, ...], spacings_m: tuple[float, ...], tandem: bool
) -> tuple[str, float, bool]:
    light = tyres.count(2)
    apart = all(spacing_m > limits.group_from_m for spacing_m in spacings_m)
    match len(tyres), light:
        case 1, 1:
            return "two_tyres", limits.two_tyres_t, True
        case 1, 0:
            return "single", limits.single_t, True
        case 2, 2:
            return "steering_pair", limits.steering_pair_t, apart
        case 2, 1:
            return "mixed_pair", limits.mixed_t if apart else limits.mixed_close_t, True
        case 2, 0:
            return ("tandem", limits.tandem_t, apart) if tandem else ("pair", limits.pair_t, apart)
        case 3, 0:
            return "tridem", limits.tridem_t, apart
    return "group", light * limits.two_tyres_t + (len(tyres) - light) * limits.tridem_t / 3, False


def _indivisible(limits: Indivisible, tyres: tuple[int, ...], spacings_m: tuple[float, ...]) -> tuple[str, float]:
    if tyres == (2,):
        return "two_tyres", limits.two_tyres_t
    count = len(tyres)
    wide = all(spacing_m >= limits.wide_from_m for spacing_m in spacings_m)
    whole = {1: limits.single_t, 2: limits.pair_t, 3: limits.three_wide_t if wide else limits.three_close_t}
    each = limits.each_wide_t if wide else limits.each_close_t
    column = 0 if 4 in tyres else 1
    axle_t = whole[count][column] / count if count in whole else each[column]
    if count == 2 and wide and limits.pair_wide_t:
        axle_t = max(axle_t, limits.pair_wide_t / 2)
    limit_t = sum(limits.two_tyres_t if on_axle == 2 else axle_t for on_axle in tyres)
    return _KINDS.get(count, "group"), round(limit_t, 9)
