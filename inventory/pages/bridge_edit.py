"""Editing bridges: one, its units and crossings, or many at once."""

from functools import partial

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
from inventory.bridge_file import CROSSING_FIELDS, STRUCTURE_FIELDS, Document
from inventory.errors import explain
from inventory.filters import MOST_AT_ONCE, filtered_bridges, whole_numbers
from inventory.models import Bridge, Crossing, StructuralUnit
from inventory.pages.editing import act, author_of, edit_page, form_for, form_page, say_done, version_shown
from inventory.pages.forms import BulkForm, RecordForm, Section
from inventory.parts import by_id
from inventory.services.bridges import as_seen, belongings
from inventory.versions import latest_version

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
    Section(_("Spans"), StructuralUnit, ("spans_m", "cantilevers_m", "span_range_m", "girders", "girder_spacing_m")),
    Section(_("Condition"), Bridge, ("condition", "inspected_on", "posted_limit_t")),
)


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


@edit_page
def bridge_edit(request: HttpRequest, pk: int) -> HttpResponse:
    def save(form: RecordForm) -> None:
        services.update_bridge(bridge, changes=form.changes, author=author_of(request))

    bridge = get_object_or_404(Bridge, pk=pk)
    return form_page(
        request,
        _bridge_form(request, as_seen(bridge, version_shown(request))),
        save,
        back=page_of(pk),
        title=_("Edit the bridge"),
        bridge=bridge,
        delete=reverse("bridge-delete", args=[pk]),
        before_deleting=f"{gettext('Delete this bridge? Trips will no longer check it.')} {_going_with(bridge)}",
    )


def _going_with(bridge: Bridge) -> str:
    counts = {name: len(rows) for name, rows in belongings(bridge).items()}
    phrases = {
        "inspections": ngettext("%s inspection", "%s inspections", counts["inspections"]),
        "restrictions": ngettext("%s restriction", "%s restrictions", counts["restrictions"]),
        "attachments": ngettext("%s photo or drawing", "%s photos or drawings", counts["attachments"]),
    }
    listed = ", ".join(phrases[name] % count for name, count in counts.items() if count)
    return listed and gettext("With it go: {records}.").format(records=listed)


@require_POST
@staff_required
def bridge_delete(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge, pk=pk)
    return act(
        request,
        lambda: services.delete_bridge(bridge, author=author_of(request)),
        done=f"{gettext('Deleted. Its last record stays in the history.')} {_going_with(bridge)}",
        back=page_of(pk),
        then=reverse("bridge-list"),
    )


def _part(
    request: HttpRequest, bridge: Bridge, part: str, number: int | None
) -> tuple[dict[int, Document], int | None]:
    """The units or crossings as the form showed them, and the id of the one meant. A link may name it by `id`."""
    parts = by_id(as_seen(bridge, version_shown(request)), part)
    if number is None:
        return parts, None
    named = [key for place, key in enumerate(parts, 1) if place == number]
    if "id" in request.GET:
        named = [key for key in parts if str(key) == request.GET["id"]]
    if not named:
        raise Http404
    return parts, named[0]


@edit_page
def part_edit(request: HttpRequest, pk: int, part: str, number: int | None = None) -> HttpResponse:
    def save(form: RecordForm) -> None:
        changes = form.values if key is None else form.changes
        services.save_part(bridge, part, key, changes=changes, author=author_of(request))

    bridge = get_object_or_404(Bridge, pk=pk)
    parts, key = _part(request, bridge, part, number)
    place = None if key is None else list(parts).index(key) + 1
    sections: tuple[Section, ...] = (ADDRESS,) if part == "crossings" else (UNIT, BEAM, DECK)
    if part == "units" and key is not None and len(parts) == 1:
        sections = (BEAM, DECK)
    form = form_for(request, *sections, initial=None if key is None else parts[key])
    if part == "crossings" and place != 1:
        form.fields["road"].required = form.fields["km"].required = True
    return form_page(
        request,
        form,
        save,
        back=page_of(pk, part),
        title=_("Structural unit") if part == "units" else _("Crossing"),
        bridge=bridge,
        delete=place and len(parts) > 1 and reverse(f"bridge-{part}-delete", args=[pk, place]),
    )


@require_POST
@staff_required
def part_delete(request: HttpRequest, pk: int, part: str, number: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge, pk=pk)
    _parts, key = _part(request, bridge, part, number)
    delete = partial(services.save_part, bridge, part, key, changes=None, author=author_of(request))
    return act(request, delete, done=gettext("Deleted."), back=page_of(pk))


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


@edit_page
def bulk_edit(request: HttpRequest) -> HttpResponse:
    def save(form: BulkForm) -> str:
        if request.POST.get("count") != str(len(pks)):
            raise InputError("The selection has changed since this page opened. Check it, and save again.")
        start = latest_version()
        count = services.update_bridges(pks, changes=form.changes, author=author_of(request))
        done = ngettext("%(count)s bridge changed.", "%(count)s bridges changed.", count) % {"count": count}
        say_done(request, done, start)
        return f"{back}#edited"  # the list then forgets its ticks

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
