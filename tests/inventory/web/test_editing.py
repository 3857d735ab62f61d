"""The edit pages, filled in and sent as a browser would."""

from html.parser import HTMLParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from inventory import services
from inventory.models import Bridge, Change, Presumption, Restriction, Survey
from inventory.selectors import bridge_document
from tests.inventory.web.sample import COMMAND, photo


class Filled(HTMLParser):
    """The values that a page's form would send untouched."""

    def __init__(self, page):
        super().__init__()
        self.values, self._open = {}, None
        self.feed(page.text.split("<main", 1)[1])

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "input" and (attrs["type"] != "checkbox" or "checked" in attrs):
            self.values[attrs["name"]] = attrs.get("value", "on" if "checked" in attrs else "")
        elif tag in {"select", "textarea"}:
            self._open = attrs["name"]
        elif tag == "option" and ("selected" in attrs or self._open not in self.values):
            self.values[self._open] = attrs["value"]

    def handle_data(self, data):
        if self.lasttag == "textarea" and self._open not in self.values:
            self.values[self._open] = data.strip()


def send(client, url, meanwhile=lambda: None, to=None, **typed):
    shown = Filled(client.get(url)).values
    meanwhile()
    return client.post(to or url, shown | typed)


@pytest.mark.parametrize("language", ["en", "pt-br"])
def test_saving_an_untouched_form_changes_nothing(staff, cadastre, language):
    awkward = {"km": 10.123456, "stiffness": [[0, 1], [20.5, 2.125]], "hinges_m": [], "dead_load_kn_m": 1234.125}
    awkward |= {"latitude": -22.123456789012, "longitude": -47.9, "notes": "One\nTwo", "skew_deg": 0}
    services.update_bridge(cadastre.whole, changes=awkward, author=COMMAND)
    staff.cookies["django_language"], changes = language, Change.objects.count()
    urls = [f"/bridges/{cadastre.whole.pk}/{part}edit/" for part in ("", "units/1/", "crossings/1/")]
    urls += [f"/inspections/{cadastre.inspection.pk}/edit/", f"/restrictions/{cadastre.closure.pk}/edit/"]
    assert [send(staff, url).status_code for url in urls] == [302] * 5
    assert Change.objects.count() == changes


def test_a_bridge_is_added_as_a_brazilian_types_it(staff):
    staff.cookies["django_language"] = "pt-br"
    send(staff, "/bridges/add/", road="sp 901", km="12+450", spans_m="20,5 + 24", length_m="44,5", condition="0")
    bridge = Bridge.objects.get(km=12.45)
    expected = {"road": "SP-901", "km": 12.45, "spans_m": [20.5, 24], "length_m": 44.5, "condition": 0}
    assert bridge_document(bridge) == {"code": "SP-901_012+450", **expected}
    assert (bridge.changes.get().author, bridge.changes.get().source) == ("analyst", "page")


def test_an_edit_keeps_what_someone_else_changed_meanwhile(staff, cadastre):
    def downgrade():
        services.update_bridge(cadastre.whole, changes={"condition": 1, "posted_limit_t": 12}, author=COMMAND)

    send(staff, f"/bridges/{cadastre.whole.pk}/edit/", downgrade, name="Renamed", design_class="")
    document = bridge_document(cadastre.whole)
    assert (document["name"], document["condition"], document["posted_limit_t"]) == ("Renamed", 1, 12)
    assert "design_class" not in document


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"roadway_width_m": "12"}, "“Roadway width (m)” and the footways do not fit in “Deck width (m)”"),
        ({"hinges_m": "18"}, "mechanism"),
        ({"code": "bare"}, "already has the code"),
        ({"spans_m": "24 + many"}, "Enter a number"),
        ({"km": ""}, "needs its km"),
    ],
)
def test_a_refusal_names_its_cause_and_keeps_what_was_typed(staff, cadastre, typed, cause):
    before = bridge_document(cadastre.whole)
    page = send(staff, f"/bridges/{cadastre.whole.pk}/edit/", owner="Typed owner", **typed)
    assert cause in page.text
    assert Filled(page).values["owner"] == "Typed owner"
    assert bridge_document(cadastre.whole) == before


def test_units_are_added_changed_and_removed(staff, cadastre):
    units = f"/bridges/{cadastre.whole.pk}/units"
    before = bridge_document(cadastre.whole)
    send(staff, f"{units}/add/", name="Approach", system="slab", spans_m="8")
    send(staff, f"{units}/2/edit/", design_class="TB-24")
    first, second = bridge_document(cadastre.whole)["units"]
    assert (first["design_class"], first["spans_m"]) == ("TB-36", [24])
    assert second == {"name": "Approach", "system": "slab", "spans_m": [8], "design_class": "TB-24"}
    send(staff, f"{units}/2/edit/", to=f"{units}/2/delete/")
    assert bridge_document(cadastre.whole) == before
    assert staff.get(f"{units}/2/edit/").status_code == 404


def test_removing_the_main_crossing_promotes_the_next(staff, cadastre):
    crossings = f"/bridges/{cadastre.flyover.pk}/crossings"
    send(staff, f"{crossings}/1/edit/", to=f"{crossings}/1/delete/")
    assert list(cadastre.flyover.crossings.values_list("road", "relation", "clearance_m")) == [("SP-901", "over", 5.2)]


