import math
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from analysis import Beam, InputError, UnstableModelError, Vehicle, envelope, envelopes
from analysis.influence import moment_line, reaction_line, shear_line
from benchmarks.samples import random_bridge, random_vehicle

KIP_KN, FOOT_M = 4.4482216, 0.3048
AXLE = Vehicle((100,))


def seeded(count, seed=1, longest_span_m=60):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        bridge = random_bridge(rng, longest_span_m)
        build = Beam.simple if bridge.scheme == "simple" else lambda *ends, b=bridge: Beam(*ends, b.hinges_m)
        yield build(bridge.spans_m, bridge.cantilevers_m), random_vehicle(rng)


def effect(line, vehicle, front_m, direction):
    places_m = np.asarray(front_m)[..., None] - direction * np.array(vehicle.offsets_m)
    return line(places_m) @ np.array(vehicle.axle_loads_kn)


def test_one_axle_on_a_simple_span():
    result = envelope(Beam((17.3,)), AXLE)
    assert (result.max_moment_knm, result.sagging.x_m) == approx((100 * 17.3 / 4, 17.3 / 2))
    assert (result.min_moment_knm, result.max_shear_kn, *result.max_reactions_kn) == approx((0, 100, 100, 100))


def test_two_axles_peak_off_midspan():
    result = envelope(Beam((10,)), Vehicle((100, 100), (3,)))
    assert result.max_moment_knm == approx(200 / 10 * (5 - 3 / 4) ** 2)
    assert abs(result.sagging.x_m - 5) == approx(3 / 4)


def test_one_axle_on_two_equal_spans():
    result = envelope(Beam((20, 20)), AXLE)
    assert result.min_moment_knm == approx(-100 * 20 / (6 * math.sqrt(3)))
    assert result.max_moment_knm == approx(0.20743 * 100 * 20, rel=1e-4)
    assert result.min_reactions_kn[0] == approx(-100 / (6 * math.sqrt(3)))


def test_cantilevers():
    result = envelope(Beam((24,), (6, 3)), AXLE)
    assert (result.min_moment_knm, result.hogging.x_m) == approx((-600, 6))
    assert result.max_reactions_kn == approx((100 * 30 / 24, 100 * 27 / 24))
    assert result.min_reactions_kn == approx((-100 * 3 / 24, -100 * 6 / 24))


def test_a_span_hinged_at_both_ends():
    result = envelope(Beam((20, 30, 20), hinges_m=(25, 45)), AXLE)
    assert result.max_reactions_kn == approx((100, 125, 125, 100))
    assert (result.min_moment_knm, result.max_moment_knm) == approx((-500, 500))


def test_simple_spans_share_their_pier():
    result = envelope(Beam.simple((10, 10)), Vehicle((100, 100), (4,)))
    assert result.min_moment_knm == approx(0, abs=1e-6)
    assert result.max_reactions_kn == approx((160, 160, 160))


@pytest.mark.parametrize(
    ("span_ft", "moment_kip_ft", "shear_kip"),
    [(40, 449.8, 55.2), (50, 627.9, 58.6), (60, 806.5, 60.8), (70, 985.6, 62.4)],
)
def test_aashto_table_for_the_hs20_truck(span_ft, moment_kip_ft, shear_kip):
    truck = Vehicle((8 * KIP_KN, 32 * KIP_KN, 32 * KIP_KN), (14 * FOOT_M, 14 * FOOT_M))
    result = envelope(Beam((span_ft * FOOT_M,)), truck)
    assert result.max_moment_knm / KIP_KN / FOOT_M == approx(moment_kip_ft, abs=0.1)
    assert result.max_shear_kn / KIP_KN == approx(shear_kip, abs=0.06)


@pytest.mark.parametrize("span_m", [0.1 + 0.2, 3.9, 1.3 * 3, 7.000000001, 33.333333333])
def test_shear_on_awkward_spans_is_read_with_an_axle_on_the_support(span_m):
    shares = [max(0, 1 - 1.3 * index / span_m) for index in range(4)]
    assert envelope(Beam((span_m,)), Vehicle((90,) * 4, (1.3,) * 3)).max_shear_kn == approx(90 * sum(shares))


def test_a_lopsided_vehicle_runs_both_ways():
    assert envelope(Beam((10,)), Vehicle((20, 100), (5,))).max_reactions_kn == approx((110, 110))


def test_a_stiffer_span_draws_less_moment_to_the_pier_from_its_own_load():
    # Three moments, with the load at the middle of the first span: M = −(3PL/16) / (1 + EI₁/EI₂).
    beam = Beam((20, 20), stiffness=((20, 3), (20, 1)))
    assert moment_line(beam, 20)(10) == approx(-3 * 20 / 16 / (1 + 3))


def test_a_haunch_against_virtual_work():
    x_m = np.linspace(0, 20, 20001)
    ei = np.interp(x_m, (12, 20), (1, 6))
    free = np.minimum(x_m, 20 - x_m) / 2
    pier_moment = -np.trapezoid(free * x_m / 20 / ei, x_m) / (2 * np.trapezoid((x_m / 20) ** 2 / ei, x_m))
    beam = Beam((20, 20), stiffness=((12, 1), (20, 6), (28, 1)))
    assert moment_line(beam, 20)(10) == approx(pier_moment, rel=1e-3)


def test_reactions_balance_a_load_anywhere():
    for beam, _ in seeded(60):
        x_m = np.linspace(1e-6, beam.length_m - 1e-6, 41)
        reactions = np.array([reaction_line(beam, support)(x_m) for support in range(len(beam.supports_m))])
        assert reactions.sum(axis=0) == approx(1)
        assert np.array(beam.supports_m) @ reactions == approx(x_m, abs=1e-6)
        for hinge_m in beam.hinges_m:
            assert moment_line(beam, hinge_m)(x_m) == approx(0, abs=1e-6)


