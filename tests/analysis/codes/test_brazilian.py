import pytest
from pytest import approx

from analysis import InputError
from analysis.codes import DESIGN_CLASSES, class_name, design_load
from tests.analysis.codes.decks import design, end_shear_kn, midspan_knm

# At the middle of 20 m: the ordinates under three axles, and the areas under the footprint and under the whole line.
AXLES_M, FOOTPRINT_M2, SPAN_M2 = 5 + 2 * 4.25, 25.5, 50


def test_tb_450_on_twenty_metres_gives_the_published_moment():
    assert midspan_knm("TB-450", 20, 7) == approx(4419.94, abs=0.01)


@pytest.mark.parametrize(
    ("name", "axle_kn", "lane_kn_m2", "side_kn_m2"),
    [("TB-24", 80, 4, 3), ("TB-36", 120, 5, 3), ("TB-30", 100, 5, 5), ("TB-45", 150, 5, 5)],
)
def test_the_older_classes_have_their_own_axles_and_crowds(name, axle_kn, lane_kn_m2, side_kn_m2):
    static = axle_kn * AXLES_M + lane_kn_m2 * 3 * (SPAN_M2 - FOOTPRINT_M2) + side_kn_m2 * 4 * SPAN_M2
    assert midspan_knm(name, 20, 7) == approx(1.26 * static)


@pytest.mark.parametrize(("year", "crowd_kn_m2"), [(None, 3), (1975, 3), (1995, 4)])
def test_class_12_changed_its_crowd_between_editions(year, crowd_kn_m2):
    footprint_m2 = 1.5 * (5 + 4.25) / 2 + 4.5 * (5 + 2.75) / 2
    static = 80 * 5 + 40 * 3.5 + crowd_kn_m2 * (7 * SPAN_M2 - 3 * footprint_m2)
    assert midspan_knm("TB-12", 20, 7, year_built=year) == approx(1.26 * static)


def test_footways_take_no_impact():
    extra = midspan_knm("TB-45", 20, 7, footway_width_m=1.5) - midspan_knm("TB-45", 20, 7)
    assert extra == approx(3 * 2 * 1.5 * SPAN_M2)


def test_a_cantilever_counts_twice_its_length_for_impact():
    hogging = design("TB-45", (24,), 3, [6, 6], cantilevers_m=(6, 6)).min_moment_knm[0]
    assert hogging == approx(-1.316 * (150 * (6 + 4.5 + 3) + 15 * 1.5**2 / 2))


def test_impact_ends_on_long_spans():
    assert midspan_knm("TB-45", 80, 3) == approx(150 * (20 + 2 * 19.25) + 15 * (800 - 6 * 19.25))


@pytest.mark.parametrize(("roadway_m", "factor"), [(7, 1.0), (10.5, 0.95), (14, 0.9), (21, 0.9)])
def test_more_lanes_reduce_the_2013_load(roadway_m, factor):
    static = 80 * AXLES_M + 4 * (roadway_m * SPAN_M2 - 3 * FOOTPRINT_M2)
    assert midspan_knm("TB-240", 20, roadway_m) == approx(factor * (1 + 21.2 / 70) * static)


def test_the_2024_edition_takes_the_joint_factor_off_the_girders():
    assert end_shear_kn("TB-450", 20, 7) / end_shear_kn("TB-450", 20, 7, year_built=2026) == approx(1.25)
    steel = {"system": "steel_girder", "girders": 1}
    assert end_shear_kn("TB-450", 20, 7, **steel) / end_shear_kn("TB-450", 20, 7, year_built=2026) == approx(1.15)


def test_a_composite_deck_takes_the_joint_factor_of_concrete():
    assert end_shear_kn("TB-450", 20, 7, system="composite_girder", girders=1) == approx(end_shear_kn("TB-450", 20, 7))


def test_a_strengthened_bridge_follows_the_edition_of_that_year():
    strengthened = end_shear_kn("TB-450", 20, 7, year_built=1970, year_strengthened=2026)
    assert strengthened == approx(end_shear_kn("TB-450", 20, 7) / 1.25)


@pytest.mark.parametrize(("scheme", "length_m"), [("continuous", 30), ("simple", 40)])
def test_civ_takes_the_mean_span_of_a_continuous_beam(scheme, length_m):
    """In the 40 m span, TB-45 has the same loads with φ = 1.12."""
    new, old = (design(name, (20, 40), 7, [40], scheme=scheme).max_moment_knm[0] for name in ("TB-450", "TB-45"))
    assert new / old == approx((1 + 21.2 / (length_m + 50)) / 1.12)


def test_annex_a_adds_its_vehicle_without_crowd_or_impact():
    """One trailer's 16 axles stand on 30 m, with one at midspan. The other trailer is off the bridge."""
    ordinates_m = [7.5 - abs(axle) * 1.55 / 2 for axle in range(-7, 9)]
    assert midspan_knm("TB-450 Anexo A", 30, 7) == approx(1.3 / 1.5 * 160 * sum(ordinates_m))
    assert midspan_knm("TB-450-A", 4, 7) == approx(midspan_knm("TB-450", 4, 7, year_built=2026))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Classe 45", "TB-45"),
        ("tb450", "TB-450"),
        ("36 tf", "TB-36"),
        ("HS20-44", "HS20"),
        ("hs 20+mod", "HS20-MIL"),
        ("hl93", "HL-93"),
        ("L44", "T44"),
        ("SLW 60/30", "DIN-60/30"),
        ("DIN 1072 45", "DIN-45"),
        ("lm3 1800/200", "LM3-1800/200"),
    ],
)
def test_classes_are_read_as_people_write_them(text, name):
    assert class_name(text) == name


def test_every_class_is_found_by_its_own_name():
    assert [design_load(name).name for name in DESIGN_CLASSES] == list(DESIGN_CLASSES)


@pytest.mark.parametrize("text", ["Classe 0", "TB-60", "LM3", "", None, 45])
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="is not a design class"):
        class_name(text)
