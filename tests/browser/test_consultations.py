import pytest
from django.urls import reverse

from inventory.models import Approval
from jobs.running import run_due
from tests.permits.office import REFERRED, open_office
from tests.permits.owners.test_consultations import account
from tests.permits.owners.test_owners import concede

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def test_an_owner_s_engineer_consents_and_the_carrier_has_its_permit(open_page, assert_accessible):
    office = open_office()
    concede("TS-001", 33, 37)
    engineer = account("Via Sintética")
    request = office.evaluated(REFERRED)
    carrier = open_page(request.get_absolute_url(), user=office.carrier, phone=True)
    expect(carrier.locator("#owners")).to_contain_text("Via Sintética Awaited")

    owner = open_page(reverse("home"), user=engineer)
    owner.get_by_role("link", name="Consultation #").click()
    expect(owner.get_by_text("Lacks data")).to_be_visible()
    owner.get_by_label("Refuse").check()
    owner.get_by_label("Conditions of the consent").fill("Only at <b>night</b>")
    owner.get_by_role("button", name="Send the answer").click()
    expect(owner.get_by_text("Only a consent has conditions.")).to_be_visible()
    assert_accessible(owner)
    owner.get_by_label("Consent", exact=True).check()
    owner.get_by_role("button", name="Send the answer").click()
    expect(owner.get_by_role("heading", level=1)).to_contain_text("Consented")

    run_due()
    carrier.reload()
    expect(carrier.locator(".standing")).to_contain_text("Via Sintética: Only at <b>night</b>")
    expect(carrier.get_by_role("link", name="Download the permit (PDF)")).to_be_visible()
    assert_accessible(carrier)

    owner.get_by_role("link", name="Our roads").click()
    owner.get_by_role("link", name="Sign an approval").click()
    owner.get_by_label("Study or letter that it rests on").fill("Synthetic study")
    owner.get_by_role("button", name="Sign and save").click()
    expect(owner.get_by_text("is signed, for 4 km")).to_be_visible()
    assert Approval.objects.get().owner == engineer.owner
    assert_accessible(owner)
