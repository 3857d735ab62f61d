"""`{% load office %}`."""

import json
import re
from datetime import date
from typing import Any

from django import template
from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext

from inventory.formfields import show_number
from permits.models import PermitRequest
from permits.selectors import permit_of
from permits.wording.fees import line_text, reais
from permits.wording.formatting import fill
from permits.wording.words import check_label, policy_label, term

register = template.Library()
_TONES = {
    "success": ("issued", "valid", "in_force", "paid"),
    "info": ("evaluating", "in_review", "not_required", "not_yet_valid"),
    "warning": ("awaiting_answer", "awaiting_payment", "due", "open"),
    "error": ("denied", "suspended", "revoked", "overdue"),
}


@register.filter
def tone(status: str) -> str:
    return next((name for name, statuses in _TONES.items() if status in statuses), "")


@register.simple_tag
def status_badge(status: Any) -> str:
    return format_html('<span class="badge {}">{}</span>', tone(status), status.label)


@register.simple_tag
def request_badge(request: PermitRequest) -> str:
    """Once there is a permit, its status today says more than "issued"."""
    permit = permit_of(request)
    if permit and permit.is_closed_today:
        return format_html('<span class="badge warning">{}</span>', gettext("Route closed today"))
    if permit:
        return status_badge(permit.status)
    return format_html('<span class="badge {}">{}</span>', tone(request.status), request.get_status_display())


@register.filter
def figure(value: object, decimals: int = 2) -> object:
    """No trailing zeros, and the reader's decimal mark."""
    if isinstance(value, list | tuple):
        return " + ".join(str(figure(item, decimals)) for item in value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return show_number(round(value, decimals))
    return value


@register.filter
def plates(texts: list[str]) -> str:
    return format_html_join(" ", '<span class="plate">{}</span>', ((text,) for text in texts))


@register.filter
def legs(route: str) -> str:
    return re.sub(r"; ?", "; ", route)


@register.filter
def stretches(route: str) -> str:
    """A route in words, for those who never type one."""
    return fill("{route:route}", {"route": route})


@register.filter
def toml(value: object) -> str:
    """A policy's value as it is typed there, in any language."""
    return json.dumps(value, ensure_ascii=False, default=str)


register.filter("check_label", check_label)
register.filter("policy_label", policy_label)
register.filter("term", term)
register.filter("reais", reais)
register.filter("fee_line", line_text)


@register.filter
def iso_day(text: str) -> str:
    """A date that was stored as text, in the reader's format."""
    return date_format(date.fromisoformat(text), "SHORT_DATE_FORMAT")
