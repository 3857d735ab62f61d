"""Forms, calculation sheets and API for the second-level data of a bridge."""
