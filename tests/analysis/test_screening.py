from dataclasses import replace

import pytest
from pytest import approx

from analysis import Beam, InputError, compare
from analysis.formula.equivalent_spans import equivalent_spans_m, screen
from benchmarks.validation.santos_bridges import CARRAPATO, VEHICLES

RODOTREM = VEHICLES["RT 74/20"]


@pytest.mark.parametrize(
    ("beam", "spans_m"),
    [
        (Beam((20, 20)), (15, 10, 15)),
        (Beam.simple((20, 30)), (20, 30)),
        (Beam((24,), (6, 6)), (18 - 108**0.5, 2 * 108**0.5, 18 - 108**0.5)),
        (Beam((20, 30, 20), hinges_m=(26, 44)), (12.8, 13.2, 18, 13.2, 12.8)),
    ],
)
def test_spans_run_between_the_points_of_zero_moment(beam, spans_m):
    assert equivalent_spans_m(beam) == approx(spans_m)


def test_a_simple_span_is_screened_exactly():
    simple = replace(CARRAPATO, cantilevers_m=(0, 0))
    shear = compare(simple, RODOTREM).peaks["shear"]
    assert screen(simple, RODOTREM).live_ratio == approx(shear.permit / shear.design)


def test_it_misses_a_long_vehicle_on_both_sides_of_a_pier():
    short = replace(CARRAPATO, scheme="continuous", spans_m=(10, 10), cantilevers_m=(0, 0))
    assert screen(short, RODOTREM).live_ratio < 0.9 * compare(short, RODOTREM).live_ratio


def test_an_incomplete_record_is_refused():
    with pytest.raises(InputError, match="complete record"):
        screen(replace(CARRAPATO, spans_m=None), RODOTREM)
