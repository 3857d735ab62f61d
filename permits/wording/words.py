"""The names of codes: checks, fields, effects and the like."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext, pgettext, pgettext_lazy
from django.utils.translation import gettext_noop as N_

from analysis.deck import METHOD_NAMES
from analysis.deck_sections import DECK_FIELDS
from inventory.choices import SCHEMES, SYSTEMS
from permits.engine.table import check_named

_FIELDS = {
    "design_class": N_("design class"),
    "system": N_("structural system"),
    "scheme": N_("static scheme"),
    "length_m": N_("length"),
    "width_m": N_("width"),
    "height_m": N_("height"),
    "gross_t": N_("gross weight"),
    "spans_m": N_("spans"),
    "span_range_m": N_("range of spans"),
    "cantilevers_m": N_("cantilevers"),
    "hinges_m": N_("hinges"),
    "deck_width_m": N_("deck width"),
    "roadway_width_m": N_("roadway width"),
    "girders": N_("number of girders"),
    "girder_spacing_m": N_("girder spacing"),
    "skew_deg": N_("skew"),
    "radius_m": N_("radius"),
    "year_built": N_("year built"),
    "year_strengthened": N_("year strengthened"),
    "design_roadway_width_m": N_("roadway width as designed"),
    "footway_width_m": N_("footway width"),
    "fill_depth_m": N_("depth of fill"),
    "prestressed": N_("prestressed"),
    "stiffness": N_("relative stiffness"),
    "kind": N_("kind of structure"),
    "inspected_on": N_("date of the grade"),
    "dead_load_kn_m": N_("dead load"),
    "condition": N_("condition grade"),
    "clearance_m": N_("vertical clearance"),
    "relation": N_("whether it carries the road"),
    "tyres": N_("tyres on each axle"),
    "units": N_("number of units"),
    "gauge_m": N_("wheel gauge"),
}
_TERMS = {
    "sagging": N_("sagging moment"),
    "hogging": N_("hogging moment"),
    "shear": N_("shear"),
    "reaction": N_("reaction"),
    "uplift": N_("uplift"),
    "alone": N_("with no other traffic"),
    "centre_line": N_("on the centre line"),
    "crawl": N_("at a crawl"),
    "formula_b": N_("Formula B"),
    "tti": N_("the TTI formula"),
    "us_federal": N_("the US federal formula"),
    "brazilian": N_("the Brazilian Bridge Formula"),
    "formula_policy": N_("it was calibrated for other policy values"),
    "formula_class": N_("it has no curve for this design class, or the class is unknown"),
    "formula_structure": N_("this structure is not among those that it was calibrated for"),
    "formula_no_room": N_("the accompanying traffic leaves little or no room on a bridge of this class and size"),
    "formula_spacing": N_("two axles are closer than it allows for"),
    "formula_wheelbase": N_("the vehicle is longer than it allows for"),
    "formula_gauge": N_("the wheel gauge is outside its range"),
    "formula_overhang": N_("an overhang is shorter than it allows for"),
    "study": N_("engineer's study"),
    "operating": N_("operating level"),
    "inventory": N_("inventory level"),
    "rating_worse_grade": N_("nothing shows that it allows for the bridge's present grade"),
    "rating_rebuilt": N_("it is older than the bridge or its strengthening"),
    "rating_no_analysis": N_("it comes from no analysis"),
    "rating_judgement": N_("a rating by judgement holds only for trucks that need no permit"),
    "rating_levels": N_("the inventory rating is above the operating rating, which cannot be"),
    "rating_policy": N_("under this policy a rating only stops vehicles"),
    "legal_traffic_no_trucks": N_("no built-in truck is legal under this policy"),
    "legal_traffic_indivisible": N_("the load is indivisible"),
    "legal_traffic_axles": N_("an axle group is beyond the ordinary legal limits"),
    "legal_traffic_length": N_("the bridge is over 25 m long, or its length is unknown"),
    "legal_traffic_posted": N_("the bridge is closed or has a weight limit"),
    "legal_traffic_grade": N_("the bridge has no recent grade of 3 or more"),
    "legal_traffic_system": N_("it never covers timber, trusses or arches"),
    "legal_traffic_half_joints": N_("the bridge has half-joints"),
    "legal_traffic_widened": N_("the deck has been widened, or may have been"),
    "legal_traffic_units": N_("it does not reach the pier between two units"),
    "legal_traffic_buried": N_("under fill a vehicle's whole weight counts"),
    "legal_traffic_old": N_("the bridge dates from before 1960"),
    "load_test": N_("load test"),
    "period": N_("period permit"),
    "single_trip": N_("single-trip permit"),
    "two_tyres": N_("axle with two tyres"),
    "single": N_("single axle"),
    "steering_pair": N_("two steering axles"),
    "tandem": N_("tandem pair"),
    "pair": N_("pair of axles"),
    "mixed_pair": N_("mixed pair"),
    "tridem": N_("group of three axles"),
    "misplaced_tridem": N_("three axles that are not on a semitrailer"),
    "group": N_("group of axles"),
}
_ORDINALS = (
    pgettext_lazy("masculine", "first"),
    pgettext_lazy("masculine", "second"),
    pgettext_lazy("masculine", "third"),
    pgettext_lazy("masculine", "fourth"),
)
VERDICTS = {
    "pass": pgettext_lazy("verdict", "Pass"),
    "conditional": pgettext_lazy("verdict", "Conditional"),
    "review": pgettext_lazy("verdict", "Review"),
    "fail": pgettext_lazy("verdict", "Fail"),
    "issue": pgettext_lazy("verdict", "Issue"),
    "issue_with_conditions": pgettext_lazy("verdict", "Issue with conditions"),
    "refer": pgettext_lazy("verdict", "Refer to an engineer"),
    "deny": pgettext_lazy("verdict", "Deny"),
    "not_required": pgettext_lazy("verdict", "No permit required"),
}
_BASES = {
    "ruling": N_("Basis: an engineer's ruling."),
    "capacity": N_("Basis: the members' resistance."),
    "rating": N_("Basis: the load rating."),
    "design_load": N_("Basis: the design load."),
    "legal_traffic": N_("Basis: legal traffic, which shows no new peak, not that the bridge is safe."),
}
_STATUSES = {
    "published": N_("read in the publication"),
    "secondary": N_("from a secondary source"),
    "unconfirmed": N_("unconfirmed"),
    "project": N_("Travessia's choice"),
    "local": N_("set locally"),
}


def verdict_label(code: str) -> str:
    """A bridge's verdict or a trip's decision."""
    return str(VERDICTS[code])


def basis_text(basis: str | None) -> str:
    """A sentence, or nothing where a verdict has no basis or was stored without one."""
    return gettext(_BASES[basis]) if basis else ""


def check_label(check: str) -> str:
    return gettext(check_named(check).label)


def field_label(field: str) -> str:
    if field in DECK_FIELDS and field not in _FIELDS:
        label = gettext(DECK_FIELDS[field]).partition(" (")[0]
        return label[:1].lower() + label[1:]
    return gettext(_FIELDS[field]) if field in _FIELDS else field


def term(code: str) -> str:
    """An effect, a condition, a system, a method and so on, as it reads within a sentence."""
    if code in _TERMS:
        return gettext(_TERMS[code])
    if code in METHOD_NAMES:
        return gettext(METHOD_NAMES[code])
    label = next((str(label) for value, label in (*SYSTEMS, *SCHEMES) if value == code), code)
    return label if label == code or code == "gerber" else label.lower()


def listed(items: Iterable[str]) -> str:
    *others, last = [*items] or [""]
    return gettext("{first} and {last}").format(first=", ".join(others), last=last) if others else last


def place(section: Mapping[str, Any]) -> str:
    """Where a section is, with its preposition: "at the first support"."""
    if section["support"] is not None:
        return gettext("at the {nth} support").format(nth=_ordinal(section["support"]))
    if section["on_cantilever"]:
        return gettext("on the first cantilever") if section["span"] == 0 else gettext("on the last cantilever")
    if abs(section["fraction"] - 0.5) < 0.005:
        return gettext("in the middle of the {nth} span").format(nth=_ordinal(section["span"]))
    percent = round(100 * section["fraction"])
    return gettext("{percent} % along the {nth} span").format(percent=percent, nth=_ordinal(section["span"]))


def _ordinal(position: int) -> str:
    if 1 <= position <= len(_ORDINALS):
        return str(_ORDINALS[position - 1])
    suffix = pgettext("ordinal", "th")
    in_the_teens = 10 < position % 100 < 14
    if suffix == "th" and not in_the_teens:
        suffix = {1: "st", 2: "nd", 3: "rd"}.get(position % 10, "th")
    return f"{position}{suffix}"


def policy_label(name: object) -> str:
    """The name of a policy or of its version. That of the default policy is an English word."""
    return re.sub(r"^brazil\b", pgettext("policy", "brazil"), str(name))


def status_label(status: str) -> str:
    """How well a policy's figure is confirmed."""
    return gettext(_STATUSES[status])


def figure_text(value: Any) -> str:
    """A policy's figure, much as its file writes it. A table of rules gets a line for each row."""
    if isinstance(value, Mapping):
        stated = ((key, item) for key, item in value.items() if item not in (None, []) and not key.startswith("text"))
        return ", ".join(f"{key} = {figure_text(item)}" for key, item in stated)
    if isinstance(value, list):
        is_table = bool(value) and isinstance(value[0], Mapping)
        separator = "\n" if is_table else " "
        return separator.join(map(figure_text, value)) or "–"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)
