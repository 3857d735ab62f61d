"""Finding the route of a trip, round what its vehicle cannot pass."""
