"""The Brazilian Bridge Formula: its coefficients, its place in a decision, and its pages."""