def test_a_mirrored_beam_has_the_mirrored_envelope():
    for beam, vehicle in seeded(60, seed=2):
        hinges_m = tuple(beam.length_m - hinge_m for hinge_m in beam.hinges_m)
        one, other = envelopes([beam, Beam(beam.spans_m[::-1], beam.cantilevers_m[::-1], hinges_m)], vehicle)
        for peak in ("max_moment_knm", "min_moment_knm", "max_shear_kn"):
            assert getattr(one, peak) == approx(getattr(other, peak), abs=1e-5)
        assert one.max_reactions_kn == approx(other.max_reactions_kn[::-1])


def test_each_peak_is_reproduced_at_its_position_and_no_position_beats_it():
    for beam, vehicle in seeded(25, seed=3):
        result = envelope(beam, vehicle)
        side = "after" if result.shear.value > 0 else "before"
        peaks = [(peak, moment_line(beam, min(peak.x_m, beam.length_m))) for peak in (result.sagging, result.hogging)]
        peaks += [(result.shear, shear_line(beam, result.shear.x_m, side))]
        peaks += [(peak, reaction_line(beam, support)) for support, peak in enumerate(result.reactions)]
        everywhere_m = np.arange(-vehicle.wheelbase_m, beam.length_m + vehicle.wheelbase_m, 0.0503)
        for peak, line in peaks:
            if peak.direction:
                sign = np.sign(peak.value)
                near = effect(line, vehicle, peak.front_axle_m + np.array([-1e-7, 1e-7]), peak.direction)
                assert (sign * near).max() == approx(abs(peak.value), rel=1e-5)
                for direction in (1, -1):
                    assert (sign * effect(line, vehicle, everywhere_m, direction)).max() <= abs(peak.value) + 1e-6


def test_a_viaduct_of_hundreds_of_spans_keeps_its_accuracy():
    long, short = envelopes([Beam((30,) * 300), Beam((30,) * 12)], AXLE)
    assert (long.max_moment_knm, long.min_moment_knm) == approx((short.max_moment_knm, short.min_moment_knm))


@pytest.mark.parametrize("scheme", ["simple", "continuous", "gerber"])
def test_agrees_with_pycba(scheme):
    pytest.importorskip("pycba", reason="PyCBA comes with the bench extra")
    from benchmarks.peers import pycba_peaks

    rng = np.random.default_rng(len(scheme))
    for cantilevers_m in ((0, 0), (3.5, 2.0)):
        spans_m = tuple(rng.integers(14, 26, 2 + (scheme != "simple")).tolist())
        piers_m = np.cumsum(spans_m) + cantilevers_m[0]
        hinges_m = {"simple": (piers_m[0],), "continuous": (), "gerber": (piers_m[0] + 3, piers_m[1] - 4)}[scheme]
        beam = Beam(spans_m, cantilevers_m, hinges_m)
        # PyCBA only steps. A step just off 0.25 m lands each axle within millimetres of each node, on either side.
        vehicle = Vehicle(tuple(rng.uniform(50, 110, 3)), tuple(rng.integers(5, 16, 2) / 4))
        ours, runs = envelope(beam, vehicle), [pycba_peaks(beam, vehicle, 0.25 + off_m) for off_m in (-1e-5, 1e-5)]
        assert ours.max_moment_knm == approx(max(run.max_moment_knm for run in runs), rel=0.005)
        assert ours.min_moment_knm == approx(min(run.min_moment_knm for run in runs), rel=0.005, abs=1e-3)
        assert ours.max_shear_kn == approx(max(run.max_shear_kn for run in runs), rel=0.005)
        assert ours.max_reactions_kn == approx(np.max([run.max_reactions_kn for run in runs], axis=0), rel=0.005)


@pytest.mark.parametrize(
    ("spans_m", "cantilevers_m", "hinges_m"),
    [
        ((20,), (0, 0), (10,)),
        ((20, 20), (5, 0), (2,)),
        ((20, 20), (5, 0), (5,)),
        ((20, 20), (0, 0), (15, 25)),
        ((20, 20, 20), (0, 0), (5, 15)),
        ((20, 20, 20, 20), (0, 0), (25, 30, 35)),
        ((20, 20, 20), (0, 0), (15, 20)),
    ],
)
def test_a_mechanism_is_refused(spans_m, cantilevers_m, hinges_m):
    with pytest.raises(UnstableModelError, match="mechanism"):
        Beam(spans_m, cantilevers_m, hinges_m)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Beam(()), "at least one span"),
        (lambda: Beam((20, -1)), "spans_m"),
        (lambda: Beam((math.nan,)), "spans_m"),
        (lambda: Beam((1e6,)), "spans_m"),
        (lambda: Beam("20"), "list of numbers"),
        (lambda: Beam((20,), (3,)), "two lengths"),
        (lambda: Beam((20, 20), hinges_m=(90,)), "hinges_m"),
        (lambda: Beam((20, 20), stiffness=((5, 0), (6, 1))), "stiffness"),
        (lambda: Vehicle(()), "at least one axle"),
        (lambda: Vehicle((60, -1), (3,)), "axle_loads_kn"),
        (lambda: Vehicle((60, math.inf), (3,)), "axle_loads_kn"),
        (lambda: Vehicle((60, True), (3,)), "must be a number"),
        (lambda: Vehicle((60, 60), (3, 1)), "need 1 spacings"),
    ],
)
def test_an_absurd_model_is_refused_by_name(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_the_library_loads_neither_django_nor_pandas():
    code = "import sys, analysis; print(sorted({'django', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
