from playwright.sync_api import expect

from accounts.models import Role, User
from tests.permits.bridge_tools.examples import recorded, stored


def test_an_engineer_records_reinforcement_and_reads_its_sheet(open_page, assert_accessible):
    bridge = recorded("carrapato", without=["concrete"])
    page = open_page(f"/bridges/{bridge.pk}/", user=User.objects.create(username="engineer", role=Role.ENGINEER))
    page.get_by_role("link", name="Add : Reinforced concrete girders").click()
    for label, value in {
        "Concrete strength, fck (MPa)": "20",
        "Bar strength, fyk (MPa)": "500",
        "Largest main bar (mm)": "22",
        "Sections 1: Position (m)": "18",
        "Sections 1: Section height (cm)": "220",
        "Sections 1: Web width (cm)": "40",
        "Sections 1: Top flange width (cm)": "308",
        "Sections 1: Top flange thickness (cm)": "20",
        "Sections 1: Bottom steel (cm²)": "132,69",
        "Sections 1: Effective depth, bottom steel (cm)": "205",
    }.items():
        page.get_by_label(label).fill(value)
    page.get_by_role("button", name="Add : Sections").click()
    position = page.get_by_label("Sections 2: Position (m)")
    expect(position).to_be_focused()
    position.fill("40")
    position.press("Enter")
    expect(position).to_have_accessible_description("“Position (m)” is past the end of the deck, at 36 m.")
    assert_accessible(page)

    position.fill("15.6")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Calculation sheet : Reinforced concrete girders").click()
    assert [(row["at_m"], row["bottom_steel_cm2"]) for row in stored(bridge)["concrete"]["sections"]] == [
        (18, 132.69),
        (15.6, 132.69),
    ]
    expect(page.get_by_role("heading", name="At 15.6 m")).to_be_visible()
    expect(page.get_by_text("only for: sagging moment: 15.6–18 m")).to_be_visible()
    assert_accessible(page)
    page.set_viewport_size({"width": 390, "height": 800})
    assert_accessible(page)
    page.emulate_media(media="print")
    expect(page.get_by_role("button", name="Calculate")).to_be_hidden()
