"""Reinforced concrete girders, by NBR 6118 as Santos (2003, chapter 4) applies it."""
