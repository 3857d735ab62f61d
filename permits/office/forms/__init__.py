"""The forms of the permit office."""
