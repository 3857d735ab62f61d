"""Skew, curved and wide decks as plane grillages, generated from the record. It gives effects, never a verdict."""

from analysis.forwarding import lookup
from analysis.grillage.envelopes import grillage_envelopes, influence_surface
from analysis.grillage.scope import missing_grillage_fields, needs_grillage, uses_grillage
from analysis.moved import MOVED_OUT

__all__ = ["grillage_envelopes", "influence_surface", "missing_grillage_fields", "needs_grillage", "uses_grillage"]

__getattr__ = lookup(__name__, MOVED_OUT)
