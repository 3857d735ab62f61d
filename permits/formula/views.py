"""The formula's page and files, and the form that starts a calibration."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from accounts.access import SignedInRequest, staff_required
from analysis.formula.curves import Curve
from permits.engine.coefficients import fingerprint
from permits.formula.forms import CalibrationForm, CurveForm
from permits.formula.presentation import describing
from permits.formula.presentation.chart import chart
from permits.formula.presentation.exports import CONTENT_TYPES, formula_file
from permits.formula.selectors import calibration_or_404
from permits.formula.services import limits
from permits.formula.services.background import start_calibration
from permits.selectors import current_policy


@require_safe
def formula(request: HttpRequest) -> HttpResponse:
    policy = current_policy()
    study_id = request.GET.get("study")
    calibration = calibration_or_404(request.user, study_id, policy)
    if (kind := request.GET.get("format")) in CONTENT_TYPES:
        disposition = {"Content-Disposition": f'attachment; filename="bridge-formula.{kind}"'}
        return HttpResponse(formula_file(calibration, kind), content_type=CONTENT_TYPES[kind], headers=disposition)
    curves = {describing.key(curve): curve for curve in calibration.curves}
    titles = {key: describing.title(curve) for key, curve in curves.items()}
    usual = describing.usual_curve(calibration)
    form = CurveForm(request.GET, titles, usual_key=describing.key(usual) if usual else None)
    context: dict[str, Any] = {
        "form": form,
        "study": study_id,
        "holds": limits.holds_under(calibration, policy),
        "scope": describing.scope(calibration),
        "gaps": describing.gaps(calibration),
        "fingerprint": fingerprint(calibration),
    }
    if form.curve_key:
        curve = curves[form.curve_key]
        context |= _curve_context(curve, form.axle_count)
        context["vehicles"] = limits.catalogue_limits(calibration, curve, policy.kn_per_tonne)
    return render(request, "formula/page.html", context)


def _curve_context(curve: Curve, axles: int) -> dict[str, Any]:
    return {
        "curve": curve,
        "title": describing.title(curve),
        "axles": axles,
        "chart": chart(curve, axles),
        "equations": describing.equations(curve),
        "columns": limits.AXLES,
        "rows": describing.table_by_length(curve),
    }


@staff_required
@require_http_methods(["GET", "HEAD", "POST"])
def calibrate(request: SignedInRequest) -> HttpResponse:
    form = CalibrationForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "formula/calibrate.html", {"form": form})
    values = form.cleaned_data
    classes = [values["design_class"]] if values["design_class"] else []
    study = start_calibration(
        by=request.user, over=values["over"], classes=classes, presume_class=values["presume_class"]
    )
    return redirect(study)
