"""The capacity check's guards, from the bridge file to the verdict."""

import copy
import json
from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied

from accounts.models import Role, User
from analysis import InputError
from inventory.bridge_file import record_from_file
from inventory.history import Author
from inventory.models import StructuralUnit
from inventory.records import BridgeRecord
from inventory.selectors import bridge_document, bridge_records
from inventory.services import update_bridge
from permits.bridge_tools.services.details import replace_details
from tests.permits.bridge_tools.examples import example, recorded, stored
from tests.permits.bridge_tools.test_check import assessed, carrapato, found

PIER = {
    **{"shape": "circle", "columns": 4, "column_spacing_m": 3.5, "height_m": 4, "along_cm": 110, "steel_cm2": 95},
    **{"foundation_kn": 3000, "bearing": "neoprene", "bearings": 4, "bearing_spacing_m": 3.5, "rubber_cm": 3},
    **{"pad_along_cm": 40, "pad_across_cm": 45},
}


def composite(**changes):
    """Of a class that the comparison does not clear, so that only its girders and piers can."""
    values = example("composite", design_class="TB-36", **changes)
    values["details"]["steel"]["splices"][0]["bottom_bolts"] = 52
    supports = [PIER | {"support": 1}, PIER | {"support": 2}]
    piers = {"fck_mpa": 25, "fyk_mpa": 500, "deck_height_m": 2.4, "curtain_height_m": 0, "supports": supports}
    values["details"]["piers"] = piers
    return values


def changed(values, path, value):
    """With the value at a path of keys replaced. None removes it."""
    values = copy.deepcopy(values)
    holder = values
    for key in path[:-1]:
        holder = holder[key]
    if value is None:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return values


def paths(value, path=()):
    """Of every field, row and group."""
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, child in children:
        yield (*path, key)
        yield from paths(child, (*path, key))


def test_its_members_clear_what_the_comparison_does_not():
    result = assessed(composite())
    assert (result.verdict, result.basis) == ("pass", "capacity")
    assert assessed(changed(composite(), ("details",), None)).verdict != "pass"


@pytest.mark.parametrize(
    ("path", "value", "code"),
    [
        (("steel", "splices"), [], "splices_unknown"),
        (("steel", "segments", 1, "to_m"), 19.2, "segment_missing"),
        (("steel", "brace_spacing_m"), 9.85, "unmet"),
        (("piers", "supports", 0, "steel_cm2"), 30, "unmet"),
        (("piers", "supports", 1, "rubber_cm"), 12, "unmet"),
    ],
)
def test_what_it_has_not_checked_is_left_to_the_comparison(path, value, code):
    values = changed(composite(), ("details", *path), value)
    result = assessed(values)
    assert (result.verdict, result.reason.check) == ("fail", "comparison") and found(result, code)
    assert assessed(values, gross_t=result.max_gross_t).verdict == "pass"


def test_breaking_a_detailing_limit_does_not_soften_a_fail():
    weak = changed(example("composite"), ("details", "steel", "segments", 1, "bottom_thickness_mm"), 36)
    weaker = changed(weak, ("details", "steel", "brace_spacing_m"), 9.85)
    assert [assessed(values).verdict for values in (weak, weaker)] == ["fail", "fail"]


@pytest.mark.parametrize(("prestressed", "verdict"), [(False, "fail"), (None, "review"), (True, "pass")])
def test_only_reinforced_concrete_is_condemned_by_its_bars(prestressed, verdict):
    values = carrapato(design_class="TB-45", year_built=1990, prestressed=prestressed)
    values["details"]["concrete"]["sections"][-1]["bottom_steel_cm2"] = 100
    result = assessed(values, "rt-74-25")
    assert result.verdict == verdict and ("prestressed" in result.missing) == (prestressed is None)


@pytest.mark.parametrize("changes", [{"prestressed": True}, {"prestressed": None}, {"fill_depth_m": 0.8}])
def test_bars_do_not_clear_a_girder_outside_the_method(changes):
    assert assessed(carrapato()).verdict == "pass"
    assert assessed(carrapato(**changes)).verdict != "pass"


