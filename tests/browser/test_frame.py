from playwright.sync_api import expect


def test_a_phone_opens_the_menu_and_switches_language(open_page, assert_accessible):
    page = open_page("/", phone=True)
    page.wait_for_selector("#map[data-idle]")
    expect(page.get_by_role("button", name="Português")).to_be_hidden()
    page.get_by_role("button", name="Menu").click()
    assert_accessible(page)
    page.get_by_role("button", name="Português").click()
    expect(page.locator("html")).to_have_attribute("lang", "pt-br")
