"""Staff's pages on the network: its report, and connections."""

from functools import partial

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import staff_required
from inventory.formfields import KmField, RoadField
from inventory.models import Connection
from inventory.network.connections import MAX_GAP_M, delete_connection, save_connection
from inventory.network.report import network_report
from inventory.network.snapshot import current
from inventory.pages.editing import act, author_of, form_for, form_page
from inventory.pages.forms import RecordForm, Section

_SHOWN_ROWS = 100
_MOST_DRAWN_EDGES = 5_000
_ENDS = ("from_road", "from_km", "to_road", "to_km")


@require_safe
@staff_required
def report(request: HttpRequest) -> HttpResponse:
    snapshot = current()
    found = network_report(snapshot)
    graph, roads = snapshot.network.graph, snapshot.network.roads
    apart = [edge for edge, island in zip(graph.edges, graph.component, strict=True) if island and edge[0].line]
    lines = [roads.to_degrees(s.between(low, high)).tolist() for s, low, high in apart[:_MOST_DRAWN_EDGES]]
    context = {
        "report": found,
        "shown": f":{_SHOWN_ROWS}",
        "abridged": any(isinstance(rows, list) and len(rows) > _SHOWN_ROWS for rows in vars(found).values()),
        "most_gap_m": MAX_GAP_M,
        "connections": Connection.objects.all(),
        "islands": lines and {"type": "MultiLineString", "coordinates": lines},
    }
    return render(request, "network/report.html", context)


@staff_required
def connection_add(request: HttpRequest) -> HttpResponse:
    def save(form: RecordForm) -> None:
        save_connection(values=form.values, author=author_of(request))

    form = form_for(request, Section("", Connection, ("kind", *_ENDS, "both_ways", "reason")))
    for name in _ENDS:
        field: type[forms.Field] = KmField if name.endswith("km") else RoadField
        form.fields[name] = field(label=form.fields[name].label, initial=request.GET.get(name))
    form.fields["kind"].initial = request.GET.get("kind", Connection.Kind.ADDED)
    lead = _("Routes may use an added connection, and no structure on it is checked. A forbidden one is never used.")
    return form_page(
        request, form, save, back=reverse("network-report"), title=_("Add or forbid a connection"), lead=lead
    )


@require_POST
@staff_required
def connection_delete(request: HttpRequest, pk: int) -> HttpResponse:
    remove = partial(delete_connection, get_object_or_404(Connection, pk=pk), author=author_of(request))
    return act(request, remove, done=_("The connection was removed."), back=reverse("network-report"))
