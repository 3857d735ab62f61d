"""A wide load from its vehicle to its permit, with a study, an escort and a spare trailer."""

import pytest

from jobs.running import run_due
from permits.models import PermitRequest
from tests.permits.office import open_office

expect = pytest.importorskip("playwright.sync_api").expect
STUDY = {"name": "evg.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.4\n"}


def test_a_wide_load_is_described_documented_escorted_and_issued(open_page, assert_accessible):
    office = open_office()
    page = open_page("/fleet/new/?model=3s3", user=office.carrier, language="pt-br")
    page.fill("[name=plate_1]", "CAV1A11")
    page.fill("[name=plate_2]", "PRA2B22")
    page.fill("[name=spares_2]", "RES-3333 RES4D44")
    page.select_option("[name=cargo]", "indivisible")
    page.fill("[name=gauge_m]", "2.55")
    expect(page.locator("#figures")).to_contain_text("“Bitola (m)” é de 2,55 m")
    page.fill("[name=width_m]", "4.6")
    page.get_by_text("Transporte pesado").click()
    page.fill("[name=load_rear_overhang_m]", "1")
    expect(page.locator("#figures svg")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Salvar o veículo").click()
    page.wait_for_url(lambda url: "/fleet/new/" not in url)

    vehicle = office.carrier.carrier.vehicles.get(name__contains="3S3")
    request = office.evaluated(vehicle=vehicle.pk, kind="single_trip")
    analyst = open_page(f"/review/{request.pk}/", user=office.analyst)
    expect(analyst.get_by_text("A required document is missing: Geometric study")).to_be_visible()

    page = open_page(request.get_absolute_url(), user=office.carrier)
    expect(page.get_by_role("link", name="No permit can be issued until you attach: Geometric study")).to_be_visible()
    page.get_by_label("Geometric study (EVG)").set_input_files(STUDY)
    page.locator("#documents").get_by_role("button", name="Attach").first.click()
    expect(page.locator("#documents")).to_contain_text("Attached")
    run_due()

    engineer = open_page(f"/review/{request.pk}/", user=office.engineer)
    engineer.fill("[name=override]", "The study shows room at every gantry.")
    engineer.get_by_label("Private escort vehicles").fill("2")
    assert_accessible(engineer)
    engineer.get_by_role("button", name="Issue the permit").click()
    expect(engineer.get_by_text("The decision was recorded")).to_be_visible()

    page.reload()
    page.locator("#spares").get_by_label("Plate").fill("nov5e55")
    page.get_by_role("button", name="Add the trailer").click()
    expect(page.locator("#spares")).to_contain_text("NOV5E55")
    assert_accessible(page)
    roadside = open_page("/plates/?plate=RES3D33", user=office.inspector, phone=True)
    expect(roadside.get_by_text(f"AET {PermitRequest.objects.get().permits.get()}")).to_be_visible()
    assert_accessible(roadside)


@pytest.mark.parametrize("phone", [False, True])
def test_the_table_of_escorts_is_filled_in_on_a_page(open_page, assert_accessible, phone):
    page = open_page("/policy/", user=open_office().administrator, phone=phone)
    page.get_by_role("link", name="Table of escorts").click()
    page.get_by_label("Wider than (m)").first.fill("3.2")
    page.get_by_label("Private escort vehicles").first.fill("1")
    page.get_by_label("What changed, and why").fill("Our escorts")
    assert_accessible(page)
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_text("The policy was published.")).to_be_visible()
    assert_accessible(page)
