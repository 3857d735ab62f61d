"""A vehicle's fields and choices as carriers read them, for forms, spreadsheets and refusals alike."""

import re

from django.utils.formats import get_format
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from analysis import InputError
from inventory.errors import explain

LABELS = {
    "axle_loads_t": _("Axle loads (t)"),
    "empty_axle_loads_t": _("Axle loads when empty (t)"),
    "spacings_m": _("Axle spacings (m)"),
    "length_m": _("Length (m)"),
    "width_m": _("Width (m)"),
    "height_m": _("Height (m)"),
    "front_overhang_m": _("Front overhang (m)"),
    "load_front_overhang_m": _("Load beyond the front (m)"),
    "load_rear_overhang_m": _("Load beyond the rear (m)"),
    "gauge_m": _("Wheel gauge (m)"),
    "wheel_offsets_m": _("Wheel positions across the deck (m)"),
    "cmt_t": _("Traction capacity, CMT (t)"),
    "tare_t": _("Tare (t)"),
    "tyres": _("Tyres"),
    "tractors": _("Tractors and pushers"),
    "first_axle": _("First axle"),
    "last_axle": _("Last axle"),
    "cargo": _("Kind of cargo"),
    "kind": _("Kind of vehicle"),
    "suspension": _("Suspension"),
    "fuel": _("Fuel"),
}
CHOICES = {
    "cargo": {"general": _("General cargo"), "sugar_cane": _("Sugar cane"), "indivisible": _("Indivisible load")},
    "kind": {
        "truck": _("Truck"),
        "crane": _("Mobile crane"),
        "car_carrier": _("Car carrier"),
        "container_carrier": _("Container carrier"),
        "livestock_carrier": _("Livestock carrier"),
        "modular": _("Modular trailer"),
    },
    "suspension": {
        "mechanical": pgettext_lazy("suspension", "Mechanical"),
        "air": pgettext_lazy("suspension", "Air"),
        "hydraulic": pgettext_lazy("suspension", "Hydraulic"),
        "hydropneumatic": pgettext_lazy("suspension", "Hydropneumatic"),
    },
    "fuel": {
        "diesel": pgettext_lazy("fuel", "Diesel"),
        "gas": pgettext_lazy("fuel", "Gas"),
        "electric": pgettext_lazy("fuel", "Electric"),
        "hybrid": pgettext_lazy("fuel", "Hybrid"),
        "hydrogen": pgettext_lazy("fuel", "Hydrogen"),
    },
}
# A key with an underscore is never an ordinary word. Of the others, only those that start a message are keys.
_KEY = re.compile(r"\b[a-z]+(?:_[a-z]+)+\b|^[a-z]+\b")
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")


def explain_vehicle(error: InputError) -> str:
    """A refusal of a vehicle, with each field under its label in the reader's language."""
    labelled = _KEY.sub(lambda key: f"“{LABELS[key[0]]}”" if key[0] in LABELS else key[0], explain(error))
    return _DECIMAL_POINT.sub(str(get_format("DECIMAL_SEPARATOR")), labelled)
