"""A vehicle named on the command line."""

import os

from analysis import InputError
from permits.engine.textfiles import read_json
from permits.engine.vehicles.builtin import catalogue
from permits.engine.vehicles.parsing import parse_vehicle
from permits.engine.vehicles.spec import VehicleSpec


def load_vehicle(name_or_path: str) -> VehicleSpec:
    """Opens files, so it is not for names that come from a page."""
    vehicles = catalogue()
    key = "-".join(name_or_path.lower().replace("/", " ").replace("_", " ").split())
    if key in vehicles:
        return vehicles[key]
    if not os.path.exists(name_or_path):
        raise InputError(
            "{name} is neither a file nor a vehicle of the catalogue: {choices}.",
            name=repr(name_or_path[:200]),
            choices=", ".join(vehicles),
        )
    return parse_vehicle(read_json(name_or_path))
