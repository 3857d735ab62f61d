import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from inventory.network.messages import local_km
from inventory.network.report import Gap, NetworkReport, network_report
from inventory.network.snapshot import current


class Command(BaseCommand):
    help = "Show how much of the road network is connected, and its islands and gaps."
    requires_system_checks: Any = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print the report as one JSON object")

    def handle(self, *_args: Any, **options: Any) -> None:
        report = network_report(current())
        for line in [json.dumps(asdict(report))] if options["json"] else _lines(report):
            self.stdout.write("".join(char if char.isprintable() else " " for char in line))


def _lines(report: NetworkReport) -> Iterator[str]:
    yield _("{connected} of {drivable} drivable km are connected ({percent} %).").format(
        connected=local_km(report.connected_km),
        drivable=local_km(report.drivable_km),
        percent=local_km(round(report.connected_percent, 1)),
    )
    islands = [
        f"{local_km(island.length_km)} km ({', '.join(island.roads[:4])}). {island.explanation} {_gap(island.gap)}"
        for island in report.islands
    ]
    lost = [f"{s.road} km {local_km(s.km_from)}–{local_km(s.km_to)}: {s.host}" for s in report.lost_shares]
    for title, rows in (
        (_("Islands"), islands),
        (_("Gaps in the km"), [*map(_gap, report.km_gaps)]),
        (_("Joined by km, but drawn apart"), [*map(_gap, report.drawn_apart)]),
        (_("Crossings with no junction"), [*map(_gap, report.unjoined_crossings)]),
        (_("Shared pavements whose host is not drawn"), lost),
    ):
        if rows:
            yield from ("", f"{title}: {len(rows)}", *(f"  {row}" for row in rows))


def _gap(gap: Gap | None) -> str:
    if gap is None:
        return ""
    ends = f"{gap.from_road} km {local_km(gap.from_km)} – {gap.to_road} km {local_km(gap.to_km)}"
    return f"{ends}: {gap.distance_m} m" if gap.distance_m else ends
