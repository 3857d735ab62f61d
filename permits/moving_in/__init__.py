"""Moving in: permits issued elsewhere, and requests that staff file for a carrier."""
