"""How many bridges each combination of the catalogue clears, under each class that could be presumed."""

from collections import Counter
from datetime import date
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from permits.engine.policies import policy_from_dict
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue
from permits.studies.forms.base import StudyForm
from permits.studies.presentation.layout import Bar, Chart, Column, Report, Table, figure, tenths, whole
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json, Progress
from permits.studies.services.sweep import bridge_batches, swept

CLASSES = ("TB-24", "TB-30", "TB-36", "TB-45", "TB-450")
CHARTED = ("TB-36", "TB-45")


class ClassTable(Question):
    """Count the bridges that each combination of the catalogue clears under each presumed class."""

    name = "class-table"
    title = _("Vehicles by class")
    lead = _("How many bridges each combination clears, for each class presumed where none is on record.")
    form_class = StudyForm
    reads_requests = False

    def split(self, params: Json) -> list[Any]:
        combinations = [key for key, spec in catalogue().items() if spec.units > 1 and spec.cargo != "indivisible"]
        batches = bridge_batches()
        return [[key, batch] for key in combinations for batch in batches]

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        (key, batch), policy, today = task, policy_from_dict(params["policy"]), date.fromisoformat(params["today"])
        decks = [one for one in swept(batch) if any(address.may_carry for address in one.addresses)]
        cleared = {}
        for done, name in enumerate(CLASSES):
            progress(done, len(CLASSES))
            trip = Trip(catalogue()[key], Terms(today, presumed_class=name), policy)
            cleared[name] = sum(one.worst(trip).verdict == "pass" for one in decks)
        return {"vehicle": key, "counts": cleared | {"bridges": len(decks)}}

    def merge(self, params: Json, results: list[Any]) -> Json:
        counts: dict[str, Counter[str]] = {}
        for result in results:
            counts.setdefault(result["vehicle"], Counter()).update(result["counts"])
        specs, kn_per_tonne = catalogue(), params["policy"]["kn_per_tonne"]
        rows = [
            {"vehicle": key, "name": specs[key].name, "gross_t": specs[key].gross_t(kn_per_tonne)}
            | {"length_m": specs[key].length_m, **{name: count[name] for name in CLASSES}}
            for key, count in counts.items()
        ]
        return {
            "bridge_count": max((count["bridges"] for count in counts.values()), default=0),
            "vehicles": sorted(rows, key=lambda row: (row["gross_t"], row["length_m"], row["vehicle"])),
        }

    def report(self, params: Json, result: Json) -> Report:
        rows, total = result["vehicles"], result["bridge_count"]
        columns = [
            Column("vehicle", gettext("Vehicle")),
            Column("name", gettext("Name")),
            figure("gross_t", gettext("Gross weight (t)"), tenths),
            figure("length_m", gettext("Length (m)"), tenths),
            *(figure(name, name) for name in CLASSES),
        ]
        empty, title = gettext("There are no bridges on record yet."), gettext("Cleared, presuming {name}")
        return Report(
            stats=[(whole(total), gettext("Structures that may carry a road"))],
            tables=[Table("vehicles", gettext("Structures that pass"), columns, rows, empty)],
            charts=[
                Chart(title.format(name=name), [Bar(r["name"], [r[name]], whole(r[name])) for r in rows], full=total)
                for name in CHARTED
            ],
            notes=[gettext("A recorded class is kept. A bridge that is not cleared may only need a survey.")],
        )
