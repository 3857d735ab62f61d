"""An agency sets its letterhead and a tariff, and a carrier pays for two permits on one slip."""

import pytest
from pixcanvas import parse_pix

from jobs.running import run_due
from permits.documents.presentation.files import permit_pdf
from permits.models import Permit
from tests.browser.test_office import press, standing
from tests.permits.documents.test_documents import text_of
from tests.permits.documents.test_letterhead import crest
from tests.permits.fees.tariff import set_tariff
from tests.permits.fees.test_payments import ofx
from tests.permits.office import open_office

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def test_from_the_quote_to_the_agency_s_own_permit(transactional_db, open_page, assert_accessible):
    office = open_office()
    set_tariff(office)
    staff = open_page("/letterhead/", user=office.administrator)
    staff.get_by_label("Agency's name").fill("Órgão Sintético")
    staff.get_by_label("Crest", exact=True).set_input_files(
        {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": crest().read()}
    )
    press(staff, "Publish")
    expect(staff.get_by_role("img", name="Crest")).to_be_visible()
    assert_accessible(staff)

    office.evaluated()
    carrier = open_page(office.draft().get_absolute_url(), user=office.carrier, phone=True)
    expect(carrier.get_by_role("heading", name="Fee: R$ 91.48")).to_be_visible()
    press(carrier, "Submit the request")
    expect(carrier.get_by_text("You may leave this page.")).to_be_visible()
    run_due()
    standing(carrier).to_have_text("Awaiting payment")
    carrier.get_by_role("link", name="Pay several at once").click()
    press(carrier, "Put all 2 fees on one slip")
    code = parse_pix(carrier.get_by_label("Pix code").input_value())
    assert str(code.amount) == "182.96"
    assert_accessible(carrier)

    staff.goto("/payments/")
    statement = ofx(("100.00", f"PIX {code.txid}"), ("82.96", "PIX"))
    staff.get_by_label("Bank statement").set_input_files(
        {"name": "a.ofx", "mimeType": "text/plain", "buffer": statement}
    )
    press(staff, "Import the statement")
    expect(staff.get_by_role("heading", name="Paid in part: R$ 100.00")).to_be_visible()
    assert_accessible(staff)
    staff.get_by_role("link", name="R$ 82.96").click()
    staff.get_by_label("Slip's reference").fill(code.txid)
    assert_accessible(staff)
    press(staff, "Match")
    expect(staff.get_by_role("heading", name=f"Receipt {code.txid}")).to_be_visible()
    run_due()
    assert ["Órgão Sintético" in text_of(permit_pdf(permit)) for permit in Permit.objects.all()] == [True, True]