def test_an_edit_follows_its_crossing_when_the_list_shifts(staff, cadastre):
    def prepend():
        others = [{"road": "SP-902", "km": 1}, *bridge_document(cadastre.flyover)["other_crossings"]]
        services.update_bridge(cadastre.flyover, changes={"other_crossings": others}, author=COMMAND)

    send(staff, f"/bridges/{cadastre.flyover.pk}/crossings/2/edit/", prepend, clearance_m="9")
    found = cadastre.flyover.crossings.values_list("road", "clearance_m")
    assert list(found) == [("BR-900/MG", None), ("SP-902", None), ("SP-901", 9)]


def test_bulk_edit_sets_and_clears_on_the_selection_only(staff, cadastre):
    url = f"/bridges/edit/?id={cadastre.whole.pk}&id={cadastre.bare.pk}"
    assert "at least one field" in send(staff, url).text
    assert "not both" in send(staff, url, condition="3", clear="condition").text
    send(staff, url, owner="DER", clear="condition")
    assert list(Bridge.objects.filter(owner="DER").values_list("code", "condition", "relation")) == [
        ("whole", None, "carries"),
        ("bare", None, "carries"),
    ]


def test_bulk_edit_of_all_that_match_notices_a_changed_selection(staff, cadastre):
    def another():
        services.create_bridge(values={"road": "SP-901", "km": 3, "design_class": "TB-45"}, author=COMMAND)

    url = "/bridges/edit/?all=1&design_class=TB-45"
    assert "selection has changed" in send(staff, url, another, condition="0").text
    send(staff, url, condition="0")
    assert Bridge.objects.filter(design_class="TB-45", condition=0).count() == 3
    assert "cannot be used" in staff.get("/bridges/edit/?all=1&design_class=TB-1", follow=True).text


def test_an_inspection_sets_the_condition_until_it_is_deleted(staff, cadastre):
    send(staff, f"/bridges/{cadastre.whole.pk}/inspections/add/", inspected_on="2024-02-29", grade="0")
    assert bridge_document(cadastre.whole)["condition"] == 0
    staff.post(f"/inspections/{cadastre.whole.inspections.first().pk}/delete/")
    assert bridge_document(cadastre.whole)["condition"] == 4


def test_restrictions_go_on_a_bridge_or_a_stretch(staff, cadastre):
    assert "a note or at least one limit" in send(staff, f"/bridges/{cadastre.bare.pk}/restrictions/add/").text
    send(staff, f"/bridges/{cadastre.bare.pk}/restrictions/add/", max_axle_t="8,5")
    assert cadastre.bare.restrictions.get().max_axle_t == 8.5
    assert (
        "no such stretch" in send(staff, "/restrictions/add/", road="SP-910", km_from="1", km_to="2", closed="on").text
    )
    send(staff, "/restrictions/add/", road="sp901", km_from="30", km_to="20", closed="on")
    assert Restriction.objects.filter(road="SP-901", km_from=20, km_to=30, closed=True).exists()
    edit = f"/restrictions/{cadastre.closure.pk}/edit/"
    reopened = {name: value for name, value in Filled(staff.get(edit)).values.items() if name != "closed"}
    staff.post(edit, reopened | {"max_gross_t": "45"})
    assert Restriction.objects.filter(pk=cadastre.closure.pk, closed=False, max_gross_t=45).exists()


def test_a_survey_is_declared_and_withdrawn(staff, cadastre):
    send(staff, "/surveys/add/?road=BR-900/MG")
    staff.post(f"/surveys/{cadastre.survey.pk}/delete/")
    assert list(Survey.objects.values_list("road", "km_from", "km_to")) == [("BR-900/MG", 0, 40)]


def test_only_an_engineer_signs_and_revokes_a_presumption(staff, signed_in):
    engineer = signed_in("engineer")
    assert staff.get("/presumptions/add/").status_code == 403
    values = {"year_from": "1986", "design_class": "TB-45", "reason": "NBR 7188 applied"}
    seen = engineer.post("/presumptions/add/", values).context["seen"]
    engineer.post("/presumptions/add/", values | {"previewed": seen})
    presumption = Presumption.objects.get(signer_name="engineer", year_from=1986, revoked_on=None)
    assert "NBR 7188 applied" in staff.get("/presumptions/?status=current").text
    assert staff.post(f"/presumptions/{presumption.pk}/revoke/").status_code == 403
    engineer.post(f"/presumptions/{presumption.pk}/revoke/")
    assert "NBR 7188 applied" not in staff.get("/presumptions/?status=current").text


def test_an_upload_must_be_what_it_claims(staff, cadastre):
    url = f"/bridges/{cadastre.bare.pk}/attachments/add/"
    assert "not what its ending" in send(staff, url, kind="photo", file=SimpleUploadedFile("a.png", b"<svg>")).text
    send(staff, url, kind="photo", title="North side", file=photo())
    assert cadastre.bare.attachments.get().title == "North side"


def test_deleting_takes_a_post_by_staff_and_leaves_history(client, signed_in, staff, cadastre):
    url = f"/bridges/{cadastre.lost.pk}/delete/"
    refusals = [staff.get(url), client.post(url), signed_in("carrier").post(url), signed_in("inspector").post(url)]
    assert [response.status_code for response in refusals] == [405, 302, 403, 403]
    assert Bridge.objects.filter(code="lost").exists()
    staff.post(url)
    assert not Bridge.objects.filter(code="lost").exists()
    assert "Deleted: lost" in staff.get("/history/?action=deleted").text
