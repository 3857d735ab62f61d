"""Skew, curved and wide decks as plane grillages, generated from the record."""

from analysis.grillage.comparison import GrillageReading, compare_grillage, mildest_grillage_conditions
from analysis.grillage.envelopes import grillage_envelopes, influence_surface
from analysis.grillage.scope import missing_grillage_fields, needs_grillage

__all__ = [
    "GrillageReading",
    "compare_grillage",
    "grillage_envelopes",
    "influence_surface",
    "mildest_grillage_conditions",
    "missing_grillage_fields",
    "needs_grillage",
]
