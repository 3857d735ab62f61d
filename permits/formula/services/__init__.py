"""Calibrating the formula, at once or by the workers."""
