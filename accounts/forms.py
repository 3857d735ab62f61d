from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.apps import apps
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm, SetPasswordForm
from django.core.exceptions import ValidationError
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from accounts.alerts import alert
from accounts.authentication import account_name
from accounts.identifiers import CLEANERS
from accounts.models import ROAD_OWNER, Carrier, Event, Role, User
from accounts.services import revoke_all_tokens


@contextmanager
def errors_on(form: forms.BaseForm) -> Iterator[None]:
    """Shows a service's refusal on the form, beside its field where the form has it."""
    try:
        yield
    except ValidationError as error:
        by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
        for field, texts in by_field.items():
            form.add_error(field if field in form.fields else None, ValidationError(texts))


class IdentifierField(forms.CharField):
    """A CNPJ or CPF, an RNTRC, a plate or a RENAVAM. identifiers.js checks it while it is typed."""

    def __init__(self, kind: str, **kwargs: Any) -> None:
        self.kind = kind
        attrs = {"data-identifier": kind, "data-check-url": reverse_lazy("identifier-check"), "autocomplete": "off"}
        super().__init__(max_length=40, widget=forms.TextInput(attrs), **kwargs)

    def clean(self, value: Any) -> str:
        text = super().clean(value)
        return text and CLEANERS[self.kind](text)


def _new_password() -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    hint = _("At least 12 characters. A few unrelated words work well.")
    return forms.CharField(label=_("Password"), strip=False, max_length=256, widget=widget, help_text=hint)


class SignInForm(AuthenticationForm):
    error_messages = {**AuthenticationForm.error_messages, "invalid_login": _("The e-mail or the password is wrong.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = _("E-mail or user name")

    def clean_username(self) -> str:
        return account_name(None, self.cleaned_data)


class NewPasswordForm(SetPasswordForm):
    end_tokens = forms.BooleanField(
        label=_("End all my API tokens"),
        required=False,
        help_text=_("Tick this if someone else may have had your password. Programs that use them will stop."),
    )
    field_order = ["old_password", "new_password1", "new_password2", "end_tokens"]

    def __init__(self, user: User | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(user, *args, **kwargs)
        # A link that names no account has no user.
        if user is None or not user.tokens.filter(revoked_at=None).exists():
            del self.fields["end_tokens"]

    def save(self, commit: bool = True) -> Any:
        user = super().save()
        ended = revoke_all_tokens(user) if self.cleaned_data.get("end_tokens") else 0
        alert(Event.PASSWORD_CHANGED, user, user, tokens_revoked=ended)
        return user


class ChangePasswordForm(NewPasswordForm, PasswordChangeForm):
    """It also asks for the old one."""


class ChangeEmailForm(forms.Form):
    email = forms.EmailField(label=_("New e-mail address"), max_length=150)
    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        max_length=256,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    def clean_password(self) -> str:
        if not self.user.check_password(self.cleaned_data["password"]):
            raise ValidationError(_("The password is wrong."))
        return str(self.cleaned_data["password"])


class SignUpForm(forms.Form):
    company = forms.CharField(label=_("Name or company name"), max_length=200)
    tax_id = IdentifierField("tax_id", label=_("CNPJ or CPF"))
    rntrc = IdentifierField(
        "rntrc", label="RNTRC", required=False, help_text=_("Leave it empty if you carry only your own goods.")
    )
    name = forms.CharField(label=_("Your name"), max_length=150)
    email = forms.EmailField(label=_("E-mail"), max_length=150)
    password = _new_password()


class JoinForm(forms.Form):
    name = forms.CharField(label=_("Your name"), max_length=150)
    password = _new_password()


class ProfileForm(forms.ModelForm):
    first_name = forms.CharField(label=_("Your name"), max_length=150)

    class Meta:
        model = User
        fields = ["first_name", "language"]


class CarrierForm(forms.Form):
    name = forms.CharField(label=_("Name or company name"), max_length=200)
    rntrc = IdentifierField("rntrc", label="RNTRC", required=False)
    phone = forms.CharField(label=_("Telephone"), max_length=30, required=False)
    address = forms.CharField(label=_("Address"), max_length=300, required=False)


class InviteForm(forms.Form):
    email = forms.EmailField(label=_("E-mail"), max_length=150)


class StaffInviteForm(InviteForm):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.ANALYST)
    carrier = IdentifierField(
        "tax_id", label=_("Carrier's CNPJ or CPF"), required=False, help_text=_("Only for the carrier role.")
    )

    owner = forms.ModelChoiceField(
        apps.get_model(ROAD_OWNER).objects.consulted(),
        label=_("Road owner"),
        required=False,
        help_text=_("Only for an owner's roles."),
    )

    def clean_carrier(self) -> Carrier | None:
        tax_id = self.cleaned_data["carrier"]
        carrier = Carrier.objects.filter(tax_id=tax_id).first()
        if tax_id and not carrier:
            raise ValidationError(_("No carrier is registered under this number."))
        return carrier


class AccessForm(forms.Form):
    role = forms.ChoiceField(choices=Role.choices, required=False)
    is_active = forms.NullBooleanField()


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What it is for"), max_length=100)
    days = forms.IntegerField(
        label=_("Valid for (days)"),
        min_value=1,
        max_value=3650,
        initial=365,
        required=False,
        help_text=_("Leave it empty for no expiry."),
    )
