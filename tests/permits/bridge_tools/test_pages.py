import json

import pytest
from django.core.management import call_command
from django.utils import translation

from accounts.models import Role, User
from inventory.history import Author
from inventory.models import Bridge, Change
from inventory.pages.wording import diff_rows
from inventory.services import update_unit
from tests.permits.bridge_tools.examples import example, recorded, stored
from travessia.demo.capacity import load

EXAMPLES = [("carrapato", "concrete"), ("composite", "steel"), ("piers", "piers"), ("skew", "deck")]


def edit_url(bridge, kind):
    return f"/bridges/{bridge.pk}/units/1/details/{kind}/"


def as_shown(client, url):
    """What a browser would send back from the untouched form."""
    context = client.get(url).context
    shown = {field.name: field.value() for field in context["form"]}
    return {name: "" if value is None else value for name, value in shown.items()} | {"version": context["version"]}


@pytest.mark.parametrize("language", ["en", "pt-br"])
@pytest.mark.parametrize(("name", "kind"), [*EXAMPLES, ("carrapato", "traffic_category")])
def test_a_form_saved_untouched_changes_nothing(staff, name, kind, language):
    bridge, staff.defaults["HTTP_ACCEPT_LANGUAGE"] = recorded(name), language
    assert staff.post(edit_url(bridge, kind), as_shown(staff, edit_url(bridge, kind))).status_code == 302
    assert stored(bridge) == example(name)["details"]
    assert Change.objects.count() == 1


def test_an_edit_is_saved_and_its_history_names_the_field(staff, carrapato):
    url = edit_url(carrapato, "concrete")
    page = staff.post(url, as_shown(staff, url) | {"concrete.sections[4].stirrups_cm2_m": "18,5"}, follow=True)
    assert stored(carrapato)["concrete"]["sections"][3]["stirrups_cm2_m"] == 18.5
    with translation.override("en"):
        ((label, before, after),) = diff_rows(Change.objects.latest("id"), page.wsgi_request.user)
    assert (before, after) == ("16.4", "18.5")
    assert label.endswith("Sections 4 · Stirrups, all legs (cm²/m)") and label in page.text


@pytest.mark.parametrize(
    ("field", "typed", "message"),
    [
        ("concrete.sections[3].web_cm", "forty", "Enter a number"),
        ("concrete.sections[3].web_cm", "", "required"),
        (
            "concrete.sections[3].bottom_depth_cm",
            "",
            "“Effective depth, bottom steel (cm)” is needed with “Bottom steel",
        ),
        ("concrete.sections[7].at_m", "19", "“Position (m)” is past the middle of a symmetric deck, at 18 m."),
    ],
)
def test_a_refusal_stands_beside_its_field_and_keeps_what_was_typed(staff, carrapato, field, typed, message):
    url = edit_url(carrapato, "concrete")
    form = staff.post(url, as_shown(staff, url) | {field: typed, "concrete.bar_mm": "25"}).context["form"]
    assert list(form.errors) == [field] and message in form.errors[field][0]
    assert form["concrete.bar_mm"].value() == "25" and stored(carrapato)["concrete"]["bar_mm"] == 22


def test_rows_are_added_and_removed_without_saving(staff, carrapato):
    url = edit_url(carrapato, "concrete")
    added = staff.post(url, as_shown(staff, url) | {"add": "concrete.sections"}).context["form"]
    assert [added[f"concrete.sections[8].{name}"].value() for name in ("at_m", "web_cm")] == ["", "40"]
    fewer = staff.post(url, as_shown(staff, url) | {"remove": "concrete.sections[3]"}).context["form"]
    assert fewer["concrete.sections[3].at_m"].value() == "10.8" and "concrete.sections[7].at_m" not in fewer.fields
    assert len(stored(carrapato)["concrete"]["sections"]) == 7


def test_someone_elses_edit_is_not_overwritten_unseen(staff, carrapato):
    url = edit_url(carrapato, "traffic_category")
    typed = as_shown(staff, url) | {"traffic_category": 4}
    update_unit(carrapato, 0, changes={"details": {"traffic_category": 1}}, author=Author.command())
    page = staff.post(url, typed)
    assert "Someone changed this data" in page.text and stored(carrapato)["traffic_category"] == 1
    staff.post(url, typed | {"version": page.context["version"]})
    assert stored(carrapato)["traffic_category"] == 4


def test_deleting_one_kind_keeps_the_others(staff, carrapato):
    url = edit_url(carrapato, "piers")
    staff.post(url, as_shown(staff, url) | {"delete": "yes", "piers.fck_mpa": "nonsense"})
    assert set(stored(carrapato)) == {"traffic_category", "concrete"}


