"""The map page, as a visitor uses it."""

import re

import pytest
from playwright.sync_api import expect

from tests.inventory.web import sample

DRAWN = """async (layer) => {
    const { map } = await (await import("/static/js/map/map.js")).mapOf(document.getElementById("map"));
    return map.queryRenderedFeatures({ layers: [layer] }).map(({ properties, geometry }) =>
        ({ ...properties, at: geometry.type === "Point" && map.project(geometry.coordinates) }));
}"""


@pytest.fixture
def cadastre(transactional_db):
    return sample.load()


def drawn(page, layer, key, expected):
    """Waits until the layer shows just these values, and returns its features."""
    for _ in range(300):
        features = page.evaluate(DRAWN, layer)
        if {feature[key] for feature in features} == expected:
            return features
        page.wait_for_timeout(100)
    pytest.fail(f"{layer} shows {features}")


def test_colouring_filtering_and_clicking_with_the_view_in_the_url(open_page, assert_accessible, cadastre):
    page = open_page("/")
    drawn(page, "bridges", "value", {"TB-36", "TB-45", "unknown"})
    drawn(page, "far-towns", "name", {"São Brás", "Ipê"})
    drawn(page, "far-shields", "road", {"SP-901", "BR-900/MG"})
    expect(page.get_by_text("(1 not on the map)")).to_be_visible()
    assert_accessible(page)

    page.get_by_label("Colour by").select_option("restriction")
    drawn(page, "closed", "closed", {True})
    page.get_by_role("button", name="Closed to traffic").click()
    drawn(page, "bridges", "value", {"closed"})
    expect(page).to_have_url(re.compile(r"/\?colour=restriction&restriction=closed#view=[\d.]+/-22"))

    page.reload()
    (flyover,) = drawn(page, "bridges", "value", {"closed"})
    page.locator("#map canvas").click(position=flyover["at"])
    expect(page.locator(".summary")).to_contain_text("Viaduto Três Irmãs")
    page.get_by_role("button", name="Clear filters").click()
    page.get_by_role("link", name="5 structures").click()
    expect(page.locator("tbody tr")).to_have_count(5)


def test_searching_by_keyboard_and_checking_a_trip_on_a_phone(open_page, assert_accessible, cadastre):
    page = open_page("/", phone=True, language="pt-br")
    page.get_by_role("searchbox").fill("acai")
    expect(page.locator("#hits")).to_contain_text("Ponte do Açaí")
    assert_accessible(page)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator(".summary")).to_contain_text("TB-36")
    expect(page).to_have_url(re.compile(r"#view=13/-22/-47\.9$"))
    drawn(page, "bridge-names", "label", {"Ponte do Açaí"})

    page.locator("#trip-route").fill("SP-901:0-20")
    page.locator("#trip-route").press("Enter")
    expect(page).to_have_url(re.compile("/trip/"))
    expect(page.locator("main")).to_contain_text("Ponte do Açaí")
