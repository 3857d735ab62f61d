"""Load ratings on pages and in the API, and who may change them and second-level data."""

import pytest
from django.core.exceptions import PermissionDenied

from analysis import InputError
from inventory import services
from inventory.bridge_file import cleaned
from inventory.selectors import bridge_document
from inventory.services.storage import events_of
from inventory.signals import Event
from tests.inventory.web.sample import COMMAND, MARKUP, user

RATING = {"vehicle": "HS20", "factor": 1.25, "level": "operating"}
PARTS = [{"ratings": [RATING]}, {"details": {"traffic_category": 4}}]


def ratings(bridge):
    return bridge_document(bridge).get("ratings")


def test_an_engineer_adds_changes_and_removes_a_rating(cadastre, signed_in):
    engineer, page = signed_in("engineer"), f"/bridges/{cadastre.whole.pk}/"
    shown = engineer.post(f"{page}ratings/add/", RATING | {"grade": 0, "source": MARKUP}, follow=True).text
    assert ratings(cadastre.whole) == [RATING | {"grade": 0, "source": MARKUP}]
    assert shown.count("HS20 × 1") == 2  # in the table and in the history
    assert MARKUP not in shown

    seen = engineer.get(f"{page}ratings/1/edit/").context["form"].initial
    engineer.post(f"{page}ratings/1/edit/", seen | {"factor": "0,9"})
    assert ratings(cadastre.whole)[0]["factor"] == 0.9

    # A form that was opened before that edit neither overwrites nor deletes it.
    assert engineer.post(f"{page}ratings/1/edit/", seen | {"factor": "2"}).context["form"].errors
    engineer.post(f"{page}ratings/delete/", seen)
    assert ratings(cadastre.whole)[0]["factor"] == 0.9

    engineer.post(f"{page}ratings/delete/", engineer.get(f"{page}ratings/1/edit/").context["form"].initial)
    assert ratings(cadastre.whole) is None


@pytest.mark.parametrize("role", ["analyst", "administrator"])
@pytest.mark.parametrize("path", ["ratings/add/", "ratings/delete/", "units/1/details/traffic_category/"])
def test_the_forms_are_an_engineers(cadastre, signed_in, role, path):
    assert signed_in(role).post(f"/bridges/{cadastre.whole.pk}/{path}", RATING).status_code == 403


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize(("role", "statuses"), [("analyst", [403] * 3), ("engineer", [201, 200, 200])])
def test_the_api_takes_them_from_an_engineer_alone(cadastre, signed_in, part, role, statuses):
    client, url = signed_in(role), "/api/v1/bridges/"
    answers = [
        client.post(url, {"road": "SP-901", "km": 3} | part, "application/json"),
        client.patch(f"{url}{cadastre.whole.pk}/", part, "application/json"),
        client.post(f"{url}bulk-edit/", {"ids": [cadastre.bare.pk], "changes": part}, "application/json"),
    ]
    assert [answer.status_code for answer in answers] == statuses
    assert (part.items() <= client.get(f"{url}{cadastre.bare.pk}/").json().items()) == (role == "engineer")


@pytest.mark.parametrize("part", PARTS)
def test_an_analyst_edits_the_rest_of_the_record_but_removes_neither(cadastre, part):
    analyst = services.Author(user("analyst"))
    services.update_bridge(cadastre.bare, changes=part, author=COMMAND)
    services.update_bridge(cadastre.bare, changes=part | {"name": "Nova"}, author=analyst)
    with pytest.raises(PermissionDenied):
        services.update_bridge(cadastre.bare, changes=dict.fromkeys(part), author=analyst)
    with pytest.raises(PermissionDenied):
        services.delete_bridge(cadastre.bare, author=analyst)
    assert (part | {"name": "Nova"}).items() <= bridge_document(cadastre.bare).items()


def test_an_analyst_cannot_move_second_level_data_to_another_unit(cadastre):
    units = [PARTS[1], {"year_built": 1980}]
    services.update_bridge(cadastre.bare, changes={"units": units}, author=COMMAND)
    with pytest.raises(PermissionDenied):
        services.update_bridge(cadastre.bare, changes={"units": units[::-1]}, author=services.Author(user("analyst")))


def test_a_changed_rating_is_a_structural_change():
    assert events_of({"code": "A"}, {"code": "A", "ratings": [RATING]}) == {Event.STRUCTURE_CHANGED}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ([RATING | {"factor": 45}], "factor"),
        ([RATING | {"factor": float("nan")}], "factor"),
        ([RATING | {"vehicle": "lorry"}], "design class"),
        ([RATING | {"level": None}], "needs a vehicle"),
        ([RATING | {"rated_on": "2999-01-01"}], "past date"),
        ([RATING | {"facter": 1}], "Is it factor"),
        ([RATING, RATING | {"vehicle": "HS20-44"}], "two ratings"),
        (RATING, "must be a list"),
        (0, "must be a list"),
    ],
)
def test_a_rating_that_cannot_be_true_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        cleaned({"ratings": given})
