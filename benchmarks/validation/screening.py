"""The error of the Swiss screening by equivalent simple spans, against the beam as it is."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis import Scheme
from analysis.comparison.on_line_beam import compare_line_beam
from analysis.formula.equivalent_spans import screen
from analysis.loading import Floats
from benchmarks.validation.santos_bridges import CARRAPATO, VEHICLES
from benchmarks.validation.table import Row

TITLE = "The Swiss screening"
ORDER = 41
BEAMS = 300
NOTES = f"{BEAMS} seeded continuous beams of class 45, of two to four spans of 8 to 60 m, under four vehicles."
MISSES = (
    "Its authors claim an error of 10 % on Swiss bridges. Simple spans cannot show a long vehicle loading both sides "
    "of a pier, so here the worst ratio reads up to 37 % low. No decision uses it."
)


def errors(count: int) -> Floats:
    random, found = np.random.default_rng(51), []
    for index in range(count):
        spans_m = tuple(
            np.exp(random.uniform(np.log(12), np.log(60))) * random.uniform(2 / 3, 1, random.integers(2, 5))
        )
        structure = replace(
            CARRAPATO, design_class="TB-45", scheme=Scheme.CONTINUOUS, spans_m=spans_m, cantilevers_m=(0, 0)
        )
        vehicle = list(VEHICLES.values())[index % len(VEHICLES)]
        true = max(peak.permit / peak.design for peak in (compare_line_beam(structure, vehicle).peaks or {}).values())
        found.append(screen(structure, vehicle).live_ratio / true - 1)
    return np.array(found)


def rows() -> Iterator[Row]:
    found, source = errors(BEAMS), "Santos 5.1"
    yield Row(source, "beams within 10 %, share", 1, float((abs(found) <= 0.1).mean()))
    yield Row(source, "screened over true ratio, median", 1, 1 + float(np.median(found)))
    yield Row(source, "screened over true ratio, least", 0.9, 1 + float(found.min()), "Below 1 is unsafe.")
    yield Row(source, "screened over true ratio, greatest", 1.1, 1 + float(found.max()))
