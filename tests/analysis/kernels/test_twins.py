"""Each compiled kernel against its plain twin, on seeded inputs."""

import inspect
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import csr_array

from analysis import Beam
from analysis._kernels import bounds, layout, lines, peaks, slicing, sweep
from analysis._kernels.limits import limit_layers
from analysis._kernels.packing import marks, packed_beams, unpacked
from analysis._kernels.plain.lines import curve
from analysis.loading import Scope, Train
from inventory.network.spreading import FIRST
from tests.analysis.kernels.twins import COMPARED, compares, compiled, kernels_in, modules, plain
from tests.analysis.test_envelope import seeded

SEEDED = list(seeded(12, seed=5, longest_span_m=40))
HAUNCHED = Beam((18, 25), (0, 4), stiffness=((12, 1), (18, 3), (18, 2), (26, 1)))
SYMMETRIC_GERBER = Beam((20, 30, 20), (3, 3), hinges_m=(29, 47))
BEAMS = [*(beam for beam, _ in SEEDED), HAUNCHED, SYMMETRIC_GERBER, Beam.simple((9, 9))]
VEHICLES = [vehicle for _, vehicle in SEEDED]
PACKED, STARTS = packed_beams(BEAMS)
FRACTIONS = tuple(np.linspace(0, 1, points) for points in (4, 5, 3, 2))
RELIEFS_KN_M = np.array([0.0, 9.0, 45.0])
OVERHANG = 12
THRESHOLDS = np.array([[1.0, 1.03, 1.15, 1.1], [1.0, 1.0, 1.0, 1.1]])


def sections():
    table, measures = layout.layout(PACKED, STARTS, 2000, FRACTIONS)
    return table, measures[layout.X]


def test_every_kernel_has_a_twin_with_the_same_arguments_and_a_test_that_compares_them():
    kernels = {name for module, source in modules() for name in kernels_in(module, source)}
    assert "analysis._kernels.sweep.sweep" in kernels
    assert kernels == COMPARED
    for name in kernels:
        assert list(inspect.signature(plain(name)).parameters) == list(inspect.signature(compiled(name)).parameters)


def test_a_new_kernel_would_be_found_and_its_missing_twin_noticed():
    source = "@kernel\ndef one(): ...\n@jit.kernel\ndef two(): ...\n@inner\ndef part(): ..."
    assert kernels_in("analysis._kernels.sweep", source) == [
        "analysis._kernels.sweep.one",
        "analysis._kernels.sweep.two",
    ]
    with pytest.raises(AttributeError):
        plain("analysis._kernels.sweep.one")


def test_nothing_is_compiled_except_through_the_kernel_decorator():
    compilers = re.compile(r"^\s*(from|import) (numba|llvmlite)\b", re.MULTILINE)
    assert [module for module, source in modules() if compilers.search(source)] == ["analysis._kernels.jit"]


@compares("analysis._kernels.reactions.reaction_lines")
def test_reaction_lines(kernel, twin):
    for start in STARTS:
        for found, expected in zip(kernel(PACKED, start), twin(PACKED, start), strict=True):
            assert found == approx(expected, abs=1e-7)


@compares("analysis._kernels.lines.influence_line")
def test_influence_lines(kernel, twin):
    table, x_m = sections()
    for row in range(0, len(table), 7):
        beam, kind, left = table[row, : sweep.MIRROR].tolist()
        arguments = (PACKED[STARTS[beam] :], kind, x_m[row], left)
        loads_m = np.random.default_rng(row).uniform(-3, BEAMS[beam].length_m + 3, 200)
        expected = curve(twin(*arguments))(loads_m)
        line = kernel(*arguments)
        if not len(line):
            assert expected == approx(0, abs=1e-6)
            continue
        assert curve(line)(loads_m) == approx(expected, abs=1e-6)
        assert curve(line, line[:, lines.SIGN])(loads_m) == approx(abs(expected), abs=1e-6)


@compares("analysis._kernels.layout.layout")
def test_layout(kernel, twin):
    table, measures = kernel(PACKED, STARTS, 2000, FRACTIONS)
    expected_table, expected_measures = twin(PACKED, STARTS, 2000, FRACTIONS)
    assert table[:, sweep.MIRROR].any()
    assert table.tolist() == expected_table.tolist()
    assert measures == approx(expected_measures)


