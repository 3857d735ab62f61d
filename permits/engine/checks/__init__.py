"""A file for each row of `permits.engine.table`, and the parts that they share. All are pure functions."""
