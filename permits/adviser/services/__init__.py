"""The search for the smallest change of loads or spacings that passes."""