@compares("analysis._kernels.layout.describe")
def test_describing_a_section_anywhere(kernel, twin):
    random = np.random.default_rng(1)
    for start in np.repeat(STARTS, 10):
        length_m, supports_m, hinges_m, _ = unpacked(PACKED, start)
        kind = random.integers(3)
        x_m = random.choice(supports_m) if kind == lines.REACTION else random.uniform(0, length_m)
        results = []
        for describe in (kernel, twin):
            table = np.array([[0, kind, np.sum(supports_m < x_m), 0, 0, 0, 0]], np.int32)
            measures = np.full((layout.MEASURES, 1), x_m)
            describe(table, measures, 0, length_m, supports_m, hinges_m)
            results.append(np.append(table, measures))
        assert results[0] == approx(results[1])


@compares("analysis._kernels.layout.relink_mirrors")
def test_relinking_mirrors(kernel, twin):
    table, _ = sections()
    rows = np.flatnonzero(np.random.default_rng(2).random(len(table)) < 0.6)
    found, expected = table[rows], table[rows]
    kernel(found, rows)
    twin(expected, rows)
    assert 0 < np.count_nonzero(found[:, sweep.MIRROR]) < np.count_nonzero(table[rows, sweep.MIRROR])
    assert found.tolist() == expected.tolist()


@compares("analysis._kernels.peaks.peaks")
def test_peaks(kernel, twin):
    for beam, vehicle in zip(BEAMS[::2], VEHICLES, strict=False):
        rows = np.array([0, peaks.REACTIONS + 2 * len(beam.supports_m)])
        arguments = (*packed_beams([beam]), rows, marks(Train.of(vehicle)))
        expected = twin(*arguments)[:, peaks.MAGNITUDE]
        assert kernel(*arguments)[:, peaks.MAGNITUDE] == approx(expected, rel=1e-6, abs=1e-4)


@compares("analysis._kernels.sweep.sweep")
@pytest.mark.parametrize(("skip_relieving", "relief_kn_m"), [(False, 0.0), (False, 15.0), (True, 15.0)])
def test_sweep(kernel, twin, skip_relieving, relief_kn_m):
    table, x_m = sections()
    vehicle = VEHICLES[int(relief_kn_m) % 4 + skip_relieving]
    train = replace(Train.of(vehicle), clear_zones_m=((-1.5, vehicle.wheelbase_m + 1),))

    def net_effects_and_areas(function, rows):
        run = np.zeros((len(rows), 2, 3))
        places = np.zeros((len(rows), 2, 2))
        function(run, places, PACKED, STARTS, table[rows], x_m[rows], marks(train), skip_relieving, relief_kn_m)
        return np.stack([run[..., sweep.AXLES] - relief_kn_m * run[..., sweep.CLEARED], run[..., sweep.AREA]], axis=1)

    # The kernel takes every section, so that it uses mirror images and its neighbours' order of meetings.
    found = net_effects_and_areas(kernel, np.arange(len(table)))
    rows = np.random.default_rng(int(relief_kn_m) + skip_relieving).choice(len(table), 30, replace=False)
    rows = np.append(rows, np.flatnonzero(table[:, sweep.MIRROR])[::12])
    assert found[rows] == approx(net_effects_and_areas(twin, rows), rel=1e-6, abs=1e-3)


def sliced(function, every):
    table, x_m = sections()
    return function(PACKED, STARTS, table, x_m, np.arange(0, 2 * len(table), every), slicing.MOST_SLICES)


@compares("analysis._kernels.slicing.slices")
def test_slices(kernel, twin):
    thicknesses, cells, edges_m, counts = sliced(kernel, 13)
    expected_thicknesses, expected_cells, expected_edges_m, expected_counts = sliced(twin, 13)
    assert thicknesses == approx(expected_thicknesses, abs=1e-8)
    felt = thicknesses > 1e-6
    assert cells[felt, :, slicing.OTHERS].any()
    assert counts[felt].tolist() == expected_counts[felt].tolist()
    assert np.allclose(edges_m[felt], expected_edges_m[felt], atol=1e-4)
    assert (cells[felt] == expected_cells[felt]).all()


def run_weights_kn(cell_m):
    """A seeded formula, which rises with the length of a run up to 20 m."""
    return 100 + np.cumsum(np.random.default_rng(4).uniform(0, 50 * cell_m, round(20 / cell_m)))


