"""How a deck shares a load among its girders, a module for each method."""

from analysis.deck.choice import METHOD_NAMES, governing_girders, missing_deck_fields
from analysis.girder import Girder

__all__ = ["METHOD_NAMES", "Girder", "governing_girders", "missing_deck_fields"]
