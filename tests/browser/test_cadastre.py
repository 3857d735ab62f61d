"""Browsing and editing the cadastre."""

import pytest
from playwright.sync_api import expect

from inventory.models import Bridge
from tests.inventory.web import sample


@pytest.fixture
def cadastre(transactional_db):
    return sample.load()


def test_a_visitor_filters_sorts_exports_and_tries_a_vehicle(open_page, assert_accessible, cadastre):
    page = open_page("/bridges/")
    page.get_by_label("Road", exact=True).fill("sp 901")
    page.get_by_text("More filters").click()
    page.get_by_label("To km").fill("60,5")
    page.get_by_role("button", name="Filter").click()
    for _ in ("ascending", "descending"):
        page.get_by_role("link", name="Length (m)").click()
    expect(page.locator("tbody th a")).to_have_text(["Ponte do Açaí", sample.MARKUP, "twin"])
    assert_accessible(page)
    page.get_by_text("Export").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    exported = download.value.path().read_text(encoding="utf-8-sig")
    assert ("Ponte do Açaí" in exported, "flyover" in exported) == (True, False)

    page.get_by_role("link", name="Ponte do Açaí").click()
    expect(page.get_by_role("img", name="Elevation: spans of 24 m")).to_be_visible()
    page.locator("#trial").scroll_into_view_if_needed()
    expect(page.get_by_role("img", name="Shear (kN)")).to_be_visible(timeout=120_000)  # the solver may be compiling
    page.get_by_label("Another gross weight").fill("30")
    page.get_by_role("button", name="Try it").click()
    expect(page.locator("#trial .badge.large")).to_have_text("Pass")
    assert_accessible(page)


def test_staff_edit_one_bridge_and_then_many(open_page, assert_accessible, cadastre):
    page = open_page(f"/bridges/{cadastre.lost.pk}/edit/", user=sample.user("analyst"))
    page.get_by_label("Vertical clearance").fill("0,2")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_label("Vertical clearance")).to_be_focused()
    assert_accessible(page)
    page.get_by_label("Vertical clearance").fill("5,25")
    page.keyboard.press("Enter")
    expect(page.locator("#history ins").first).to_have_text("5.25")

    page.goto("/bridges/?design_class=unknown")
    page.get_by_label("Select all on this page").check()
    page.get_by_role("button", name="Edit the selected").click()
    page.get_by_role("combobox", name="Design class").select_option("TB-30")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("2 bridges changed.")).to_be_visible()
    assert {bridge.code for bridge in Bridge.objects.filter(design_class="TB-30")} == {"bare", "lost"}

    page.goto(f"/bridges/{cadastre.lost.pk}/edit/")
    page.once("dialog", lambda dialog: dialog.dismiss())
    page.get_by_role("button", name="Delete").click()
    assert Bridge.objects.filter(code="lost").exists()
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete").click()
    expect(page.locator("tbody tr")).to_have_count(4)


def test_the_other_pages_fit_a_phone_in_portuguese(open_page, assert_accessible, cadastre):
    page = open_page("/bridges/", user=sample.user("engineer"), phone=True)
    expect(page.get_by_role("button", name="Português")).to_be_hidden()
    page.get_by_role("button", name="Menu").click()
    page.get_by_role("button", name="Português").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Pontes")
    assert_accessible(page)
    for path in ("/restrictions/", "/surveys/", "/presumptions/add/", "/data-quality/", "/history/"):
        page.goto(path)
        assert_accessible(page)
