"""A unit's record, its calculation sheets and the spans that would pass, as pages and the API show them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.utils.translation import gettext, ngettext

from analysis.capacity.schema import Spec
from analysis.capacity.steps import Block, Step, Verification
from analysis.structure import CONCRETE, LINE_BEAMS, STEEL
from inventory.details import CATEGORY, KINDS, label_of, parts, shown
from inventory.labels import labelled, plain
from inventory.models import StructuralUnit
from inventory.records import BridgeRecord, UnitRecord
from permits.bridge_tools.services.passing_spans import Layout, PassingSpans, passing_spans
from permits.bridge_tools.services.sheet import CalculationSheet
from permits.engine.trips import Trip
from permits.wording.formatting import local_number

COLUMNS_ON_A_PAGE = 7  # of A4, beside their labels
_GEOMETRY = (
    "design_class",
    "system",
    "spans_m",
    "cantilevers_m",
    "hinges_m",
    "roadway_width_m",
    "girders",
    "girder_spacing_m",
    "skew_deg",
    "radius_m",
    "dead_load_kn_m",
    "footway_width_m",
    "fill_depth_m",
    "prestressed",
)
# The structural systems that each kind of data suits. Any other kind suits every line beam.
_SYSTEMS = {"concrete": CONCRETE, "steel": STEEL}


class DataTable(NamedTuple):
    caption: str
    numbers: range  # of the rows of data that are its columns; empty for a table of single values
    lines: list[tuple[str, list[str]]]  # a label, and its value in each column


def unit_name(record: BridgeRecord, number: int) -> str:
    """Empty for a bridge of one unit."""
    if len(record.units) == 1:
        return ""
    return record.units[number - 1].name or gettext("Unit %s") % number


def recorded_geometry(unit: UnitRecord) -> list[Any]:
    values = {name: getattr(unit.structure, name) for name in _GEOMETRY}
    return [labelled(name, value, StructuralUnit) for name, value in values.items() if value not in (None, ())]


def presumed_labels(unit: UnitRecord) -> list[Any]:
    return [labelled(presumption.field, None, StructuralUnit)[0] for presumption in unit.presumed]


def data_tables(kind: str, values: dict[str, Any]) -> Iterator[DataTable]:
    """One kind of recorded data: its own fields, and then a table for each group or list of rows in it."""
    yield DataTable("", range(0), _table_lines(KINDS[kind], [values]))
    for name, spec in parts(KINDS[kind]).items():
        if not spec.record or not values.get(name):
            continue
        if spec.kind == "rows":
            for first in range(0, len(values[name]), COLUMNS_ON_A_PAGE):
                rows = values[name][first : first + COLUMNS_ON_A_PAGE]
                numbers = range(first + 1, first + len(rows) + 1)
                caption = gettext(spec.label)
                if first:
                    caption = gettext("{table}, continued").format(table=caption)
                yield DataTable(caption, numbers, _table_lines(spec, rows))
        else:
            yield DataTable(gettext(spec.label), range(0), _table_lines(spec, [values[name]]))


def _table_lines(spec: Spec, rows: list[dict[str, Any]]) -> list[tuple[str, list[str]]]:
    lines = []
    for name, part in parts(spec).items():
        values = [row.get(name) for row in rows]
        if not part.record and any(value is not None for value in values):
            lines.append((label_of(name, part), [plain(shown(name, part, value)) for value in values]))
    return lines


def second_level(record: BridgeRecord) -> list[dict[str, Any]]:
    """For each unit, the kinds of data that it has or that suit its system."""
    units = []
    for number, unit in enumerate(record.units, 1):
        system = unit.structure.system
        kinds = [
            {"kind": kind, "label": gettext(spec.label), "summary": _summary(kind, unit.details.get(kind))}
            for kind, spec in KINDS.items()
            if kind in unit.details or system is None or system in _SYSTEMS.get(kind, LINE_BEAMS)
        ]
        units.append({"number": number, "name": unit.name, "kinds": kinds, "recorded": bool(unit.details)})
    return units


def _summary(kind: str, value: Any) -> str:
    if not value:
        return ""
    if kind == CATEGORY:
        return str(shown(kind, KINDS[kind], value))
    counts = []
    for name, spec in parts(KINDS[kind]).items():
        if spec.kind == "rows" and value.get(name):
            counts.append(f"{gettext(spec.label)}: {len(value[name])}")
    return "; ".join(counts) or gettext("On record")


def sheet_as_dict(sheet: CalculationSheet) -> dict[str, Any]:
    return {
        "findings": [finding.as_dict() for finding in sheet.findings],
        "assumptions": [note.message for note in sheet.assumptions],
        "unchecked": sheet.unchecked,
        "basis": [_step_as_dict(step) for step in sheet.basis],
        "blocks": [_block_as_dict(heading, block) for heading, block in sheet.blocks],
    }


def _block_as_dict(heading: str, block: Block) -> dict[str, Any]:
    return vars(block) | {
        "heading": heading,
        "live_effects": [vars(effect) for effect in block.live_effects()],
        "steps": [_step_as_dict(step) for step in block.steps],
        "ratings": [_verification_as_dict(verification) for verification in block.verifications],
    }


def _step_as_dict(step: Step) -> dict[str, Any]:
    return vars(step) | {"name": gettext(step.label), "value": _finite(step.value), "met": step.met}


def _verification_as_dict(verification: Verification) -> dict[str, Any]:
    return _step_as_dict(verification.step) | {
        "item": verification.check,
        "limit_state": verification.state,
        "rating_factor": verification.factor,
        "cycles_allowed": _finite(verification.cycles),
    }


def _finite(value: float | None) -> float | None:
    """JSON has no infinity."""
    return value if value is not None and abs(value) < 1e300 else None


def span_sentences(trip: Trip, bridge: BridgeRecord) -> list[str]:
    """Which spans would let the vehicle pass, for each unit whose record has none."""
    sentences = []
    for name, spans in passing_spans(trip, bridge):
        sentence = _spans_sentence(spans)
        if len(bridge.units) > 1 and name:
            sentence = gettext("Unit {name}: {text}").format(name=name, text=sentence)
        sentences.append(sentence)
    return sentences or [gettext("As the record stands today, unknown spans are not what stops this truck.")]


def _spans_sentence(spans: PassingSpans) -> str:
    if spans.any_without_cantilevers:
        return gettext("Any spans would pass, if a survey finds that it has no overhanging end (cantilever).")
    if not spans.passing:
        return gettext("No usual spans would pass by themselves: an engineer needs more of its record.")
    sentence = gettext("It would pass with {layouts}, simply supported and with no overhanging end (cantilever).")
    sentence = sentence.format(layouts=_either(spans.passing))
    if spans.stopped:
        sentence += " " + gettext("It would not with {layouts}.").format(layouts=_either(spans.stopped))
    return sentence


def _either(layouts: tuple[Layout, ...]) -> str:
    *others, last = (
        ngettext("{count} span of {span} m", "{count} spans of {span} m", count).format(
            count=count, span=local_number(round(span_m, 1))
        )
        for count, span_m in layouts
    )
    return gettext("{first} or {last}").format(first=", ".join(others), last=last) if others else last
