"""Choosing a curve to look at, and asking for a calibration."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from analysis.codes import BRAZILIAN_CLASSES
from analysis.formula.curves import Calibration, Curve
from permits.formula.presentation import describing
from permits.formula.services.calibrating import CADASTRE, FAMILY

_USUAL_AXLES = 7
_CLASSES = [(name, name) for name in BRAZILIAN_CLASSES]


class CurveForm(forms.Form):
    """A choice that no longer exists, as in an old link, gives way to the usual one."""

    curve = forms.ChoiceField(label=_("Class and bridges"), required=False)
    axles = forms.ChoiceField(
        label=_("Axles on the chart"), choices=[(count, count) for count in describing.AXLES], required=False
    )

    def __init__(self, calibration: Calibration, query: Any) -> None:
        curves = {describing.key(curve): curve for curve in calibration.curves}
        self.chosen: Curve | None = curves.get(query.get("curve")) or describing.usual_curve(calibration)
        self.count = next((count for count in describing.AXLES if str(count) == query.get("axles")), _USUAL_AXLES)
        super().__init__(initial={"curve": self.chosen and describing.key(self.chosen), "axles": self.count})
        self.fields["curve"].choices = [(key, describing.title(curve)) for key, curve in curves.items()]  # type: ignore[attr-defined]


class CalibrationForm(forms.Form):
    over = forms.ChoiceField(
        label=_("Calibrate over"),
        choices=[(CADASTRE, _("The agency's own bridges")), (FAMILY, _("Every bridge of the policy's family"))],
        initial=CADASTRE,
        widget=forms.RadioSelect,
    )
    design_class = forms.ChoiceField(
        label=_("Design class"), choices=[("", _("Every class")), *_CLASSES], required=False
    )
    presume_class = forms.ChoiceField(
        label=_("Class to presume where it is unknown"), choices=[("", _("No presumption")), *_CLASSES], required=False
    )
