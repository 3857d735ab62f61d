"""A calibration as words, tables, a chart and files."""
