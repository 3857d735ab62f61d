"""An office moves its permits in, a carrier renews and requests for its fleet, and a driver loses the signal."""

import zipfile

import pytest

from jobs.running import run_due
from permits.models import Permit
from tests.permits.fleets.examples import HEADER, add_vehicles, row
from tests.permits.office import CLEAR, DENIED, PLATES, close, open_office

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def test_from_moving_in_to_a_driver_with_no_signal(open_page, assert_accessible, console_errors):
    office = open_office()
    (other,) = add_vehicles(office.carrier, 1)
    sheet = HEADER + row("1/A") + row("2/A", plates=other.plates, route=DENIED)
    page = open_page("/permits/imported/upload/", user=office.analyst)
    page.get_by_label("Spreadsheet").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": sheet.encode()}
    )
    page.get_by_role("button", name="Import the permits").click()
    expect(page.get_by_text("New: 2.")).to_be_visible()
    page.goto(f"/plates/?plate={PLATES[0]}")
    expect(page.get_by_text("never checked here")).to_be_visible()

    page = open_page("/permits/imported/?ends_within_days=30", user=office.carrier)
    assert_accessible(page)
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Renew all 2").click()
    expect(page.get_by_text("Answered: 0 of 2")).to_be_visible()
    run_due()
    expect(page.get_by_role("heading", name="Denied: 1")).to_be_visible()

    page.goto("/fleet/request/")
    page.get_by_label("All 2 vehicles").check()
    page.get_by_role("textbox", name="Cargo").fill("Soja")
    page.get_by_label("Roads and km").fill(CLEAR)
    page.get_by_role("button", name="Submit the requests").click()
    expect(page.get_by_text("Answered: 0 of 2")).to_be_visible()
    run_due()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download all 2").click()
    assert len(zipfile.ZipFile(download.value.path()).namelist()) == 3

    qr_address = f"/verify/{Permit.objects.latest('pk').code}"
    page = open_page(qr_address, phone=True)
    page.get_by_role("link", name="For the driver").click()
    expect(page.get_by_text("Saved on this phone")).to_be_visible()
    expect(page.get_by_text("Not confirmed now")).to_be_hidden()
    assert_accessible(page)

    def signal(is_on):
        # Going offline spares a service worker's own requests, so they are cut as well.
        if is_on:
            page.context.unroute("**/*")
        else:
            page.context.route("**/*", lambda route: route.abort())
        page.context.set_offline(not is_on)

    signal(False)
    close("NEXT")
    page.goto(qr_address)
    expect(page.get_by_text("Not confirmed now")).to_be_visible()
    expect(page.get_by_text("Start on TS-001 at km 0, and go to km 18.")).to_be_visible()
    expect(page.locator("svg .route")).to_have_css("stroke-width", "4px")
    signal(True)
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.locator("h1")).to_have_text("Suspended")
    expect(page.get_by_text("Not confirmed now")).to_be_hidden()
    # The saved copy has followed.
    signal(False)
    page.reload()
    expect(page.locator("h1")).to_have_text("Suspended")
    console_errors[:] = [error for error in console_errors if "net::ERR_" not in error]
