"""What the tiles hold. Each is cached under the revision that it was made from, so an edit shows at once."""

from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from django.db.models import Case, CharField, Exists, OuterRef, QuerySet, Value, When
from django.db.models.functions import Coalesce, NullIf
from django.http import QueryDict

from inventory.database import is_postgis
from inventory.filters import filtered_bridges
from inventory.maps import embedded, postgis
from inventory.maps.colourings import with_value
from inventory.maps.grid import Tile
from inventory.models import RoadSegment, Survey

ROAD_PROPERTIES = ("road", "planned", "divided", "survey")


class BridgeView(NamedTuple):
    revision: int
    today: date  # restrictions and inspections fall due with no edit
    colouring: str
    filters: str  # a query string


class RoadView(NamedTuple):
    revision: int
    with_surveys: bool


def _bridge_rows(view: BridgeView) -> QuerySet[Any]:
    bridges = with_value(filtered_bridges(QueryDict(view.filters)), view.colouring)
    return bridges.annotate(label=Coalesce(NullIf("name", Value("")), "code", output_field=CharField()))


def _road_rows(view: RoadView) -> QuerySet[Any]:
    if not view.with_surveys:
        return RoadSegment.objects.annotate(survey=Value(""))
    surveys = Survey.objects.filter(road=OuterRef("road"))
    whole = surveys.filter(km_from__lte=OuterRef("km_start"), km_to__gte=OuterRef("km_end"))
    part = surveys.filter(km_from__lt=OuterRef("km_end"), km_to__gt=OuterRef("km_start"))
    survey = Case(
        When(Exists(whole), then=Value("whole")), When(Exists(part), then=Value("part")), default=Value("none")
    )
    return RoadSegment.objects.annotate(survey=survey)


# benchmarks.caches: saves 0.1 s a tile on 20,000 bridges.
@lru_cache(maxsize=4)
def _bridge_layer(view: BridgeView) -> embedded.Layer:
    return embedded.Layer(_bridge_rows(view), ("id", "value", "label"))


# benchmarks.caches: saves 0.8 s a tile on 130,000 km.
@lru_cache(maxsize=2)
def _road_layer(view: RoadView) -> embedded.Layer:
    return embedded.Layer(_road_rows(view), ROAD_PROPERTIES)


# benchmarks.caches: saves 50 ms for each tile of the opening view.
@lru_cache(maxsize=256)
def bridge_tile(view: BridgeView, tile: Tile) -> bytes:
    return postgis.bridges(_bridge_rows(view), tile) if is_postgis() else embedded.bridges(_bridge_layer(view), tile)


# benchmarks.caches: saves 50 ms for each tile of the opening view.
@lru_cache(maxsize=256)
def road_tile(view: RoadView, tile: Tile) -> bytes:
    if is_postgis():
        return postgis.roads(_road_rows(view), tile, ROAD_PROPERTIES)
    return embedded.roads(_road_layer(view), tile)
