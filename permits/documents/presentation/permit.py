"""The permit (AET) as a PDF. All but its status, restrictions, map and spares was frozen when it was issued."""

from collections import Counter
from datetime import date

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Table

from inventory.network.legs import Leg
from inventory.network.records import RouteScan
from permits.documents.presentation import letterhead, network, pdf, styles
from permits.documents.presentation.blocks import Block, Cell, Grid, Heading, Items, Part, Picture, Prose, facts
from permits.documents.presentation.common import (
    conditioned_crossings,
    crossing_conditions,
    general_conditions,
    grouped,
    kind_of_permit,
    leg_text,
    moment,
    tax_id_fact,
    vehicle_blocks,
)
from permits.documents.presentation.pictures import qr_code
from permits.documents.presentation.route_map import network_picture, route_map
from permits.documents.presentation.styles import paragraph
from permits.documents.selectors import letterhead_of
from permits.engine import Inputs
from permits.engine.findings import Note
from permits.models import DecisionRecord, Letterhead, Permit
from permits.models.issued import agency_today
from permits.validity.standing import Validity
from permits.wording.formatting import fill, local_date, local_number, own_text
from permits.wording.owners import approval_lines, owner_lines
from permits.wording.summaries import Result, address, bridge_name

# What the first page has room for. The list of structures has it all.
_PLACES_NAMED = 12
_LONGEST_REPEATED_CHARACTERS = 400
_QR_SIZE = 29 * mm
_ONLY_THIS_TRIP = gettext_lazy(
    "Valid only for this vehicle, up to these loads and sizes, on the itinerary and in the direction shown."
)


def permit_pdf(permit: Permit, *, stamp: str, signed: bool) -> bytes:
    """`stamp` goes across every page. `signed` says that the caller will sign it."""
    decision = permit.decision
    agency = letterhead_of(decision)
    validity = Validity.of(permit)
    assert decision.evaluation is not None
    inputs = Inputs.from_dict(decision.evaluation.inputs)
    result = decision.evaluation.result
    vehicle = Part(Heading(_("Vehicle")), [*vehicle_blocks(inputs.trip), *_units(permit)])
    if permit.request.area:
        # The terms on any road are those that it was issued with. The map and its presumptions are the latest.
        latest = permit.last_check.whole_result
        parts = [
            _holder(decision),
            _area(permit, latest["network"], validity),
            _network_conditions(result, decision, latest["network"]),
            vehicle,
            _basis(permit, agency, latest, signed=signed),
            *network.lists(latest["network"]),
        ]
    else:
        parts = [
            _holder(decision),
            _roads(result, decision),
            _conditions(result, decision),
            *_excluded_times(validity),
            vehicle,
            _basis(permit, agency, result, signed=signed),
            _route(result, inputs.scan, decision),
            _crossings(result, decision),
        ]
    title = f"AET {permit.number}"
    head = _head(agency, permit.number, (permit.valid_from, permit.last_day), permit.verify_url, permit.code)
    return pdf.build(title, [head], parts, footer=f"{title} · {permit.verify_url}", author=agency.name, stamp=stamp)


def sample_pdf(agency: Letterhead) -> bytes:
    """What the letterhead puts on a permit, with no carrier or trip. Its code verifies nothing."""
    today = agency_today()
    number, code = f"{today.year}-000000", "0" * 20
    head = _head(agency, number, (today, today), f"{settings.SITE_URL}/verify/{code}", code)
    parts = [
        Part(Heading(_("Carrier and cargo")), [Prose(_("The carrier, the vehicle and the roads are printed here."))]),
        Part(Heading(_("Conditions")), [Items("", [str(_ONLY_THIS_TRIP), *agency.standing_conditions])]),
        Part(Heading(_("Basis")), letterhead.authority(agency)),
    ]
    return pdf.build(f"AET {number}", [head], parts, footer=f"AET {number}", author=agency.name, stamp=_("Sample"))


