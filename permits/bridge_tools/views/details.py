"""Editing a unit's second-level data."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import engineer_required
from analysis import InputError
from inventory.details import KINDS
from inventory.pages.editing import author_of
from inventory.parts import ids_of
from inventory.selectors import tracked_documents
from permits.bridge_tools.forms.details import DetailsForm, flattened, rearranged
from permits.bridge_tools.presentation import unit_name
from permits.bridge_tools.selectors import unit_or_404
from permits.bridge_tools.services.details import replace_details, version_of


@engineer_required
def edit(request: HttpRequest, pk: int, number: int, kind: str) -> HttpResponse:
    # Units may have come or gone since the form opened, so it is for the unit with its id, wherever that now is.
    ids = [str(key) for key in ids_of(tracked_documents([pk]).get(pk, {}), "units")]
    unit_id = request.POST.get("unit")
    is_gone = unit_id is not None and unit_id not in ids
    if unit_id is not None:
        number = 1 if is_gone else ids.index(unit_id) + 1
    bridge, record, unit = unit_or_404(pk, number)
    if kind not in KINDS:
        raise Http404
    stored = unit.details.get(kind)
    version = version_of(stored)
    posted = request.POST.dict()
    back = f"{reverse('bridge-detail', args=[pk])}#capacity"
    saving = request.method == "POST" and "add" not in posted and "remove" not in posted
    values = rearranged(kind, posted) if request.method == "POST" else flattened(kind, stored)
    form = DetailsForm(kind, values, bound=saving)
    changed_table = posted.get("add") or posted.get("remove", "").partition("[")[0]
    form.focus_on_last_row(changed_table)
    if saving and is_gone:
        form.add_error(None, _("This part of the bridge is no longer on record."))
    elif saving and posted.get("version") != version:
        form.add_error(
            None, _("Someone changed this data while you were editing. Save again to replace their version.")
        )
    elif saving and ("delete" in posted or form.is_valid()):
        value = None if "delete" in posted else form.value()
        try:
            replace_details(bridge=bridge, number=number, details={kind: value}, author=author_of(request))
        except InputError as error:
            form.refuse(error)
        else:
            messages.success(request, _("Saved."))
            return redirect(back)
    context = {
        "bridge": bridge,
        "title": _(KINDS[kind].label),
        "lead": KINDS[kind].hint and _(KINDS[kind].hint),
        "unit_name": unit_name(record, number),
        "unit_id": unit_id or ids[number - 1],
        "form": form,
        "back": back,
        "recorded": stored is not None,
        # Adding a row must not hide an edit that someone else made meanwhile.
        "version": version if saving else posted.get("version", version),
    }
    return render(request, "permits/capacity/edit.html", context)
