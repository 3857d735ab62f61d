"""Structural checks of road bridges under moving vehicles. Units are kN and m."""

from analysis.beam import Beam
from analysis.errors import InputError, UnstableModelError
from analysis.loading import Effect
from analysis.results import Comparison, Outcome
from analysis.rules import Rules
from analysis.structure import Scheme, Structure, System
from analysis.vehicle import Vehicle

__all__ = [
    "Beam",
    "Comparison",
    "Effect",
    "InputError",
    "Outcome",
    "Rules",
    "Scheme",
    "Structure",
    "System",
    "UnstableModelError",
    "Vehicle",
]
