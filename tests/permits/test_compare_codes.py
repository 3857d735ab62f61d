import json
from io import StringIO

import pytest
from django.core.management import call_command
from django.utils import translation
from pytest import approx

from analysis import InputError
from analysis.codes import DESIGN_CLASSES, MAIN_CLASSES

BOX = {
    "system": "box",
    "scheme": "simple",
    "spans_m": [20],
    "length_m": 20,
    "roadway_width_m": 7,
    "dead_load_kn_m": 100,
}


@pytest.fixture
def run(tmp_path):
    def run(bridge, *options):
        (path := tmp_path / "bridge.json").write_text(json.dumps(bridge))
        call_command("compare_codes", "--bridge", str(path), *options, stdout=(out := StringIO()))
        return out.getvalue()

    return run


def codes(text):
    return {row["design_class"]: row for row in json.loads(text)["units"][0]["codes"]}


def test_each_code_brings_its_own_load_and_factors(run):
    found = codes(run(BOX, "--json"))
    assert tuple(found) == MAIN_CLASSES
    assert found["TB-450"]["live"]["sagging_knm"] == approx(4419.94, abs=0.01)
    assert found["LM1"]["factored"]["sagging_knm"] == approx(1.35 * 5000 + 1.5 * (500 * 9.4 + 37 * 50))
    assert found["HS20"]["live_factor"] == approx(2.171)


def test_classes_can_be_chosen(run):
    assert list(codes(run(BOX, "--json", "--classes", "classe 45, hs20-44,TB45"))) == ["TB-45", "HS20"]
    assert tuple(codes(run(BOX, "--json", "--classes", "all"))) == DESIGN_CLASSES


def test_the_table_keeps_a_name_as_text_and_speaks_portuguese(run):
    with translation.override("pt-br"):
        text = run({**BOX, "name": "[red]Rio[/red]"})
    assert "[red]Rio[/red]" in text and "4420" in text and "seção inteira" in text


@pytest.mark.parametrize(
    ("bridge", "options", "cause"),
    [
        ({"length_m": 30}, (), "lacks spans_m"),
        ({**BOX, "system": "arch"}, (), "only on a slab, girder or box"),
        ({**BOX, "skew_deg": 60}, (), "The grillage needs girders"),
        (BOX, ("--classes", "TB-99"), "not a design class"),
        (BOX, ("--classes", " , "), "not a design class"),
        ([BOX], (), "object"),
    ],
)
def test_what_cannot_be_compared_is_refused(run, bridge, options, cause):
    with pytest.raises(InputError, match=cause):
        run(bridge, *options)
