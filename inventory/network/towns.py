"""The towns that a trip can name: those imported, and the municipalities of the road file."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import scipy
import shapely

from inventory.addresses import STATES
from inventory.network.legs import km_text
from inventory.network.stretches import RoadSet, Stretch
from inventory.text import fold

TOWN_WITHIN_M = 30_000.0
# Roads that lie further apart than this, under one municipality's name, are in two towns.
_NAMESAKES_APART_M = 150_000.0
_ABBREVIATIONS = {"sta": "santa", "sto": "santo", "pte": "presidente", "dr": "doutor", "cel": "coronel"}
_LEAST_LETTERS = 3
_MOST_SIMILAR = 8


@dataclass(frozen=True)
class Locality:
    """`label` means this town and no other when it is typed as a place."""

    name: str
    label: str
    point: shapely.Point
    state: str = ""


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", fold(name))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(name))


def _name_and_state(text: str) -> tuple[str, str]:
    """Of "Bauru SP", "Bauru/SP" or "Bauru (SP)". The state is empty if the text ends in none."""
    found = re.fullmatch(r"(.+?)[/,( -]+([a-z]{2})\)?", fold(text))
    return (found[1], found[2].upper()) if found and found[2].upper() in STATES else (text, "")


class Gazetteer:
    def __init__(self, roads: RoadSet, towns: Iterable[tuple[str, str, float, float]]) -> None:
        """`towns` are (name, state, longitude, latitude)."""
        self._by_name: dict[str, list[Locality]] = defaultdict(list)
        self._far: set[str] = set()
        if towns := list(towns):
            points = shapely.points(roads.to_plane(np.array([town[2:] for town in towns])))
            served = set(roads.tree.query(shapely.buffer(points, TOWN_WITHIN_M, quad_segs=4), "intersects")[0].tolist())
            for index, (name, state, *_) in enumerate(towns):
                if index in served:
                    self._add(Locality(name, f"{name}/{state}" if state else name, points[index], state))
                else:
                    self._far |= {_key(name), _key(name + state)}
        municipalities = defaultdict(list)
        for stretch in roads.stretches:
            if stretch.municipality and stretch.drivable and stretch.line is not None:
                municipalities[_key(stretch.municipality)].append(stretch)
        for key, stretches in municipalities.items():
            if key not in self._by_name:
                for locality in _localities(stretches):
                    self._add(locality)

    def _add(self, locality: Locality) -> None:
        for key in {_key(locality.name), _key(locality.label)}:
            self._by_name[key].append(locality)

    def find(self, text: str) -> list[Locality]:
        """By name, with or without a state: "Bom Jesus", "bom jesus/rs", "Bom Jesus - RS"."""
        if found := self._by_name.get(_key(text)):
            return found
        # The road file's municipalities have no state to contradict.
        name, state = _name_and_state(text)
        if not state or self.is_far(text):
            return []
        return [town for town in self._by_name.get(_key(name), []) if not town.state]

    def is_far(self, text: str) -> bool:
        return _key(text) in self._far

    def similar(self, text: str) -> list[str]:
        """The towns that the text may be a part or an abbreviation of, or else a misspelling of."""
        name, state = _name_and_state(text)
        if partly := self._with_words(name, state) or self._with_words(text):
            return partly[:_MOST_SIMILAR]
        keys = get_close_matches(_key(text), self._by_name, n=3, cutoff=0.8)
        return list(dict.fromkeys(town.label for key in keys for town in self._by_name[key]))

    def suggestions(self, text: str, most: int) -> list[str]:
        """For a name that is still being typed: those that start so, and then those that hold its words."""
        return list(dict.fromkeys([*self.starting(text, most), *self._with_words(text)]))[:most]

    def _with_words(self, text: str, state: str = "") -> list[str]:
        """Those in whose name each typed word begins a word, in order. The shortest name comes first."""
        typed = [_ABBREVIATIONS.get(word, word) for word in _words(text)]
        if len("".join(typed)) < _LEAST_LETTERS:
            return []
        labels = set()
        for towns in self._by_name.values():
            for town in towns:
                words = iter(_words(town.name))
                is_in_state = not state or town.state.upper() in ("", state)
                if is_in_state and all(any(word.startswith(part) for word in words) for part in typed):
                    labels.add(town.label)
        return sorted(labels, key=lambda label: (len(label), fold(label)))

    def starting(self, text: str, most: int) -> list[str]:
        key = _key(text)
        labels = {town.label for name, towns in self._by_name.items() if name.startswith(key) for town in towns}
        return sorted(labels, key=fold)[:most]


def _localities(stretches: list[Stretch]) -> Iterator[Locality]:
    """With no seat on record, a town is the point of its roads nearest to their middle."""
    lines = np.array([stretch.line for stretch in stretches])
    middles = shapely.get_coordinates(shapely.centroid(lines))
    groups = np.ones(len(lines), dtype=int)
    if np.hypot(*np.ptp(middles, axis=0)) > _NAMESAKES_APART_M:
        groups = scipy.cluster.hierarchy.fclusterdata(middles, _NAMESAKES_APART_M, criterion="distance")
    for group in np.unique(groups):
        members = np.flatnonzero(groups == group)
        middle = shapely.Point(np.average(middles[members], axis=0, weights=shapely.length(lines[members])))
        stretch = stretches[members[shapely.distance(lines[members], middle).argmin()]]
        km, name = stretch.km_of(middle), stretch.municipality
        label = name if groups.max() == 1 else f"{name} ({stretch.road}:{km_text(km)})"
        yield Locality(name, label, stretch.point_at(km))
