"""A carrier's figures against each other. Only new input is held to these, so that stored vehicles keep opening."""

from collections.abc import Sequence

from analysis import InputError
from permits.engine.vehicles.groups import axle_groups
from permits.engine.vehicles.spec import VehicleSpec
from permits.engine.within import within

# The centres of the outer wheels stand at least half a tyre inside each side.
_TYRE_WIDTH_M = 0.2
_LEAST_GAUGE_M = 1.0
# No cab reaches further past its steering axle. A crane's boom does, and so may a load.
_LONGEST_CAB_NOSE_M = 3.5
# The cab and the engine stand over the steering axles, which so carry at least this share of the first unit's tare.
_LEAST_STEERING_SHARE = 0.3


def check_figures(vehicle: VehicleSpec, tares_t: Sequence[float | None] = ()) -> None:
    """Raises InputError on the first figure that cannot be true. `tares_t` are the units', from the front."""
    _check_gauge(vehicle)
    _check_overhangs(vehicle)
    _check_empty_loads(vehicle)
    _check_tares(vehicle, tares_t)


def _check_gauge(vehicle: VehicleSpec) -> None:
    if "gauge_m" in vehicle.defaulted:
        return
    widest_m = round(vehicle.width_m - _TYRE_WIDTH_M, 6)
    if not within(_LEAST_GAUGE_M, vehicle.gauge_m) or not within(vehicle.gauge_m, widest_m):
        raise InputError(
            "{field} is {value} m. Between the wheels' centres, on this width, it must be from {least} to {most} m.",
            field="gauge_m",
            value=f"{vehicle.gauge_m:g}",
            least=f"{_LEAST_GAUGE_M:g}",
            most=f"{widest_m:g}",
        )


def _check_overhangs(vehicle: VehicleSpec) -> None:
    nose_m = vehicle.front_overhang_m - (vehicle.load_front_overhang_m or 0)
    if vehicle.kind != "crane" and not within(nose_m, _LONGEST_CAB_NOSE_M):
        raise InputError(
            "{field} is {value} m, more than any cab. If the load reaches that far, give {other}.",
            field="front_overhang_m",
            value=f"{vehicle.front_overhang_m:g}",
            other="load_front_overhang_m",
        )
    wheelbase_m = sum(vehicle.spacings_m)
    tail_m = vehicle.rear_overhang_m - (vehicle.load_rear_overhang_m or 0)
    if vehicle.axles > 1 and not within(tail_m, wheelbase_m):
        raise InputError(
            "{field} leaves {tail} m behind the last axle, more than the whole wheelbase. Check the spacings.",
            field="length_m",
            tail=f"{tail_m:.4g}",
        )


def _check_empty_loads(vehicle: VehicleSpec) -> None:
    if vehicle.empty_axle_loads_t is None:
        return
    for axle, (load_t, empty_t) in enumerate(zip(vehicle.loads_t(), vehicle.empty_axle_loads_t, strict=True), 1):
        if not within(empty_t, load_t):
            raise InputError(
                "{field}: axle {axle} carries {load} t laden, less than its {empty} t empty.",
                field="axle_loads_t",
                axle=axle,
                load=f"{load_t:.4g}",
                empty=f"{empty_t:g}",
            )


def _check_tares(vehicle: VehicleSpec, tares_t: Sequence[float | None]) -> None:
    if not within(sum(tare_t or 0 for tare_t in tares_t), vehicle.gross_t()):
        raise InputError("The units' tares add up to more than the axle loads. Give the loads of the laden vehicle.")
    if not tares_t or tares_t[0] is None:
        return

    loads_t = vehicle.loads_t()
    groups = axle_groups(vehicle.spacings_m)
    steering_t = sum(loads_t[axle] for axle in groups[0])
    first_unit_groups = groups if vehicle.units == 1 else groups[:2]
    first_unit_t = sum(loads_t[axle] for group in first_unit_groups for axle in group)
    if not within(tares_t[0], first_unit_t) or not within(_LEAST_STEERING_SHARE * tares_t[0], steering_t):
        raise InputError(
            "{field}: the first unit's axles carry less than it weighs empty, with its tare of {tare} t.",
            field="axle_loads_t",
            tare=f"{tares_t[0]:g}",
        )