@compares("analysis._kernels.bounds.net_loads")
def test_net_loads(kernel, twin):
    arguments = (run_weights_kn(slicing.CELL_M), RELIEFS_KN_M, OVERHANG, slicing.CELL_M)
    assert kernel(*arguments) == approx(twin(*arguments))


@compares("analysis._kernels.bounds.by_levels")
def test_bound_by_levels(kernel, twin):
    cells = sliced(slicing.slices, 13)[1]
    weights_kn = run_weights_kn(slicing.CELL_M)
    net_kn = bounds.net_loads(weights_kn, RELIEFS_KN_M, OVERHANG, slicing.CELL_M)
    every = np.arange(len(cells))
    arguments = (cells, every, every % len(RELIEFS_KN_M), net_kn, RELIEFS_KN_M, weights_kn, OVERHANG)
    assert kernel(*arguments) == approx(twin(*arguments))


@compares("analysis._kernels.bounds.by_pairing")
@pytest.mark.parametrize(("enough", "stop"), [(0.0, False), (20_000.0, True)])
def test_bound_by_pairing(kernel, twin, enough, stop):
    _, _, edges_m, counts = sliced(slicing.slices, 41)
    net_kn = bounds.net_loads(run_weights_kn(bounds.FINE_M), RELIEFS_KN_M, 5 * OVERHANG, bounds.FINE_M)
    bins = np.arange(len(counts)) % len(RELIEFS_KN_M)
    arguments = (counts, bins, net_kn, RELIEFS_KN_M, np.full(len(counts), enough), stop)
    found = kernel(edges_m.copy(), *arguments)
    assert np.isfinite(found).any() and np.isinf(found[-1]) == stop
    assert found == approx(twin(edges_m.copy(), *arguments))


@compares("inventory.network.spreading.spread")
@pytest.mark.parametrize("limit_km", [np.inf, 12.0])
def test_spread(kernel, twin, limit_km):
    arcs = 60
    random = np.random.default_rng(3)
    reached = 0
    for _ in range(30):
        turns = csr_array(np.where(random.random((arcs, arcs)) < 0.05, random.uniform(0.01, 1, (arcs, arcs)), 0))
        arc_km = random.uniform(0, 6, arcs)
        banned = random.random(arcs) < 0.2
        first = (random.permutation(arcs)[:3], random.uniform(0, 9, 3))
        goals = random.integers(0, arcs, 5)
        arguments = ((turns.indptr, turns.indices, turns.data), arc_km, banned, first, goals, limit_km)
        costs_km, previous = kernel(*arguments)
        expected_km, expected_previous = twin(*arguments)
        assert costs_km[goals] == approx(expected_km[goals])
        for arc in goals[np.isfinite(expected_km[goals])]:
            reached += 1
            while arc != FIRST:
                assert previous[arc] == expected_previous[arc]
                arc = previous[arc]
    assert 30 < reached < 150


def girder_case(seed):
    """The table of sections, and a seeded envelope, factors of three girders, and impacts for it."""
    table, _ = sections()
    random = np.random.default_rng(seed)
    impacts = random.uniform(1, 1.4, (3, len(table)))
    return table, random.uniform(0, 100, (len(table), 2, 3)), random.uniform(0, 2, (3, 5)), impacts


@compares("analysis._kernels.girder_effects.keep_worse")
@pytest.mark.parametrize("scope", [Scope.ALL, Scope.PIER_HOGGING, Scope.HOGGING | Scope.SHEAR])
def test_keeping_the_worse_design_case(kernel, twin, scope):
    table, envelope, factors, impacts = girder_case(4)
    impacts[:, ::5] = 0
    found, expected = np.full((2, len(factors), len(table), 2), 150.0)
    kernel(found, envelope, table, factors, impacts, int(scope))
    twin(expected, envelope, table, factors, impacts, int(scope))
    assert (found > 150).any()
    assert np.allclose(found, expected)


@compares("analysis._kernels.girder_effects.add_case")
@pytest.mark.parametrize("is_own", [True, False])
def test_adding_a_permit_case(kernel, twin, is_own):
    table, envelope, factors, impacts = girder_case(5)
    found, expected = np.ones((2, 3, len(factors), len(table), 2))
    kernel(found, envelope, factors, impacts, is_own, 0.6)
    twin(expected, envelope, factors, impacts, is_own, 0.6)
    assert np.allclose(found, expected)


