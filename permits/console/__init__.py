"""What `analyze`, `check` and `replay` share: their options, and results as tables."""
