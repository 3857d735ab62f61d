import csv
import io
import json

import pytest
from django.core.management import call_command
from django.urls import reverse

from analysis import InputError
from jobs.running import run_due
from permits.engine.coefficients import parse, shipped
from permits.engine.policies import parse_policy
from permits.engine.vehicles import catalogue
from permits.models import Study

ENGLISH = {"Accept-Language": "en"}


def test_the_page_shows_formula_table_and_chart_in_both_languages(db, client):
    page = client.get(reverse("formula"), {"curve": "gone", "axles": "x"}, headers=ENGLISH).text
    assert "TB-45 (NBR 7188:1984), simple spans of any length" in page
    assert all(text in page for text in ("W = min(", 'class="formula-b"', 'class="tti"', "leaves no room"))
    assert "não deixa margem" in client.get(reverse("formula"), headers={"Accept-Language": "pt-br"}).text


def test_the_table_has_the_two_published_formulas_beside_it(db, client):
    rows = csv.DictReader(io.StringIO(client.get(reverse("formula"), {"format": "csv"}).text))
    row = next(row for row in rows if (row["axles"], row["length_m"]) == ("3", "6.0"))
    # 500 (19.69 × 3/2 + 72) lb, and 1000 (34 + 19.68) lb.
    assert (row["formula_b_kn"], row["tti_kn"]) == ("225", "238")
    curve = shipped().curves[0]
    assert int(row["brazilian_kn"]) == min(3 * curve.axle_kn, curve.weights_kn[2])


def test_the_api_and_the_command_give_the_coefficients(db, client, capsys):
    answer = client.get(reverse("api-formula"), headers=ENGLISH).json()
    call_command("formula", "--json")
    assert json.loads(capsys.readouterr().out) == answer
    assert answer["holds_under_policy"] and parse(json.dumps(answer)) == shipped()
    only = client.get(reverse("api-formula"), {"design_class": "classe 30"}).json()
    assert {curve["design_class"] for curve in only["curves"]} == {"TB-30"}
    assert client.get(reverse("api-formula"), {"design_class": "TB-99"}).status_code == 400


def test_the_command_says_when_the_policy_has_other_values(db, capsys):
    call_command("formula", "--class", "TB-36", "--table", "--set", "total_limit=1.05")
    printed = capsys.readouterr().out
    assert "is not applied" in printed and "TTI" in printed and "TB-45" not in printed
    with pytest.raises(InputError, match="need --calibrate"):
        call_command("formula", "--min-gauge", "1.8")


def test_staff_calibrate_on_the_cadastre_and_get_lines_for_the_policy(office, client, tmp_path):
    client.force_login(office.analyst)
    started = client.post(reverse("formula-calibrate"), {"over": "cadastre"})
    study = Study.objects.get()
    assert started.url == study.get_absolute_url()
    assert client.get(reverse("formula"), {"study": study.pk}).status_code == 404
    run_due()
    assert "is not in force" in client.get(started.url, follow=True).text
    lines = client.get(reverse("formula"), {"study": study.pk, "format": "toml"}).text
    assert len(parse(parse_policy(lines).bridge_formula.calibration).structures) == 1
    call_command("formula", "--calibrate", "cadastre", "--output", str(tmp_path / "own.toml"))
    assert (tmp_path / "own.toml").read_text() == lines
    client.force_login(office.carrier)
    assert client.get(reverse("api-formula"), {"study": study.pk}).status_code == 404


def test_a_family_is_calibrated_in_parts_through_the_api(office, client):
    client.force_login(office.engineer)
    asked = {"over": "family", "classes": ["tb-24", "TB-12"]}
    started = client.post(reverse("api-formula-calibrate"), asked, "application/json").json()
    assert Study.objects.get().parts.count() == 2
    run_due()
    assert client.get(started["progress_url"]).json()["state"] == "done"
    assert parse(client.get(started["result_url"]).text).no_room[:2] == shipped().only({"TB-24"}).no_room


def test_the_justification_says_that_the_formula_cleared_the_girders(office, client):
    spec = catalogue()["rt-74-30"].with_gross_t(60).as_dict()
    case = office.evaluated(spec=spec, units=office.vehicle.units)
    client.force_login(office.carrier)
    assert "within the Brazilian Bridge Formula" in client.get(reverse("justification", args=[case.evaluation_id])).text
