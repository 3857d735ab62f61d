"""Road names and km, the primary address of everything in the cadastre."""

import re
from functools import lru_cache

from analysis import InputError
from analysis.errors import number
from inventory.text import fold, quoted

MAX_KM = 10_000.0
MAX_ROAD_NAME = 80
STATES = frozenset(
    re.findall("..", "ACALAMAPBACEDFESGOMAMGMSMTPAPBPEPIPRRJRNRORRRSSCSESPTO")  # Brazil's federative units
)

_NUMBERED = re.compile(
    r"(?:(?P<branch>\d{1,2})[ -]*)?(?P<prefix>[A-Z]{1,4})[ ._-]*(?P<number>\d{1,4})"
    r"(?: ?[/-] ?(?P<parent>\d{1,4}))?(?:[ /-]*(?P<state>[A-Z]{2}))?",
    re.ASCII,
)
_UNPADDED = {"I", "US", "SR", "CR"}
_KM = re.compile(r"(?:km\.? ?)?(?:(\d{1,5}) ?\+ ?(\d{1,3}(?:[.,]\d+)?) ?m?|(\d*[.,]?\d+)(?: ?km)?)", re.ASCII)
_GROUPED_KM = re.compile(r"(\d)(?:\.(\d{3}),|,(\d{3})\.)(\d+)", re.ASCII)


# A file names the same few roads on every row (`benchmarks.importing`).
@lru_cache(maxsize=8192)
def road_name(text: str, state: str = "") -> str:
    """The road's one spelling: "sp 8" is "SP-008". Federal km restart in each state, so "br 116 mg" is "BR-116/MG"."""
    name = re.sub("[‐‑‒–—−]", "-", fold(text)).upper()
    if not re.search(r"\w", name) or len(name) > MAX_ROAD_NAME or not name.isprintable():
        raise InputError("{value} is not the name of a road.", value=quoted(text))
    match = _NUMBERED.fullmatch(name)
    if not match or (match["state"] and match["state"] not in STATES):
        return name
    digits = 1 if match["prefix"] in _UNPADDED else 3
    road = f"{match['prefix']}-{int(match['number']):0{digits}}"
    if match["parent"]:
        road += f"/{int(match['parent']):03}"
    if match["branch"]:
        road = f"{int(match['branch']):02}-{road}"
    state = match["state"] or state.strip().upper()
    return f"{road}/{state}" if match["prefix"] == "BR" and state in STATES else road


def is_numbered(road: str) -> bool:
    return bool(_NUMBERED.fullmatch(road))


def without_state(road: str) -> str:
    return road[:-3] if road.startswith("BR-") and road[-3:-2] == "/" and road[-2:] in STATES else road


def same_road(one: str, other: str) -> bool:
    """A federal road with no state may lie in any, so that no bridge is missed."""
    return one == other or one == without_state(other) or other == without_state(one)


def parse_km(value: object, field: str = "km") -> float:
    """A km from a number, "59,635", "59.635" or "59+635". A lone mark is always the decimal one."""
    if isinstance(value, str):
        text = fold(value[:40])
        if grouped := _GROUPED_KM.fullmatch(text):
            text = f"{grouped[1]}{grouped[2] or grouped[3]}.{grouped[4]}"
        match = _KM.fullmatch(text)
        if not match or len(value) > 40:
            raise InputError("{value} is not a km. Write it as 12.45 or 12+450.", value=quoted(value))
        posts, metres, decimal = match.groups()
        value = float(decimal.replace(",", ".")) if decimal else int(posts) + float(metres.replace(",", ".")) / 1000
    return round(number(field, value, 0, MAX_KM), 6)
