from functools import partial

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, role_required
from accounts.models import Role
from inventory.access import public_read
from inventory.geojson import collection
from inventory.maps.owners import owner_layer, stretch_line
from inventory.models import Approval
from inventory.network.snapshot import current
from inventory.pages.editing import act, author_of, form_page
from inventory.pages.forms import RecordForm
from inventory.pages.lists import page_in
from inventory.record_filters import ApprovalFilter
from inventory.services import revoke_approval
from permits.approvals import services
from permits.approvals.forms import CatalogueForm, approval_form
from permits.approvals.selectors import approvals_answered_for_by, approved_stretches, trip_today
from permits.wording.formatting import local_number

signer_required = role_required(Role.ENGINEER, Role.OWNER_ENGINEER)
_OPEN_COLOUR = "#0f7b5a"
_CONDITIONAL_COLOUR = "#1d66b5"


def _chosen_vehicle(form: CatalogueForm) -> str:
    if not form.is_valid():
        raise Http404
    return str(form.cleaned_data["vehicle"])


@require_safe
@public_read
def approval_list(request: HttpRequest) -> HttpResponse:
    choice = CatalogueForm(request.GET)
    vehicle = _chosen_vehicle(choice)
    found = ApprovalFilter(request.GET, Approval.objects.select_related("owner"))
    context = {
        "choice": choice,
        "vehicle": vehicle,
        "approved_km": sum(owned.leg.length_km for owned, _by in approved_stretches(current(), trip_today(vehicle))),
        "layer": f"{reverse('map-approvals')}?vehicle={vehicle}",
        "legend": [(_("Approved"), _OPEN_COLOUR), (_("Approved with conditions"), _CONDITIONAL_COLOUR)],
        "form": found.form,
        "page": page_in(request, found),
        "today": timezone.localdate(),
    }
    return render(request, "approvals/list.html", context)


@require_safe
@public_read
def approved_roads(request: HttpRequest) -> HttpResponse:
    snapshot = current()
    lines = []
    for owned, approval in approved_stretches(snapshot, trip_today(_chosen_vehicle(CatalogueForm(request.GET)))):
        colour = _CONDITIONAL_COLOUR if approval.conditions else _OPEN_COLOUR
        about = f"{_('Approval')} {approval.number}. {approval.conditions}"
        lines.append(stretch_line(snapshot, owned, colour, about.strip()))
    return JsonResponse(collection([line for line in lines if line]))


@signer_required
def approval_add(request: SignedInRequest) -> HttpResponse:
    def save(form: RecordForm) -> None:
        approval = services.sign(values=form.values, author=author_of(request))
        signed = _("Approval {number} is signed, for {length} km.")
        messages.success(request, signed.format(number=approval.pk, length=local_number(approval.length_km)))

    vehicle = _chosen_vehicle(CatalogueForm(request.GET))
    owner = request.user.owner
    return form_page(
        request,
        approval_form(request.POST if request.method == "POST" else None, vehicle, is_owner_s=owner is not None),
        save,
        back=reverse("own-roads") if owner else f"{reverse('approval-list')}?vehicle={vehicle}",
        own_roads=owner and owner_layer(current(), owner.name),
        template="approvals/sign.html",
        title=_("Sign an approval"),
        lead=_("Permits will be issued on it with no review, also over bridges that are not on record or lack data."),
        submit=_("Sign and save"),
    )


@require_POST
@signer_required
def approval_revoke(request: SignedInRequest, pk: int) -> HttpResponse:
    approval = get_object_or_404(approvals_answered_for_by(request.user), pk=pk)
    revoke = partial(revoke_approval, approval, author=author_of(request))
    back = reverse("own-roads" if request.user.owner_id else "approval-list")
    return act(request, revoke, done=_("The approval was revoked."), back=back)
