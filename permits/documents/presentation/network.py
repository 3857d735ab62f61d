"""A network permit's map in words: what is open, on what terms, and what is excluded and why."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from inventory.network.ranges import Range, merged
from permits.documents.presentation.blocks import Block, Cell, Grid, Heading, Items, Part, Prose, facts
from permits.documents.presentation.common import moment
from permits.engine.findings import Finding, Note
from permits.models import DecisionRecord, Evaluation
from permits.validity.causes import Cause
from permits.wording.areas import area_text
from permits.wording.formatting import fill, local_number
from permits.wording.summaries import percent
from permits.wording.words import basis_text, check_label

Json = Mapping[str, Any]
# Beyond this many, a list gives each road's km and the kind of cause, and a road's own page has the sentences.
MOST_IN_FULL = 300
_OF_ROADS = ("excluded", "timed", "terms", "owners")


def overview(area: Json, network: Json, evaluation: Evaluation | None, *more: Block | None) -> Part:
    """`network` is that of a whole result. A draft has no `evaluation`."""
    excluded_km = network["area_km"] - network["open_km"]
    version = evaluation and f"{evaluation.pk} · {moment(evaluation.created_at)}"
    totals = facts(
        (_("Open to this vehicle"), f"{local_number(network['open_km'], ',.1f')} km"),
        (_("Excluded"), f"{local_number(excluded_km, ',.1f')} km"),
        (_("Version of the map"), version),
    )
    return Part(Heading(area_text(area)), [totals, *more])


def lists(network: Json) -> list[Part]:
    parts = [
        Part(Heading(_("Open roads")), [_km_by_road(network["open"])]),
        Part(Heading(_("Terms by stretch")), [_terms(network["terms"])]),
        Part(Heading(_("Times and places taken out")), [_in_full(network["timed"])]),
        Part(Heading(_("Excluded, and why")), _excluded(network["excluded"])),
        Part(Heading(_("Whose road it is")), [_owners(network["owners"]), _approvals(network)]),
    ]
    return [part for part in parts if part.blocks]


def on_road(network: Json, road: str) -> Json:
    """The map's lists for one road alone."""
    own = {name: [entry for entry in network[name] if entry["stretch"][0] == road] for name in _OF_ROADS}
    structures = [structure for structure in network["structures"] if structure["place"]["road"] == road]
    return {**network, **own, "open": [part for part in network["open"] if part[0] == road], "structures": structures}


def structures_part(network: Json) -> Part:
    structures = network["structures"]
    if len(structures) > MOST_IN_FULL:
        return Part(Heading(_("Structures")), [Prose(_("Choose a road on the map's page for each one's verdict."))])
    rows = [
        (
            fill("{road} km {km_from:km}", structure["place"]),
            Cell(
                structure["place"]["bridge_name"] or structure["place"]["bridge_code"], basis_text(structure["basis"])
            ),
            Cell(verdict=structure["verdict"]),
            percent(structure["total_ratio"]),
        )
        for structure in structures
    ]
    columns = ((_("Where"), 0.22), (_("Structure"), 0.48), (_("Verdict"), 0.15), (_("With dead load"), 0.15))
    return Part(Heading(_("Structures")), [Grid(columns, rows)])


def staff_conditions(decision: DecisionRecord, network: Json) -> list[str]:
    """Those that staff set on one structure, with its address where the map has it."""
    places = {structure["place"]["bridge_code"]: structure["place"] for structure in network["structures"]}
    lines = []
    for added in decision.conditions:
        if code := added["bridge"]:
            where = fill("{road} km {km_from:km}", places[code]) + f" ({code})" if code in places else code
            lines.append(f"{where}: {added['text']}")
    return lines


def stretch_text(stretch: Sequence[Any]) -> str:
    return f"{stretch[0]} km {_km_text([(stretch[1], stretch[2])])}"


def _km_text(ranges: Iterable[Range]) -> str:
    return "; ".join(fill("{low:km}–{high:km}", {"low": low, "high": high}) for low, high in merged(ranges))


def _by_road(stretches: Iterable[Sequence[Any]]) -> dict[str, str]:
    found: dict[str, list[Range]] = defaultdict(list)
    for road, low_km, high_km in stretches:
        found[road].append((low_km, high_km))
    return {road: _km_text(ranges) for road, ranges in found.items()}


def _km_by_road(stretches: Iterable[Sequence[Any]]) -> Grid:
    return Grid(((_("Road"), 0.22), ("Km", 0.78)), list(_by_road(stretches).items()))


def _terms(entries: Iterable[Json]) -> Grid:
    """Each term once, with its stretches. Terms that hold on the very same ones stand together."""
    stretches_of: dict[str, list[Any]] = defaultdict(list)
    for entry in entries:
        stretches_of[Cause.from_dict(entry).message].append(entry["stretch"])
    terms_on: dict[str, list[str]] = defaultdict(list)
    for message, stretches in stretches_of.items():
        where = ". ".join(f"{road} km {km}" for road, km in _by_road(stretches).items())
        terms_on[where].append(message)
    rows = [(" ".join(messages), where) for where, messages in terms_on.items()]
    return Grid(((_("Conditions"), 0.35), (_("Where"), 0.65)), rows)


def _in_full(entries: Iterable[Json]) -> Grid:
    rows = []
    for entry in entries:
        cause = Cause.from_dict(entry)
        rows.append((stretch_text(entry["stretch"]), Cell(cause.message, cause.figures)))
    return Grid(((_("Where"), 0.28), (_("Reason"), 0.72)), rows)


def _excluded(entries: Sequence[Json]) -> list[Block]:
    if len(entries) <= MOST_IN_FULL or len({entry["stretch"][0] for entry in entries}) == 1:
        return [_in_full(entries)]
    by_road: dict[str, dict[str, list[Range]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        road, low_km, high_km = entry["stretch"]
        by_road[road][_kind_of_cause(entry)].append((low_km, high_km))
    rows = [
        (road, "\n".join(f"{kind}: km {_km_text(ranges)}" for kind, ranges in kinds.items()))
        for road, kinds in by_road.items()
    ]
    hint = Prose(_("Choose a road on the map's page for each reason in full."), small=True)
    return [hint, Grid(((_("Road"), 0.22), (_("Reason"), 0.78)), rows)]


def _kind_of_cause(entry: Json) -> str:
    said = Cause.from_dict(entry).said
    kind = check_label(said.check if isinstance(said, Finding) else "consent")
    return f"{kind} ({said.values['owner']})" if said.values.get("owner") else kind


def _owners(entries: Iterable[Json]) -> Grid:
    stretches_of: dict[str, list[Any]] = defaultdict(list)
    for entry in entries:
        owner = entry["owner"] or _("No owner on record, so taken to be this agency's")
        stretches_of[owner].append(entry["stretch"])
    rows = [
        (owner, ". ".join(f"{road} km {km}" for road, km in _by_road(stretches).items()))
        for owner, stretches in stretches_of.items()
    ]
    return Grid(((_("Owner"), 0.28), (_("Open roads"), 0.72)), rows)


def _approvals(network: Json) -> Items:
    return Items(_("Approvals"), [Note(**note).message for note in network["approvals"]])
