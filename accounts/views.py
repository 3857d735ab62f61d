from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_required
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Q
from django.forms import Form
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts import addresses, forms, invitations, selectors, services
from accounts.access import SignedInRequest, carrier_required, role_required
from accounts.identifiers import CLEANERS
from accounts.models import OWNER_ROLES, STAFF_ROLES, Role, User
from accounts.throttling import limited

manager_required = role_required(Role.CARRIER, Role.ADMINISTRATOR)


def _welcome(request: HttpRequest, user: User) -> HttpResponse:
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    messages.success(request, _("Your account is ready."))
    wanted = request.GET.get("next", "")
    is_ours = url_has_allowed_host_and_scheme(wanted, {request.get_host()}, request.is_secure())
    return HttpResponseRedirect(wanted) if is_ours else redirect(settings.LOGIN_REDIRECT_URL)


@sensitive_post_parameters("password")
@limited("account")
def sign_up(request: HttpRequest) -> HttpResponse:
    form = forms.SignUpForm(request.POST or None)
    if form.is_valid():
        with forms.errors_on(form):
            return _welcome(request, services.sign_up(**form.cleaned_data))
    return render(request, "accounts/sign_up.html", {"form": form})


@sensitive_post_parameters("password")
@limited("account")
def accept_invitation(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = selectors.invitation_by_secret(secret)
    form = forms.JoinForm(request.POST or None)
    if invitation and form.is_valid():
        with forms.errors_on(form):
            return _welcome(request, invitations.accept(invitation=invitation, **form.cleaned_data))
    context = {"form": form, "invitation": invitation}
    return render(request, "accounts/join.html", context, status=200 if invitation else 404)


@require_POST
@limited("identifier")
def check_identifier(request: HttpRequest) -> JsonResponse:
    """Judges the form of a number only, and never says whether anyone has registered it."""
    if (clean := CLEANERS.get(request.POST.get("kind", ""))) is None:
        return JsonResponse({"error": _("Unknown kind of number.")}, status=400)
    try:
        clean(request.POST.get("value", "")[:40])
    except ValidationError as error:
        return JsonResponse({"error": error.messages[0]})
    return JsonResponse({"error": ""})


@login_required
def profile(request: SignedInRequest) -> HttpResponse:
    form = forms.ProfileForm(request.POST or None, instance=User.objects.get(pk=request.user.pk))
    if form.is_valid():
        User.objects.filter(pk=request.user.pk).update(**form.cleaned_data)
        messages.success(request, _("Your changes were saved."))
        return redirect("profile")
    return render(
        request, "accounts/profile.html", {"form": form, "must_confirm": addresses.must_confirm(request.user)}
    )


def _send_link(request: SignedInRequest, email: str) -> HttpResponse:
    if addresses.send_link(request.user, email):
        messages.success(request, _("Open the link that was sent to %(email)s.") % {"email": email})
    else:
        messages.error(request, _("The e-mail could not be sent. Try again later, or tell the agency."))
    return redirect("profile")


@login_required
@require_POST
@limited("account")
def send_email_link(request: SignedInRequest) -> HttpResponse:
    return _send_link(request, request.user.email) if request.user.email else redirect("email-change")


@sensitive_post_parameters("password")
@login_required
@limited("account")
def change_email(request: SignedInRequest) -> HttpResponse:
    form = forms.ChangeEmailForm(request.user, request.POST or None)
    if form.is_valid():
        with forms.errors_on(form):
            return _send_link(request, form.cleaned_data["email"])
    context = {
        "form": form,
        "title": _("Change my e-mail address"),
        "text": _("The address changes when you open the link that is sent to it."),
        "submit": _("Send me a link"),
    }
    return render(request, "accounts/form.html", context)


@login_required
def confirm_email(request: SignedInRequest, secret: str) -> HttpResponse:
    """It takes a signed-in person and a button, so neither a mistyped address nor a mail scanner confirms anything."""
    email = addresses.address_in(secret, request.user)
    form = Form(request.POST if request.method == "POST" else None)
    if email and form.is_valid():
        with forms.errors_on(form):
            addresses.confirm(user=request.user, email=email)
            messages.success(request, _("Your e-mail address is confirmed."))
            return redirect("profile")
    return render(request, "accounts/confirm_email.html", {"form": form, "email": email}, status=200 if email else 404)


@carrier_required
def carrier(request: SignedInRequest) -> HttpResponse:
    own = request.user.carrier
    assert own is not None
    form = forms.CarrierForm(request.POST or None, initial=vars(own))
    if form.is_valid():
        services.change_carrier(by=request.user, carrier=own, **form.cleaned_data)
        messages.success(request, _("Your changes were saved."))
        return redirect("carrier")
    return render(request, "accounts/carrier.html", {"form": form, "carrier": own})


@never_cache
@manager_required
@limited("account")
def people(request: SignedInRequest) -> HttpResponse:
    form_class = forms.StaffInviteForm if request.user.is_administrator else forms.InviteForm
    form, link = form_class(request.POST or None), ""
    if form.is_valid():
        with forms.errors_on(form):
            link = invitations.invite(by=request.user, **form.cleaned_data)[1]
            form = form_class()
    users = selectors.users_managed_by(request.user)
    if text := request.GET.get("q", "").replace("\0", "").strip()[:200]:
        users = users.filter(
            Q(first_name__icontains=text)
            | Q(email__icontains=text)
            | Q(carrier__name__icontains=text)
            | Q(owner__name__icontains=text)
        )
    context = {
        "form": form,
        "link": link,
        "page": Paginator(users, 50).get_page(request.GET.get("page")),
        "invitations": selectors.invitations_managed_by(request.user)[:100],
        "agency_roles": [*STAFF_ROLES, Role.INSPECTOR],
        "owner_roles": OWNER_ROLES,
    }
    return render(request, "accounts/people.html", context)


@manager_required
@require_POST
def change_access(request: SignedInRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(selectors.users_managed_by(request.user), pk=pk)
    form = forms.AccessForm(request.POST)
    if form.is_valid():
        with forms.errors_on(form):
            services.change_access(by=request.user, user=user, **form.cleaned_data)
            messages.success(request, _("Your changes were saved."))
    for errors in form.errors.values():
        messages.error(request, " ".join(map(str, errors)))
    return redirect("people")


@manager_required
@require_POST
def cancel_invitation(request: SignedInRequest, pk: int) -> HttpResponse:
    invitation = get_object_or_404(selectors.invitations_managed_by(request.user), pk=pk)
    invitations.cancel(by=request.user, invitation=invitation)
    return redirect("people")


@never_cache
@login_required
def tokens(request: SignedInRequest) -> HttpResponse:
    form, secret = forms.TokenForm(request.POST or None), ""
    if form.is_valid():
        with forms.errors_on(form):
            secret = services.create_token(user=request.user, **form.cleaned_data)[1]
            form = forms.TokenForm()
    context = {"form": form, "secret": secret, "tokens": request.user.tokens.filter(revoked_at=None)}
    return render(request, "accounts/tokens.html", context)


@login_required
@require_POST
def revoke_token(request: SignedInRequest, pk: int) -> HttpResponse:
    services.revoke_token(by=request.user, token=get_object_or_404(request.user.tokens, pk=pk))
    messages.success(request, _("The token no longer works."))
    return redirect("tokens")
