"""The one set of bridge filters that the map, the list, exports and the API share."""

import re
from typing import Any

import django_filters as filters
from django import forms
from django.core.exceptions import ValidationError
from django.db.models import CharField, F, OrderBy, Q, QuerySet, Value
from django.db.models.functions import NullIf
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from analysis import InputError
from analysis.codes import DESIGN_CLASSES
from inventory.addresses import parse_km, road_name
from inventory.choices import SYSTEMS, Completeness, Condition, Kind, Relation
from inventory.formfields import KmField, RoadField
from inventory.gaps import GAPS, presumed_bridges
from inventory.models import Bridge, Crossing
from inventory.restricted import Restricted, among, restricted_today, spellings
from inventory.text import fold

Bridges = QuerySet[Bridge]
UNKNOWN = "unknown"
NEAR_KM = 5.0
MOST_AT_ONCE = 20_000  # bridges selected for one bulk edit
SORT_KEYS = {
    "road": ("road", "km"),
    **{key: (key,) for key in ("code", "name", "town", "design_class", "system", "length_m", "year_built")},
    **{key: (key,) for key in ("condition", "inspected_on", "updated_at")},
}
_ADDRESS = re.compile(r"([a-z]{1,4}[ ._-]*\d{1,4}(?:/\w{1,4})?)(?:(?:[ ,]*km\.? ?| ?[:,] ?| )(\d[\d.,+ ]*))?")
_KM_FIRST = re.compile(r"km\.? ?(\d[\d.,+]*?)(?: ?[,-] ?| )(?:(?:d[ao]|na|of|on) )?([a-z].+)")
_ROAD_WORD = re.compile(r"^(?:rodovia|rod|estrada|via|highway|road)\b\.? ?(?=\S)")
_KIND_WORDS = {"ponte": Kind.BRIDGE, "viaduto": Kind.VIADUCT, "passarela": Kind.FOOTBRIDGE, "bueiro": Kind.CULVERT}
_KIND_WORDS |= {"tunel": Kind.TUNNEL} | {kind.value: kind for kind in Kind if kind != Kind.OTHER}
_SMALL_WORDS = {"de", "da", "do", "em", "na", "no", "sobre", "o", "in", "on", "at", "of", "the"}


def without_road_word(folded: str) -> str:
    return _ROAD_WORD.sub("", folded)


def address_in(text: str) -> tuple[str, float | None] | None:
    """The road and km that "SP-310 km 120,5", "sp310:120+500", "km 50 da SP-461" or "rodovia BR 116/SP" names."""
    text = fold(text)
    if km_first := _KM_FIRST.fullmatch(text):
        text = f"{km_first[2]} km {km_first[1]}"
    if not (match := _ADDRESS.fullmatch(without_road_word(text))):
        return None
    try:
        return road_name(match[1]), parse_km(match[2].strip()) if match[2] else None
    except InputError:
        return None


def _crossing(road: str | None, km_from: float | None = None, km_to: float | None = None) -> Q:
    """One and the same crossing must meet every part of the address."""
    parts = {"road__in": spellings(road) if road else None, "km_max__gte": km_from, "km_min__lte": km_to}
    given = {lookup: value for lookup, value in parts.items() if value is not None}
    return Q(pk__in=Crossing.objects.filter(**given).values("bridge_id")) if given else Q()


def matching(text: str) -> Q:
    """Bridges at the address that the text names, or with all its words in their code, name, town or road."""
    typed = fold(text).split()[:12]
    telling = [word for word in typed if word not in _SMALL_WORDS] or typed
    words = Q(*map(_has_word, telling))
    kind = Q()
    if len(telling) > 1 and telling[0] in _KIND_WORDS:
        kind, text = _has_word(telling[0]), " ".join(telling[1:])
    if not (address := address_in(text)):
        return words
    road, km = address
    # "Rio 2" and the code "B0012" have the form of a road's name too.
    if not Crossing.objects.filter(road__in=spellings(road)).exists():
        return words
    return kind & (_crossing(road) if km is None else _crossing(road, km - NEAR_KM, km + NEAR_KM))


def _has_word(word: str) -> Q:
    """Most records have no name, so "ponte" also finds those of that kind."""
    found = Q(search_text__contains=word)
    return found | Q(kind=_KIND_WORDS[word]) if word in _KIND_WORDS else found


class _BoxField(forms.CharField):
    def clean(self, value: Any) -> tuple[float, ...] | None:
        if not (text := super().clean(value)):
            return None
        try:
            west, south, east, north = box = tuple(float(part) for part in text.split(","))
        except ValueError:
            box = ()
        if not box or not (-180 <= west <= east <= 180 and -90 <= south <= north <= 90):
            raise ValidationError(_("Give west, south, east and north, in degrees."))
        return box


class BoxFilter(filters.CharFilter):
    field_class = _BoxField


