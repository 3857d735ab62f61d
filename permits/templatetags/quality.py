"""`{% load quality %}`: what the cadastre's page on data quality shows of the permit office."""

from collections.abc import Iterable
from typing import Any

from django import template

from permits.studies.services.held_up import records_holding_up
from permits.wording.words import field_label

register = template.Library()
_SHOWN_RECORDS = 20


@register.inclusion_tag("studies/held_up.html")
def held_up() -> dict[str, Any]:
    return {"rows": records_holding_up(_SHOWN_RECORDS)}


@register.filter
def fields(names: Iterable[str]) -> str:
    return ", ".join(map(field_label, names))
