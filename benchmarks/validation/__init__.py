"""Published values against ours, a module for each topic. `python -m benchmarks.validation` rewrites the table."""
