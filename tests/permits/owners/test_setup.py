"""The set-up page's figures are those of `check --trips`, and those that its acts give once they are really done."""

import json
import shlex
from collections import Counter

import pytest
from django.urls import reverse

from accounts.models import User
from inventory import services
from inventory.models import Survey
from jobs.running import run_due
from permits.models import Study
from permits.setup.presentation import SAMPLE_FILE
from tests.permits.office import SYSTEM
from tests.permits.owners.test_approvals import approve_concession
from tests.permits.owners.test_owners import concede, run

ASKED = {"vehicle": "rt-74-25", "trips": 12}


@pytest.fixture
def page(office, client):
    """Measures, and gives the page's context with every outcome by its act."""
    concede("TS-001", 8, 22)
    client.force_login(office.analyst)

    def measured(**asked):
        client.get(reverse("setup"), ASKED | asked)
        run_due()
        context = client.get(reverse("setup"), ASKED | asked).context
        tried = {outcome.tally["key"]: outcome for step in context["by_step"].values() for outcome in step}
        return context, tried

    return measured


def test_every_figure_is_that_of_its_command_on_the_sample(page, client, tmp_path, monkeypatch):
    context, tried = page()
    monkeypatch.chdir(tmp_path)
    (tmp_path / SAMPLE_FILE).write_bytes(client.get(context["sample_url"]).content)
    outcomes = [context["now"], context["together"], *tried.values()]
    for outcome in outcomes:
        trips = json.loads(run(*shlex.split(outcome.command)[1:], "--json"))["trips"]
        assert Counter(trip["decision"] for trip in trips) == outcome.tally["decisions"]
    assert context["now"].decided < context["best"].decided == max(outcome.decided for outcome in tried.values())
    assert context["together"].decided == ASKED["trips"]


def test_an_act_that_is_done_gives_what_was_foreseen(page, office, client):
    _context, tried = page()
    earlier = Study.objects.get()
    approve_concession()
    assert "Measure again" in client.get(reverse("setup"), {"study": earlier.pk}).text
    context, then = page()
    assert context["now"].tally["decisions"] == tried["approval:Via Sintética"].tally["decisions"]

    values = {"whole_network": True, "design_class": "TB-45", "reason": "Drawings"}
    services.sign_presumption(values=values, author=services.Author(office.engineer))
    context, _tried = page()
    assert context["now"].decided == then["class"].decided == ASKED["trips"] and context["best"] is None


def test_a_survey_is_tried_on_top_of_what_is_supposed(page):
    before = page(supposed="approval:all")[0]["now"]
    for survey in Survey.objects.all():
        services.withdraw_survey(survey, author=SYSTEM)
    context, tried = page(supposed="approval:all")
    assert "approval:all" not in tried and context["now"].decided < before.decided
    assert tried["survey"].decided == before.decided and not tried["survey"].command
    # Only `agency` stands for the agency's own survey.
    assert tried["approval:agency"].decided == ASKED["trips"]


@pytest.mark.django_db
def test_an_empty_installation_is_sent_to_import_its_roads(client):
    client.force_login(User.objects.create(username="first", role="administrator", language="en"))
    assert "Import a road file first" in client.get(reverse("setup")).text and not Study.objects.exists()
    assert client.get(reverse("setup"), {"study": "x"}).status_code == 404
