import pytest

from analysis import InputError, Vehicle
from analysis.axle_runs import axle_runs
from analysis.codes import design_load
from analysis.comparison.local import local_loads
from analysis.formula.bridge_formula import FOOT_M, POUND_KN, federal_lb, limited_runs, tti_kn

# Santos (2003), 5.2.1: axles 1-3 span 6.1 m, 2-5 span 10.7 m and 1-5 span 15.5 m.
SANTOS = Vehicle((50, 75, 75, 75, 75), (4.8, 1.3, 8.1, 1.3))


def by_axles(vehicle, formula):
    return {(run.first, run.last): run for run in limited_runs(vehicle, formula)}


def in_us_units(loads_lb, spacings_ft):
    return Vehicle([load * POUND_KN for load in loads_lb], [spacing * FOOT_M for spacing in spacings_ft])


@pytest.mark.parametrize(
    ("axles", "length_m", "load_kn", "formula_b_kn", "tti"),
    [((1, 3), 6.1, 200, 226.89, 240.23), ((1, 5), 15.5, 350, 354.88, 377.36), ((2, 5), 10.7, 300, 290.91, 307.34)],
)
def test_santos_example(axles, length_m, load_kn, formula_b_kn, tti):
    run = by_axles(SANTOS, "formula_b")[axles]
    assert (run.length_m, run.load_kn, round(run.limit_kn, 2)) == (length_m, load_kn, formula_b_kn)
    # He cuts 377.368 short instead of rounding it.
    assert by_axles(SANTOS, "tti")[axles].limit_kn == pytest.approx(tti, abs=0.01)


def test_only_the_inner_run_of_his_example_is_exceeded():
    assert [axles for axles, run in by_axles(SANTOS, "formula_b").items() if run.exceeded] == [(2, 5)]
    assert not any(run.exceeded for run in limited_runs(SANTOS, "tti"))


def test_every_run_is_listed():
    assert len(limited_runs(SANTOS)) == 5 * 4 / 2
    assert len(axle_runs(SANTOS)) == 5 * 6 / 2


def test_tti_changes_slope_at_17_m():
    assert tti_kn(5, 16.9) == pytest.approx(4.448 * 89.432)
    assert tti_kn(5, 20) == pytest.approx(4.448 * 94.8)


@pytest.mark.parametrize(
    ("axles", "length_ft", "limit_lb"),
    [
        *[(3, 9, 42_500), (3, 20, 51_000), (4, 12, 50_000), (4, 20, 55_500), (4, 28, 60_500), (5, 40, 73_000)],
        *[(6, 43, 80_000), (1, 0, 20_000), (2, 3, 20_000), (2, 4, 34_000), (3, 8, 34_000), (2, 30, 40_000)],
        (9, 90, 80_000),
    ],
)
def test_the_federal_table(axles, length_ft, limit_lb):
    assert federal_lb(axles, length_ft) == limit_lb


@pytest.mark.parametrize(("length_ft", "exceeded"), [(36, False), (35, True)])
def test_two_tandems_may_carry_68000_lb_from_36_ft(length_ft, exceeded):
    truck = in_us_units((12_000, *[17_000] * 4), (17, 4, length_ft - 8, 4))
    assert [axles for axles, run in by_axles(truck, "us_federal").items() if run.exceeded] == [(2, 5)] * exceeded


def test_four_spread_axles_are_not_two_tandems():
    assert by_axles(in_us_units([17_000] * 4, (12, 12, 12)), "us_federal")[1, 4].limit_kn == 66_000 * POUND_KN


def test_an_unknown_formula_is_refused():
    with pytest.raises(InputError, match="formula_b"):
        limited_runs(SANTOS, "swiss")


def test_local_loads_take_the_heaviest_axle_and_the_heaviest_run_within_3_m():
    loads = local_loads(Vehicle((60, 100, 90, 90, 90, 90), (3.5, 4, 1, 1, 1)), design_load("TB-36"))
    assert (loads.axle.first, loads.axle.load_kn, loads.axle.limit_kn) == (2, 100, 120)
    assert (loads.run.first, loads.run.last, loads.run.load_kn, loads.run.limit_kn) == (3, 6, 360, 360)
    assert loads.governing == loads.run and not loads.run.exceeded
