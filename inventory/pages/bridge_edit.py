"""Editing bridges: one, its units and crossings, or many at once."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from accounts.access import staff_required
from analysis import InputError
from inventory import services
from inventory.bridge_file import CROSSING_FIELDS, STRUCTURE_FIELDS, Document, crossings_of, units_of
from inventory.errors import explain
from inventory.filters import MOST_AT_ONCE, filtered_bridges, whole_numbers
from inventory.history import editing
from inventory.models import Bridge, Crossing, StructuralUnit
from inventory.pages.editing import act, author_of, form_for, form_page
from inventory.pages.forms import BulkForm, RecordForm, Section
from inventory.selectors import bridge_document

_DECK = (
    "deck_width_m",
    "roadway_width_m",
    "design_roadway_width_m",
    "footway_width_m",
    "girders",
    "girder_spacing_m",
    "dead_load_kn_m",
    "fill_depth_m",
)
_BEAM = tuple(name for name in STRUCTURE_FIELDS if name not in (*_DECK, "length_m"))

IDENTITY = Section(_("Identification"), Bridge, ("name", "code", "kind", "length_m", "owner", "municipality"))
ADDRESS = Section(_("Road and km"), Crossing, CROSSING_FIELDS)
POSITION = Section(_("Coordinates"), Bridge, ("latitude", "longitude"))
BEAM = Section(_("Structure"), StructuralUnit, _BEAM)
DECK = Section(_("Deck"), StructuralUnit, _DECK)
STATE = Section(_("Condition"), Bridge, ("condition", "inspected_on", "posted_limit_t", "notes"))
UNIT = Section(_("Identification"), StructuralUnit, ("name", "length_m"))
BULK = (
    Section(_("Identification"), Bridge, ("kind", "owner", "municipality")),
    Section(_("Road and km"), Crossing, ("relation", "clearance_m")),
    Section(_("Structure"), StructuralUnit, ("design_class", "system", "scheme", "year_built", *_DECK[:2])),
    Section(_("Condition"), Bridge, ("condition", "inspected_on", "posted_limit_t")),
)
PARTS: dict[str, Callable[[Document], list[Document]]] = {"units": units_of, "crossings": crossings_of}


def page_of(bridge: Bridge | int, anchor: str = "") -> str:
    return reverse("bridge-detail", args=[getattr(bridge, "pk", bridge)]) + (anchor and f"#{anchor}")


def _bridge_form(request: HttpRequest, document: Document | None) -> RecordForm:
    structure = () if document and "units" in document else (BEAM, DECK)
    form = form_for(request, IDENTITY, ADDRESS, POSITION, *structure, STATE, initial=document)
    form.fields["notes"].help_text = gettext("Whoever can read the inventory can read these.")
    if document:
        form.fields["code"].help_text = ""
    else:
        form.fields["code"].required = False
    return form


@staff_required
def bridge_add(request: HttpRequest) -> HttpResponse:
    def save(form: RecordForm) -> str:
        return page_of(services.create_bridge(values=form.values, author=author_of(request)))

    return form_page(request, _bridge_form(request, None), save, back=reverse("bridge-list"), title=_("Add a bridge"))


@staff_required
def bridge_edit(request: HttpRequest, pk: int) -> HttpResponse:
    def save(form: RecordForm) -> None:
        services.update_bridge(bridge, changes=form.changes, author=author_of(request))

    bridge = get_object_or_404(Bridge, pk=pk)
    form = _bridge_form(request, bridge_document(bridge))
    delete = reverse("bridge-delete", args=[pk])
    return form_page(request, form, save, back=page_of(pk), title=_("Edit the bridge"), bridge=bridge, delete=delete)


@require_POST
@staff_required
def bridge_delete(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge, pk=pk)
    return act(
        request,
        lambda: services.delete_bridge(bridge, author=author_of(request)),
        done=gettext("Deleted. Its last record stays in the history."),
        back=page_of(pk),
        then=reverse("bridge-list"),
    )


def _splice(request: HttpRequest, bridge: Bridge, part: str, index: int | None, changes: Document | None) -> None:
    """Add a unit or crossing (no index), change one, or remove one (no changes)."""
    author = author_of(request)
    with editing(author):
        parts = PARTS[part](bridge_document(bridge))
        if index is None:
            parts.append(changes or {})
        elif request.POST.get("parts") != str(len(parts)):
            # They are known by their place in the list, which another edit may have shifted.
            raise InputError("Someone else changed this bridge meanwhile. Open it again.")
        elif changes is not None:
            parts[index] |= changes
        elif len(parts) > 1:
            del parts[index]
        else:
            raise InputError("A bridge keeps at least one crossing and one structural unit.")
        edit: dict[str, Any] = {"units": parts}
        if part == "crossings":
            edit = dict.fromkeys(CROSSING_FIELDS) | parts[0] | {"other_crossings": parts[1:]}
        services.update_bridge(bridge, changes=edit, author=author)


def _part(pk: int, part: str, number: int | None) -> tuple[Bridge, list[Document], int | None]:
    bridge = get_object_or_404(Bridge, pk=pk)
    parts = PARTS[part](bridge_document(bridge))
    if number is not None and not 1 <= number <= len(parts):
        raise Http404
    return bridge, parts, None if number is None else number - 1


@staff_required
def part_edit(request: HttpRequest, pk: int, part: str, number: int | None = None) -> HttpResponse:
    bridge, parts, index = _part(pk, part, number)
    sections: tuple[Section, ...] = (ADDRESS,) if part == "crossings" else (UNIT, BEAM, DECK)
    if part == "units" and index is not None and len(parts) == 1:
        sections = (BEAM, DECK)
    form = form_for(request, *sections, initial=None if index is None else parts[index])
    if part == "crossings" and index != 0:
        form.fields["road"].required = form.fields["km"].required = True
    return form_page(
        request,
        form,
        lambda form: _splice(request, bridge, part, index, form.values if index is None else form.changes),
        back=page_of(pk, part),
        title=_("Structural unit") if part == "units" else _("Crossing"),
        bridge=bridge,
        parts=request.POST.get("parts", len(parts)),
        delete=number and len(parts) > 1 and reverse(f"bridge-{part}-delete", args=[pk, number]),
    )


@require_POST
@staff_required
def part_delete(request: HttpRequest, pk: int, part: str, number: int) -> HttpResponse:
    bridge, _parts, index = _part(pk, part, number)
    return act(request, lambda: _splice(request, bridge, part, index, None), done=gettext("Deleted."), back=page_of(pk))


def _selection(request: HttpRequest) -> list[int]:
    """The ticked rows, or with `all` every bridge that the filters pick."""
    if "all" in request.GET:
        bridges = filtered_bridges(request.GET)
    else:
        bridges = Bridge.objects.filter(pk__in=whole_numbers(request.GET.getlist("id")))
    pks = list(bridges.values_list("pk", flat=True)[: MOST_AT_ONCE + 1])
    if not pks:
        raise InputError("Select at least one bridge.")
    if len(pks) > MOST_AT_ONCE:
        raise InputError("At most {most} bridges can be edited at once. Narrow the filters.", most=MOST_AT_ONCE)
    return pks


@staff_required
def bulk_edit(request: HttpRequest) -> HttpResponse:
    def save(form: BulkForm) -> None:
        if request.POST.get("count") != str(len(pks)):
            raise InputError("The selection has changed since this page opened. Check it, and save again.")
        count = services.update_bridges(pks, changes=form.changes, author=author_of(request))
        messages.success(
            request, ngettext("%(count)s bridge changed.", "%(count)s bridges changed.", count) % {"count": count}
        )

    query = request.GET.copy()
    for name in ("id", "all"):
        query.pop(name, None)
    back = f"{reverse('bridge-list')}?{query.urlencode()}"
    try:
        pks = _selection(request)
    except InputError as error:
        messages.error(request, explain(error))
        return redirect(back)
    form = BulkForm(*BULK, data=request.POST if request.method == "POST" else None)
    shown = Bridge.objects.filter(pk__in=pks[:12])
    template = "inventory/bulk_edit.html"
    return form_page(
        request, form, save, back=back, template=template, count=len(pks), shown=shown, title=_("Bulk edit")
    )
