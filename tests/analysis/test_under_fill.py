from dataclasses import replace

from analysis import Structure
from analysis.comparison.under_fill import compare_under_fill
from benchmarks.samples import RODOTREM


def test_the_buried_length_takes_in_the_cantilevers_where_no_length_is_recorded():
    whole = Structure("TB-45", "slab", "simple", 35, (26,), (3, 6), roadway_width_m=4, fill_depth_m=2.7)
    assert compare_under_fill(replace(whole, length_m=None), RODOTREM) == compare_under_fill(whole, RODOTREM)
