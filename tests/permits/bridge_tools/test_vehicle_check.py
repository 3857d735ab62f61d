"""Trying a vehicle on a bridge's page."""

import re

import pytest

from inventory import services
from tests.inventory.web.sample import COMMAND, COMPLETE


@pytest.fixture
def trial(client, db):
    def page(query="", **values):
        bridge = services.create_bridge(
            values={"road": "SP-901", "km": 1, "relation": "carries", **values}, author=COMMAND
        )
        return client.get(f"/bridges/{bridge.pk}/trial/?{query}").text

    return page


def verdict(page):
    return re.search(r'class="badge (\w+) large"', page)[1]


def sagging_ratio(page):
    """Read off the plot: how far each envelope hangs below the deck's unloaded tip."""
    depths = []
    for css in ("permit", "design"):
        levels = [float(point.split(",")[1]) for point in re.search(f'class="{css}" points="([^"]+)', page)[1].split()]
        depths.append(max(levels) - levels[0])
    return depths[0] / depths[1]


def test_carrapato_is_plotted_with_santos_s_ratio(trial):
    page = trial("vehicle=rt-74-20", **COMPLETE)
    assert sagging_ratio(page) == pytest.approx(4310 / 3670, rel=0.03)
    assert verdict(page) in {"review", "fail"}
    assert "Design load TB-36" in page


def test_a_lighter_load_and_typed_axles_pass(trial):
    assert verdict(trial("vehicle=rt-74-20&gross_t=45", **COMPLETE)) == "pass"
    assert verdict(trial("vehicle=rt-74-20&axle_loads_t=6;8,5&spacings_m=4", **COMPLETE)) == "pass"


def test_with_no_class_only_the_vehicle_is_plotted_and_it_never_passes(trial):
    page = trial("vehicle=2c", **COMPLETE | {"design_class": None})
    assert (verdict(page), 'class="permit"' in page, 'class="design"' in page) == ("review", True, False)
    assert verdict(trial("vehicle=2c&presumed_class=TB-45", **COMPLETE | {"design_class": None})) == "pass"


def test_unknown_spans_show_the_worst_beam_in_place_of_envelopes(trial):
    page = trial(length_m=20, design_class="TB-36")
    assert "this is the worst" in page
    assert 'class="permit"' not in page


def test_a_structure_over_the_road_has_no_envelopes(trial):
    page = trial(**COMPLETE, relation="over", clearance_m=4)
    assert (verdict(page), 'class="permit"' in page) == ("fail", False)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("vehicle=pyproject.toml", "valid choice"),
        ("vehicle=2c&axle_loads_t=6;8&spacings_m=1;2", "spacings"),
        ("vehicle=2c&gross_t=nan", "Enter a number"),
    ],
)
def test_bad_input_gets_a_cause_and_no_verdict(trial, query, cause):
    page = trial(query, **COMPLETE)
    assert cause in " ".join(re.findall(r'class="errorlist.*', page))
    assert "badge" not in page
