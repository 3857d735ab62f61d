"""A carrier draws an area and gets a permit for its open roads, and an inspector checks a place."""

import pytest

from jobs.running import run_due
from permits.models import Permit
from tests.permits.office import open_office

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def test_from_an_outline_to_the_roadside(open_page, assert_accessible):
    office = open_office()
    page = open_page("/requests/new/", user=office.carrier)
    page.get_by_label("Cargo").fill("Cana")
    page.get_by_label("The permit is for").select_option("polygon")
    expect(page.get_by_label("Roads and km")).to_be_hidden()
    outline = page.get_by_label("Outline")
    canvas = page.locator("#area-map canvas")
    expect(canvas).to_be_visible()
    with_a_corner = False
    for _attempt in range(20):
        # The map takes clicks once it has loaded.
        canvas.click(position={"x": 150, "y": 150})
        if with_a_corner := bool(outline.input_value()):
            break
        page.wait_for_timeout(250)
    assert with_a_corner
    outline.fill("-22.1,-49.1; -22.1,-48.5; -21.9,-48.5; -21.9,-49.1")
    assert_accessible(page)
    page.get_by_role("button", name="Save and preview the decision").click()
    # Of 68 km, two structures take one each.
    expect(page.get_by_text("66.0 of 68.0 km are open")).to_be_visible()
    page.get_by_role("button", name="Submit the request").click()
    expect(page.get_by_role("button", name="Copy")).to_be_visible()
    run_due()

    page = open_page(f"/verify/{Permit.objects.get().code}", phone=True)
    for km, answer in (("15", "Valid"), ("25", "It does not cover this stretch")):
        page.get_by_label("Road", exact=True).fill("TS-001")
        page.get_by_label("Km", exact=True).fill(km)
        page.get_by_role("button", name="Check this place").click()
        expect(page.locator("h1")).to_have_text(answer)
    page.get_by_role("link", name="Open roads, terms and exclusions").click()
    expect(page.get_by_text("The posted limit is 60 t")).to_be_visible()
    assert_accessible(page)
