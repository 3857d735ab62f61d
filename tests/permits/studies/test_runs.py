"""What every study shares: jobs, pages, exports and endpoints."""

import csv
import io

import pytest
from django.urls import reverse

from analysis import InputError
from jobs.models import Job
from jobs.queue import claim
from jobs.running import run, run_due
from permits.models import Study, StudyPart
from permits.studies.presentation.questions import QUESTIONS
from permits.studies.services import runs, sweep
from permits.studies.services.reach import calculation as reach
from tests.permits.office import CLEAR, DENIED, REFERRED, close
from tests.permits.studies.asking import answer, change, name_towns, printed

ASKED = {"policy-trial": {"changes": "condition.review_up_to = 4"}, "reach": {"origin": "Oeste"}}


@pytest.fixture
def staff(office, client):
    client.force_login(office.analyst)
    return client


@pytest.fixture
def one_bridge_a_part(monkeypatch):
    monkeypatch.setattr(reach, "bridge_batches", lambda: sweep.bridge_batches(1))


def post(client, name, query="", **body):
    return client.post(reverse(f"api-study-{name}") + query, body, content_type="application/json")


def test_every_study_gives_one_answer_by_workers_by_api_and_at_once_and_shows_it_in_both_languages(office, staff):
    name_towns(Oeste=0, Leste=40)
    for route in (CLEAR, DENIED, REFERRED):
        office.evaluated(route)
    for question in QUESTIONS.values():
        asked = ASKED.get(question.name, {})
        form = question.form_class(asked)
        assert form.is_valid()
        study = runs.start(question.name, form.params(), office.analyst, asked=asked)
        body = post(staff, question.name, **asked).json()
        run_due()
        study.refresh_from_db()
        assert study.result == question.calculation.at_once(form.params()), question.name
        assert study.result == (staff.get(body["url"]).json() if body["url"] else body)["result"]
        for table in question.layout(study.params, study.result).tables:
            url = f"{study.get_absolute_url()}?table={table.key}"
            portuguese, english = (staff.get(url, headers={"Accept-Language": code}) for code in ("pt-br", "en"))
            assert str(question.lead) in english.text and str(question.lead) not in portuguese.text
            assert portuguese.status_code == 200
            assert len(staff.get(f"{url}&format=csv").text.splitlines()) == len(table.rows) + 1


def test_a_long_study_shows_its_progress_and_then_its_result(office, client, one_bridge_a_part):
    page = client.get("/studies/reach/?vehicle=rt-74-25", follow=True)
    study = Study.objects.get()
    assert page.redirect_chain == [(study.get_absolute_url(), 302)] and 'value="0"' in page.text
    assert client.get("/studies/reach/").url == study.get_absolute_url()
    run(claim()), run(claim())
    assert 'value="40"' in client.get(reverse("study-progress", args=[study.pk])).text
    run_due()
    assert client.get(reverse("study-progress", args=[study.pk]))["HX-Redirect"] == study.get_absolute_url()
    assert "WEAK" in (text := client.get(study.get_absolute_url()).text) and "have changed" not in text
    close("GOOD")
    assert "have changed" in client.get(study.get_absolute_url()).text
    assert client.get("/studies/reach/").url != study.get_absolute_url()


def test_parts_may_be_delivered_twice_and_in_any_order(office, client, one_bridge_a_part):
    url = post(client, "reach").json()["url"]
    delivered = list(Job.objects.filter(kind="study"))[::-1]
    for job in (delivered[0], *delivered, *delivered):
        runs.run_part(job)
    result = client.get(url).json()["result"]
    assert sorted(row["code"] for row in result["bridges"]) == ["GOOD", "NEXT", "UNKNOWN", "WEAK"]
    assert result["road_km"] == answer("reach", "--vehicle", "rt-74-25")["road_km"]
    assert not StudyPart.objects.exists()


def test_a_permit_is_decided_before_a_study_that_came_first(office, client, one_bridge_a_part):
    post(client, "reach")
    office.submitted()
    assert claim().kind == "evaluate"


