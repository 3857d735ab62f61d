"""Vehicles as carriers declare them: the file, its defaults and the catalogue."""

from permits.engine.vehicles.builtin import catalogue
from permits.engine.vehicles.loading import load_vehicle
from permits.engine.vehicles.parsing import parse_vehicle
from permits.engine.vehicles.spec import VehicleSpec

__all__ = ["VehicleSpec", "catalogue", "load_vehicle", "parse_vehicle"]