@pytest.mark.parametrize(("name", "kind"), EXAMPLES)
def test_a_sheet_prints_its_working(staff, name, kind):
    expected = {
        "concrete": ["Stirrups required", "Cycles allowed", "At 6 m, before the support", "shear: 6–30 m"],
        "steel": ["12,206,782", "Bolts of a web splice", "Deflection under traffic", "Bearing stiffeners as a column"],
        "piers": ["Second-order moment", "Distortion of a pad", "Current on one column", "Not met"],
        "deck": ["<svg", "Nodes of the mesh", "Ratio with dead load"],
    }
    page = staff.get(f"/bridges/{recorded(name).pk}/units/1/sheets/{kind}/").text
    assert [text for text in expected[kind] if text not in page] == []


def test_a_sheet_takes_typed_axles_and_names_bad_ones(staff, carrapato):
    url = f"/bridges/{carrapato.pk}/units/1/sheets/concrete/"
    page = staff.get(url, {"axle_loads_t": "10 + 20", "spacings_m": "3", "crossing": "crawl"})
    assert page.context["trip"].loaded.axle_loads_kn == (105, 210) and "Fatigue" not in page.text
    page = staff.get(url, {"axle_loads_t": "10 + 20"})
    assert page.context["form"].non_field_errors() and "sheet" not in page.context


def test_a_grillage_sheet_says_what_it_lacks(staff):
    bridge = recorded("skew", details={"deck": {"slab_thickness_m": 0.2}})
    assert "Girder depth" in staff.get(f"/bridges/{bridge.pk}/units/1/sheets/deck/").context["problem"]


def test_only_staff_edit_or_calculate(client, carrapato):
    urls = [edit_url(carrapato, "concrete"), f"/bridges/{carrapato.pk}/units/1/sheets/concrete/"]
    page = client.get(f"/bridges/{carrapato.pk}/").text
    assert 'id="capacity"' in page and not any(url in page for url in urls)
    assert [client.post(url).status_code for url in urls] == [302, 302]
    client.force_login(
        User.objects.create(username="inspector", role=Role.INSPECTOR), "django.contrib.auth.backends.ModelBackend"
    )
    assert [client.post(url).status_code for url in urls] == [403, 403]
    assert (
        client.patch(
            f"/api/v1/bridges/{carrapato.pk}/units/1/details/", {"piers": None}, "application/json"
        ).status_code
        == 403
    )
    assert "piers" in stored(carrapato)


@pytest.mark.parametrize("path", ["2/details/concrete", "0/details/concrete", "1/details/timber", "1/sheets/steel"])
def test_what_does_not_exist_is_not_found(staff, carrapato, path):
    assert staff.get(f"/bridges/{carrapato.pk}/units/{path}/").status_code == 404


def test_the_api_merges_by_kind_and_names_a_bad_field(staff, carrapato):
    url = f"/api/v1/bridges/{carrapato.pk}/units/1/details/"
    answer = staff.patch(url, {"piers": None, "traffic_category": 3}, "application/json").json()
    assert answer == {"traffic_category": 3, "concrete": example("carrapato")["details"]["concrete"]}
    assert Change.objects.latest("id").source == "api"
    answer["concrete"]["sections"][1]["web_cm"] = -1
    refusal = staff.patch(url, answer, "application/json")
    assert (refusal.status_code, list(refusal.json()["error"]["fields"])) == (400, ["concrete.sections[2].web_cm"])
    assert [staff.patch(url, body, "application/json").status_code for body in ([1], {"pier": None})] == [400, 400]


def test_the_api_gives_a_sheet_as_data(staff, carrapato):
    url = f"/api/v1/bridges/{carrapato.pk}/units/1/sheets/concrete/"
    sheet = staff.get(url, {"vehicle": "rt-74-20"}).json()
    (block,) = (block for block in sheet["blocks"] if block["x_m"] == 10.8)
    (fatigue,) = (rating for rating in block["ratings"] if rating["item"] == "stirrup_fatigue")
    assert (fatigue["value"], fatigue["limit"]) == pytest.approx((101, 85 * 4**0.2), rel=0.02)
    crushed = staff.get(url, {"axle_loads_t": "150;150;150", "spacings_m": "1.5;1.5"}).json()
    assert crushed["findings"][0]["outcome"] == "fail"
    assert staff.get(url, {"vehicle": "bicycle"}).status_code == 400


def test_an_import_reports_bad_data_by_name(db, tmp_path, capsys):
    values = example("carrapato", road="EX-001", km=1)
    values["details"]["concrete"]["sections"][0]["web_cm"] = 0.8
    (path := tmp_path / "bridges.json").write_text(json.dumps([values]))
    call_command("import_bridges", str(path), "--json")
    assert "concrete.sections[1].web_cm" in str(json.loads(capsys.readouterr().out)["problems"])
    assert all("concrete" not in stored(bridge) for bridge in Bridge.objects.all())


def test_the_demo_loads_once(db):
    assert load() == load()
    categories = [
        stored(bridge)["traffic_category"]
        for bridge in Bridge.objects.filter(code__startswith="CARRAPATO").order_by("km")
    ]
    assert (Bridge.objects.count(), categories) == (5, [1, 2])
