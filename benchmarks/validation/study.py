"""The findings of the study behind the DER-SP rule (Santos, section 3.2.7), on structures of the same kinds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from analysis import Scheme, Structure, System
from analysis.comparison.on_line_beam import compare_line_beam
from analysis.loading import Floats
from benchmarks.validation.santos_bridges import VEHICLES
from benchmarks.validation.table import Row

TITLE = "The findings of the DER-SP study"
ORDER = 40
NOTES = (
    "The study's structures are lost, and its findings are round figures read from charts. These rows use 52 synthetic "
    "slabs, girder decks and boxes of 10 to 40 m. A ratio is the worst of the peak live-load moments and shears."
)
MISSES = (
    "Each depends on which structures are in the set. The study has every 74 t vehicle exceed TB-30, where 88 % of "
    "these structures do. It has the short BB 48/14 worse than the 25 m vehicles on most, against 27 to 38 % here. RT "
    "74/20's worst ratio on TB-36 is 1.45 against its 1.3, the safe side."
)
DECKS = (
    (System.SLAB, None, (10, 15, 20)),
    (System.GIRDER, 2, (10, 20, 30, 40)),
    (System.GIRDER, 5, (10, 20, 30, 40)),
    (System.BOX, None, (30, 40)),
)
STRUCTURES = tuple(
    Structure(
        system=system,
        scheme=Scheme.CONTINUOUS if count > 1 else Scheme.SIMPLE,
        spans_m=(span_m,) * count,
        cantilevers_m=(0, 0),
        roadway_width_m=roadway_m,
        deck_width_m=roadway_m + 1.8,
        girders=girders,
        girder_spacing_m=girders and roadway_m * (0.63 if girders == 2 else 0.23),
    )
    for system, girders, spans_m in DECKS
    for span_m, count, roadway_m in product(spans_m, (1, 2), (8.2, 12.0))
)


@cache
def ratios(vehicle: str, design_class: str) -> Floats:
    found = []
    for structure in STRUCTURES:
        peaks = compare_line_beam(replace(structure, design_class=design_class), VEHICLES[vehicle]).peaks or {}
        found.append(max(peak.permit / peak.design for peak in peaks.values() if abs(peak.design) > 1))
    return np.array(found)


def rows() -> Iterator[Row]:
    source, boxes = "Santos 3.2.7", np.array([structure.system is System.BOX for structure in STRUCTURES])
    for name, design_class in product(("RT 74/20", "RT 74/25", "BT 74/25"), ("TB-24", "TB-30")):
        share = float((ratios(name, design_class) > 1).mean())
        yield Row(source, f"{name} exceeds {design_class}, share of structures", 1, share)
    yield Row(source, "RT 74/20 over TB-36, worst ratio", 1.30, ratios("RT 74/20", "TB-36").max(), "“Of the order of.”")
    yield Row(source, "RT 74/20 over TB-45, worst ratio", 1.10, ratios("RT 74/20", "TB-45").max(), "“Of the order of.”")
    for name in ("RT 74/25", "BT 74/25"):
        yield Row(source, f"{name} over TB-45, worst ratio", 1.00, ratios(name, "TB-45").max(), "An upper limit.")
        yield Row(source, f"{name} over TB-36 on boxes, worst ratio", 1.35, ratios(name, "TB-36")[boxes].max())
        share = float((ratios("BB 48/14", "TB-45") > ratios(name, "TB-45")).mean())
        yield Row(source, f"BB 48/14 is worse than {name}, share of structures", 0.5, share, "“Most”: a lower limit.")
