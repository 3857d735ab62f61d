import json
import math
import re
from dataclasses import replace

import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory.records import Presumed
from permits.engine import assess
from permits.engine.checks import comparison, geometry
from permits.engine.findings import RANK, Finding
from permits.engine.results import reword
from tests.permits.checks.cases import ESCORTED, GIRDERS, bridge, documented, finding, of, trip, vehicle

STUDY = vehicle("rt-74-20", axle_loads_t=None, axle_loads_kn=[57, *[90] * 8])
LENGTH_ONLY = dict.fromkeys(GIRDERS) | {"relation": "carries", "length_m": 20}
RECORDS = [
    bridge(),
    bridge(design_class="TB-36", spans_m=[30]),
    bridge(design_class="TB-24", scheme="continuous", spans_m=[12, 16, 12]),
    bridge(design_class="TB-30", spans_m=[8], posted_limit_t=66),
    bridge(design_class="TB-36", scheme="gerber", spans_m=[20, 30, 20], hinges_m=[26, 44], inspected_on="2026-01-05"),
    bridge(design_class="TB-36", roadway_width_m=None, girders=None),
]


@pytest.mark.parametrize(
    ("name", "sagging", "shear", "verdict"),
    [("carrapato", 4310 / 3670, 754 / 623, {"review", "fail"}), ("curved", 16537 / 16065, 1612 / 1555, {"pass"})],
)
def test_santos_ratios_and_verdicts(name, sagging, shear, verdict):
    result = assess(trip(STUDY, "weight_tolerance=0"), documented(name))
    ratios = [result.peaks[effect]["permit"] / result.peaks[effect]["design"] for effect in ("sagging", "shear")]
    assert ratios == pytest.approx([sagging, shear], rel=0.03)
    assert result.verdict in verdict


def test_a_finding_reads_as_a_sentence_in_both_languages():
    section = {"support": 1, "on_cantilever": False, "span": 1, "fraction": 0}
    values = {"bridge": "Carrapato", "design_class": "TB-36", "effect": "shear", "section": section, "unit": "kN"}
    values |= {"permit": 754.2, "design": 623, "live_ratio": 1.21, "total_ratio": 1.092, "total_limit": 1.03}
    found = Finding("comparison", "effect", "review", values)
    assert found.message == (
        "Carrapato, TB-36: shear at the first support is 754 kN against 623 kN by design "
        "(121 %; 109 % with dead load; limit 103 %)."
    )
    with translation.override("pt-br"):
        assert "cortante no primeiro apoio de 754 kN contra 623 kN" in found.message
        assert "103,1 % com a carga permanente" in replace(found, values=values | {"total_ratio": 1.0301}).message


def test_the_weight_tolerance_raises_the_declared_loads():
    raised = trip(vehicle().with_gross_t(74 * 1.05), "weight_tolerance=0")
    assert assess(trip(), bridge()).live_ratio == pytest.approx(assess(raised, bridge()).live_ratio)


@pytest.mark.parametrize("terms", [{}, ESCORTED, {"policy": "der-sp-2002"}], ids=["period", "escorted", "der-sp"])
@pytest.mark.parametrize("record", RECORDS[1:], ids=range(1, len(RECORDS)))
def test_the_highest_weight_passes_and_a_little_more_does_not(record, terms):
    heavy = trip(vehicle("rt-74-20").with_gross_t(130), **terms)
    limit_t = assess(heavy, record).max_gross_t
    at_limit = assess(heavy.with_gross_t(limit_t), record)
    assert at_limit.verdict in ("pass", "conditional") and at_limit.max_gross_t is None
    assert assess(heavy.with_gross_t(limit_t * 1.01 + 0.1), record).verdict in ("review", "fail")


def test_the_highest_weight_passes_on_a_record_of_length_alone():
    heavy, record = trip("rt-91-30").with_gross_t(110), bridge(**LENGTH_ONLY | {"design_class": "TB-45"})
    assert assess(heavy.with_gross_t(assess(heavy, record).max_gross_t), record).verdict == "pass"


def test_a_posted_limit_is_the_highest_weight_and_a_closure_leaves_none():
    assert assess(trip(), bridge(posted_limit_t=44)).max_gross_t == 44
    low = assess(trip(), bridge(posted_limit_t=44, clearance_m=4))
    assert (low.max_gross_t, low.remedy.message) == (None, "A lower weight would not help with: Clearance and width.")


@settings(max_examples=25)
@given(
    record=st.sampled_from(RECORDS[:5]),
    name=st.sampled_from(["rt-74-20", "bb-48-14", "prancha-96", "3c"]),
    terms=st.sampled_from([{}, ESCORTED, {"policy": "der-sp-2002"}, {"policy": "us-federal"}]),
    scales=st.lists(st.floats(0.4, 1.8), min_size=4, max_size=4).map(sorted),
)
def test_scaling_the_loads_up_never_improves_a_verdict(record, name, terms, scales):
    base = trip(name, **terms)
    ranks = [RANK[assess(base.with_gross_t(base.gross_t * scale), record).verdict] for scale in scales]
    assert ranks == sorted(ranks)


