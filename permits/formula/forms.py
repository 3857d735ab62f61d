"""Choosing a curve to look at, and asking for a calibration."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from analysis.codes import BRAZILIAN_CLASSES
from permits.formula.services.calibrating import CADASTRE, FAMILY
from permits.formula.services.limits import AXLES

_USUAL_AXLES = 7
_CLASSES = [(name, name) for name in BRAZILIAN_CLASSES]


class CurveForm(forms.Form):
    """A choice that no longer exists, as in an old link, gives way to the usual one."""

    curve = forms.ChoiceField(label=_("Class and bridges"), required=False)
    axles = forms.ChoiceField(
        label=_("Axles on the chart"), choices=[(count, count) for count in AXLES], required=False
    )

    def __init__(self, query: Any, titles: dict[str, str], usual_key: str | None) -> None:
        """`titles` holds each curve's, by its key."""
        asked_key = query.get("curve")
        self.curve_key = asked_key if asked_key in titles else usual_key
        self.axle_count = next((count for count in AXLES if str(count) == query.get("axles")), _USUAL_AXLES)
        super().__init__(initial={"curve": self.curve_key, "axles": self.axle_count})
        self.fields["curve"].choices = list(titles.items())  # type: ignore[attr-defined]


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
