import csv
import io
import json

import pytest
from django.core.management import call_command
from django.urls import reverse

from analysis import InputError
from tests.permits.office import DENIED, settled

TRIP = {"vehicle": "rt-74-25", "route": DENIED}


def test_the_trip_page_offers_advice_and_its_files_agree(office, client):
    page = client.get(reverse("trip"), TRIP, headers={"Accept-Language": "en"}).text
    assert f'hx-get="{reverse("trip-advice")}?' in page
    panel = client.get(reverse("trip-advice"), TRIP, headers={"HX-Request": "true", "Accept-Language": "pt-br"}).text
    assert "Retire 14 t" in panel and "<html" not in panel
    rows = list(csv.DictReader(io.StringIO(client.get(reverse("trip-advice"), TRIP | {"format": "csv"}).text)))
    assert sum(float(row["new_load_t"]) for row in rows) == pytest.approx(60, abs=0.02)


def test_the_api_s_advice_passes_the_api_s_check(office, client):
    answer = client.post(reverse("api-trip-advice"), TRIP, "application/json").json()
    assert answer["decision"] == "deny"
    changed = TRIP | {"vehicle": answer["advice"][0]["vehicle"]}
    assert client.post(reverse("api-trip-check"), changed, "application/json").json()["decision"] == "issue"


def test_a_denied_carrier_takes_the_advice_and_gets_a_permit(office, client):
    case = office.evaluated(DENIED)
    client.force_login(office.carrier)
    assert reverse("request-advice", args=[case.pk]) in client.get(case.get_absolute_url()).text
    [(_, file)] = client.get(reverse("request-advice", args=[case.pk])).context["options"]
    assert client.get(reverse("api-request-advice", args=[case.pk])).json()["advice"][0]["vehicle"] == json.loads(file)
    take = reverse("request-advice-take", args=[case.pk])
    assert client.post(take, {"vehicle": "{"}).url == case.get_absolute_url()
    client.post(take, {"vehicle": file})
    draft = case.copies.get()
    client.post(reverse("request-submit", args=[draft.pk]))
    assert settled(draft).status == "issued"


def test_a_bad_trip_and_too_many_searches_are_refused_in_words(office, client, settings):
    english = {"Accept-Language": "en"}
    assert "XX-999" in client.get(reverse("trip-advice"), {"route": "XX-999:0-5"}, headers=english).text
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"advice": "1/minute"}
    assert client.get(reverse("trip-advice"), TRIP).status_code == 429


def test_the_command(office, capsys, tmp_path):
    arguments = ("--vehicle", "rt-74-25", "--route", DENIED)
    call_command("advise", *arguments, "--output", str(tmp_path / "advice.json"))
    assert json.loads((tmp_path / "advice.json").read_text())["advice"][0]["message"] in capsys.readouterr().out
    with pytest.raises(InputError, match="must end in"):
        call_command("advise", *arguments, "--output", "advice.txt")
