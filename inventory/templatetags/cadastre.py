"""How the cadastre's values are shown: `{% load cadastre %}`."""

from django import template
from django.utils.html import format_html

from inventory.choices import Condition
from inventory.labels import plain
from inventory.models import Bridge
from inventory.pages.wording import diff_rows, headline, limits_of, presumed_values, recurrence_of
from inventory.restricted import Reach, Restricted

register = template.Library()
register.filter("plain", plain)
register.filter("limits", limits_of)
register.filter("recurrence", recurrence_of)
register.filter("diff_rows", diff_rows)
register.filter("headline", headline)
register.filter("presumed_values", presumed_values)

_GRADE_TONES = {0: "fail", 1: "fail", 2: "review", 3: "", 4: "pass", 5: "pass"}


@register.simple_tag
def address(road: str, km: float | None = None, km_end: float | None = None) -> str:
    if not road:
        return ""
    reach = "–".join(plain(value) for value in dict.fromkeys((km, km_end)) if value is not None)
    return format_html('<span class="road">{}</span> <span class="nowrap">{}</span>', road, reach and f"km {reach}")


@register.simple_tag
def grade(value: int | None) -> str:
    if value is None:
        return "–"
    return format_html('<span class="badge {}">{}</span>', _GRADE_TONES[value], Condition(value).label)


@register.simple_tag
def restricted_badge(reach: Reach, bridge: Bridge) -> str:
    if (value := reach.of(bridge)) is Restricted.NONE:
        return ""
    tone = "fail" if value is Restricted.CLOSED else "review"
    return format_html('<span class="badge {}">{}</span>', tone, value.label)
