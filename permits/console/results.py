"""A bridge's or a trip's result, for people at a terminal."""

from collections.abc import Iterable

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from rich.text import Text

from permits.console.screen import Screen, text
from permits.wording.formatting import local_number
from permits.wording.owners import owner_lines
from permits.wording.results import bridge_assumptions
from permits.wording.summaries import (
    Result,
    address,
    bridge_name,
    peaks_heading,
    percent,
    reasons,
    tally,
    trip_line,
)
from permits.wording.words import basis_text, check_label, field_label, term, verdict_label

_COLOURS = {"review": "yellow", "refer": "yellow", "fail": "red", "deny": "red"}


def _verdict(code: str) -> Text:
    return text(verdict_label(code), f"bold {_COLOURS.get(code, 'green')}")


def _findings(screen: Screen, findings: Iterable[Result]) -> None:
    rows = []
    for finding in findings:
        outcome = _verdict(finding["outcome"])
        if "overridden_by" in finding:
            outcome = text(_("Overridden"), "dim")
        rows.append((check_label(finding["check"]), outcome, finding["message"]))
    screen.table((_("Check"), _("Outcome"), _("Finding")), rows)


def _peaks(screen: Screen, peaks: Result, against: str) -> None:
    """An effect that the design load does not cause, such as hogging on a simple span, is left out."""
    rows = []
    for effect, peak in peaks.items():
        if abs(peak["design"]) < 0.5:
            continue
        unit = "kN" if effect == "shear" else "kN·m"
        by_vehicle = local_number(peak["permit"], ".0f")
        by_design = local_number(peak["design"], ".0f")
        rows.append((f"{term(effect)} ({unit})", by_vehicle, by_design, percent(peak["permit"] / peak["design"])))
    screen.table((_("Peak live load"), _("Vehicle"), against, _("Ratio")), rows, numeric=(1, 2, 3))


def print_bridge(screen: Screen, result: Result) -> None:
    screen.line(text(" · ".join(filter(None, (bridge_name(result), address(result)))), "bold"))
    screen.line(trip_line(result))
    _findings(screen, result["findings"])
    if "peaks" in result:
        _peaks(screen, result["peaks"], peaks_heading(result))
    screen.items(_("Conditions"), result["conditions"])
    screen.items(_("Not on record"), (f"{field_label(field)} ({field})" for field in result["missing"]))
    screen.items(_("Assumptions"), result["assumptions"])
    screen.items(
        _("Legal limits, which are no part of the verdict"), (finding["message"] for finding in result["legal"])
    )
    screen.line()
    if basis := basis_text(result["basis"]):
        screen.line(basis)
    screen.line(_("Verdict"), ": ", _verdict(result["verdict"]))
    for reason in reasons(result):
        screen.line(reason)


def print_trip(screen: Screen, result: Result, route: str) -> None:
    screen.line(text(route, "bold"))
    screen.line(trip_line(result))
    if result["bridges"]:
        rows = [
            (
                address(bridge),
                bridge.get("name") or bridge["code"],
                _verdict(bridge["verdict"]),
                "\n".join([*reasons(bridge), *filter(None, [basis_text(bridge.get("basis"))]), *bridge["conditions"]]),
            )
            for bridge in result["bridges"]
        ]
        screen.table((_("Where"), _("Structure"), _("Verdict"), _("Reason")), rows)
    _findings(screen, result["findings"])
    screen.items(_("Whose road it is"), owner_lines(result))
    if result["decision"] != "deny":
        screen.items(_("Conditions"), result["conditions"])
    assumptions = list(result["assumptions"])
    for note, count in bridge_assumptions(result):
        structures = ngettext("{count} structure", "{count} structures", count).format(count=count)
        assumptions.append(f"{note.message} ({structures})")
    screen.items(_("Assumptions"), assumptions)
    screen.line()
    screen.line(_("Decision"), ": ", _verdict(result["decision"]), " · ", tally(result))
    if result["decision"] == "not_required" and any(bridge["verdict"] in _COLOURS for bridge in result["bridges"]):
        screen.line(_("The vehicle needs no permit, so the structural findings are only advice."))
    if result["remedy"]:
        screen.line(result["remedy"])
