"""The formula's page and files, and the form that starts a calibration."""

from itertools import groupby
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from accounts.access import SignedInRequest, staff_required
from analysis.formula.curves import Calibration, Curve
from inventory.access import is_staff
from permits.engine.coefficients import fingerprint, in_force
from permits.engine.policies import Policy
from permits.formula.forms import CalibrationForm, CurveForm
from permits.formula.presentation import describing
from permits.formula.presentation.chart import chart
from permits.formula.presentation.exports import CONTENT_TYPES, formula_file
from permits.formula.services.background import calibrated, start_calibration
from permits.selectors import current_policy


def asked_for(user: object, study_id: str | None, policy: Policy) -> Calibration:
    """The calibration in force, which is public; or the result of a study, for staff."""
    if not study_id:
        return in_force(policy.bridge_formula.calibration)
    if not is_staff(user):
        raise Http404
    try:
        return calibrated(study_id)
    except (ObjectDoesNotExist, ValidationError):
        raise Http404 from None


@require_safe
def formula(request: HttpRequest) -> HttpResponse:
    policy, study_id = current_policy(), request.GET.get("study")
    calibration = asked_for(request.user, study_id, policy)
    if (kind := request.GET.get("format")) in CONTENT_TYPES:
        disposition = {"Content-Disposition": f'attachment; filename="bridge-formula.{kind}"'}
        return HttpResponse(formula_file(calibration, kind), content_type=CONTENT_TYPES[kind], headers=disposition)
    form = CurveForm(calibration, request.GET)
    context: dict[str, Any] = {
        "form": form,
        "study": study_id,
        "holds": describing.holds_under(calibration, policy),
        "scope": describing.scope(calibration),
        "gaps": describing.gaps(calibration),
        "fingerprint": fingerprint(calibration),
    }
    if form.chosen:
        vehicles = describing.catalogue_limits(calibration, form.chosen, policy.kn_per_tonne)
        context |= _curve_context(form.chosen, form.count) | {"vehicles": vehicles}
    return render(request, "formula/page.html", context)


def _curve_context(curve: Curve, axles: int) -> dict[str, Any]:
    by_length = [list(rows) for _, rows in groupby(describing.table(curve), key=lambda row: row.length_m)]
    return {
        "curve": curve,
        "title": describing.title(curve),
        "axles": axles,
        "chart": chart(curve, axles),
        "equations": describing.equations(curve),
        "columns": describing.AXLES,
        "rows": [(rows[0], [*rows, *[None] * (len(describing.AXLES) - len(rows))]) for rows in by_length],
    }


@staff_required
@require_http_methods(["GET", "HEAD", "POST"])
def calibrate(request: SignedInRequest) -> HttpResponse:
    form = CalibrationForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "formula/calibrate.html", {"form": form})
    values = form.cleaned_data
    classes = [values["design_class"]] if values["design_class"] else []
    return redirect(
        start_calibration(by=request.user, over=values["over"], classes=classes, presume_class=values["presume_class"])
    )