class RoadFilter(filters.CharFilter):
    field_class = RoadField

    def filter(self, qs: QuerySet[Any], value: str) -> QuerySet[Any]:
        return qs.filter(road__in=spellings(value)) if value else qs


class _KmFilter(filters.NumberFilter):
    field_class = KmField


def choice(label: Any, choices: Any, method: str | None = None, **options: Any) -> filters.ChoiceFilter:
    return filters.ChoiceFilter(label=label, choices=choices, method=method, empty_label=_("Any"), **options)


def _or_unknown(label: Any, choices: Any) -> filters.ChoiceFilter:
    return choice(label, [*choices, (UNKNOWN, _("Not on record"))], "by_value")


class BridgeFilter(filters.FilterSet):
    q = filters.CharFilter(
        label=_("Name, code, town, or road and km"), method="by_text", max_length=200, widget=forms.SearchInput
    )
    road = RoadFilter(label=_("Road"), method="by_address")
    km_from = _KmFilter(label=_("From km"), method="by_address")
    km_to = _KmFilter(label=_("To km"), method="by_address")
    design_class = _or_unknown(_("Design class"), [(name, name) for name in DESIGN_CLASSES])
    system = _or_unknown(_("Structural system"), SYSTEMS)
    condition = _or_unknown(_("Condition"), Condition.choices)
    restriction = choice(_("Restriction today"), Restricted.choices, "by_restriction")
    completeness = choice(_("Completeness"), Completeness.choices)
    kind = _or_unknown(_("Kind of structure"), Kind.choices)
    relation = choice(_("Relation to the road"), Relation.choices)
    owner = filters.CharFilter(label=_("Owner"), lookup_expr="icontains", max_length=120)
    gap = choice(_("Gap in the record"), [(key, gap.label) for key, gap in GAPS.items()], "by_gap")
    presumed = choice(_("That gap is"), [("no", _("Missing")), ("yes", _("Presumed"))], "by_presumed")
    code = filters.CharFilter(label=_("Code"), max_length=64, widget=forms.HiddenInput)
    bbox = BoxFilter("geometry", "in_box", label="west,south,east,north", widget=forms.HiddenInput)
    ordering = choice(
        _("Order"), [(sign + key,) * 2 for key in SORT_KEYS for sign in ("", "-")], "in_order", widget=forms.HiddenInput
    )

    class Meta:
        model = Bridge
        fields: list[str] = []

    def filter_queryset(self, queryset: Bridges) -> Bridges:
        given = self.form.cleaned_data
        low, high = given.get("km_from"), given.get("km_to")
        if low is not None and high is not None and low > high:
            low, high = high, low
        return super().filter_queryset(queryset.filter(_crossing(given.get("road"), low, high)))

    def by_address(self, bridges: Bridges, *_: object) -> Bridges:
        """Road and km act together, in `filter_queryset`."""
        return bridges

    def by_text(self, bridges: Bridges, _name: str, text: str) -> Bridges:
        return bridges.filter(matching(text))

    def by_value(self, bridges: Bridges, name: str, value: str) -> Bridges:
        blank = None if name == "condition" else ""
        return bridges.filter(**{name: blank if value == UNKNOWN else value})

    def by_restriction(self, bridges: Bridges, _name: str, value: str) -> Bridges:
        return bridges.filter(restricted_today().condition(value))

    def by_gap(self, bridges: Bridges, _name: str, key: str) -> Bridges:
        return bridges.filter(GAPS[key].condition())

    def by_presumed(self, bridges: Bridges, _name: str, value: str) -> Bridges:
        """Of the chosen gap, or with none chosen, of any."""
        by_gap = presumed_bridges()
        gap = self.form.cleaned_data.get("gap")
        presumed = among(by_gap.get(gap, frozenset()) if gap else frozenset().union(*by_gap.values()))
        return bridges.filter(presumed if value == "yes" else ~presumed)

    def in_order(self, bridges: Bridges, _name: str, ordering: str) -> Bridges:
        """Unknown values come last either way."""
        columns = [
            NullIf(name, Value("")) if isinstance(Bridge._meta.get_field(name), CharField) else F(name)
            for name in SORT_KEYS[ordering.lstrip("-")]
        ]
        return bridges.order_by(*(OrderBy(key, ordering.startswith("-"), nulls_last=True) for key in columns), "pk")


def filtered_bridges(query: QueryDict) -> Bridges:
    """Raises on a bad filter: dropping it would widen the selection."""
    found = BridgeFilter(query)
    if not found.is_valid():
        name, messages = next(iter(found.errors.items()))
        raise InputError("The filter {name} cannot be used. {cause}", name=name, cause=messages[0])
    return found.qs


def whole_numbers(texts: list[str]) -> list[int]:
    """The ids among a query's values."""
    return [int(text) for text in texts if text.isdecimal() and len(text) < 19]