def test_an_unknown_class_never_passes_and_names_the_lowest_that_would():
    result = assess(trip(), bridge(design_class=None))
    assert (result.verdict, result.live_ratio, result.max_gross_t) == ("review", None, None)
    passing = [name for name in trip().policy.class_ladder if not assess(trip(), bridge(design_class=name)).stops]
    assert (result.class_needed, result.missing) == (passing[0], ["design_class"]) and "TB-24" not in passing
    assert assess(trip("2c", "traffic_kn_m2=0").with_gross_t(5), bridge(design_class=None)).class_needed == "TB-12"
    assert assess(trip().with_gross_t(200), bridge(design_class=None)).class_needed is None


def test_a_presumption_fills_only_a_gap_and_is_printed():
    presuming = trip(presumed_class="classe 45")
    result = assess(presuming, bridge(design_class=None))
    assert (result.verdict, result.class_needed) == ("pass", None)
    assert "Presumed for this check only: design class TB-45." in result.as_dict()["assumptions"]
    assert assess(presuming, bridge(design_class="TB-24")).verdict == "fail"
    signed = bridge(design_class=None).presuming(Presumed("design_class", "TB-45", "Engineer", trip().terms.start))
    assert "Presumed by Engineer on 2028-02-29: design class TB-45." in assess(trip(), signed).as_dict()["assumptions"]


def test_an_incomplete_record_names_what_would_settle_it_and_prints_its_ranges():
    result = assess(trip(), bridge(**LENGTH_ONLY | {"design_class": "TB-36"})).as_dict()
    assert result["verdict"] == "review" and "peaks" not in result
    assert {"spans_m", "system", "roadway_width_m"} <= set(result["missing"])
    assert any("line beam" in text for text in result["assumptions"])
    deciding = result["findings"][result["deciding_finding"]]
    assert "These would settle it: cantilevers, spans" in deciding["message"]
    assert "No cantilever is on record. If it has none, recording that rules this structure out." in deciding["message"]
    assert deciding["total_ratio"] <= result["total_ratio"] + 1e-3


def test_only_an_escorted_trip_gets_conditions_and_the_mildest_that_pass():
    record, rungs = bridge(design_class="TB-45", spans_m=[40]), []
    for gross_t in range(60, 125, 4):
        result = assess(trip(**ESCORTED).with_gross_t(gross_t), record)
        if result.verdict == "conditional":
            assert assess(trip(permit="single_trip").with_gross_t(gross_t), record).verdict in ("review", "fail")
            rungs.append([note.code for note in result.conditions])
    assert rungs[0] == ["alone"] and rungs[-1] == ["alone", "centre_line"] and rungs == sorted(rungs, key=len)


def test_the_last_rung_is_a_crawl_without_impact():
    narrow_box = bridge(system="box", girders=None, roadway_width_m=4, deck_width_m=5, spans_m=[30])
    result = assess(trip("rt-74-20", **ESCORTED).with_gross_t(98), narrow_box)
    assert (result.verdict, finding(result, "comparison").values["impact"]) == ("conditional", 1)
    assert result.conditions[-1].message == "Cross at a steady 5 km/h, without braking or stopping."


def test_escorted_loads_in_file_get_a_gap_on_a_long_span():
    (gap,) = assess(trip("rt-74-20", **ESCORTED).with_gross_t(60), bridge(spans_m=[60])).conditions
    assert gap.code == "gap" and 0 < gap.values["gap_m"] <= 60


def test_a_skew_deck_with_its_sections_is_compared_as_a_grillage():
    assert finding(assess(trip(), documented("skew", "capacity")), "comparison").values["method"] == "grillage"


def test_the_worst_unit_decides_and_is_named():
    units = [{"name": "Old", "design_class": "TB-24"}, {"name": "New"}]
    result = assess(trip(), bridge(units=units))
    assert result.verdict == "fail" and result.reason.message.startswith("Unit Old: ")


@pytest.mark.parametrize("error", [ZeroDivisionError("division by zero"), MemoryError("{no room}")])
@pytest.mark.parametrize(("module", "name"), [(comparison, "compare"), (geometry, "_width")])
def test_an_error_is_a_review_with_its_cause(monkeypatch, module, name, error):
    def broken(*_):
        raise error

    monkeypatch.setattr(module, name, broken)
    result = assess(trip(), bridge(code=f"{name}{error}"))
    assert (result.verdict, result.max_gross_t) == ("review", None) and str(error) in result.reason.message


@pytest.mark.parametrize("where", ["live_ratio", "governing"])
def test_a_nan_is_a_review(monkeypatch, where):
    real = comparison.compare

    def spoilt(*arguments):
        result = real(*arguments)
        value = math.nan if where == "live_ratio" else replace(result.governing, permit=math.nan)
        return replace(result, **{where: value})

    monkeypatch.setattr(comparison, "compare", spoilt)
    result = assess(trip(), bridge(code=where))
    assert of(result, "comparison") == [("review", "not_a_number")]
    json.dumps(result.as_dict(), allow_nan=False)


def test_a_stored_result_is_worded_again_in_the_readers_language():
    result = assess(trip("rt-74-20"), documented("carrapato", name="{0} [b]"))
    stored = json.loads(json.dumps(result.as_dict()))
    assert reword(stored) == stored
    with translation.override("pt-br"):
        assert reword(stored) == result.as_dict() != stored
        assert re.fullmatch(r"Passaria com peso bruto de até \d\d(,\d)? t, .*", reword(stored)["remedy"])
        assert result.reason.message.startswith("{0} [b], TB-36")
