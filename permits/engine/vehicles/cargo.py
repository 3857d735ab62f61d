"""A vehicle with more or less cargo. What it weighs empty stays on its axles."""

from dataclasses import replace

from analysis import InputError
from permits.engine.vehicles.groups import legal_groups
from permits.engine.vehicles.spec import Kind, VehicleSpec
from permits.engine.within import within

# Where the empty loads are not declared: no axle of a truck weighs much less than this.
LEAST_AXLE_T = 2.0
_GROUP_WITHIN_M = 2.4
_MOST_STEERING_AXLES = 2


def empty_loads_t(vehicle: VehicleSpec, kn_per_tonne: float = 10.0) -> tuple[float, ...]:
    """Each axle's load with no cargo: as declared, or else with the cab and engine still on the steering axles."""
    loads_t = vehicle.loads_t(kn_per_tonne)
    if vehicle.empty_axle_loads_t:
        return tuple(map(min, loads_t, vehicle.empty_axle_loads_t))
    if vehicle.kind == Kind.CRANE:
        return loads_t
    front = legal_groups(vehicle, _GROUP_WITHIN_M)[0]
    steering = len(front) if len(front) <= _MOST_STEERING_AXLES else 1
    return (*loads_t[:steering], *(min(load_t, LEAST_AXLE_T) for load_t in loads_t[steering:]))


def loaded_to(vehicle: VehicleSpec, gross_t: float, kn_per_tonne: float = 10.0) -> VehicleSpec:
    """The vehicle at another gross weight. Each axle gains or loses in proportion to the cargo that it carries."""
    if not 0 < gross_t < 1e5:
        raise InputError("The gross weight must be above zero.")
    if gross_t == vehicle.gross_t(kn_per_tonne):
        return vehicle
    empty_t = empty_loads_t(vehicle, kn_per_tonne)
    tare_t = sum(empty_t)
    cargo_t = [laden - empty for laden, empty in zip(vehicle.loads_t(kn_per_tonne), empty_t, strict=True)]
    is_below_tare = not within(tare_t, gross_t)
    if is_below_tare and vehicle.empty_axle_loads_t:
        raise InputError("The vehicle weighs {tare} t empty, so it cannot weigh less.", tare=f"{tare_t:.5g}")

    if is_below_tare or not any(cargo_t):
        # The tare was only a guess, or nothing shows where a cargo would rest.
        loads_t = [load_t * gross_t / tare_t for load_t in empty_t]
    else:
        share = (gross_t - tare_t) / sum(cargo_t)
        loads_t = [empty + share * cargo for empty, cargo in zip(empty_t, cargo_t, strict=True)]
    if vehicle.axle_loads_t:
        return replace(vehicle, axle_loads_t=tuple(loads_t))
    return replace(vehicle, axle_loads_kn=tuple(load_t * kn_per_tonne for load_t in loads_t))
