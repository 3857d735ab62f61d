"""`{% load results %}`: the parts that every page of a result shares."""

from typing import Any

from django import template
from django.template import RequestContext
from django.urls import reverse
from django.utils.http import urlencode

from permits.bridge_tools.forms.signed_trip import token_for
from permits.engine.findings import RANK
from permits.wording.plain import advice_note, by_importance, lacks_spans, plain_reasons, stops_on
from permits.wording.results import assumption_lines
from permits.wording.summaries import Result, passages_text
from permits.wording.words import basis_text, field_label

register = template.Library()
_UNFOLDED = 5
# A route may have a hundred bridges without spans, and each takes a search.
_ASKED_AT_ONCE = 2


@register.inclusion_tag("results/structures.html", takes_context=True)
def structures(context: RequestContext, result: Result, bridges: list[Result]) -> dict[str, Any]:
    """`bridges` are the result's, each with the `id` of its record and, for links to its row, an `anchor`."""
    token = token_for(result)
    matter, others = by_importance(bridges)
    rows = [_row(bridge, token) for bridge in matter]
    for row in [row for row in rows[:_UNFOLDED] if row["spans_url"]][:_ASKED_AT_ONCE]:
        row["asks_at_once"] = True
    return {
        "user": context["user"],
        "first": rows[:_UNFOLDED],
        "more": rows[_UNFOLDED:],
        "others": [_row(bridge, token) for bridge in others],
    }


@register.simple_tag
def spans_url(result: Result, bridge: Result) -> str:
    """Where to ask which spans would pass. Empty unless unknown spans stop the vehicle on this bridge."""
    return _spans_url(bridge, token_for(result))


@register.inclusion_tag("results/trip_findings.html")
def trip_findings(result: Result) -> dict[str, Any]:
    """Of the trip as a whole, the worst first."""
    findings = sorted(result["findings"], key=lambda finding: -RANK[finding["outcome"]])
    return {
        "to_heed": [finding for finding in findings if finding["outcome"] != "pass"],
        "passed": [finding for finding in findings if finding["outcome"] == "pass"],
    }


@register.inclusion_tag("results/assumptions.html")
def assumptions(result: Result) -> dict[str, Any]:
    chosen, made = assumption_lines(result)
    return {"chosen": chosen, "made": made}


def _row(bridge: Result, token: str) -> dict[str, Any]:
    return {
        **bridge,
        "plain": plain_reasons(bridge),
        "advice": advice_note(bridge),
        "spans_url": _spans_url(bridge, token),
        "basis_text": basis_text(bridge.get("basis")),
        "missing": [field_label(field) for field in bridge["missing"]],
    }


def _spans_url(bridge: Result, token: str) -> str:
    if not bridge.get("id") or not any(map(lacks_spans, stops_on(bridge))):
        return ""
    return f"{reverse('bridge-spans', args=[bridge['id']])}?{urlencode({'trip': token})}"


register.filter("plain_reasons", plain_reasons)
register.filter("passages", passages_text)
