import re

from playwright.sync_api import expect

from accounts.models import Invitation, User


def test_a_reload_invites_once_and_removal_asks_first(office, open_page, assert_accessible, settings, mailoutbox):
    settings.CONFIRM_EMAIL = True
    colleague = User.objects.create(username="colleague", carrier=office.carrier.carrier)
    page = open_page("/accounts/people/", user=office.carrier)
    page.get_by_label("E-mail").fill("new@example.com")
    page.get_by_role("button", name="Send the invitation").dblclick()
    link = page.locator("#invitation-link").inner_text()
    page.reload()
    expect(page.locator("#invitation-link")).to_have_text(link)
    assert Invitation.objects.count() == 1

    page.once("dialog", lambda question: question.dismiss())
    page.get_by_role("button", name="Remove access").click()
    assert User.objects.get(pk=colleague.pk).is_active
    page.once("dialog", lambda question: question.accept())
    page.get_by_role("button", name="Remove access").click()
    expect(page.get_by_role("button", name="Restore access")).to_be_visible()

    page.goto("/accounts/profile/")
    assert_accessible(page)
    page.get_by_role("button", name="Send me a link").click()
    expect(page.get_by_text("Open the link that was sent")).to_be_visible()
    page.goto(re.search(r"/accounts/e-mail/confirm/\S+", mailoutbox[-1].body)[0])
    assert_accessible(page)
    page.get_by_role("button", name="Confirm the address").click()
    expect(page.get_by_text("Your e-mail address is confirmed.")).to_be_visible()
    expect(page.get_by_role("button", name="Send me a link")).to_have_count(0)
