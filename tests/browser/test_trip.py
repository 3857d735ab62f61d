import re

from playwright.sync_api import expect

from tests.inventory.network.toy import degrees
from tests.permits.routing.ladder import change, lay_ladder

PIXEL = """async (position) => {
  const view = await (await import("/static/js/map/map.js")).mapOf(document.getElementById("trip-map"));
  return view.map.project(position);
}"""


def test_a_trip_is_picked_on_the_map_and_routed_round_a_weak_bridge(open_page, assert_accessible):
    lay_ladder()
    change("DIRECT", posted_limit_t=44)
    page = open_page("/trip/")
    page.wait_for_selector("#trip-map[data-idle]")
    for point in ((2, 0), (28, 0)):
        page.locator("#trip-map canvas").click(position=page.evaluate(PIXEL, degrees(point).tolist()))
    expect(page.locator(".map-pin")).to_have_text(["A", "B"])
    expect(page.locator("#id_origin")).to_have_value(re.compile(r"-2[12]\.\d+,-48\.9\d+"))
    page.get_by_role("button", name="Check the trip").click()
    expect(page.locator(".outcome")).to_contain_text("6 km longer than the shortest")
    expect(page.locator(".structure-name a")).to_have_text(["NORTH"])
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download GPX").click()
    assert "NN-002:0-26" in download.value.path().read_text("utf-8")


def test_the_form_on_the_first_page_leads_to_the_verdict_on_a_phone(open_page, assert_accessible):
    lay_ladder()
    change("DIRECT", posted_limit_t=44)
    page = open_page("/", language="pt-br", phone=True)
    page.locator("#trip-route").fill("AA-001:0-30")
    page.get_by_role("button", name="Verificar a viagem").click()
    expect(page.locator(".outcome.deny")).to_contain_text("Há um desvio, 6 km mais longo")
    expect(page.locator(".strip .tick.fail")).to_have_count(1)
    assert_accessible(page)
