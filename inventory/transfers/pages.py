from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, staff_required
from accounts.throttling import limit
from analysis import InputError
from inventory.access import public_read
from inventory.errors import explain
from inventory.models import Change, Contents, ImportJob, RoadSegment
from inventory.pages.editing import act
from inventory.pages.wording import diff_rows
from inventory.transfers import services
from inventory.transfers.downloads import export_response, rejected_response
from inventory.transfers.forms import OptionsForm, UploadForm

SHOWN_CHANGES = 15


@staff_required
@require_http_methods(["GET", "POST"])
def import_list(request: SignedInRequest) -> HttpResponse:
    has_roads = RoadSegment.objects.exists()
    form = UploadForm(
        request.POST or None, request.FILES or None, initial={"contents": "bridges" if has_roads else "roads"}
    )
    if form.is_valid():
        values = form.cleaned_data
        mapping = values["mapping"].columns if values["mapping"] else {}
        try:
            return redirect(
                services.start_import(
                    file=values["file"], contents=values["contents"], user=request.user, mapping=mapping
                )
            )
        except InputError as error:
            form.add_error("file", explain(error))
    page = Paginator(ImportJob.objects.select_related("user").defer("report", "headers"), 20).get_page(
        request.GET.get("page")
    )
    return render(request, "imports/list.html", {"form": form, "page": page, "has_roads": has_roads})


@staff_required
@require_http_methods(["GET", "POST"])
def import_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(ImportJob, pk=pk)
    form = OptionsForm(job, request.POST or None)
    if form.is_valid():
        try:
            return redirect(services.preview_again(job, user=request.user, **form.options()))
        except InputError as error:
            form.add_error(None, explain(error))
    context = {"job": job, "form": form, "percent": services.percent_done(job), "report": job.report}
    if job.report:
        page = Paginator(job.report["problems"], 25).get_page(request.GET.get("page"))
        context |= {"page": page, "changes": _changes(job, job.report, request.user)}
    return render(request, "imports/detail.html", context)


def _changes(job: ImportJob, report: dict[str, Any], user: object) -> list[dict[str, Any]]:
    """Updates first: they overwrite something."""
    subject = "bridge" if job.contents == Contents.BRIDGES else "roadsegment"
    order = {name: index for index, name in enumerate(("name", "kind", "road", "km", "km_start", "km_end"))}
    created = [change for change in report["changes"] if change["action"] == "created"]
    shown = [change for change in report["changes"] if change["action"] == "updated"] + created[:SHOWN_CHANGES]
    for change in shown:
        names = sorted(change["diff"].keys() - {"code"}, key=lambda name: (order.get(name, len(order)), name))
        change["values"] = diff_rows(Change(subject=subject, diff={name: change["diff"][name] for name in names}), user)
    return shown


@staff_required
@require_GET
def import_progress(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(ImportJob.objects.defer("report"), pk=pk)
    if not job.is_running:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "imports/progress.html", {"job": job, "percent": services.percent_done(job)})


@staff_required
@require_POST
def import_apply(request: SignedInRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(ImportJob, pk=pk)
    form = OptionsForm(job, request.POST if "layer" in request.POST else None)
    try:
        # What is applied must be what was previewed.
        if job.status == services.Status.PREVIEWED and form.is_valid() and form.has_changed():
            services.preview_again(job, user=request.user, **form.options())
            messages.info(request, _("The options changed, so the preview was made again. Check it, then apply."))
        else:
            services.apply_import(job, user=request.user, previewed=request.POST.get("previewed"))
    except InputError as error:
        messages.error(request, explain(error))
    return redirect(job)


@staff_required
@require_POST
def import_discard(request: SignedInRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(ImportJob, pk=pk)
    return act(
        request,
        lambda: services.discard_import(job, user=request.user),
        done=_("The file was discarded."),
        back=job.get_absolute_url(),
        then=reverse("import-list"),
    )


@staff_required
@require_GET
def import_rejected(request: HttpRequest, pk: int) -> HttpResponseBase:
    return rejected_response(get_object_or_404(ImportJob, pk=pk))


@public_read
@require_GET
def bridge_export(request: HttpRequest, ending: str) -> HttpResponseBase:
    if not limit("export")().allow_request(request, None):
        return render(request, "accounts/locked.html", status=429)
    try:
        return export_response(request, ending)
    except InputError as error:
        messages.error(request, explain(error))
        return redirect("bridge-list")
