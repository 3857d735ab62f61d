from django.conf import settings
from django.contrib.auth import views as auth
from django.urls import path
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from accounts import forms, views
from accounts.second_factor import views as second_factor
from accounts.throttling import limited

_FORM = "accounts/form.html"
_sign_in = auth.LoginView.as_view(template_name="accounts/login.html", form_class=forms.SignInForm)
_reset = auth.PasswordResetView.as_view(
    template_name=_FORM,
    email_template_name="accounts/reset.txt",
    subject_template_name="accounts/reset_subject.txt",
    extra_email_context={"site_url": lazy(lambda: settings.SITE_URL, str)()},
    extra_context={"title": _("Reset your password"), "submit": _("Send me a link")},
)
_reset_sent = auth.PasswordResetDoneView.as_view(
    template_name=_FORM,
    extra_context={
        "title": _("Look in your e-mail"),
        "text": _("If that address has an account, a link to choose a new password is on its way."),
    },
)
_choose = {"title": _("Choose a new password"), "submit": _("Save the password")}
_reset_confirm = auth.PasswordResetConfirmView.as_view(
    template_name="accounts/reset_confirm.html", form_class=forms.NewPasswordForm, extra_context=_choose
)
_change = auth.PasswordChangeView.as_view(
    template_name=_FORM, form_class=forms.ChangePasswordForm, extra_context=_choose
)
_changed = auth.PasswordResetCompleteView.as_view(template_name="accounts/password_changed.html")

urlpatterns = [
    path("login/", limited("sign-in")(_sign_in), name="login"),
    path("login/code/", second_factor.ask_code, name="second-factor-code"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("sign-up/", views.sign_up, name="sign-up"),
    path("check/", views.check_identifier, name="identifier-check"),
    path("password/", limited("account")(_change), name="password_change"),
    path("password/changed/", _changed, name="password_change_done"),
    path("password/reset/", limited("account")(_reset), name="password_reset"),
    path("password/reset/sent/", _reset_sent, name="password_reset_done"),
    path("password/reset/done/", _changed, name="password_reset_complete"),
    path("password/reset/<uidb64>/<token>/", limited("account")(_reset_confirm), name="password_reset_confirm"),
    path("profile/", views.profile, name="profile"),
    path("e-mail/", views.change_email, name="email-change"),
    path("e-mail/link/", views.send_email_link, name="email-link"),
    path("e-mail/confirm/<str:secret>/", views.confirm_email, name="email-confirm"),
    path("two-step/", second_factor.manage, name="second-factor"),
    path("two-step/new/", second_factor.enrol, name="second-factor-enrol"),
    path("carrier/", views.carrier, name="carrier"),
    path("people/", views.people, name="people"),
    path("people/<int:pk>/", views.change_access, name="person-access"),
    path("people/<int:pk>/two-step/reset/", second_factor.reset, name="second-factor-reset"),
    path("invitations/<int:pk>/cancel/", views.cancel_invitation, name="invitation-cancel"),
    path("join/<slug:secret>/", views.accept_invitation, name="invitation-accept"),
    path("tokens/", views.tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", views.revoke_token, name="token-revoke"),
]
