"""A bridge's or a trip's result, for people at a terminal."""

from collections.abc import Callable, Iterable, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from rich.text import Text

from permits.console.screen import Screen, text
from permits.engine.repeats import once_each
from permits.wording.answers import Offers, PlainAnswer, bridge_answer, trip_answer
from permits.wording.formatting import local_number
from permits.wording.owners import owner_lines
from permits.wording.plain import advice_note, by_importance, lacks_spans, plain_reasons, stops_on
from permits.wording.results import assumption_lines
from permits.wording.summaries import (
    Result,
    address,
    address_and_passages,
    bridge_name,
    peaks_heading,
    percent,
    reasons,
    tally,
    trip_line,
)
from permits.wording.words import basis_text, check_label, field_label, term, verdict_label

_COLOURS = {"review": "yellow", "refer": "yellow", "fail": "red", "deny": "red"}
_MOST_REVIEWS = 3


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


def print_bridge(screen: Screen, result: Result, *, spans: Sequence[str] = (), details: bool = False) -> None:
    """`spans` say which spans would pass. `details` adds the engineer's figures and every assumption."""
    print_answer(screen, bridge_answer(result), result["verdict"])
    for sentence in spans:
        screen.line(sentence)
    screen.line()
    screen.line(text(" · ".join(filter(None, (bridge_name(result), address(result)))), "bold"))
    screen.line(trip_line(result))
    screen.items(_("Also in the way"), plain_reasons(result)[1:] if stops_on(result) else ())
    screen.items(_("Conditions"), result["conditions"])
    if details:
        _findings(screen, result["findings"])
        if "peaks" in result:
            _peaks(screen, result["peaks"], peaks_heading(result))
        screen.items(_("Not on record"), (f"{field_label(field)} ({field})" for field in result["missing"]))
    legal = [finding["message"] for finding in result["legal"] if details or finding["outcome"] != "pass"]
    screen.items(_("Legal limits, which are no part of the verdict"), legal)
    _assumptions(screen, result, details)
    screen.line()
    if details and (basis := basis_text(result["basis"])):
        screen.line(basis)
    screen.line(_("Verdict"), ": ", _verdict(result["verdict"]))
    for reason in reasons(result) if details else ():
        screen.line(reason)


def print_trip(
    screen: Screen,
    result: Result,
    route: str,
    *,
    offers: Offers | None = None,
    spans_of: Callable[[int], Sequence[str]] = lambda index: (),
    details: bool = False,
) -> None:
    """`spans_of` says which spans would pass on the result's bridge of that index. `details` is as for a bridge."""
    print_answer(screen, trip_answer(result, offers), result["decision"])
    screen.line()
    screen.line(text(route, "bold"))
    screen.line(trip_line(result))
    if details:
        _every_structure(screen, once_each(result["bridges"]))
    else:
        _structures_that_matter(screen, result["bridges"], spans_of)
    if findings := [finding for finding in result["findings"] if details or finding["outcome"] != "pass"]:
        _findings(screen, findings)
    screen.items(_("Whose road it is"), owner_lines(result))
    if result["decision"] != "deny":
        screen.items(_("Conditions"), result["conditions"])
    _assumptions(screen, result, details)
    screen.line()
    screen.line(_("Decision"), ": ", _verdict(result["decision"]), " · ", tally(result))
    # With all axles lightened alike, which is the engineer's figure. The cargo to take off is among the notes.
    if result["remedy"] and (details or not result["max_gross_t"]):
        screen.line(result["remedy"])


def print_answer(screen: Screen, answer: PlainAnswer, verdict: str) -> None:
    headline, *others = answer.sentences
    screen.line(text(headline, f"bold {_COLOURS.get(verdict, 'green')}"))
    for sentence in others:
        screen.line(sentence)


def _structures_that_matter(screen: Screen, bridges: list[Result], spans_of: Callable[[int], Sequence[str]]) -> None:
    """Each that fails or sets a condition, and the first few that need a review."""
    matter, others = by_importance(once_each(bridges))
    unlisted = {bridge["index"] for bridge in [each for each in matter if each["verdict"] == "review"][_MOST_REVIEWS:]}
    rows = []
    for bridge in matter:
        if bridge["index"] in unlisted:
            continue
        lines = [*plain_reasons(bridge), advice_note(bridge), *bridge["conditions"]]
        if any(map(lacks_spans, stops_on(bridge))):
            lines += spans_of(bridge["index"])
        rows.append(_structure_row(bridge, lines))
    _structure_table(screen, rows)
    if unlisted or others:
        screen.line()
    if count := len(unlisted):
        sentence = ngettext("{count} more structure needs a review.", "{count} more structures need a review.", count)
        screen.line(sentence.format(count=count))
    if count := len(others):
        sentence = ngettext(
            "{count} structure does not stop the trip.", "{count} structures do not stop the trip.", count
        )
        screen.line(sentence.format(count=count))


def _every_structure(screen: Screen, bridges: Iterable[Result]) -> None:
    rows = []
    for bridge in bridges:
        lines = [*reasons(bridge), basis_text(bridge.get("basis")), advice_note(bridge), *bridge["conditions"]]
        rows.append(_structure_row(bridge, lines))
    _structure_table(screen, rows)


def _structure_row(bridge: Result, lines: Iterable[str]) -> Sequence[object]:
    name = bridge.get("name") or bridge["code"]
    return address_and_passages(bridge), name, _verdict(bridge["verdict"]), "\n".join(filter(None, lines))


def _structure_table(screen: Screen, rows: list[Sequence[object]]) -> None:
    if rows:
        screen.table((_("Where"), _("Structure"), _("Verdict"), _("Reason")), rows)


def _assumptions(screen: Screen, result: Result, details: bool) -> None:
    chosen, made = assumption_lines(result)
    screen.items(_("What is presumed"), chosen)
    if details:
        screen.items(_("What the checks assumed"), made)
    else:
        screen.line()
        sentence = _("Add --details for the engineer's figures and what the checks assumed ({count}).")
        screen.line(sentence.format(count=len(made)))