@pytest.mark.parametrize(
    ("grade", "inspected_on", "factor"),
    [(5, "2025-09-01", 1), (5, "2015-09-01", 0.95), (5, None, 0.95), (2, "2015-09-01", 0.85)],
)
def test_an_old_good_grade_earns_nothing_and_a_poor_one_stands(grade, inspected_on, factor):
    result = assessed(carrapato(condition=grade, inspected_on=inspected_on))
    assert found(result, "rating_girder")[0].values["condition_factor"] == factor
    assert ("capacity.old_condition" in [note.code for note in result.assumptions]) == (factor == 0.95)


def _failing_examples():
    """Each passes the comparison, and fails on its data."""
    concrete = carrapato(1, ["piers"], design_class="TB-45", year_built=1990)
    concrete["details"]["concrete"] |= {"stirrup_fyk_mpa": 250}
    concrete["details"]["concrete"]["sections"] = concrete["details"]["concrete"]["sections"][2:3]
    steel = changed(example("composite"), ("details", "steel", "splices", 0, "bottom_bolts"), 40)
    piers = carrapato(2, ["concrete"], design_class="TB-45", year_built=1990)
    piers["details"]["piers"]["supports"][0] |= {"fill_height_m": 5, "steel_cm2": 64, "bearing_offset_m": 0.2}
    return {"concrete": concrete, "steel": steel, "piers": piers}


@pytest.mark.parametrize("kind", ["concrete", "steel", "piers"])
def test_blanking_gains_a_pass_only_through_a_printed_assumption(kind):
    values = _failing_examples()[kind]
    whole = assessed(values)
    assert (whole.verdict, whole.reason.check) == ("fail", "capacity")
    printed = [(note.code, note.values) for note in whole.assumptions]

    gained = 0
    of_structure = [(field,) for field in ("dead_load_kn_m", "prestressed", "condition", "girders") if field in values]
    for path in [("details",), *paths(values["details"], ("details",)), *of_structure]:
        try:
            blanked = assessed(changed(values, path, None))
        except InputError:
            continue
        if blanked.verdict == "pass":
            gained += 1
            assert any((note.code, note.values) not in printed for note in blanked.assumptions), path
    assert gained


@pytest.mark.parametrize("terms", [{}, {"permit": "single_trip", "escorted": True}])
@pytest.mark.parametrize("values", [composite(), carrapato(), carrapato(without=["piers"]), example("piers")])
def test_the_highest_weight_passes_when_checked_again(values, terms):
    limit_t = assessed(values, gross_t=150, **terms).max_gross_t
    assert assessed(values, gross_t=limit_t, **terms).verdict in ("pass", "conditional")


@pytest.mark.parametrize(("factor", "basis"), [(0.7, "capacity"), (3, None)])
def test_capacity_overrides_a_load_rating_both_ways(factor, basis):
    rating = {"vehicle": "TB-45", "factor": factor, "level": "operating"}
    values = composite(ratings=[rating])
    if basis is None:
        values = changed(values, ("details", "steel", "splices", 0, "bottom_bolts"), 40)
    result = assessed(values, "rt-74-25")
    by_girders = [finding for finding in result.findings if finding.stops and finding.code not in ("axle", "run")]
    assert [finding.check for finding in by_girders] == ([] if basis else ["capacity"])
    assert any(finding.check == "rating" and finding.overridden_by for finding in result.findings) == bool(basis)


IN_TONNES = (("details", "steel", "dead_before_kn_m"), 2.43)


def test_new_data_that_cannot_be_true_is_refused_by_name(staff):
    with pytest.raises(InputError, match=r"steel\.dead_before_kn_m gives less than the structure's own weight"):
        record_from_file(changed(example("composite"), *IN_TONNES))
    url = f"/api/v1/bridges/{recorded('composite').pk}/units/1/details/"
    refusal = staff.patch(url, changed(example("composite"), *IN_TONNES)["details"], "application/json")
    assert (refusal.status_code, list(refusal.json()["error"]["fields"])) == (400, ["steel.dead_before_kn_m"])


