"""How a deck shares a load among its girders, a module for each method."""

from analysis.deck.choice import governing_girders, missing_deck_fields
from analysis.deck.girder import Girder

__all__ = ["Girder", "governing_girders", "missing_deck_fields"]
