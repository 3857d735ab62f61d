"""The search for the worst and the best of the structures that a record without spans could describe."""
