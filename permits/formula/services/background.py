"""A calibration as a background job."""

from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import require
from accounts.models import STAFF_ROLES, User
from analysis.codes import BRAZILIAN_CLASSES, class_name
from permits.engine.coefficients import as_dict
from permits.engine.policies import policy_from_dict
from permits.formula.selectors import STUDY_KIND
from permits.formula.services.calibrating import FAMILY, calibrate
from permits.models import Study
from permits.selectors import current_policy
from permits.studies.services import runs
from permits.studies.services.calculation import Calculation, Json, Progress


class Calibrating(Calculation):
    """Over a family, each class is a part of its own."""

    name = STUDY_KIND
    title = _("Calibrate the Bridge Formula")

    def split(self, params: Json) -> list[Any]:
        classes = params["classes"]
        if params["over"] == FAMILY:
            return [[name] for name in classes or BRAZILIAN_CLASSES]
        return [classes]

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        policy = policy_from_dict(params["policy"])
        return as_dict(calibrate(policy, params["over"], task, params["presume_class"], progress=progress))

    def merge(self, params: Json, results: list[Any]) -> Json:
        """The parts agree in all but their curves and gaps, which are put in the order of the classes."""
        class_order = {task[0]: rank for rank, task in enumerate(self.split(params)) if task}
        merged = dict(results[0])
        for name in ("curves", "no_room"):
            rows = [row for result in results for row in result[name]]
            merged[name] = sorted(rows, key=lambda row: class_order.get(row["design_class"], 0))
        return merged

    def result_url(self, study_id: Any) -> str:
        return f"{reverse('formula')}?{urlencode({'study': study_id})}"


def start_calibration(*, by: User, over: str, classes: list[str], presume_class: str | None = None) -> Study:
    require(by, *STAFF_ROLES)
    params = {
        "over": over,
        "classes": list(dict.fromkeys(map(class_name, classes))),
        "presume_class": class_name(presume_class) if presume_class else None,
        "policy": current_policy().as_dict(),
    }
    return runs.start(Calibrating.name, params, by)
