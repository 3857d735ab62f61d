"""What a table of trips comes to: the share of each decision, and the commonest causes."""

from collections import Counter
from collections.abc import Iterable

from django.utils.translation import gettext as _

from permits.console.screen import Screen
from permits.engine import DECISIONS, Decision
from permits.engine.examination import binding
from permits.engine.findings import Finding
from permits.routing.services.trip_table import TripRow
from permits.wording.summaries import percent
from permits.wording.words import check_label, verdict_label

_CAUSES_SHOWN = 10


def print_shares(screen: Screen, rows: Iterable[TripRow]) -> None:
    """A cause counts once for each trip that it stops, and is shown with its first example."""
    decisions: Counter[str] = Counter()
    causes: Counter[tuple[str, str]] = Counter()
    examples: dict[tuple[str, str], str] = {}
    errors = []
    presumed: dict[str, None] = {}
    for row in rows:
        if row.routed is None:
            errors.append(f"{row.number}: {row.error}")
            continue
        decision = row.routed.decision
        decisions[decision.decision] += 1
        stops = {(finding.check, finding.code): finding for finding in stops_of(decision)}
        causes.update(list(stops))
        for cause in stops.keys() - examples.keys():
            examples[cause] = stops[cause].message
        presumed |= {note.message: None for note in decision.assumptions if note.is_presumption}

    total = decisions.total() + len(errors)
    counts = [(verdict_label(name), decisions[name]) for name in DECISIONS] + [(_("Not checked"), len(errors))]
    shares = [(label, count, percent(count / total)) for label, count in counts if count]
    screen.table((_("Decision"), _("Trips"), _("Share")), shares, numeric=(1, 2))
    if causes:
        commonest = [(count, check_label(key[0]), examples[key]) for key, count in causes.most_common(_CAUSES_SHOWN)]
        screen.table((_("Trips"), _("Cause"), _("For example")), commonest, numeric=(0,))
    screen.items(_("Rows that could not be checked"), errors)
    screen.items(_("Presumptions"), presumed)


def stops_of(decision: Decision) -> list[Finding]:
    of_bridges = [finding for bridge in decision.bridges for finding in bridge.binding]
    return [*binding(decision.inputs.trip, decision.findings), *of_bridges]
