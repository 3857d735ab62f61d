import pytest

from accounts.models import User
from inventory.models import Bridge
from inventory.pages import lists
from inventory.services import Author, create_bridge, update_bridge

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def test_ticks_outlast_paging_and_a_bulk_edit_meets_a_conflict_and_is_undone(open_page, assert_accessible, monkeypatch):
    monkeypatch.setattr(lists, "PAGE_SIZE", 2)
    author = Author.command()
    first, *_ = [
        create_bridge(values={"code": f"B{km}", "road": "EX-001", "km": km}, author=author) for km in (1, 2, 3)
    ]
    page = open_page("/bridges/", user=User.objects.create(username="analyst", role="analyst"))
    page.get_by_label("B1", exact=True).check()
    page.goto(f"{page.url}?page=2")
    page.get_by_label("Select all on this page").check()
    expect(page.locator("#ticked-count")).to_have_text("Selected, on all pages: 2")
    page.get_by_role("button", name="Edit the selected").click()

    page.locator("#id_spans_m").fill("10 + 12")
    update_bridge(first, changes={"spans_m": [20]}, author=author)
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#conflicts tbody")).to_contain_text("B1 · Spans (m)")
    assert_accessible(page)
    page.get_by_label("Replace these with my values").check()
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#messages")).to_contain_text("2 bridges changed.")
    expect(page.get_by_label("B1", exact=True)).not_to_be_checked()

    page.get_by_role("link", name="Undo…").click()
    assert_accessible(page)
    page.get_by_role("button", name="Undo this change").click()
    expect(page.locator("#messages")).to_contain_text("Undone.")
    assert list(Bridge.objects.values_list("units__spans_m", flat=True)) == [[20], None, None]
