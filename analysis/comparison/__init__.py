"""The comparison: does a vehicle load a bridge more than its design load did?

`method` picks the line beam or the grillage, and `acceptance` is the rule that both are judged by.
"""

from analysis.comparison.method import compare, missing_fields

__all__ = ["compare", "missing_fields"]
