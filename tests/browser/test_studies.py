import re

from playwright.sync_api import expect

from jobs.running import run_due
from permits.studies.services.reach.calculation import Reach
from tests.permits.office import CLEAR, REFERRED, open_office

STATES = """async () => {
  const { mapOf } = await import("/static/js/map/map.js");
  const { features } = await (await mapOf(document.getElementById("reach-map"))).map.getSource("reach").getData();
  return [...new Set(features.map((feature) => feature.properties.state))].sort();
}"""


def test_the_weight_slider_redraws_the_network(open_page, assert_accessible, monkeypatch):
    open_office()
    page = open_page("/studies/reach/?table=roads", language="pt-br", phone=True)
    page.wait_for_selector("#reach-map[data-drawn]")
    assert page.evaluate(STATES) == ["closed", "open", "review"]
    slider = page.locator("#weight")
    slider.scroll_into_view_if_needed()
    place = slider.bounding_box()
    slider.fill("59.5")
    page.wait_for_selector("#reach-map[data-drawn*='gross_t=59%2C5']")
    assert page.evaluate(STATES) == ["open", "review"]
    expect(page.locator("#summary")).to_contain_text("59,5 t")
    assert "gross_t=59%2C5" in page.url
    assert "gross_t=59%2C5" in page.get_by_role("link", name="CSV").get_attribute("href")
    assert ("table=roads" in page.url, slider.bounding_box()) == (True, place)
    assert_accessible(page)

    # The same holds where a worker gives the answer.
    monkeypatch.setattr(Reach, "quick_parts", 0)
    slider.fill("70")
    expect(page.get_by_role("progressbar")).to_be_visible()
    run_due()
    expect(page.locator("#summary")).to_contain_text("70 t", timeout=20_000)
    expect(page.locator(".table-choice [aria-current]")).to_have_text("Rodovias")
    assert slider.bounding_box() == place


def test_a_policy_trial_waits_for_the_worker_and_a_field_sheet_fits_one_page(open_page, assert_accessible):
    office = open_office()
    office.evaluated(CLEAR), office.evaluated(REFERRED)
    page = open_page("/studies/policy-trial/", user=office.analyst)
    page.set_default_timeout(60_000)
    page.get_by_label("Changes to the policy in force").fill("condition.review_up_to = 4")
    page.get_by_role("button", name="Calculate").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    run_due()
    expect(page.locator("#tables tbody tr")).to_contain_text(["Refer to an engineer"], timeout=20_000)
    assert_accessible(page)
    page.goto("/studies/survey-next/")
    page.get_by_role("link", name="Field sheets").click()
    expect(page.get_by_role("heading", name="1. UNKNOWN")).to_be_visible()
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1
