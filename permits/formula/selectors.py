"""The calibration that a page or an endpoint is asked for."""

import json

from django.core.exceptions import ValidationError
from django.http import Http404

from analysis.formula.curves import Calibration
from inventory.access import is_staff
from permits.engine.coefficients import in_force, parse
from permits.engine.policies import Policy
from permits.models import Study

STUDY_KIND = "calibration"


def calibration_or_404(user: object, study_id: str | None, policy: Policy) -> Calibration:
    """The calibration in force, which is public; or the result of a finished study, for staff."""
    if not study_id:
        return in_force(policy.bridge_formula.calibration)
    if not is_staff(user):
        raise Http404
    try:
        study = Study.objects.get(pk=study_id, kind=STUDY_KIND, state=Study.State.DONE)
    except (Study.DoesNotExist, ValidationError):
        raise Http404 from None
    return parse(json.dumps(study.result))
