"""The bridge page's panel of second-level data, and the numbers of a calculation sheet."""

import math
import re

from django import template
from django.utils.formats import get_format

from analysis.capacity.steps import MAX_RATING_FACTOR
from permits.bridge_tools.forms.vehicle_check import DEFAULT_VEHICLE
from permits.bridge_tools.presentation import second_level
from permits.wording import formatting as wording
from permits.wording.words import term

register = template.Library()
register.simple_tag(second_level)
register.filter("method_name", term)


@register.simple_tag
def trial_vehicle() -> str:
    """A sheet opens on the vehicle that the bridge's page has just tried, so that the two agree."""
    return DEFAULT_VEHICLE


@register.filter
def figure(value: float | None) -> str:
    if value is None:
        return ""
    if not math.isfinite(value):
        return "∞"
    if abs(value) >= 10_000:
        return wording.local_number(value, ",.0f")
    if value == round(value):
        return wording.local_number(value + 0, ".0f")  # adding 0 turns -0.0 into 0.0
    if 1e-4 < abs(value) < 1:
        return wording.local_number(value, ".3g")
    return wording.figure(value)


@register.filter
def rating_factor(value: float) -> str:
    """Rounded down, so that a shortfall never reads as 1.00."""
    if value >= MAX_RATING_FACTOR:
        return f"≥ {MAX_RATING_FACTOR:.0f}"
    return wording.local_number(math.floor(100 * value) / 100, ".2f")


@register.filter
def formula(rule: str) -> str:
    """With the reader's decimal mark, except in a clause's number."""
    return re.sub(r"(?<![\d.])(\d+)\.(?=\d+(?![\d.]))", rf"\1{get_format('DECIMAL_SEPARATOR')}", rule)


@register.filter
def cycles(value: float) -> str:
    return "> 10⁸" if value > 1e8 else wording.local_number(float(f"{value:.3g}"), ",.0f")
