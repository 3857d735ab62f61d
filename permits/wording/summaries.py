"""Short readings of a result's JSON, shared by the terminal, pages and documents."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext, ngettext

from permits.engine.findings import RANK
from permits.wording.formatting import fill, local_date, local_number
from permits.wording.words import policy_label, term, verdict_label

Result = Mapping[str, Any]


def percent(ratio: float | None) -> str:
    return "–" if ratio is None else local_number(ratio, ".0%")


def address(bridge: Result) -> str:
    """Where the trip meets the bridge, or else where it is recorded."""
    where = bridge.get("met_at", bridge)
    return "" if where["road"] is None or where["km"] is None else fill("{road} km {km:km}", where)


def passages_text(bridge: Result) -> str:
    """For one of `once_each`. Empty where the trip meets it once."""
    times = bridge.get("times", 1)
    return gettext("met {times} times").format(times=times) if times > 1 else ""


def address_and_passages(bridge: Result) -> str:
    return ", ".join(filter(None, (address(bridge), passages_text(bridge))))


def bridge_name(bridge: Result) -> str:
    return f"{bridge['name']} ({bridge['code']})" if bridge.get("name") else bridge["code"]


def reasons(bridge: Result) -> list[str]:
    """The deciding finding, whatever else stops the vehicle, and the remedy."""
    deciding = bridge["findings"][bridge["deciding_finding"]]
    others = [
        finding
        for finding in bridge["findings"]
        if finding["outcome"] in ("review", "fail") and "overridden_by" not in finding
        if finding is not deciding and (finding["check"], finding["code"]) != ("local", "class_unknown")
    ]
    return [finding["message"] for finding in (deciding, *others)] + ([bridge["remedy"]] if bridge["remedy"] else [])


def peaks_heading(bridge: Result) -> str:
    """What the vehicle's peaks stand beside."""
    is_rated = any(finding["check"] == "rating" for finding in bridge["findings"])
    return gettext("Load rating") if is_rated else gettext("Design load")


def trip_line(result: Result) -> str:
    terms = result["terms"]
    parts = [
        result["vehicle"].get("name") or gettext("Vehicle"),
        f"{local_number(result['gross_t'])} t",
        term(terms["permit"]),
        " – ".join(dict.fromkeys(local_date(terms[key]) for key in ("start", "end"))),
        gettext("policy {name}").format(name=policy_label(result["policy"])),
    ]
    return " · ".join(parts)


def tally(result: Result) -> str:
    """A structure counts once, by its worst passage."""
    mildest_first = sorted(result["bridges"], key=lambda bridge: RANK[bridge["verdict"]])
    counts = Counter({bridge["code"]: bridge["verdict"] for bridge in mildest_first}.values())
    total = counts.total()
    structures = ngettext("{count} structure", "{count} structures", total).format(count=total)
    verdicts = ", ".join(f"{verdict_label(verdict)}: {counts[verdict]}" for verdict in RANK if counts[verdict])
    return f"{local_number(result['length_km'])} km, {structures}" + (f" ({verdicts})" if total else "")
