"""The design system's template tags: `{% load ui %}`."""

from typing import Any

from django import template
from django.conf import settings
from django.core.paginator import Page
from django.template import RequestContext
from django.urls import reverse
from django.utils.html import format_html, json_script
from django.utils.translation import gettext

from inventory.access import may_read
from permits.wording.words import VERDICTS
from travessia.readiness import notices_for_staff
from travessia.scripts import script_texts

register = template.Library()
register.filter("reads_inventory", may_read)


@register.simple_tag
def health_notices(user: Any) -> list[str]:
    is_told = settings.HEALTH_NOTICES and getattr(user, "is_agency_staff", False)
    return notices_for_staff() if is_told else []


@register.simple_tag
def verdict(code: str, size: str = "") -> str:
    """The badge of a bridge's verdict or a trip's decision."""
    return format_html('<span class="badge {} {}">{}</span>', code, size, VERDICTS[code])


@register.simple_tag(takes_context=True)
def nav_link(context: RequestContext, name: str, label: str) -> str:
    url, path = reverse(name), context.request.path
    if path == url or (url != "/" and path.startswith(url)):
        return format_html('<li><a href="{}" aria-current="page">{}</a></li>', url, label)
    return format_html('<li><a href="{}">{}</a></li>', url, label)


@register.inclusion_tag("ui/pagination.html", takes_context=True)
def pagination(context: RequestContext, page: Page) -> dict[str, Any]:
    return {"page": page, "numbers": page.paginator.get_elided_page_range(page.number, on_each_side=1, on_ends=1)}


@register.simple_tag(takes_context=True)
def sort_header(context: RequestContext, key: str, label: str, css: str = "") -> str:
    """A column heading that sorts by `?ordering=key`, and the other way on a second click."""
    query = context.request.GET.copy()
    direction = {key: "ascending", f"-{key}": "descending"}.get(query.get("ordering", ""))
    query["ordering"] = f"-{key}" if direction == "ascending" else key
    query.pop("page", None)
    state = format_html(' aria-sort="{}"', direction) if direction else ""
    return format_html('<th scope="col" class="{}"{}><a href="?{}">{}</a></th>', css, state, query.urlencode(), label)


@register.filter
def or_unknown(value: object) -> object:
    """Unlike `default`, this keeps a zero."""
    if value is None or value == "":
        return format_html('<span class="unknown">{}</span>', gettext("unknown"))
    return value


@register.simple_tag
def script_messages() -> str:
    return json_script({text: gettext(text) for text in script_texts()}, "script-messages")
