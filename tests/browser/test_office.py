"""A carrier's and a reviewer's day in Chromium. A thread does the jobs, as a worker would."""

import io
import threading

import pytest
from django.db import connection
from pypdf import PdfReader

from jobs.running import run_due
from permits.models import Permit
from tests.permits.office import CLEAR, DENIED, REFERRED, bridge, open_office

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


@pytest.fixture
def office(transactional_db):
    opened, stop = open_office(), threading.Event()

    def work():
        while not stop.wait(0.2):
            run_due()
        connection.close()

    worker = threading.Thread(target=work)
    worker.start()
    yield opened
    stop.set()
    worker.join()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def send(page, route):
    page.goto("/requests/new/")
    page.get_by_label("Cargo").fill("Soja")
    page.get_by_label("Roads and km").fill(route)
    press(page, "Save and preview the decision")
    expect(page.get_by_text("This is not a permit.")).to_be_visible()
    press(page, "Submit the request")


def standing(page):
    return expect(page.locator(".standing h2"))


def test_request_issue_pdf_verify(office, open_page, assert_accessible):
    page = open_page("/requests/", user=office.carrier)
    send(page, CLEAR)
    standing(page).to_contain_text("000001: Valid")
    assert_accessible(page)
    permit = Permit.objects.get()
    content = page.request.get(page.get_by_role("link", name="Download the permit").get_attribute("href")).body()
    text = "".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(content)).pages)
    assert all(part in text for part in (permit.number, "Carrier Ltda", "TS-001"))
    address = page.get_by_role("link", name="Verification page").get_attribute("href")
    roadside = open_page(address, phone=True, language="pt-br")
    expect(roadside.locator("main")).to_contain_text(permit.number)
    expect(roadside.locator("main")).to_contain_text("Válida")


def test_deny_detour_issue(office, open_page, assert_accessible):
    page = open_page("/requests/", user=office.carrier, phone=True)
    send(page, DENIED)
    standing(page).to_have_text("Denied")
    assert_accessible(page)
    press(page, "Request the detour")
    standing(page).to_contain_text("000001: Valid")
    assert "TS-003" in Permit.objects.get().request.route


def test_refer_ruling_and_the_next_request_is_issued_at_once(office, open_page, assert_accessible):
    carrier = open_page("/requests/", user=office.carrier)
    send(carrier, REFERRED)
    standing(carrier).to_have_text("In review")
    page = open_page("/home/", user=office.engineer)
    press(page, "Take it")
    expect(page.get_by_role("img", name="Bending moment")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="Record a ruling").click()
    page.get_by_label("Reference").fill("EVE 12")
    page.get_by_label("Document").set_input_files(
        {"name": "eve.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.4"}
    )
    press(page, "Sign and record")
    expect(page.get_by_text("000001: Valid")).to_be_visible()
    send(carrier, REFERRED)
    standing(carrier).to_contain_text("000002: Valid")
    assert Permit.objects.first().decision.decided_by is None


def test_closure_suspension(office, open_page):
    carrier = open_page("/requests/", user=office.carrier)
    send(carrier, CLEAR)
    standing(carrier).to_contain_text("000001: Valid")
    page = open_page(f"/bridges/{bridge('GOOD').pk}/restrictions/add/", user=office.analyst)
    page.locator("[name=closed]").check()
    page.locator("[name=reason]").fill("Scour at a pier")
    page.locator("main button.primary").click()
    for _ in range(300):
        if Permit.objects.get().status == "suspended":
            break
        page.wait_for_timeout(100)
    carrier.reload()
    standing(carrier).to_contain_text("000001: Suspended")
    expect(carrier.locator(".standing").get_by_text("Scour at a pier")).to_be_visible()
    expect(carrier.get_by_role("button", name="Request the detour")).to_be_visible()
    carrier.get_by_role("link", name="Verification page").click()
    expect(carrier.locator("main")).to_contain_text("Suspended")


def test_the_editor_draws_and_checks_as_it_is_typed(office, open_page, assert_accessible):
    page = open_page("/fleet/new/?model=2c", user=office.rival, language="pt-br", phone=True)
    page.locator("#id_load_2").fill("10,5")
    expect(page.locator("#figures h2")).to_have_text("PBTC 16,5 t")
    expect(page.locator("circle.overloaded")).to_have_count(1)
    page.locator("#add-axle").click()
    page.locator("#id_load_3").fill("6,5")
    expect(page.locator("#figures h2")).to_have_text("PBTC 23 t")
    page.locator("#id_plate_1").fill("AB12345")
    expect(page.locator("#id_plate_1_error")).to_contain_text("ABC1D23")
    assert_accessible(page)
    page.locator("#id_plate_1").fill("abc-1d23")
    page.locator("#vehicle > button.primary").click()
    expect(page.locator(".plate")).to_have_text("ABC1D23")
    assert office.rival.carrier.vehicles.get().spec["axle_loads_t"] == [6, 10.5, 6.5]
