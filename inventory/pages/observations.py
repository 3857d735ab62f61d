"""Pages for a bridge's inspections, photos and drawings."""

from functools import partial

from django.conf import settings
from django.forms.models import model_to_dict
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import staff_required
from inventory import services
from inventory.access import public_read, visible_attachments
from inventory.downloads import download
from inventory.models import Attachment, Bridge, Inspection
from inventory.pages.bridge_edit import page_of
from inventory.pages.editing import act, author_of, edit_page, form_for, form_page
from inventory.pages.forms import RecordForm, Section

INSPECTION = (
    Section(_("Inspection"), Inspection, ("inspected_on", "standard", "kind", "inspector", "next_due_on")),
    Section(_("Grades"), Inspection, ("grade", "functional_grade", "durability_grade", "notes")),
)


@edit_page
def inspection_edit(request: HttpRequest, pk: int | None = None, bridge_pk: int | None = None) -> HttpResponse:
    def save(form: RecordForm) -> None:
        values = form.changes if row else form.values | {"bridge": bridge}
        services.save_inspection(row, values=values, author=author_of(request))

    row = None if pk is None else get_object_or_404(Inspection, pk=pk)
    bridge = row.bridge if row else get_object_or_404(Bridge, pk=bridge_pk)
    form = form_for(request, *INSPECTION, initial=row and model_to_dict(row))
    form.fields["notes"].help_text = gettext("Only staff can read these.")
    delete = row and reverse("inspection-delete", args=[pk])
    back = page_of(bridge, "inspections")
    return form_page(request, form, save, back=back, title=_("Inspection"), bridge=bridge, delete=delete)


@require_POST
@staff_required
def inspection_delete(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Inspection, pk=pk)
    delete = partial(services.delete_inspection, row, author=author_of(request))
    return act(request, delete, done=gettext("Deleted."), back=page_of(row.bridge_id))


@staff_required
def attachment_add(request: HttpRequest, bridge_pk: int) -> HttpResponse:
    def save(form: RecordForm) -> None:
        services.add_attachment(bridge, **form.cleaned_data, author=author_of(request))

    bridge = get_object_or_404(Bridge, pk=bridge_pk)
    form = form_for(request, Section("", Attachment, ("kind", "title", "file")))
    form.fields["kind"].help_text = gettext("Photos are public. Drawings and documents are for staff.")
    form.fields["file"].help_text = gettext("At most %(most)s MB.") % {"most": settings.ATTACHMENT_MAX_MB}
    form.fields["file"].max_length = None  # type: ignore[attr-defined]
    return form_page(
        request, form, save, back=page_of(bridge, "files"), title=_("Add a photo or drawing"), bridge=bridge
    )


@require_POST
@staff_required
def attachment_delete(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Attachment, pk=pk)
    delete = partial(services.delete_attachment, row, author=author_of(request))
    return act(request, delete, done=gettext("Deleted."), back=page_of(row.bridge_id))


@require_safe
@public_read
def attachment_file(request: HttpRequest, pk: int) -> FileResponse:
    return download(get_object_or_404(visible_attachments(request.user), pk=pk), small="small" in request.GET)
