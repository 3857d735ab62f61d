import pyotp
import segno
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render, resolve_url
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.access import SignedInRequest, administrator_required
from accounts.forms import errors_on
from accounts.models import User
from accounts.second_factor import gate, keys, services
from accounts.second_factor.forms import CodeForm, EnrolForm
from accounts.throttling import limited

_OFFERED = "second_factor_offered"


def _onward(request: HttpRequest) -> str:
    target = request.GET.get("next", "")
    safe = target.startswith("/") and target.isprintable() and url_has_allowed_host_and_scheme(target, None)
    return target if safe else resolve_url(settings.LOGIN_REDIRECT_URL)


def _show_codes(request: HttpRequest, codes: list[str]) -> HttpResponse:
    return render(request, "accounts/recovery_codes.html", {"codes": codes, "onward": _onward(request)})


@sensitive_post_parameters()
@login_required
def ask_code(request: SignedInRequest) -> HttpResponse:
    if gate.owed_page(request, request.user) is None:
        return redirect(_onward(request))
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            gate.admit(request, services.verify(user=request.user, **form.cleaned_data))
            return redirect(_onward(request))
    context = {"form": form, "title": _("Two-step verification"), "submit": _("Sign in")}
    if gate.has_lapsed(request, request.user):
        context["text"] = _("You were away for a while. Give a code to go on.")
    return render(request, "accounts/form.html", context)


@sensitive_post_parameters()
@login_required
@limited("account")
def enrol(request: SignedInRequest) -> HttpResponse:
    user = request.user
    if user.has_second_factor:
        return redirect("second-factor")
    # Sessions are rows of the database too.
    if (secret := keys.decrypt(request.session.get(_OFFERED, ""))) is None:
        secret = pyotp.random_base32()
        request.session[_OFFERED] = keys.encrypt(secret)
    form = EnrolForm(request.POST or None, user=user)
    if form.is_valid():
        with errors_on(form):
            codes = services.enrol(user=user, secret=secret, code=form.cleaned_data["code"])
            del request.session[_OFFERED]
            gate.admit(request, user.second_factor)
            return _show_codes(request, codes)
    link = pyotp.TOTP(secret).provisioning_uri(name=user.email or user.username, issuer_name="Travessia")
    context = {
        "form": form,
        "link": link,
        "qr_code": segno.make(link, error="m", micro=False).svg_data_uri(scale=4, light="white"),
        "key": " ".join(secret[start : start + 4] for start in range(0, len(secret), 4)),
    }
    return render(request, "accounts/enrol.html", context)


@sensitive_post_parameters()
@login_required
def manage(request: SignedInRequest) -> HttpResponse:
    if not request.user.has_second_factor:
        return redirect("second-factor-enrol")
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            if "turn_off" not in request.POST:
                return _show_codes(request, services.renew_recovery_codes(user=request.user, **form.cleaned_data))
            services.turn_off(user=request.user, **form.cleaned_data)
            gate.forget(request)
            messages.success(request, _("Two-step verification was removed."))
            return redirect("profile")
    return render(request, "accounts/second_factor.html", {"form": form})


@administrator_required
@require_POST
def reset(request: SignedInRequest, pk: int) -> HttpResponse:
    try:
        services.reset(by=request.user, user=get_object_or_404(User, pk=pk))
        messages.success(request, _("Two-step verification was removed."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("people")
