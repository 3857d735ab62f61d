import pytest

from accounts.models import User
from inventory.services import Author, create_bridge
from tests.permits.checks.cases import GIRDERS

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


@pytest.mark.parametrize("phone", [False, True])
def test_an_engineer_rates_a_bridge_and_the_rating_decides(open_page, assert_accessible, phone):
    bridge = create_bridge(values=GIRDERS | {"road": "EX-001", "km": 1}, author=Author.command())
    engineer = User.objects.create(username="engineer", role="engineer")
    page = open_page(f"/bridges/{bridge.pk}/", user=engineer, phone=phone)

    page.get_by_role("link", name="Add a rating").click()
    page.get_by_label("Rating vehicle").select_option("HS20")
    page.get_by_label("Rating factor").fill("0.8")
    page.get_by_label("Rating level").select_option("operating")
    page.get_by_label("Source of the rating").fill("Synthetic report")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()

    expect(page.locator("#ratings")).to_contain_text("HS20 × 0.8")
    page.locator("#trial").scroll_into_view_if_needed()
    expect(page.locator("#trial")).to_contain_text("Basis: the load rating.")
    expect(page.locator("#trial")).not_to_contain_text("Design load TB-45")
    assert_accessible(page)