@compares("analysis._kernels.floors.group_floors")
def test_floors(kernel, twin):
    table, x_m = sections()
    random = np.random.default_rng(6)
    design = 100 * random.random((2, len(table), 2)) ** 3
    arguments = (design, table, x_m, random.uniform(-1, 6, len(table)), 0.25, 0.65)
    assert np.allclose(kernel(*arguments), twin(*arguments))


@compares("analysis._kernels.pruning.near_records")
def test_sections_near_to_governing(kernel, twin):
    table, _ = sections()
    random = np.random.default_rng(7)
    of_axles, of_traffic, design, floor = random.uniform(10, 100, (4, 2, len(table), 2))
    permit = np.array([of_axles + 0.8 * of_traffic, of_axles, of_traffic])
    dead = (random.uniform(-50, 100, len(table)), np.array([0.5, 2.0]))
    beams = np.arange(len(BEAMS))
    arguments = (permit, design, floor, *dead, table, beams // 3, beams % 2, 0.015)
    chosen, worst_of_beams = kernel(*arguments)
    expected_chosen, expected_worst = twin(*arguments)
    assert 10 < chosen.sum() < len(table) / 3
    assert chosen.tolist() == expected_chosen.tolist()
    assert np.allclose(worst_of_beams, expected_worst)


@compares("analysis._kernels.reserves.least_reserves")
def test_least_reserves(kernel, twin):
    random = np.random.default_rng(8)
    limits = random.uniform(100, 900, (4, 30, 2))
    limits[1, :5] = np.nan
    factors = random.uniform(0.2, 1, (4, 3, 5)) * (1, 30, 25, 5, 0)
    loads = (factors, random.uniform(1, 1.4, (3, 30)), random.uniform(0, 9, (30, 2)))
    arguments = (limits, random.random(limits.shape) < 0.8, *loads, RELIEFS_KN_M)
    least, girders = kernel(*arguments)
    expected_least, expected_girders = twin(*arguments)
    assert np.allclose(least, expected_least)
    assert girders.tolist() == expected_girders.tolist()


def limit_case(silent_allowance=0.0, weight_is_known=True):
    random = np.random.default_rng(9)
    design, floor = random.uniform(1, 100, (2, 3, 40, 2))
    least_dead = random.uniform(-100, 200, (3, 40))
    counted = 1.02 * (random.random((3, 40)) < 0.9)
    is_bearing, has_half_joints = random.random((2, 40)) < 0.4
    dead = (least_dead, 1.5 * least_dead, np.array([0, 0.1, 0.6]))
    return design, floor, *dead, counted, is_bearing, has_half_joints, THRESHOLDS, silent_allowance, weight_is_known


@compares("analysis._kernels.limits.limit_layers")
@pytest.mark.parametrize("options", [(0.0, True), (0.095, False)])
def test_limits(kernel, twin, options):
    assert np.allclose(kernel(*limit_case(*options)), twin(*limit_case(*options)))


@compares("analysis._kernels.ratios.ratio_layers")
def test_ratios(kernel, twin):
    effects = np.random.default_rng(10).uniform(0, 120, (3, 40, 2))
    effects[1, 7] = np.nan
    arguments = (effects, limit_layers(*limit_case()), THRESHOLDS)
    assert np.allclose(kernel(*arguments), twin(*arguments), equal_nan=True)
    assert (kernel(*arguments) > 0).any(axis=(1, 2, 3)).all()


@compares("analysis._kernels.ratios.overload_layers")
def test_overloads(kernel, twin):
    of_axles, of_traffic = np.random.default_rng(11).uniform(1, 60, (2, 3, 40, 2))
    arguments = (np.array([of_axles + 0.8 * of_traffic, of_axles, of_traffic]), limit_layers(*limit_case()))
    assert np.allclose(kernel(*arguments), twin(*arguments))


@compares("analysis._kernels.ratios.surely_reached")
def test_ratios_that_are_surely_reached(kernel, twin):
    effects = np.random.default_rng(12).uniform(0, 90, (3, 40, 2))
    beams = np.repeat(np.arange(0, 20, 2, dtype=np.int32), 4)
    arguments = (effects, limit_layers(*limit_case()), 1.0, beams, 21)
    assert np.allclose(kernel(*arguments), twin(*arguments))
