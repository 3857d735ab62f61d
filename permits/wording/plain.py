"""What a finding means for the truck, in a dispatcher's words. Its own sentence has the engineer's figures."""

from collections.abc import Iterable

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as N_

from permits.engine.findings import ERROR_CODES, RANK, Finding
from permits.wording.formatting import fill
from permits.wording.summaries import Result

_LEAST_EXCESS = 0.005  # below this, it would read as 0 %
_OF_THE_GIRDERS = ("comparison", "rating", "shared_pier", "fill")
_HEAVY_AXLE = N_("Axle {axles:range} is heavier than its deck is known to bear.")
_HEAVY_AXLES = N_("Axles {axles:range} are heavier than its deck is known to bear.")
_CLOSE_AXLES = N_("Axles {axles:range} carry too much weight for how close together they are.")
_ODD_SHAPE = N_("The automatic check cannot clear this truck on a structure of this shape.")
_TOO_HEAVY = N_("The truck is too heavy for it.")

# By "check.code", or by the code alone.
_SENTENCES = {
    "class_unknown": N_("The load that it was built for (its class) is not on record."),
    "bound": _ODD_SHAPE,
    "shared_pier.row": _ODD_SHAPE,
    "uplift": N_("The truck might lift its deck off a support."),
    "local.axle": _HEAVY_AXLE,
    "rating.axle": _HEAVY_AXLE,
    "local.run": _HEAVY_AXLES,
    "rating.run": _HEAVY_AXLES,
    "local.cross_beams": N_("The axles are heavier than its deck is known to bear."),
    "bridge_formula.exceeded": _CLOSE_AXLES,
    "legal.formula": _CLOSE_AXLES,
    "comparison.silent_record": N_("The truck is close to its limit, and its record lacks: {fields:fields}."),
    "comparison.before_1960": N_("It dates from {year_built}, and the load that it was built for is not well known."),
    "comparison.may_be_widened": N_("It seems to have been widened, which may leave it too weak for this truck."),
    "rating.nothing": N_("An engineer has rated it as unfit for any vehicle."),
    "condition.poor": N_("It is in poor condition, with a grade of {grade} out of 5."),
}


def plain_finding(finding: Finding) -> str:
    """One that already speaks of tonnes, metres and dates keeps its own sentence, as does one that stops nothing."""
    template = _template(finding) if finding.stops else None
    if template is None:
        return finding.message
    return fill(template, {**finding.values, "excess": finding.values.get("live_ratio", 1) - 1})


def _template(finding: Finding) -> str | None:
    fails = finding.outcome == "fail"
    if finding.code in ERROR_CODES:
        return N_("The automatic check could not be completed.")
    if lacks_spans(finding):
        if finding.values.get("possible_cantilever"):
            return N_("Its spans are not on record, and it may have an overhanging end too weak for this truck.")
        return N_("Its spans are not on record, and some bridges of its length are too weak for this truck.")
    if known := _SENTENCES.get(f"{finding.check}.{finding.code}") or _SENTENCES.get(finding.code):
        return known
    if finding.check == "record":
        return N_("Its record contradicts itself, and the agency must correct it.")
    if finding.check == "capacity":
        return _TOO_HEAVY if fails else N_("The calculation of its strength does not clear this truck.")
    if finding.check not in _OF_THE_GIRDERS or "live_ratio" not in finding.values:
        return None
    if finding.values.get("to_settle"):
        return N_("It may be too weak for this truck, and its record lacks: {to_settle:fields}.")
    # A family's ratio is that of its worst member, which may not be the bridge that stands there.
    if finding.code == "family" or finding.values["live_ratio"] < 1 + _LEAST_EXCESS:
        return _TOO_HEAVY if fails else N_("The truck may be too heavy for it.")
    if finding.check == "rating":
        return N_("The truck strains it {excess:.0%} more than an engineer's rating of it allows.")
    if fails:
        return N_("The truck is too heavy for it: {excess:.0%} more strain than the traffic that it was built for.")
    return N_("The truck strains it {excess:.0%} more than the traffic that it was built for.")


def lacks_spans(finding: Finding) -> bool:
    """Whether it is a review that was computed on a structure which may not be the real one, for want of spans."""
    is_of_a_family = finding.code in ("family", "effect") and "spans_m" in finding.values.get("to_settle", ())
    return finding.stops and is_of_a_family


def stops_on(bridge: Result) -> list[Finding]:
    """What stops the truck on one structure of a result, the worst first. A sign or a closure leads its equals."""
    findings = [Finding.from_dict(stored) for stored in bridge["findings"]]
    deciding = findings[bridge["deciding_finding"]]
    is_advice_in_part = bridge["effective"] not in ("pass", bridge["verdict"])

    def order(finding: Finding) -> tuple[bool, int, bool, bool]:
        binds_any_truck = finding.row.binds_ordinary
        is_a_bar = binds_any_truck and finding.outcome == "fail"
        return is_advice_in_part and not binds_any_truck, -RANK[finding.outcome], not is_a_bar, finding is not deciding

    return sorted((finding for finding in findings if finding.stops), key=order)


def plain_reasons(bridge: Result) -> list[str]:
    """Why one structure of a result has its verdict. There is always a sentence."""
    if stops := stops_on(bridge):
        if any(map(lacks_spans, stops)):
            # It too was found on a structure that may not be the real one.
            stops = [finding for finding in stops if finding.code != "uplift"]
        return list(dict.fromkeys(map(plain_finding, stops)))
    if restrictions := restrictions_among(bridge["findings"]):
        return restrictions
    if bridge["relation"] == "over":
        return [gettext("The truck may pass under it.")]
    if bridge.get("basis") == "legal_traffic":
        return [gettext("The truck strains it no more than trucks that need no permit, which does not prove it safe.")]
    if bridge["verdict"] == "conditional":
        return [gettext("The truck may cross it, on conditions.")]
    return [gettext("The truck may cross it.")]


def restrictions_among(findings: list[Result]) -> list[str]:
    """The sentences of the restrictions that take something from the trip, such as certain hours."""
    restricting = (stored for stored in findings if stored["check"] == "restriction" and stored["outcome"] != "pass")
    return [Finding.from_dict(stored).message for stored in restricting if "overridden_by" not in stored]


def by_importance(bridges: Iterable[Result]) -> tuple[list[Result], list[Result]]:
    """The structures that bear on the trip, the worst first, and the others in travel order.

    A truck that needs no permit is not stopped by a weak bridge, but its driver should know of one.
    """
    matter: list[Result] = []
    others: list[Result] = []
    for bridge in bridges:
        bears = bridge["effective"] != "pass" or bridge["verdict"] == "fail" or restrictions_among(bridge["findings"])
        (matter if bears else others).append(bridge)
    matter.sort(key=lambda bridge: (-RANK[bridge["effective"]], -RANK[bridge["verdict"]]))
    return matter, others


def advice_note(bridge: Result) -> str:
    """What a structure's verdict means for a truck that needs no permit. Empty where the verdict binds."""
    if bridge["effective"] == "pass" and stops_on(bridge):
        return gettext("This is only advice: no sign or rule bars this truck from it.")
    return ""
