"""A regime is a row of the policy: who qualifies, the limits, the terms and the documents."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, TypeAdapter

from accounts.digests import plain_json
from analysis import InputError
from permits.engine.policies.figures import Count, Metres, Name, Section, Size, Status, Text, Tonnes, Worded
from permits.engine.vehicles.spec import Body, Cargo, Kind, Suspension

_DOTTED_KEY = re.compile(r"[a-z_]+(\.[a-z0-9_]+)+")
_TEXTS = ("text", "text_pt", "citation")

_WORDS_FOR_LIMITS = {"none": math.inf, "ordinary": None}


def _limit(value: Any) -> Any:
    return _WORDS_FOR_LIMITS.get(value, value) if isinstance(value, str) else value


def _requirement(value: Any) -> Any:
    return {"document": value} if isinstance(value, str) else value


# A row names only the limits that it changes. The others are the ordinary ones, and "none" lifts one altogether.
Limit = Annotated[Annotated[float, Field(strict=True, gt=0, allow_inf_nan=True)] | None, BeforeValidator(_limit)]


class DocumentKind(Worded):
    """A document that a regime may require. One that a person must read sends the request to that person."""

    read_by: Literal["nobody", "analyst", "engineer"] = "nobody"


class Requirement(Section):
    """A document that is always required, or, where any threshold is given, only beyond one of them."""

    document: Name
    trailer_from_t: Tonnes | None = None
    gross_over_t: Tonnes | None = None
    length_over_m: Metres | None = None
    width_over_m: Metres | None = None
    height_over_m: Metres | None = None


class Regime(Worded):
    citation: Text = ""
    status: Status = "local"
    enabled: bool = True
    order: Annotated[int, Field(strict=True)] = 1000  # of rows that suit a vehicle equally, the lowest is taken

    # Who qualifies. An empty list admits all.
    permits: Annotated[tuple[Literal["none", "period", "single_trip"], ...], Field(min_length=1)]
    weights: Literal["contran", "bridge_formula", "any"] = "contran"  # the policy's `legal.weights` that it is for
    kinds: tuple[Kind, ...] = ()
    bodies: tuple[Body, ...] = ()
    cargoes: tuple[Cargo, ...] = ()
    suspensions: tuple[Suspension, ...] = ()
    registration: Literal["any", "before_2006", "review"] = "any"
    for_length_from_m: Metres = 0

    # Limits
    axle_limits: Literal["ordinary", "indivisible", "none"] = "ordinary"
    axle_t: Tonnes | None = None  # for each axle alone, in place of `axle_limits`
    gross_t: Limit = None
    length_m: Limit = None
    rigid_length_m: Limit = None  # where a single unit may not be as long as `length_m`
    width_m: Limit = None
    height_m: Limit = None
    rear_overhang_m: Limit = None
    heavy_over_t: Tonnes | None = None  # above this weight, `heavy_from_m` is the least length
    heavy_from_m: Metres = 0
    axles: Count | None = None
    most_axles: Count | None = None
    groups: tuple[Count, ...] = ()  # the axles in each group, from the front
    needs_cmt: bool = False
    consult: Size | None = None  # beyond any of these, staff decide
    route_km: Annotated[float, Field(strict=True, gt=0)] | None = None
    valid_days: Count | None = None

    # Terms
    hours: Literal["any", "daylight", "night_on_dual"] = "any"
    night_within: Size | None = None  # a larger load keeps to daylight on dual carriageways too
    speed_km_h: Count | None = None
    spacing_m: Metres | None = None
    escort_beyond: Size | None = None  # a larger load needs an escort, even where the policy has no table of them
    terms: tuple[Name, ...] = ()
    documents: tuple[Annotated[Requirement, BeforeValidator(_requirement)], ...] = ()

    @property
    def needs_permit(self) -> bool:
        return "none" not in self.permits


# Under its table's name, so that an error names the whole key.
_ROWS = TypeAdapter(dict[Literal["regimes"], dict[Name, Regime]])


def as_written(row: dict[str, Any]) -> dict[str, Any]:
    """A row with its numbers as a database gives them back, so that a stored policy equals the one published."""
    try:
        return dict(plain_json(row))
    except (TypeError, ValueError):
        raise InputError("A regime holds a date or a number that is not finite.") from None


def resolved_regimes(policy: Mapping[str, Any]) -> dict[str, Regime]:
    """The enabled rows of a policy's tables, in their order. A value that is a dotted key stands for that key's."""
    rows = _ROWS.validate_python({"regimes": _resolved(policy["regimes"], policy)})["regimes"]
    for name, row in rows.items():
        _refuse_unknown(f"regimes.{name}.terms", row.terms, policy["terms"])
        _refuse_unknown(f"regimes.{name}.documents", [item.document for item in row.documents], policy["documents"])
    in_order = sorted(rows.items(), key=lambda item: (item[1].order, item[0]))
    return {name: row for name, row in in_order if row.enabled}


def _resolved(value: Any, policy: Mapping[str, Any]) -> Any:
    if isinstance(value, Mapping):
        return {key: item if key in _TEXTS else _resolved(item, policy) for key, item in value.items()}
    if isinstance(value, list):
        return [_resolved(item, policy) for item in value]
    if not isinstance(value, str) or not _DOTTED_KEY.fullmatch(value):
        return value
    found: Any = policy
    for part in value.split("."):
        if not isinstance(found, Mapping) or part not in found:
            raise InputError("A regime refers to {key}, which the policy does not have.", key=value[:80])
        found = found[part]
    return found


def _refuse_unknown(key: str, names: Any, known: Mapping[str, Any]) -> None:
    for name in names:
        if name not in known:
            choices = ", ".join(sorted(known))
            raise InputError("{field} must be one of {choices}, not {value}.", field=key, choices=choices, value=name)