def _head(agency: Letterhead, number: str, days: tuple[date, date], verify_url: str, code: str) -> Flowable:
    validity = _("Valid from {first} to {last}").format(first=local_date(days[0]), last=local_date(days[1]))
    width = pdf.WIDTH - 44 * mm
    words = [
        *letterhead.banner(agency, width - 4 * mm),
        paragraph(_("Special transit permit"), styles.LEAD, textColor=styles.MUTED),
        paragraph(f"AET {number}", styles.TITLE, fontSize=24, leading=32),
        paragraph(validity, styles.HEADING, textColor=styles.INK, spaceAfter=4),
        paragraph(_("A permit can be suspended after it is printed. Its status today is at:"), styles.SMALL),
        paragraph(verify_url),
    ]
    to_scan = [qr_code(verify_url, _QR_SIZE), paragraph(grouped(code), styles.SMALL, alignment=1, spaceBefore=8)]
    style = [*pdf.FLUSH, ("ALIGN", (1, 0), (1, 0), "CENTER"), ("RIGHTPADDING", (1, 0), (1, 0), 0)]
    return Table([[words, to_scan]], (width, 44 * mm), style=style)


def _holder(decision: DecisionRecord) -> Part:
    face = decision.face
    carrier = face["carrier"]
    return Part(
        Heading(_("Carrier and cargo")),
        [
            facts(
                (_("Carrier"), carrier["name"]),
                tax_id_fact(carrier["tax_id"]),
                ("RNTRC", carrier["rntrc"]),
                (_("Kind of permit"), kind_of_permit(face["kind"], face["escorted"])),
                (_("Cargo"), face["cargo"]),
                (_("Plates"), " ".join(unit["plate"] for unit in face["units"])),
                ("ART", face["art"]),
            )
        ],
    )


def _roads(result: Result, decision: DecisionRecord) -> Part:
    """The route that was checked. Places that the carrier typed were not, and are printed only as its note."""
    legs = result["route"]
    ends = facts(
        (_("Origin"), fill("{road} km {km_from:km}", legs[0])),
        (_("Destination"), fill("{road} km {km_to:km}", legs[-1])),
    )
    face = decision.face
    # Release 0.1.0 kept the typed places as the face's origin and destination.
    note = face.get("carrier_note", " → ".join(filter(None, (face["origin"], face["destination"]))))
    label = _("Carrier's note, not checked")
    blocks: list[Block] = [ends, Prose(";  ".join(map(leg_text, legs))), Prose(note and f"{label}: {note}", small=True)]
    return Part(Heading(_("Roads")), blocks)


def _area(permit: Permit, latest: Result, validity: Validity) -> Part:
    open_legs = [Leg(*stretch) for stretch in latest["open"]]
    picture = network_picture(open_legs, [Leg(*entry["stretch"]) for entry in latest["excluded"]])
    authority = _("The live map is the authority, and may have changed since this was printed: {address}")
    outdated = _(
        "The records have changed, and the map is being drawn again. A check by road and km is always up to date."
    )
    return network.overview(
        permit.request.area,
        latest,
        permit.last_check,
        Prose(authority.format(address=f"{permit.verify_url}/network/")),
        Prose(outdated if validity.awaits_recheck else ""),
        Picture(picture) if picture else None,
        Prose(_("Thick green roads are open, and thin red ones are excluded.") if picture else "", small=True),
    )


def _network_conditions(result: Result, decision: DecisionRecord, latest: Result) -> Part:
    always = _(
        "Valid only for this vehicle, up to these loads and sizes, on the open roads of its map, in each direction "
        "that they allow, and under the terms of each stretch."
    )
    items = [always, *general_conditions(result, decision), *network.staff_conditions(decision, latest)]
    return Part(Heading(_("Conditions")), [Items("", items)])


def _units(permit: Permit) -> list[Block]:
    rows = []
    spares = []
    for number, unit in enumerate(permit.units, 1):
        if unit["spares"]:
            spares.append(
                _("In place of unit {number}: {plates}").format(number=number, plates=", ".join(unit["spares"]))
            )
        tare = f"{local_number(unit['tare_t'])} t" if unit.get("tare_t") else "–"
        rows.append((str(number), unit["plate"], unit.get("renavam") or "–", tare))
    columns = ((_("Unit"), 0.25), (_("Plate"), 0.25), ("RENAVAM", 0.25), (_("Tare"), 0.25))
    return [Grid(columns, rows), Items(_("Spare trailers, of the same axles and spacings"), spares)]


