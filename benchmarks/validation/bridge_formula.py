"""The bridge formulas against Santos's example and the federal table."""

from collections.abc import Iterator

from analysis import Vehicle
from analysis.formula.bridge_formula import federal_lb, limited_runs
from benchmarks.validation.table import Row

TITLE = "Bridge formulas"
ORDER = 11
NOTES = "Santos prints the TTI coefficient as 2.28. His results, and these, use 3.28."
VEHICLE = Vehicle((50, 75, 75, 75, 75), (4.8, 1.3, 8.1, 1.3))
EXAMPLE = {(1, 3): (226.89, 240.23), (1, 5): (354.88, 377.36), (2, 5): (290.91, 307.34)}
# Axles, feet and pounds.
FEDERAL = ((3, 9, 42_500), (3, 20, 51_000), (4, 12, 50_000), (4, 20, 55_500), (4, 28, 60_500), (5, 40, 73_000))


def rows() -> Iterator[Row]:
    for column, (formula, name) in enumerate((("formula_b", "Formula B"), ("tti", "TTI"))):
        for run in limited_runs(VEHICLE, formula):
            if published := EXAMPLE.get((run.first, run.last)):
                yield Row("Santos 5.2", f"{name}, axles {run.first} to {run.last}", published[column], run.limit_kn)
    for axles, length_ft, limit_lb in FEDERAL:
        yield Row("US federal table", f"{axles} axles in {length_ft} ft (lb)", limit_lb, federal_lb(axles, length_ft))
