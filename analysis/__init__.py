"""Structural checks of road bridges under moving vehicles. Units are kN and m."""

from analysis.beam import Beam
from analysis.comparison.conditions import least_gap_m, mildest_conditions
from analysis.comparison.method import compare
from analysis.envelope import Envelope, Extreme, envelope, envelopes
from analysis.errors import InputError, UnstableModelError
from analysis.forwarding import forward
from analysis.line_beam.envelopes import GirderEnvelopes, girder_envelopes
from analysis.loading import Effect
from analysis.moved import MOVED
from analysis.results import Comparison, Outcome
from analysis.rules import Rules
from analysis.structure import Scheme, Structure, System
from analysis.traffic import Traffic, german_variant
from analysis.vehicle import Vehicle

__all__ = [
    "Beam",
    "Comparison",
    "Effect",
    "Envelope",
    "Extreme",
    "GirderEnvelopes",
    "InputError",
    "Outcome",
    "Rules",
    "Scheme",
    "Structure",
    "System",
    "Traffic",
    "UnstableModelError",
    "Vehicle",
    "compare",
    "envelope",
    "envelopes",
    "german_variant",
    "girder_envelopes",
    "least_gap_m",
    "mildest_conditions",
]

forward(MOVED)
