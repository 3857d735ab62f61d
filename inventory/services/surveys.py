"""Survey coverage. It is only ever declared, never inferred from the structures on record."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import Max, Min

from analysis import InputError
from inventory.addresses import road_name
from inventory.history import Author, editing, log_change, snapshot
from inventory.models import RoadSegment, Survey
from inventory.ownership import known_range
from inventory.selectors import joined_ranges, surveyed_ranges
from inventory.services.rows import delete_row, order_range, save_row
from inventory.signals import Event, Notice


def declare_survey(*, values: Mapping[str, Any], author: Author) -> Survey:
    """With no km, the whole road as it is on record today."""
    with editing(author):
        road = road_name(str(values.get("road", "")))
        ends = RoadSegment.objects.filter(road=road).aggregate(km_from=Min("km_start"), km_to=Max("km_end"))
        if ends["km_from"] is None:
            raise InputError("The road network has no such stretch of {road}.", road=road)
        given = {name: value for name, value in values.items() if value is not None and value != ""}
        return save_row(Survey(declared_by=author.user), ends | given, _check, author)


def _check(row: Survey) -> None:
    """A survey past the road's end would vouch for whatever is later built or imported there."""
    order_range(row)
    known_range(row.road, row.km_from, row.km_to)


def withdraw_survey(survey: Survey, *, author: Author) -> None:
    with editing(author) as notices:
        notices.append(Notice(frozenset({Event.SURVEY_WITHDRAWN}), None, survey.road, survey.km_from, survey.km_to))
        delete_row(survey, author)


def undeclared(stretches: Iterable[tuple[str, float, float]]) -> list[tuple[str, float, float]]:
    """The stretches, joined, less those that are already surveyed."""
    known = surveyed_ranges()
    return [
        (road, km_from, km_to)
        for road, ranges in joined_ranges(stretches).items()
        for km_from, km_to in ranges
        if not any(low <= km_from and km_to <= high for low, high in known.get(road, ()))
    ]


def add_surveys(stretches: Iterable[tuple[str, float, float]], author: Author) -> None:
    """Call inside `editing`."""
    surveys = [
        Survey(road=road, km_from=km_from, km_to=km_to, note=author.note[:200], declared_by=author.user)
        for road, km_from, km_to in stretches
    ]
    for survey in Survey.objects.bulk_create(surveys):
        log_change(author, survey, {}, snapshot(survey))
