"""The one test of a declared figure against a limit."""

# Declared figures are decimals, and their sums miss a limit that they equal by a few units in the last place.
SLACK = 1e-7


def within(value: float, limit: float) -> bool:
    """False for NaN."""
    return value <= limit + SLACK
