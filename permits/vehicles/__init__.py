"""Vehicles as carriers declare them: the file, its defaults and the catalogue."""

from permits.vehicles.builtin import catalogue
from permits.vehicles.loading import load_vehicle
from permits.vehicles.parsing import parse_vehicle
from permits.vehicles.spec import VehicleSpec

__all__ = ["VehicleSpec", "catalogue", "load_vehicle", "parse_vehicle"]