def test_stored_data_that_cannot_be_true_still_opens_as_a_review(staff):
    bridge = recorded("composite")
    details = changed(example("composite"), *IN_TONNES)["details"]
    StructuralUnit.objects.filter(bridge=bridge).update(details=details)

    update_bridge(bridge, changes={"name": "Renamed", "roadway_width_m": 12}, author=Author.command())
    assert (bridge_document(bridge)["name"], stored(bridge)) == ("Renamed", details)
    unit_url = f"/bridges/{bridge.pk}/units/1"
    for url in (f"/bridges/{bridge.pk}/", f"{unit_url}/details/steel/", f"/api/v1/bridges/{bridge.pk}/"):
        assert staff.get(url).status_code == 200
    assert "an engineer must correct it" in staff.get(f"{unit_url}/sheets/steel/").text

    frozen = json.loads(json.dumps(bridge_records([bridge.pk])[bridge.pk].to_json()))
    result = assessed(replace(BridgeRecord.from_json(frozen), restrictions=()), "rt-74-25")
    assert (result.verdict, result.reason.code, result.max_gross_t) == ("review", "impossible", None)
    assert "steel.dead_before_kn_m" in result.reason.message

    worse = changed(details, ("steel", "segments", 0, "connector_spacing_mm"), 41)
    with pytest.raises(InputError, match="connector_spacing_mm"):
        replace_details(bridge=bridge, number=1, details=worse, author=Author.command())


def test_an_analyst_reads_sheets_and_cannot_edit_the_data(client, db):
    bridge = recorded("carrapato")
    analyst = User.objects.create(username="analyst", role=Role.ANALYST)
    client.force_login(analyst, "django.contrib.auth.backends.ModelBackend")
    unit_url = f"/bridges/{bridge.pk}/units/1"
    for url in (f"/bridges/{bridge.pk}/", f"{unit_url}/sheets/concrete/"):
        page = client.get(url)
        assert page.status_code == 200 and f"{unit_url}/details/" not in page.text

    for kind in ("concrete", "traffic_category", "deck"):
        url = f"{unit_url}/details/{kind}/"
        assert (client.get(url).status_code, client.post(url, {"delete": "yes"}).status_code) == (403, 403)
    for url, body in (
        (f"/api/v1{unit_url}/details/", {"traffic_category": 4}),
        (f"/api/v1/bridges/{bridge.pk}/", {"details": {"traffic_category": 4}}),
    ):
        assert client.patch(url, body, "application/json").status_code == 403
    with pytest.raises(PermissionDenied):
        replace_details(bridge=bridge, number=1, details={"concrete": None}, author=Author(analyst, "api"))
    assert stored(bridge) == example("carrapato")["details"]


def test_a_sheet_prints_its_factors_its_working_and_what_it_leaves_out(staff):
    url = f"/api/v1/bridges/{recorded('carrapato').pk}/units/1/sheets/concrete/"
    sheet = staff.get(url).json()
    factors = {step["symbol"]: step["value"] for step in sheet["basis"]}
    assert (factors["γg,inf"], factors["ψ1"], factors["p"]) == (1, 0.5, 5)
    assert any("Anchorage" in sentence for sentence in sheet["unchecked"])
    for block in sheet["blocks"]:
        printed = sorted(step["value"] for step in block["steps"] if step["symbol"] in ("Mq", "Vq"))
        worked = [each["impact"] * (each["share"] * each["axles"] + each["traffic"]) for each in block["live_effects"]]
        assert sorted(worked) == pytest.approx(printed)


def test_a_wide_table_continues_below(staff):
    section = example("carrapato")["details"]["concrete"]["sections"][3] | {"dead_moment_knm": None}
    sections = [section | {"at_m": 7 + number / 2, "dead_shear_kn": None} for number in range(20)]
    bridge = recorded(
        "carrapato", details={"concrete": example("carrapato")["details"]["concrete"] | {"sections": sections}}
    )
    tables = staff.get(f"/bridges/{bridge.pk}/units/1/sheets/concrete/").context["data"]
    assert [list(table.numbers) for table in tables[1:]] == [[*range(1, 8)], [*range(8, 15)], [*range(15, 21)]]