def _conditions(result: Result, decision: DecisionRecord) -> Part:
    items = [str(_ONLY_THIS_TRIP), *general_conditions(result, decision)]
    # Structures often share their conditions, so each is printed once, with the places where it holds.
    places_by_condition: dict[str, list[str]] = {}
    for place, _name, conditions in conditioned_crossings(result, decision):
        for condition in conditions:
            places_by_condition.setdefault(condition, []).append(place)
    for condition, places in places_by_condition.items():
        where = "; ".join(places)
        if len(places) > _PLACES_NAMED:
            where = _("At {count} structures, listed below").format(count=len(places))
        is_brief = len(condition) <= _LONGEST_REPEATED_CHARACTERS
        words = condition if is_brief else _("see the conditions in the list of structures.")
        items.append(f"{where}: {words}")
    return Part(Heading(_("Conditions")), [Items("", items)])


def _excluded_times(validity: Validity) -> list[Part]:
    if not validity.exclusions and not validity.notes:
        return []
    title = _("Restrictions on the route, as of {date}").format(date=moment(timezone.now()))
    lists = [Items(_("Times and places taken out"), validity.excluded), Items(_("Notes on the route"), validity.noted)]
    return [Part(Heading(title), [*lists])]


def _route(result: Result, scan: RouteScan, decision: DecisionRecord) -> Part:
    conditioned = [
        number for number, bridge in enumerate(result["bridges"], 1) if crossing_conditions(bridge, decision)
    ]
    picture = route_map(scan, conditioned)
    passages = Counter(crossing.leg for crossing in scan.crossings)
    rows = [
        (
            leg.road,
            *(fill("{km:km}", {"km": km}) for km in (leg.km_from, leg.km_to, leg.length_km)),
            str(passages[index]),
        )
        for index, leg in enumerate(scan.legs)
    ]
    columns = (
        (_("Road"), 0.32),
        (_("From km"), 0.17),
        (_("To km"), 0.17),
        (_("Length (km)"), 0.17),
        (_("Structures"), 0.17),
    )
    return Part(
        Heading(_("Itinerary: {length} km").format(length=local_number(scan.length_km))),
        [
            Picture(picture) if picture else None,
            Grid(columns, rows),
            Items(_("Whose road it is"), owner_lines(result)),
            Items(_("Approvals"), approval_lines(result)),
            Items(_("Owners' consent"), [given["reason"] for given in decision.overrides if "agreed" in given]),
        ],
    )


def _crossings(result: Result, decision: DecisionRecord) -> Part:
    rows = [
        (
            str(number),
            address(bridge),
            bridge_name(bridge),
            "\n".join(crossing_conditions(bridge, decision)) or Cell(detail=_("No special condition")),
        )
        for number, bridge in enumerate(result["bridges"], 1)
    ]
    columns = (("#", 0.05), (_("Where"), 0.2), (_("Structure"), 0.32), (_("Conditions"), 0.43))
    return Part(Heading(_("Structures on the route")), [Grid(columns, rows)])


def _basis(permit: Permit, agency: Letterhead, result: Result, *, signed: bool) -> Part:
    decision = permit.decision
    regime = result.get("regime")
    assumptions = [Note(**note) for note in result["notes"]["assumptions"]]
    presumed = [note.message for note in assumptions if note.is_presumption]
    signature = _("This PDF is digitally signed (PAdES).") if signed else _("This PDF carries no digital signature.")
    return Part(
        Heading(_("Basis")),
        [
            facts(
                (_("Issued on"), moment(permit.issued_at)),
                (_("Decided by"), decision.signed_by or _("Automatic, under the policy")),
                (_("Regime"), regime and f"{own_text(regime)} ({regime['citation']})".removesuffix(" ()")),
                (_("Policy"), None if agency.legal_basis else result["policy"]),
                (_("Status on {date}").format(date=moment(timezone.now())), permit.state_today.label),
            ),
            *letterhead.authority(agency),
            Items(_("Presumptions"), presumed),
            Prose(
                f"{_('The justification of this decision gives every check and assumption.')} {signature}", small=True
            ),
        ],
    )
