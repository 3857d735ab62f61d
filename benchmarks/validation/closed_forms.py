"""Moving-load envelopes against closed forms and the HS20 table."""

import math
from collections.abc import Iterator

from analysis import Beam, Scheme, Structure, System, Vehicle, envelope
from analysis.comparison.design_classes import compare_codes
from benchmarks.validation.table import Row

TITLE = "Closed forms and the HS20 table"
ORDER = 10
# Span in feet, then peak moment in kip·ft and end shear in kips, without impact.
HS20_TABLE = ((40, 449.8, 55.2), (50, 627.9, 58.6), (60, 806.5, 60.8), (70, 985.6, 62.4))


def rows() -> Iterator[Row]:
    source, axle, pair = "Closed form", Vehicle((100,)), Vehicle((100, 100), (4,))
    yield Row(source, "100 kN on 20 m: PL / 4", 100 * 20 / 4, envelope(Beam((20,)), axle).max_moment_knm)
    yield Row(source, "two, 4 m apart: P (L − a/2)² / 2L", 100 * 18**2 / 40, envelope(Beam((20,)), pair).max_moment_knm)
    yield Row(source, "their shear: P (2 − a/L)", 100 * (2 - 4 / 20), envelope(Beam((20,)), pair).max_shear_kn)
    two = envelope(Beam((20, 20)), axle)
    yield Row(source, "one on 20 + 20 m: −PL / 6√3", -100 * 20 / 6 / math.sqrt(3), two.min_moment_knm)
    gerber = envelope(Beam((20, 30, 20), hinges_m=(26, 44)), axle)
    yield Row(source, "one on a 6 m Gerber arm: −Pa", -100 * 6, gerber.min_moment_knm)
    deck = Structure(system=System.BOX, scheme=Scheme.SIMPLE, spans_m=(20,), cantilevers_m=(0, 0), roadway_width_m=7)
    (found,) = compare_codes(deck, ["TB-450"])
    yield Row(source, "TB-450 at the middle of 20 m, 7 m wide", 4419.94, found.live.sagging_knm)
    for span_ft, moment, shear in HS20_TABLE:
        # A beam does not mind the units, so long as they agree.
        peaks = envelope(Beam((span_ft,)), Vehicle((8, 32, 32), (14, 14)))
        yield Row("AASHTO HS20 table", f"{span_ft} ft, moment (kip·ft)", moment, peaks.max_moment_knm)
        yield Row("AASHTO HS20 table", f"{span_ft} ft, shear (kip)", shear, peaks.max_shear_kn)
