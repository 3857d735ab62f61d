"""Pages for whose road each stretch is."""

from functools import partial
from urllib.parse import urlencode

from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import staff_required
from inventory import services
from inventory.access import public_read
from inventory.maps.owners import km_by_owner, owner_keys
from inventory.models import Assignment, Owner
from inventory.network.snapshot import current
from inventory.pages.editing import act, author_of, edit_page, form_for, form_page
from inventory.pages.forms import RecordForm, Section
from inventory.pages.lists import page_in
from inventory.record_filters import OwnerFilter

ASSIGNMENT = (
    Section(_("Stretch"), Assignment, ("road", "km_from", "km_to")),
    Section(_("What changes"), Assignment, ("owner", "jurisdiction", "carriageway", "reason")),
)


@require_safe
@public_read
def owner_list(request: HttpRequest) -> HttpResponse:
    found = OwnerFilter(request.GET, Owner.objects.order_by("kind", "name"))
    page = page_in(request, found)
    totals_km = km_by_owner(current())
    only = {"owner": page[0].name} if request.GET and page.paginator.count == 1 else {}
    context = {
        "form": found.form,
        "page": page,
        "rows": [(owner, totals_km.get(owner.name, 0.0)) for owner in page],
        "unowned_km": totals_km.get("", 0.0),
        "assignments": Assignment.objects.select_related("owner"),
        "layer": f"{reverse('map-owners')}?{urlencode(only)}",
        "legend": owner_keys(),
    }
    return render(request, "inventory/owner_list.html", context)


@edit_page
def owner_edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    def save(form: RecordForm) -> None:
        services.save_owner(owner, values=form.changes if owner else form.values, author=author_of(request))

    owner = None if pk is None else get_object_or_404(Owner, pk=pk)
    names = ("kind", "outside", "contact") if owner else ("name", "kind", "outside", "contact")
    form = form_for(request, Section("", Owner, names), initial=owner and model_to_dict(owner))
    lead = _("Another owner must consent to each trip. If it issues its own permits, ours leave its roads out.")
    return form_page(request, form, save, back=reverse("owner-list"), title=owner or _("Add an owner"), lead=lead)


@staff_required
def assignment_add(request: HttpRequest) -> HttpResponse:
    def save(form: RecordForm) -> None:
        services.assign_stretch(values=form.values, author=author_of(request))

    form = form_for(request, *ASSIGNMENT)
    for name in ("km_from", "km_to"):
        form.fields[name].required = False
        form.fields[name].help_text = gettext("Left empty, the road's own end.")
    lead = _("This stands over the road file, also after a new import. What you leave empty stays as it is.")
    return form_page(request, form, save, back=reverse("owner-list"), title=_("Assign a stretch"), lead=lead)


@require_POST
@staff_required
def assignment_delete(request: HttpRequest, pk: int) -> HttpResponse:
    delete = partial(services.delete_assignment, get_object_or_404(Assignment, pk=pk), author=author_of(request))
    return act(request, delete, done=gettext("Deleted."), back=reverse("owner-list"))
