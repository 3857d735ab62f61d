"""Bridge formulas, their calibration, and equivalent simple spans."""
