"""An amendment from the carrier's form to the reviewer's decision. Jobs run only when the test says."""

from datetime import timedelta

import pytest

from jobs.running import run_due
from permits.models import Permit, PermitRequest
from permits.models.issued import agency_today
from permits.office.services import correspondence, reviewing
from tests.browser.test_office import press, standing
from tests.permits.office import open_office

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def test_terms_carry_over_and_typed_text_outlives_a_reload(transactional_db, open_page, assert_accessible):
    office = open_office()
    first = office.permit(origin="Manaus")
    conditions = [{"text": "By day only"}, {"bridge": "GOOD", "text": "At walking pace"}]
    terms = {"evaluation": first.last_check_id, "reason": "Inspected", "conditions": conditions}
    old = reviewing.amend(by=office.analyst, permit=first, **terms).permit

    carrier = open_page(old.get_absolute_url(), user=office.carrier)
    press(carrier, "Amend")
    expect(carrier.get_by_text(f"This replaces AET {old}, of TST1D23.")).to_be_visible()
    carrier.get_by_label("First day").fill(str(agency_today() + timedelta(days=10)))
    press(carrier, "Save and preview the decision")
    expect(carrier.get_by_text("This is not a permit.")).to_be_visible()
    press(carrier, "Submit the request")
    expect(carrier.get_by_text("You may leave this page.")).to_be_visible()
    run_due()
    standing(carrier).to_have_text("In review")

    request = correspondence.evaluate_again(by=office.analyst, request=PermitRequest.objects.first())
    page = open_page(f"/review/{request.pk}/", user=office.analyst)
    note = page.get_by_label("Note to the carrier")
    note.fill("The lighting is mended")
    with page.expect_navigation():
        run_due()
    expect(note).to_have_value("The lighting is mended")
    with page.expect_navigation():
        press(page, "Assign")
    expect(note).to_have_value("The lighting is mended")
    assert_accessible(page)
    page.get_by_label("By day only").check()
    press(page, "Issue the permit")
    standing(page).to_contain_text("000003: Not yet valid")
    assert Permit.objects.first().decision.conditions == [conditions[1]]

    carrier.goto(old.get_absolute_url())
    standing(carrier).to_contain_text("000002: Valid")
    expect(carrier.get_by_text("It then gives way to")).to_be_visible()
