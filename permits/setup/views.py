from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, staff_required
from analysis import InputError
from inventory.errors import explain
from inventory.network.snapshot import current
from permits.models import Study
from permits.setup import presentation, selectors
from permits.setup.forms import SampleForm
from permits.setup.services.measuring import Measuring, is_stale, measure
from permits.studies.services import runs


@staff_required
@require_safe
def setup_page(request: SignedInRequest) -> HttpResponse:
    """Opening it measures the sample, unless its address names a run."""
    study = _named_study(request)
    form = SampleForm(study.asked if study else request.GET)
    recorded = selectors.on_record(current())
    context: dict[str, Any] = {"form": form, "recorded": recorded}
    if form.is_valid() and recorded["road_km"]:
        asked = form.cleaned_data
        context["supposed"] = presentation.supposed_acts(asked)
        context["sample_url"] = presentation.setup_url(asked, "setup-trips")
        try:
            context |= _figures(study or measure(by=request.user, asked=asked))
        except InputError as error:
            context["failure"] = explain(error)
    return render(request, "setup/page.html", context)


def _named_study(request: SignedInRequest) -> Study | None:
    if "study" not in request.GET:
        return None
    try:
        return get_object_or_404(Study, kind=Measuring.name, pk=request.GET["study"])
    except ValidationError:
        raise Http404 from None


def _figures(study: Study) -> dict[str, Any]:
    if study.state == Study.State.RUNNING:
        return {"study": study, "percent": runs.percent_done(study)}
    if study.state == Study.State.FAILED:
        return {"failure": runs.failure(study)}
    again_url = presentation.setup_url(study.asked) if is_stale(study) else ""
    return {"study": study, "again_url": again_url, **presentation.measured(study)}


@staff_required
@require_safe
def sample_file(request: SignedInRequest) -> HttpResponse:
    """The sample, as a table that `check --trips` reads."""
    form = SampleForm(request.GET)
    if not form.is_valid():
        raise Http404
    trips = selectors.sample_trips(current(), form.cleaned_data["trips"], form.cleaned_data["seed"])
    return presentation.sample_table(trips).csv_response(Measuring.name)
