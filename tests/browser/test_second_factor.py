import pyotp

from accounts.models import User

PASSWORD = "three unrelated words"


def test_an_engineer_enrols_on_a_phone_and_signs_in_with_a_recovery_code(open_page, assert_accessible, settings):
    settings.SECOND_FACTOR_REQUIRED = True
    User.objects.create_user("engineer", "engineer@example.com", PASSWORD, role="engineer")

    def send(page, **values):
        assert_accessible(page)
        for name, value in values.items():
            page.fill(f"[name={name}]", value)
        with page.expect_navigation():
            page.click("main button.primary")

    phone = open_page("/accounts/profile/", language="pt-br", phone=True)
    send(phone, username="engineer", password=PASSWORD)
    assert phone.get_by_alt_text("QR code").evaluate("image => image.naturalWidth") > 150
    send(phone, code=pyotp.TOTP(phone.inner_text("#key").replace(" ", "")).now(), password=PASSWORD)
    assert_accessible(phone)
    codes = phone.inner_text("#codes").split()
    phone.get_by_text("Já guardei os códigos").click()
    phone.wait_for_url("**/accounts/profile/")

    desk = open_page("/accounts/two-step/")
    send(desk, username="engineer", password=PASSWORD)
    send(desk, code=codes[0])
    assert_accessible(desk)
    assert desk.locator(".facts dd").last.inner_text() == "9"
