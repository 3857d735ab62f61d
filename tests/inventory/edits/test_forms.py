"""Two people at one record, values that follow others, and values that cannot be true."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from inventory import services
from inventory.models import Bridge, Restriction, Survey
from inventory.selectors import bridge_document
from tests.inventory.web import sample
from tests.inventory.web.sample import COMMAND
from tests.inventory.web.test_editing import Filled, send

JSON = {"content_type": "application/json"}
TWO_UNITS = [{"name": "Acesso", "spans_m": [12, 12], "design_class": "TB-24"}, {"name": "Vão", "spans_m": [40]}]


def add(**values):
    return services.create_bridge(values={"road": "SP-901", "km": 30} | values, author=COMMAND)


def change(bridge, **changes):
    return lambda: services.update_bridge(bridge, changes=changes, author=COMMAND)


def test_the_second_editor_sees_both_values_and_must_choose(staff, cadastre):
    url = f"/bridges/{cadastre.twin.pk}/edit/"
    page = send(staff, url, change(cadastre.twin, posted_limit_t=20), posted_limit_t="57", name="Typed")
    assert page.context["conflicts"] == [("", "Posted limit (t)", "20", "57")]
    typed = Filled(page).values
    assert staff.post(url, typed).status_code == 200
    assert bridge_document(cadastre.twin)["posted_limit_t"] == 20

    chosen = typed | {"overrules": page.context["overrules"]}
    change(cadastre.twin, posted_limit_t=15)()
    page = staff.post(url, chosen)
    assert page.context["conflicts"] == [("", "Posted limit (t)", "15", "57")]
    staff.post(url, typed | {"overrules": page.context["overrules"]})
    assert bridge_document(cadastre.twin).items() >= {"posted_limit_t": 57, "name": "Typed"}.items()


def test_a_restriction_and_a_bulk_edit_notice_a_conflict_too(staff, cadastre):
    def lower():
        services.save_restriction(cadastre.ended, values={"max_gross_t": 10}, author=COMMAND)

    page = send(staff, f"/restrictions/{cadastre.ended.pk}/edit/", lower, max_gross_t="57")
    assert page.context["conflicts"] == [("", "Gross weight limit (t)", "10", "57")]
    url = f"/bridges/edit/?id={cadastre.twin.pk}&id={cadastre.bare.pk}"
    page = send(staff, url, change(cadastre.twin, design_class="TB-24"), design_class="TB-36")
    assert page.context["conflicts"] == [("twin", "Design class", "TB-24", "TB-36")]
    assert "design_class" not in bridge_document(cadastre.bare)


def test_what_is_typed_while_a_colleague_adds_a_unit_goes_to_the_unit_that_was_shown(staff, cadastre):
    def add_in_front():
        lone = {"id": 1, "design_class": "TB-45"}
        change(cadastre.twin, units=[{"name": "New", "system": "slab"}, lone])()

    send(staff, f"/bridges/{cadastre.twin.pk}/edit/", add_in_front, spans_m="18", owner="DER")
    document = bridge_document(cadastre.twin)
    assert document["units"] == [{"name": "New", "system": "slab"}, {"design_class": "TB-45", "spans_m": [18]}]
    assert document["owner"] == "DER"


def test_an_edit_never_lands_on_the_unit_that_took_its_place(staff):
    bridge = add(units=[*TWO_UNITS, {"name": "Saída"}])

    def replace_the_first():
        services.save_part(bridge, "units", 1, changes=None, author=COMMAND)
        services.save_part(bridge, "units", None, changes={"name": "Nova"}, author=COMMAND)

    of_the_first = Filled(staff.get(f"/bridges/{bridge.pk}/units/1/edit/")).values
    send(staff, f"/bridges/{bridge.pk}/units/2/edit/", replace_the_first, year_built="1980")
    page = staff.post(f"/bridges/{bridge.pk}/units/1/edit/", of_the_first | {"year_built": "1950"})
    assert page.context["conflicts"] == [("", "Unit Acesso", "removed", "changed")]
    found = [(unit["name"], unit.get("year_built")) for unit in bridge_document(bridge)["units"]]
    assert found == [("Vão", 1980), ("Saída", None), ("Nova", None)]
    assert staff.get(f"/api/v1/bridges/{bridge.pk}/").json()["summary"]["unit_ids"] == [2, 3, 4]


def test_a_bridge_that_was_closed_meanwhile_is_not_deleted_unseen(staff, cadastre):
    def close():
        services.save_restriction(values={"bridge": cadastre.bare, "closed": True}, author=COMMAND)

    send(staff, f"/bridges/{cadastre.bare.pk}/edit/", close, to=f"/bridges/{cadastre.bare.pk}/delete/")
    assert Bridge.objects.filter(code="bare").exists()
    warning = "With it go: 1 inspection, 1 restriction, 2 photos or drawings."
    assert warning in staff.get(f"/bridges/{cadastre.whole.pk}/edit/").text


@pytest.mark.parametrize("kind", ["bridges", "restrictions"])
def test_if_match_refuses_a_stale_write(staff, cadastre, kind):
    row, field = (cadastre.twin, "posted_limit_t") if kind == "bridges" else (cadastre.ended, "max_gross_t")
    url = f"/api/v1/{kind}/{row.pk}/"
    stale = {"If-Match": staff.get(url)["ETag"]}
    first = staff.patch(url, {field: 12}, headers=stale, **JSON)
    refused = staff.patch(url, {field: 57}, headers=stale, **JSON)
    assert (first.status_code, refused.status_code, staff.delete(url, headers=stale).status_code) == (200, 412, 412)
    assert refused.json()["error"]["code"] == "precondition_failed"
    assert (staff.get(url).json()[field], staff.get(url)["ETag"]) == (12, first["ETag"])
    assert staff.patch(url, {field: 14}, **JSON).status_code == 200


def test_deleting_an_inspection_gives_back_the_earlier_grade(cadastre):
    bridge = add(condition=2, inspected_on="2019-05-01")
    values = {"bridge": bridge, "grade": 4}
    first, second = (
        services.save_inspection(values=values | {"inspected_on": day}, author=COMMAND)
        for day in ("2021-01-01", "2023-01-01")
    )
    services.save_inspection(first, values={"grade": 5}, author=COMMAND)
    for inspection, expected in ((second, (5, "2021-01-01")), (first, (2, "2019-05-01"))):
        services.delete_inspection(inspection, author=COMMAND)
        document = bridge_document(bridge)
        assert (document["condition"], document["inspected_on"]) == expected


def test_a_bulk_grade_is_not_passed_off_as_an_inspection_s(staff, cadastre):
    url = f"/bridges/edit/?id={cadastre.whole.pk}"
    assert "gave grade 4" in send(staff, url, condition="5").text
    send(staff, url, condition="2")
    services.save_inspection(cadastre.inspection, values={"notes": "Retyped"}, author=COMMAND)
    found = Bridge.objects.values_list("condition", "inspected_on", "inspection_due_on").get(code="whole")
    assert found == (2, None, date(2017, 3, 3))


def test_deleting_a_unit_keeps_the_length(cadastre):
    bridge = add(length_m=64, units=TWO_UNITS)
    services.save_part(bridge, "units", 1, changes=None, author=COMMAND)
    assert bridge_document(bridge).items() >= {"length_m": 64, "spans_m": [40]}.items()


def test_a_corrected_km_takes_the_end_km_and_the_pin_along(staff, cadastre):
    at_km_30 = {"latitude": -22, "longitude": -47.7}
    misplaced = add(length_m=108, km_end=30.108, **at_km_30)
    send(staff, f"/bridges/{misplaced.pk}/edit/", km="10")
    misplaced.refresh_from_db()
    assert (misplaced.km_end, misplaced.placement, misplaced.geometry.x) == (10.108, "km", pytest.approx(-47.9))
    mistyped = add(km=13, **at_km_30)
    send(staff, f"/bridges/{mistyped.pk}/edit/", km="30")
    assert bridge_document(mistyped).items() >= {"km": 30, **at_km_30}.items()


def test_bulk_edit_sets_spans_but_not_on_several_units(staff, cadastre):
    send(staff, f"/bridges/edit/?id={cadastre.twin.pk}&id={cadastre.bare.pk}", spans_m="10 + 10")
    assert [bridge_document(bridge)["spans_m"] for bridge in (cadastre.twin, cadastre.bare)] == [[10, 10]] * 2
    assert "several structural units" in send(staff, f"/bridges/edit/?id={add(units=TWO_UNITS).pk}", spans_m="9").text


@pytest.mark.parametrize(
    ("values", "cause", "can_be_confirmed"),
    [
        ({"latitude": -47.7, "longitude": -22}, "swapped", False),
        ({"spans_m": [100, 100], "length_m": 30}, "add up to 200 m", False),
        ({"road": "SP-999"}, "no road SP-999", True),
        ({"km": 5000}, "no km 5000", True),
        ({"km_end": 50, "length_m": 108}, "20 km apart", True),
    ],
)
def test_a_form_and_the_api_refuse_the_same(staff, values, cause, can_be_confirmed):
    values = {"road": "SP-901", "km": 30} | values
    count = Bridge.objects.count()
    typed = {name: "+".join(map(str, value)) if isinstance(value, list) else value for name, value in values.items()}
    page = send(staff, "/bridges/add/", **typed)
    assert cause in page.text and cause in staff.post("/api/v1/bridges/", values, **JSON).json()["error"]["message"]
    assert Bridge.objects.count() == count
    staff.post("/bridges/add/", Filled(page).values | {"confirmed": page.context.get("to_confirm", "all")})
    staff.post("/api/v1/bridges/?confirm=true", values, **JSON)
    assert Bridge.objects.count() == count + 2 * can_be_confirmed


def test_a_survey_stays_within_its_road(staff):
    assert "it has no km 5000" in send(staff, "/surveys/add/", road="SP-901", km_from="0", km_to="5000").text
    assert not Survey.objects.filter(km_to=5000).exists()


def test_closing_a_footbridge_says_that_it_closes_the_road(staff):
    footbridge = add(kind="footbridge", relation="over")
    url = f"/bridges/{footbridge.pk}/restrictions/add/"
    page = send(staff, url, closed="on")
    assert "closes SP-901 beneath it" in page.context["form"].non_field_errors()[0]
    staff.post(url, Filled(page).values | {"confirmed": page.context["to_confirm"]})
    assert Restriction.objects.get(bridge=footbridge).closed
    assert "This closes SP-901 beneath it." in staff.get(f"/bridges/{footbridge.pk}/").text


@pytest.mark.parametrize("changes", [{"prestressed": False}, {"fill_depth_m": 0}])
def test_only_an_engineer_switches_capacity_data_on(cadastre, changes):
    analyst = services.Author(sample.user("analyst"))
    services.update_bridge(cadastre.whole, changes=changes, author=analyst)
    with pytest.raises(PermissionDenied, match="prestress or fill"):
        services.update_bridge(add(details={"traffic_category": 2}), changes=changes, author=analyst)
