"""The published examples. A row with a note differs through an error of the source, whose right value is tested."""

import math
from dataclasses import replace

import pytest

from analysis.capacity.factors import AppliedFactors
from analysis.capacity.steel import joints
from analysis.capacity.steps import State
from benchmarks.validation import bridge_files, concrete, piers, steel


def last_digit(published):
    return 10.0 ** -len(f"{published:.10g}".partition(".")[2])


@pytest.mark.parametrize(("topic", "tolerance"), [(concrete, 0.02), (steel, 0.01), (piers, 0.01)])
def test_every_figure_is_reproduced_or_traced(topic, tolerance):
    for row in topic.rows():
        close = row.ours == pytest.approx(row.published, rel=tolerance, abs=last_digit(row.published) / 2)
        assert close != bool(row.note), row


@pytest.mark.parametrize(
    ("topic", "quantity", "right"),
    [
        (concrete, "Stress range, section 1, bottom", 45.2 * (1 - 1857 / 2586)),
        (concrete, "Service stress, section 2, top", 147.3 * 205 / 210 * 536.5 / 540),
        (concrete, "Force on the stirrups, section 1E", 227),
        (steel, "Slab, midspan", (188_951 + 736_779) / 1_220_386),
        (steel, "Allowable range, category C", 19.7),
        (steel, "Transverse stiffener, inertia needed", 896 * 130 / 300),
        (steel, "Net width", 417.5),
        (steel, "Moment in the web", (12.8 + 16.1) * 0.95 * 192.5**2 / 12),
        (piers, "Spring with a pad, pier 4", 475),
        (piers, "Wind, pier 1", 12.92),
        (piers, "Wind, pier 2", 2.83),
        (piers, "Wind, pier 3", 1.67),
        (piers, "Wind, pier 4", 13.35),
        (piers, "M1d, pier 1, highest", 417.2 * (0.133 + 0.71 * 0.086 + 0.0283)),
        (piers, "M2d, pier 1, highest", 417.2 * 13.5**2 / 10 * 6.30e-3),
    ],
)
def test_where_the_source_errs_the_right_value_comes_out(topic, quantity, right):
    (row,) = (row for row in topic.rows() if row.quantity.startswith(quantity))
    assert row.ours == pytest.approx(right, rel=0.01)


def test_from_the_bridge_file_the_effects_are_the_sources_own():
    rows = {(row.source, row.quantity): row for row in bridge_files.rows()}

    def ours(source, quantity):
        return rows[source, quantity].ours

    manual = bridge_files.MANUAL
    assert ours(manual, "Dead moment at midspan") == pytest.approx(6612, rel=0.005)
    assert ours(manual, "Live moment, with the manual's wheel fraction") == pytest.approx(7368, rel=0.005)
    assert ours(manual, "Live shear, with the manual's wheel fraction") == pytest.approx(753.4 + 1.5 * 17.6, rel=0.005)
    # Courbon on the outer girder, for wheels at 5.6 and 3.6 m: the axles, and the crowd less that under the vehicle.
    share = 1 / 4 + 4.6 * 5.25 / 61.25
    lane_kn_m = 5 * (1 / 4 + 6.1 * 5.25 / 61.25) * (6.1 + 61.25 / 21) / 2
    moment_knm = share * 150 * (3 * 9.85 - 1.5) + lane_kn_m * 39.4**2 / 8 - 15 * share * 6 * (9.85 - 0.75)
    assert ours(manual, "Live moment, as checked (Courbon)") == pytest.approx(1.1242 * moment_knm, rel=0.002)
    for (source, _), row in rows.items():
        if source.startswith("Grillage"):
            assert 0 < row.difference < 0.05
        elif source == bridge_files.SANTOS:
            assert abs(row.difference) < 0.05


def carrapato(applied):
    return [
        (name, r)
        for name, steel in concrete.EXISTING.items()
        for r in concrete.rated(name, steel, applied).verifications
    ]


def test_carrapato_passes_in_bending_and_is_limited_by_its_stirrups():
    verifications = carrapato(concrete.APPLIED)
    short = [(name, verification.check) for name, verification in verifications if verification.factor < 1]
    assert short == [(name, "stirrup_fatigue") for name in ("1D", "2", "3", "4")]
    assert min(verification.cycles or math.inf for _, verification in verifications) == pytest.approx(
        859_000, rel=0.005
    )


@pytest.mark.parametrize(("category", "passes"), [(1, False), (2, True), (3, True), (4, True), (None, False)])
def test_carrapato_by_traffic_category(category, passes):
    applied = AppliedFactors.of(concrete.FACTORS, grade=5, category=category, repeated=True)
    assert all(verification.factor >= 1 for _, verification in carrapato(applied)) == passes


def test_a_single_trip_counts_strength_alone():
    verifications = carrapato(AppliedFactors.of(concrete.FACTORS, grade=5, category=1, repeated=False))
    assert {verification.state for _, verification in verifications} == {State.STRENGTH}
    assert min(verification.factor for _, verification in verifications) > 1


@pytest.mark.parametrize("name", concrete.EXISTING)
def test_the_live_load_times_its_rating_factor_just_reaches_the_limit(name):
    effects = concrete.EFFECTS[name]
    for verification in concrete.rated(name, concrete.EXISTING[name]).verifications:
        if verification.factor < 50:
            live = ("max_moment_knm", "min_moment_knm", "max_shear_kn", "min_shear_kn")
            scaled = replace(effects, **{field: verification.factor * getattr(effects, field) for field in live})
            again = concrete.rated(name, concrete.EXISTING[name], effects=scaled).verifications
            step = next(other.step for other in again if other.check == verification.check)
            assert step.value == pytest.approx(step.limit, rel=1e-3), verification.check


def test_the_notes_chart_for_a_column():
    # At ν = 0.325 and μ = 0.182 they read ω = 0.2, to one figure.
    axial_kn, moment_knm = 0.325 * 15_810, 0.182 * 15_810 * 1.55
    assert piers.column(1.55, 0.85, 0.15, 0).resistance_knm(axial_kn) < moment_knm
    assert piers.column(1.55, 0.85, 0.2, 0).resistance_knm(axial_kn) > moment_knm


@pytest.mark.parametrize(("cycles", "allowed"), [(5e4, 19.7), (1.25e5, 11.2), (5e5, 11.2), (2e6, 7.0), (3e6, 6.3)])
def test_cycles_between_two_columns_take_the_stricter(cycles, allowed):
    assert joints.fatigue_range("C", cycles, redundant=False) == allowed
