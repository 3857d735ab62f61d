"""A new type of vehicle on the whole cadastre, beside one that already travels."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from permits.engine.findings import RANK
from permits.studies.services.calculation import Calculation, Json, Progress, Row
from permits.studies.services.reach.calculation import Reach


class VehicleTrial(Calculation):
    """Reach, twice: `before` is the vehicle that already travels, and `after` the new one."""

    name = "vehicle-trial"
    title = _("Vehicle trial")
    reads_requests = False
    quick_parts = 3
    reach = Reach()

    def split(self, params: Json) -> list[Any]:
        return self.reach.split(params["after"])

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        def first_half(done: int, total: int) -> None:
            progress(done, 2 * total)

        def second_half(done: int, total: int) -> None:
            progress(total + done, 2 * total)

        return {
            "before": self.reach.run(params["before"], task, first_half),
            "after": self.reach.run(params["after"], task, second_half),
        }

    def merge(self, params: Json, results: list[Any]) -> Json:
        before = self.reach.merge(params["before"], [result["before"] for result in results])
        after = self.reach.merge(params["after"], [result["after"] for result in results])
        changes = _changed_bridges(before["bridges"], after["bridges"])
        worse = sum(RANK[row["after"]] > RANK[row["before"]] for row in changes)
        return {
            "before": _summary(before),
            "after": _summary(after),
            "worse": worse,
            "better": len(changes) - worse,
            "changes": changes,
        }


def _changed_bridges(rows_before: list[Row], rows_after: list[Row]) -> list[Row]:
    """The new vehicle's rows whose verdict differs, with both verdicts."""
    verdicts_before = {row["id"]: row["verdict"] for row in rows_before}
    changes = []
    for row in rows_after:
        change = dict(row)
        after = change.pop("verdict")
        before = verdicts_before.get(row["id"], after)
        if before != after:
            changes.append(change | {"before": before, "after": after})
    return changes


def _summary(reach: Json) -> Json:
    return {key: reach[key] for key in ("vehicle", "gross_t", "verdicts", "road_km")}
