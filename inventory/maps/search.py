"""One search box for a km of a road, a road, a town or a bridge. Accents and letter case do not count."""

from dataclasses import dataclass
from functools import lru_cache

from django.db.models import F, Max, Min
from django.db.models.functions import Abs
from django.utils.translation import gettext as _

from inventory.filters import address_in, matching, without_road_word
from inventory.formfields import show_number
from inventory.maps.places import extent, towns
from inventory.models import Bridge, RoadSegment
from inventory.placing import RoadLines
from inventory.restricted import spellings
from inventory.revision import network_revision
from inventory.text import fold

MOST_BRIDGES, MOST_PLACES = 8, 4
TOWN_REACH_DEG = 0.12


@dataclass(frozen=True)
class Hit:
    kind: str  # km, road, town or bridge
    label: str
    detail: str
    bbox: tuple[float, ...] | None  # None for what is not on the map
    road: str | None = None
    bridge: int | None = None


def search(text: str) -> list[Hit]:
    folded = fold(text)
    if len(folded) < 2:
        return []
    revision = network_revision()
    numbered = _numbered(text, revision)
    # A town comes before the roads that are named after it.
    named = [] if numbered else _named(folded, revision)
    return [*numbered, *_towns(folded, revision), *named, *_bridges(text)]


# benchmarks.caches: saves 20 ms for each search as it is typed.
@lru_cache(maxsize=1)
def _road_names(_network_revision: int) -> list[tuple[str, str]]:
    """Each road under its number and under its names."""
    pairs = RoadSegment.objects.order_by("road").values_list("road", "name").distinct()
    return [(road, fold(f"{road} {name}")) for road, name in pairs]


def _numbered(text: str, revision: int) -> list[Hit]:
    road, km = address_in(text) or ("", None)
    if km is not None:
        stretch = RoadLines([road]).at(road, km)
        if stretch is None:
            return []
        return [Hit("km", f"{stretch.road} km {show_number(km)}", stretch.town, stretch.position(km) * 2, stretch.road)]
    wanted = set(spellings(road))
    return _roads([name for name, _words in _road_names(revision) if name in wanted])


def _named(folded: str, revision: int) -> list[Hit]:
    """Files write "Anchieta, Via" and "Castello Branco, Presidente", so the words may come in any order."""
    typed = without_road_word(folded).split()
    return _roads([name for name, words in _road_names(revision) if all(word in words for word in typed)])


def _roads(names: list[str]) -> list[Hit]:
    return [_road(name) for name in list(dict.fromkeys(names))[:MOST_PLACES]]


def _road(name: str) -> Hit:
    segments = RoadSegment.objects.filter(road=name)
    ends = segments.aggregate(first=Min("km_start"), last=Max("km_end"))
    detail = _("km %(first)s to %(last)s") % {end: show_number(km) for end, km in ends.items()}
    return Hit("road", name, detail, extent(segments), name)


def _towns(folded: str, revision: int) -> list[Hit]:
    found = [town for town in towns(revision) if folded in town.folded]
    found.sort(key=lambda town: (town.folded != folded, not town.folded.startswith(folded)))
    reach = TOWN_REACH_DEG
    return [
        Hit("town", name, _("Municipality"), (x - reach, y - reach, x + reach, y + reach))
        for name, _folded, x, y, *_rest in found[:MOST_PLACES]
    ]


def _bridges(text: str) -> list[Hit]:
    found = Bridge.objects.filter(matching(text)).only("code", "name", "road", "km", "town", "geometry")
    _road_name, km = address_in(text) or ("", None)
    if km is not None:
        found = found.order_by(Abs(F("km") - km), "pk")
    hits = []
    for bridge in found[:MOST_BRIDGES]:
        address = f"{bridge.road} km {show_number(bridge.km)}" if bridge.road and bridge.km is not None else ""
        detail = " · ".join(filter(None, (address, bridge.town)))
        hits.append(Hit("bridge", str(bridge), detail, bridge.geometry and bridge.geometry.bounds, bridge=bridge.pk))
    return hits
