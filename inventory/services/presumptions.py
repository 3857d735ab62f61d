"""Presumptions, which only a bridge engineer may sign or revoke."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext

from accounts.models import User
from analysis import InputError, Structure
from analysis.codes import class_name
from inventory.history import Author, editing, log_change, snapshot
from inventory.models import Presumption
from inventory.services.rows import order_range, save_row
from inventory.signals import Event, Notice


def sign_presumption(*, values: Mapping[str, Any], author: Author) -> Presumption:
    draft = Presumption(signed_by=_engineer(author), signer_name=author.name, signed_on=timezone.localdate())
    with editing(author) as notices:
        presumption = save_row(draft, values, _check, author)
        notices.append(_notice(presumption))
    return presumption


def revoke_presumption(presumption: Presumption, *, author: Author) -> Presumption:
    _engineer(author)
    with editing(author) as notices:
        presumption.refresh_from_db()
        if presumption.revoked_on is None:
            before, presumption.revoked_on = snapshot(presumption), timezone.localdate()
            presumption.save()
            log_change(author, presumption, before, snapshot(presumption))
            notices.append(_notice(presumption))
    return presumption


def _engineer(author: Author) -> User:
    if not author.user or not getattr(author.user, "is_engineer", False):
        raise PermissionDenied(gettext("Only a bridge engineer may sign or revoke a presumption."))
    return author.user


def _notice(row: Presumption) -> Notice:
    return Notice(frozenset({Event.PRESUMPTION_CHANGED}), None, row.road or None, row.km_from, row.km_to)


def _check(row: Presumption) -> None:
    order_range(row)
    if not row.road and row.year_from is None and row.year_to is None:
        raise InputError("A presumption applies to a road or to years of construction: give one or both.")
    for year in (row.year_from, row.year_to):
        Structure(year_built=year)
    if (row.year_from or 0) > (row.year_to or 9999):
        raise InputError("The last year cannot come before the first.")
    if (row.min_span_m is None) != (row.max_span_m is None):
        raise InputError("A span range needs both the shortest span and the longest.")
    spans_m = None if row.min_span_m is None or row.max_span_m is None else (row.min_span_m, row.max_span_m)
    Structure(span_range_m=spans_m, roadway_width_m=row.roadway_width_m)
    row.design_class = row.design_class and class_name(row.design_class)
    if not (row.design_class or row.system or row.scheme or spans_m or row.roadway_width_m):
        raise InputError("A presumption needs a class, a system, a scheme, a span range or a width.")