@pytest.mark.parametrize(
    ("error", "shown"),
    [(InputError("No town is called {place}.", place="X"), "No town is called X."), (OSError(), "failed")],
)
def test_a_study_that_fails_says_so_and_ends(office, client, one_bridge_a_part, monkeypatch, error, shown):
    def broken(*_):
        raise error

    monkeypatch.setattr(reach.Reach, "merge", broken)
    url = post(client, "reach").json()["url"]
    for _ in range(3):
        Job.objects.update(due_at=Study.objects.get().created_at)
        run_due()
    body = client.get(url).json()
    assert (body["state"], body["result"], Job.objects.count()) == ("failed", None, 0)
    assert shown in body["error"] and shown in client.get(Study.objects.get().get_absolute_url()).text


def test_the_public_is_limited_in_rate_and_in_places(office, client, settings, one_bridge_a_part):
    assert [post(client, "reach", gross_t=t).status_code for t in (50, 51, 52, 53)] == [202, 202, 202, 429]
    client.force_login(office.analyst)
    assert post(client, "reach", gross_t=53).status_code == 202
    client.logout()
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"study": "4/minute"}
    assert (post(client, "reach").status_code, client.get("/studies/reach/").status_code) == (429, 429)


def test_an_answer_is_not_reused_once_a_ruling_is_recorded(office, client):
    def verdicts():
        return post(client, "reach").json()["result"]["verdicts"]["review"]

    assert verdicts() == 1
    office.rule("UNKNOWN")
    assert verdicts() == 0


def test_text_stays_text(office, client, tmp_path):
    name = '=HYPERLINK("x") <i>[bold]Açu'
    change("WEAK", name=name)
    assert "<i>" not in client.get("/studies/reach/").text
    assert name in printed("reach", "--vehicle", "rt-74-25")
    printed("reach", "--vehicle", "rt-74-25", "--csv", tmp_path / "reach.csv")
    files = (client.get("/studies/reach/?format=csv"), post(client, "reach", "?csv=bridges"))
    for content in (*(file.content for file in files), (tmp_path / "reach.csv").read_bytes()):
        row = next(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
        assert (row["code"], row["name"], row["verdict"], float(row["max_gross_t"])) == ("WEAK", f"'{name}", "fail", 60)


def test_the_api_takes_a_vehicle_file_gives_details_and_names_bad_input(office, staff):
    vehicle = {"axle_loads_t": [6, 10], "spacings_m": [5]}
    result = post(staff, "reach", "?details=true", vehicle=vehicle).json()["result"]
    assert result["gross_t"] == 16 and all(row["findings"] for row in result["bridges"])
    assert "gross_t" in post(staff, "reach", gross_t=-1).json()["error"]["fields"]
    assert "no option 'escort'" in post(staff, "reach", escort=True).json()["error"]["message"]
    assert "not valid TOML" in post(staff, "policy-trial", draft="[[").json()["error"]["message"]
    assert post(staff, "dashboard", since="2027-01-02", until="2027-01-01").status_code == 400


def test_the_map_draws_each_road_in_its_state(office, client):
    features = client.get("/studies/reach/?format=geojson").json()["features"]
    closed = next(feature for feature in features if feature["properties"].get("state") == "closed")
    (line,) = closed["geometry"]["coordinates"]
    assert [line[0][0], line[-1][0]] == pytest.approx([-49 + 20 / 103.2, -49 + 30 / 103.2], abs=1e-4)
    assert [f["properties"]["title"] for f in features if f["geometry"]["type"] == "Point"] == ["WEAK", "UNKNOWN"]


def test_reach_keeps_its_sliders_range_and_names_the_vehicle_and_weight_in_its_files(office, client):
    # Half as much again as 74 t.
    assert 'min="1" max="111"' in client.get("/studies/reach/", {"gross_t": "30"}).text
    for kind, ending in (("csv", "-bridges.csv"), ("geojson", ".geojson")):
        response = client.get("/studies/reach/", {"gross_t": "59.5", "format": kind})
        assert f'"reach-rodotrem-rt-74-25-59.5t{ending}"' in response["Content-Disposition"]
