"""A later engine's correction suspends no permit, even one whose records have changed since it was issued."""

from datetime import timedelta

import pytest
from django.urls import reverse

from analysis import Outcome
from inventory.services import update_bridge
from permits.engine import assessment, version
from permits.engine.checks import geometry
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding
from permits.models.issued import agency_today
from permits.office.services.surveys import enqueue_survey
from tests.permits.office import SYSTEM, bridge, close, settled

OLD = {"year_built": 1990}


@pytest.fixture
def upgrade(monkeypatch):
    """Installs an engine that refers every bridge whose year is on record."""

    def check_passage(trip, passage):
        has_year = any(unit.structure.year_built for unit in passage.bridge.units)
        return CheckResult.of(Finding("geometry", "headroom", Outcome.REVIEW)) if has_year else CheckResult()

    def install():
        monkeypatch.setattr(geometry, "check_passage", check_passage)
        monkeypatch.setattr(version, "_VERSION", "99.0.0+later")
        assessment._cached_assessment.cache_clear()
        enqueue_survey()

    yield install
    assessment._cached_assessment.cache_clear()


def test_records_that_changed_and_passed_before_the_upgrade_only_put_a_permit_in_doubt(office, upgrade, client):
    permit = office.permit()
    update_bridge(bridge("GOOD"), changes=OLD, author=SYSTEM)
    # A recheck is stored only if it says something new.
    later = agency_today() + timedelta(days=30)
    close("NEXT", starts_on=later, ends_on=later)
    assert settled(permit).state == "valid"
    upgrade()
    permit = settled(permit)
    assert (permit.state, permit.in_doubt) == ("valid", True)

    client.force_login(office.engineer)
    listed = client.get(reverse("review-in-doubt")).text
    assert permit.number in listed
    assert listed.count("GOOD") == listed.count("GOOD, TS-001 km 5: ") == 1


@pytest.mark.parametrize("was_rechecked", [True, False])
def test_records_that_worsened_before_the_upgrade_still_suspend_it(office, upgrade, was_rechecked):
    permit = office.permit()
    update_bridge(bridge("GOOD"), changes=OLD | {"design_class": "TB-24"}, author=SYSTEM)
    if was_rechecked:
        assert settled(permit).state == "suspended"
    upgrade()
    assert settled(permit).state == "suspended"
