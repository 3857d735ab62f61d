"""The sheet that a survey team takes to a bridge: what is on record, and a box for each thing to measure."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as N_

from inventory.bridge_file import Document, crossings_of, units_of
from inventory.choices import Relation
from inventory.formfields import show_number
from inventory.selectors import bridge_documents
from permits.studies.services.calculation import Row
from permits.wording.words import field_label, term

SHEETS_PER_PAGE = 10
_OF_THE_BRIDGE = {
    "relation": N_("Does it carry this road, or pass over it?"),
    "clearance_m": N_("Metres, at the lowest point over any lane."),
    "condition": N_("From 0 (emergency) to 5 (excellent)."),
}
_OF_A_UNIT = {
    "design_class": N_("From the plaque or the drawings. Do not guess it."),
    "year_built": N_("From the plaque or the drawings. Do not guess it."),
    "system": N_("Slab, girders, box, steel or composite girders, truss, arch, frame, timber or culvert."),
    "scheme": N_("Simple (a joint over every pier), continuous, or Gerber (joints within the spans)."),
    "length_m": N_("Metres, from one end of the deck to the other."),
    "spans_m": N_("Metres between the centres of the bearings, in the order of the km."),
    "cantilevers_m": N_("Metres beyond the first and the last support; 0 where there is none."),
    "hinges_m": N_("Metres from the start of the deck to each Gerber joint."),
    "deck_width_m": N_("Metres, from edge to edge."),
    "roadway_width_m": N_("Metres between the kerbs or barriers."),
    "girders": N_("Main girders, or the webs of a box."),
    "girder_spacing_m": N_("Metres, from centre to centre."),
    "skew_deg": N_("Degrees; 0 is square."),
}
_WHEN_ASKED = {"deck": N_("Sizes of the girders, slab and cross-beams, from the drawings.")}


class Line(NamedTuple):
    label: str
    hint: str
    recorded: str
    wanted: bool  # it is a cause of referrals


def page(request: HttpRequest, rows: Sequence[Row]) -> HttpResponse:
    listed = Paginator(rows, SHEETS_PER_PAGE).get_page(request.GET.get("page"))
    documents = bridge_documents([row["id"] for row in listed])
    sheets = [
        {"rank": rank, "row": row, "parts": list(_parts(documents[row["id"]], row["missing"]))}
        for rank, row in enumerate(listed, listed.start_index())
        if row["id"] in documents
    ]
    return render(request, "studies/field_sheets.html", {"sheets": sheets, "page": listed})


def _parts(document: Document, missing: Sequence[str]) -> Iterator[tuple[str, list[Line]]]:
    """The lines about the whole bridge, and then each unit's under its title."""
    crossings = crossings_of(document)
    of_bridge = {"condition": document.get("condition"), **crossings[0]}
    yield "", _lines(_OF_THE_BRIDGE, of_bridge, missing)
    if all(crossing.get("relation") == Relation.OVER for crossing in crossings):
        return

    hints = _OF_A_UNIT | {field: hint for field, hint in _WHEN_ASKED.items() if field in missing}
    units = units_of(document)
    if len(units) == 1:
        yield "", _lines(hints, {"length_m": document.get("length_m"), **units[0]}, missing)
        return
    for number, unit in enumerate(units, 1):
        yield unit.get("name") or str(number), _lines(hints, unit, missing)


def _lines(hints: dict[str, str], recorded: Document, missing: Sequence[str]) -> list[Line]:
    lines = []
    for field, hint in hints.items():
        label = capfirst(field_label(field)) or ""
        lines.append(Line(label, gettext(hint), _recorded_text(field, recorded.get(field)), field in missing))
    return lines


def _recorded_text(field: str, value: Any) -> str:
    if value is None:
        return ""
    return str(Relation(value).label) if field == "relation" else _shown(value)


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return " + ".join(map(_shown, value))
    return term(value) if isinstance(value, str) else show_number(value)
