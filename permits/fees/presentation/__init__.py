"""Slips and the reconciliation, as codes, pages and files."""
