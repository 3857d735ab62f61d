"""Why a decision is what it is: each bridge, check, number, rule and assumption, from what was frozen with it."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from inventory.bridge_file import STRUCTURE_FIELDS
from inventory.pages.wording import rating_text
from inventory.records import BridgeRecord
from permits.documents.presentation import network
from permits.documents.presentation.blocks import Block, Cell, Grid, Heading, Items, Part, Prose, facts
from permits.documents.presentation.common import kind_of_permit, leg_text, moment, vehicle_blocks
from permits.documents.selectors import decisions_on
from permits.engine import Inputs
from permits.engine.policies import Policy
from permits.engine.repeats import once_each
from permits.engine.results import reword
from permits.models import DecisionRecord, Evaluation
from permits.wording.formatting import fill, local_date
from permits.wording.owners import owner_lines
from permits.wording.summaries import Result, address, address_and_passages, bridge_name, peaks_heading, percent, tally
from permits.wording.words import basis_text, check_label, field_label, figure_text, policy_label, status_label, term

_UNITS = {"_kn_m": " kN/m", "_m": " m", "_deg": "°"}


def title(evaluation: Evaluation) -> str:
    return _("Justification of request {number}").format(number=evaluation.request_id)


def parts(evaluation: Evaluation) -> list[Part]:
    inputs = Inputs.from_dict(evaluation.inputs)
    result = reword(evaluation.result)
    decisions = decisions_on(evaluation)
    result["bridges"] = once_each(result["bridges"])
    bridges = [_bridge(bridge, inputs.scan.crossings[bridge["index"]].bridge) for bridge in result["bridges"]]
    return [
        _summary(evaluation, result, decisions),
        *map(_agency_decision, decisions),
        Part(Heading(_("Vehicle")), vehicle_blocks(inputs.trip)),
        _trip(result),
        *bridges,
        *_network(evaluation),
        _policy(inputs.trip.policy),
    ]


def _network(evaluation: Evaluation) -> list[Part]:
    if not evaluation.is_for_network:
        return []
    whole = evaluation.whole_result["network"]
    overview = network.overview(evaluation.request.area, whole, evaluation)
    return [overview, *network.lists(whole), network.structures_part(whole)]


def _summary(evaluation: Evaluation, result: Result, decisions: Sequence[DecisionRecord]) -> Part:
    terms = result["terms"]
    version = evaluation.policy_version
    carrier = decisions[0].face["carrier"]["name"] if decisions else evaluation.request.carrier.name
    return Part(
        Heading(_("Result of the checks"), result["decision"]),
        [
            Prose("" if evaluation.is_for_network else tally(result)),
            Prose(result["remedy"] or ""),
            Items(_("Whose road it is"), owner_lines(result)),
            facts(
                (_("Carrier"), carrier),
                (_("Kind of permit"), kind_of_permit(terms["permit"], terms["escorted"])),
                (_("Dates"), f"{local_date(terms['start'])} – {local_date(terms['end'])}"),
                (_("Evaluated on"), moment(evaluation.created_at)),
                (_("Policy"), policy_label(result["policy"]) + (f" v{version.number}" if version else "")),
                (_("Engine"), result["engine"]),
                (_("Evaluation"), evaluation.pk),
                (_("Digest of the inputs"), evaluation.fingerprint[:16]),
            ),
        ],
    )


def _agency_decision(decision: DecisionRecord) -> Part:
    permit = getattr(decision, "permit", None)
    overrides = [
        (
            item["bridge"] or "–",
            check_label(item["check"]),
            Cell(verdict=item["outcome"]),
            Cell(item["reason"], item["by"]),
        )
        for item in decision.overrides
    ]
    columns = ((_("Structure"), 0.2), (_("Check"), 0.2), (_("Overridden"), 0.14), (_("Reason"), 0.46))
    added = [": ".join(filter(None, (item["bridge"], item["text"]))) for item in decision.conditions]
    return Part(
        Heading(_("The agency's decision: {outcome}").format(outcome=decision.get_outcome_display())),
        [
            facts(
                ("AET", permit and permit.number),
                (_("Decided on"), moment(decision.created_at)),
                (_("Decided by"), decision.signed_by or _("Automatic, under the policy")),
            ),
            Prose(decision.reason),
            Grid(columns, overrides),
            Items(_("Conditions added by staff"), added),
        ],
    )


def _trip(result: Result) -> Part:
    rows = [
        (
            Cell(f"{_number(bridge)}. {bridge_name(bridge)}", anchor=f"structure-{_number(bridge)}"),
            address_and_passages(bridge),
            Cell(verdict=bridge["verdict"]),
            percent(bridge["live_ratio"]),
            percent(bridge["total_ratio"]),
        )
        for bridge in result["bridges"]
    ]
    columns = (
        (_("Structure"), 0.38),
        (_("Where"), 0.22),
        (_("Verdict"), 0.14),
        (_("Live load"), 0.12),
        (_("With dead load"), 0.14),
    )
    advice = result["decision"] == "not_required"
    return Part(
        Heading(_("The trip")),
        [
            Prose("; ".join(map(leg_text, result["route"]))),
            _findings(result["findings"]),
            Items(_("Conditions"), result["conditions"]),
            Items(_("Assumptions"), result["assumptions"]),
            Prose(_("The vehicle needs no permit, so the structural findings are only advice.") if advice else ""),
            Grid(columns, rows),
        ],
    )


def _number(bridge: Result) -> int:
    """That of its first passage, as the permit numbers them."""
    return bridge["index"] + 1


def _bridge(bridge: Result, record: BridgeRecord) -> Part:
    number = _number(bridge)
    assumptions = " ".join(bridge["assumptions"])
    missing = ", ".join(map(field_label, bridge["missing"]))
    return Part(
        Heading(f"{number}. {bridge_name(bridge)} · {address(bridge)}", bridge["verdict"], f"structure-{number}"),
        [
            Prose(basis_text(bridge.get("basis"))),
            *_on_record(record),
            _findings(bridge["findings"]),
            _peaks(bridge),
            Prose(bridge["remedy"] or ""),
            Items(_("Conditions"), bridge["conditions"]),
            Prose(missing and f"{_('Not on record')}: {missing}.", small=True),
            Prose(assumptions and f"{_('Assumptions')}: {assumptions}", small=True),
        ],
    )


def _peaks(bridge: Result) -> Grid:
    """An effect that the design load does not cause, such as hogging on a simple span, is left out."""
    rows = []
    for effect, unit in (("sagging", "kN·m"), ("hogging", "kN·m"), ("shear", "kN")):
        peak = bridge.get("peaks", {}).get(effect)
        if peak and abs(peak["design"]) >= 0.5:
            by_vehicle = fill("{value:.0f} {unit}", {"value": peak["permit"], "unit": unit})
            by_design = fill("{value:.0f} {unit}", {"value": peak["design"], "unit": unit})
            rows.append((term(effect), by_vehicle, by_design))
    return Grid(((_("Peak live load"), 0.4), (_("Vehicle"), 0.3), (peaks_heading(bridge), 0.3)), rows)


def _on_record(record: BridgeRecord) -> Iterator[Block]:
    """Every recorded field of each unit, so that a new one is printed without being listed here."""
    of_the_bridge = {"condition": record.condition, "inspected_on": record.inspected_on}
    for number, unit in enumerate(record.units, 1):
        values = {field: getattr(unit.structure, field) for field in STRUCTURE_FIELDS}
        if unit.structure.deck:
            values |= vars(unit.structure.deck)
        for presumption in unit.presumed:
            del values[presumption.field]
        known = [_fact(field, value) for field, value in (values | of_the_bridge).items() if value not in (None, ())]
        name = f" ({unit.name or number})" if len(record.units) > 1 else ""
        if known:
            yield Prose(f"{_('On record')}{name}: {'; '.join(known)}.", small=True)
    for rating in record.ratings:
        yield Prose(f"{_('Load rating')}: {rating_text(rating)}.", small=True)


def _fact(field: str, value: object) -> str:
    unit = next((sign for ending, sign in _UNITS.items() if field.endswith(ending)), "")
    return fill("{field:field} {value:plain}", {"field": field, "value": value}) + unit


def _findings(findings: Sequence[Result]) -> Grid:
    rows = [
        (
            check_label(finding["check"]),
            _("Overridden") if "overridden_by" in finding else Cell(verdict=finding["outcome"]),
            Cell(finding["message"], _working(finding)),
        )
        for finding in findings
    ]
    return Grid(((_("Check"), 0.2), (_("Outcome"), 0.12), (_("Finding"), 0.68)), rows)


def _working(finding: Result) -> str:
    """The numbers behind a sentence, with which an engineer can reproduce it."""
    if "front_axle_m" not in finding:
        return finding.get("rule", "")
    heading = _("towards the deck's end") if finding["direction"] > 0 else _("towards the deck's start")
    working = fill(
        N_(
            "Section at {x_m} m of spans {spans_m:plain} m, cantilevers {cantilevers_m:plain} m. Front axle at "
            "{front_axle_m} m, moving {heading}. Roadway {roadway_m} m; distribution: {method:term}. Impact factor "
            "{impact:.3f}. Dead load {dead:.0f} {unit}."
        ),
        {**finding, "x_m": finding["section"]["x_m"], "heading": heading},
    )
    hinges = fill(N_("Hinges at {hinges_m:plain} m."), finding).replace(" + ", "; ") if finding["hinges_m"] else ""
    standard = fill(N_("Design load: {standard}."), finding) if "standard" in finding else ""
    return " ".join(filter(None, (working, hinges, standard)))


def _policy(policy: Policy) -> Part:
    """Figures that share a table and a source share a row."""
    rows: dict[tuple[str, str, str], list[str]] = {}
    for figure in policy.figures():
        table, _dot, key = figure.key.rpartition(".")
        rows.setdefault((table, figure.citation, figure.status), []).append(f"{key} = {figure_text(figure.value)}")
    cells = [
        (
            Cell(table or "–", is_code=True),
            Cell(detail="; ".join(values), is_code=True),
            Cell(citation, status_label(status)),
        )
        for (table, citation, status), values in rows.items()
    ]
    return Part(
        Heading(_("The policy's figures: {name}").format(name=policy_label(policy.name))),
        [Grid(((_("Table"), 0.28), (_("Values"), 0.46), (_("Citation"), 0.26)), cells)],
    )
