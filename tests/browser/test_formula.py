import pytest

from tests.permits.office import DENIED, open_office


@pytest.fixture
def expect():
    return pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def test_choosing_a_curve_redraws_the_formula(open_page, assert_accessible, expect):
    page = open_page("/bridge-formula/", phone=True)
    page.get_by_label("Class and bridges").select_option(label="TB-30 (NBR 7188:1984), any scheme, decks up to 30 m")
    expect(page.get_by_role("heading", name="TB-30 (NBR 7188:1984), any scheme, decks up to 30 m")).to_be_visible()
    assert_accessible(page)


def test_a_denied_carrier_is_given_advice_and_starts_a_request_from_it(open_page, assert_accessible, expect):
    office = open_office()
    case = office.evaluated(DENIED)
    page = open_page(case.get_absolute_url(), user=office.carrier)
    # Where less weight would pass, the page asks for the advice by itself.
    expect(page.get_by_text("Take off 14 t")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Start a request with this loading").click()
    expect(page.get_by_role("button", name="Submit the request")).to_be_visible()
    page.wait_for_load_state("networkidle")
