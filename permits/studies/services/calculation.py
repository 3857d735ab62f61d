"""A calculation that can be split among workers, and the names of those there are."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, TypeVar

from django.utils.module_loading import import_string

Json = dict[str, Any]
Progress = Callable[[int, int], None]  # done and total, of one part
_Item = TypeVar("_Item")

KINDS = {
    "calibration": "permits.formula.services.background.Calibrating",
    "reach": "permits.studies.services.reach.calculation.Reach",
    "survey-next": "permits.studies.services.survey.SurveyNext",
    "strengthen-next": "permits.studies.services.strengthen.StrengthenNext",
    "policy-trial": "permits.studies.services.policy_trial.PolicyTrial",
    "vehicle-trial": "permits.studies.services.vehicle_trial.VehicleTrial",
    "class-table": "permits.studies.services.class_table.ClassTable",
    "ledger": "permits.studies.services.ledger.Ledger",
    "dashboard": "permits.studies.services.dashboard.Dashboard",
}


class Work:
    """Params, tasks and results are plain JSON. A part may be run twice, and so may the merge."""

    name: str
    title: Any
    public = False  # open to whoever may read the cadastre; otherwise for the agency's staff

    def split(self, params: Json) -> list[Any]:
        return [None]

    def run(self, params: Json, task: Any, progress: Progress) -> Any:
        return task

    def merge(self, params: Json, results: list[Any]) -> Json:
        return results[0]

    def result_url(self, study_id: Any) -> str | None:
        """For a calculation that shows its result on a page of its own."""
        return None

    def at_once(self, params: Json, tasks: Iterable[Any] | None = None) -> Json:
        """The whole of it, in this process."""
        tasks = self.split(params) if tasks is None else tasks
        return self.merge(params, [self.run(params, task, lambda done, total: None) for task in tasks])


@cache
def work_named(name: str) -> Work:
    return import_string(KINDS[name])()


def chunks(items: Sequence[_Item], size: int) -> list[Sequence[_Item]]:
    return [items[start : start + size] for start in range(0, len(items), size)]
