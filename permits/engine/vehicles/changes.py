"""One vehicle as a few changes to another's file."""

from collections.abc import Mapping
from typing import Any

from analysis import InputError
from permits.engine.vehicles.parsing import parse_vehicle
from permits.engine.vehicles.spec import VehicleSpec


def changes_between(old: VehicleSpec, new: VehicleSpec) -> dict[str, Any]:
    """The fields of the file that differ. One that `new` lacks is None."""
    before = old.as_dict()
    after = new.as_dict()
    return {name: after.get(name) for name in before | after if before.get(name) != after.get(name)}


def with_changes(vehicle: VehicleSpec, changes: Mapping[str, Any]) -> VehicleSpec:
    """Raises InputError where they make no vehicle."""
    if not changes:
        return vehicle
    file = vehicle.as_dict()
    if loads_t := changes.get("axle_loads_t"):
        file.pop("axle_loads_kn", None)
        if isinstance(loads_t, list) and len(loads_t) != vehicle.axles and not {"tyres", "spacings_m"} <= set(changes):
            raise InputError(
                "This vehicle has {axles} axles, and the loading is for {loads}.",
                axles=vehicle.axles,
                loads=len(loads_t),
            )
    return parse_vehicle(file | dict(changes))
