"""Which spans would let a result's vehicle pass a bridge. A result's page asks only for those that its reader opens."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.throttling import limit
from analysis import InputError
from inventory.access import public_read
from inventory.errors import explain
from permits.bridge_tools.forms.signed_trip import trip_from_token
from permits.bridge_tools.presentation import span_sentences
from permits.bridge_tools.selectors import record_or_404


@require_safe
@public_read
def spans(request: HttpRequest, pk: int) -> HttpResponse:
    record = record_or_404(pk)
    context: dict[str, Any] = {"bridge": record}
    if not limit("trip")().allow_request(request, None):
        context["sentences"] = [_("Too many trips were checked in the last minute. Wait a little and try again.")]
    else:
        try:
            context["sentences"] = span_sentences(trip_from_token(request.GET.get("trip", "")), record)
        except InputError as error:
            context["sentences"] = [explain(error)]
    is_fragment = "HX-Request" in request.headers
    return render(request, "results/spans.html" if is_fragment else "results/spans_page.html", context)
