"""Every figure that an agency may choose, with the range that it may take."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from analysis import InputError, Rules, Scheme, System
from analysis.capacity.factors import Factors
from analysis.codes import class_name
from permits.engine import coefficients
from permits.engine.policies.fees import Fees
from permits.engine.policies.figures import Count, Metres, Name, Section, Share, Size, Status, Text, Tonnes, Worded
from permits.engine.policies.regimes import DocumentKind, Regime, as_written, resolved_regimes
from permits.engine.policies.tables import leaves
from permits.engine.policies.upgrading import upgraded

Grade = Annotated[int, Field(strict=True, ge=-1, le=5)]
DesignClass = Annotated[str, AfterValidator(class_name)]
RegimeAsWritten = Annotated[dict[str, Any], AfterValidator(as_written)]
TonnesOrZero = Annotated[float, Field(strict=True, ge=0, le=5000)]
TonnesByTyres = tuple[Tonnes, Tonnes]  # with four tyres to an axle, and with eight
# Each row of these tables is listed as one figure.
_TABLES_OF_ROWS = ("regimes", "documents", "terms")


class AxleLimits(Section):
    group_from_m: Metres
    group_to_m: Metres
    two_tyres_t: Tonnes
    single_t: Tonnes
    steering_pair_t: Tonnes
    tandem_t: Tonnes
    pair_t: Tonnes
    mixed_close_t: Tonnes
    mixed_t: Tonnes
    tridem_t: Tonnes
    tandem_difference_t: Tonnes


class Ordinary(Section):
    width_m: Metres
    height_m: Metres
    rigid_length_m: Metres
    articulated_length_m: Metres
    combination_length_m: Metres
    rigid_t: Tonnes
    short_t: Tonnes
    articulated_from_m: Metres
    articulated_t: Tonnes
    four_axle_from_m: Metres
    four_axle_t: Tonnes
    combination_from_m: Metres
    combination_t: Tonnes
    rear_overhang_m: Metres
    rear_overhang_share: Annotated[float, Field(strict=True, gt=0, le=10)]


class Combination(Section):
    gross_t: Tonnes
    length_m: Metres
    heavy_from_m: Metres
    speed_km_h: Count


class SugarCane(Section):
    gross_t: Tonnes
    from_m: Metres
    length_m: Metres
    axles: Count


class Indivisible(Section):
    two_tyres_t: Tonnes
    single_t: TonnesByTyres
    pair_t: TonnesByTyres
    pair_wide_t: TonnesOrZero
    wide_from_m: Metres
    three_close_t: TonnesByTyres
    three_wide_t: TonnesByTyres
    each_close_t: TonnesByTyres
    each_wide_t: TonnesByTyres
    study_from_t: Tonnes
    period: Size
    consult: Size


class Legal(Section):
    weights: Literal["contran", "bridge_formula"]
    alternative_fuel_t: TonnesOrZero
    axles: AxleLimits
    ordinary: Ordinary
    combination: Combination
    sugar_cane: SugarCane
    indivisible: Indivisible


class Geometry(Section):
    clearance_margin_m: Metres
    width_margin_m: Metres


class Condition(Section):
    fail_up_to: Grade
    review_up_to: Grade
    unknown: Literal["assume", "review"]
    recent_years: Annotated[float, Field(strict=True, gt=0, le=100)]


class BridgeFormula(Section):
    formula: Literal["formula_b", "tti", "us_federal", "brazilian"]
    role: Literal["enforce", "refer", "advise"]
    first_tier: bool
    calibration: Annotated[str, Field(max_length=900_000), AfterValidator(coefficients.checked)]


class Rating(Section):
    clears: bool
    period_level: Literal["operating", "inventory"]


class LegalTraffic(Section):
    enabled: bool


class Local(Section):
    axle_tolerance: Share
    within_m: Metres
    cross_beam_limit: Annotated[float, Field(strict=True, ge=0.1, le=3)]


class Escort(Section):
    """Private escort vehicles, and perhaps the police, for a load beyond any of these measures."""

    vehicles: Annotated[int, Field(strict=True, ge=0, le=3660)]
    police: bool = False
    carriageway: Literal["any", "single", "dual"] = "any"
    speed_km_h: Count | None = None
    length_over_m: Metres | None = None
    width_over_m: Metres | None = None
    height_over_m: Metres | None = None
    gross_over_t: Tonnes | None = None

    @model_validator(mode="after")
    def _has_a_measure(self) -> Self:
        if {self.length_over_m, self.width_over_m, self.height_over_m, self.gross_over_t} == {None}:
            raise InputError("Each row of escorts needs a length, width, height or weight over which it applies.")
        return self


class CrossingTerms(Section):
    crawl_km_h: Count


class AgencyRule(Section):
    """A row applies where all that it states is true. No row can spare a vehicle for being heavier."""

    outcome: Literal["review", "fail"]
    text: Text
    text_pt: Text = ""
    gross_over_t: Tonnes | None = None
    length_from_m: Metres | None = None
    length_under_m: Metres | None = None
    indivisible: bool | None = None
    classes: tuple[DesignClass, ...] = ()
    except_classes: tuple[DesignClass, ...] = ()
    systems: tuple[System, ...] = ()
    schemes: tuple[Scheme, ...] = ()
    span_over_m: Metres | None = None


class Office(Section):
    auto_issue: bool
    auto_deny: bool
    auto_max_gross_t: Tonnes
    period_days: Count
    single_trip_days: Count
    spare_plates: Annotated[int, Field(strict=True, ge=0, le=500)]
    consent_days: Annotated[int, Field(strict=True, ge=1, le=90)]
    consent_reminder_days: Annotated[int, Field(strict=True, ge=1, le=90)]
    expiry_reminder_days: Annotated[int, Field(strict=True, ge=0, le=90)]


class Source(Section):
    citation: Text
    status: Status


class Figure(NamedTuple):
    key: str
    value: Any
    citation: str
    status: str


class Policy(Section):
    name: Annotated[Text, Field(min_length=1, max_length=100)]
    kn_per_tonne: Annotated[float, Field(strict=True, ge=9.7, le=10.5)]
    weight_tolerance: Share
    class_ladder: Annotated[tuple[DesignClass, ...], Field(max_length=30)]
    legal: Legal
    geometry: Geometry
    condition: Condition
    bridge_formula: BridgeFormula
    local: Local
    comparison: Rules
    rating: Rating = Rating(clears=False, period_level="inventory")
    legal_traffic: LegalTraffic = LegalTraffic(enabled=False)
    crossing: CrossingTerms
    capacity: Factors
    office: Office
    fees: Fees = Fees()
    escorts: Annotated[tuple[Escort, ...], Field(max_length=100)]
    agency_rules: Annotated[tuple[AgencyRule, ...], Field(max_length=200)]
    # As written, with their references to other keys. `regime_rows` has them resolved.
    regimes: Annotated[dict[Name, RegimeAsWritten], Field(max_length=100, default_factory=dict)]
    documents: Annotated[dict[Name, DocumentKind], Field(max_length=50, default_factory=dict)]
    terms: Annotated[dict[Name, Worded], Field(max_length=100, default_factory=dict)]
    sources: dict[str, Source]  # by key, or by the section that a key is in
    overrides: tuple[Text, ...] = ()  # made with --set, and printed on the decision

    @model_validator(mode="after")
    def _weights_need_no_bridge(self) -> Self:
        if self.legal.weights == "bridge_formula" and self.bridge_formula.formula == "brazilian":
            raise InputError("The Brazilian formula depends on the bridge, so it cannot set legal.weights.")
        return self

    @model_validator(mode="before")
    @classmethod
    def _from_the_first_release(cls, data: Any) -> Any:
        """A program may still build one from that release's keys alone."""
        return upgraded(data) if isinstance(data, Mapping) and "regimes" not in data else data

    @model_validator(mode="after")
    def _regimes_resolve(self) -> Self:
        if not self.regime_rows:
            raise InputError("The policy needs at least one regime.")
        return self

    @model_validator(mode="after")
    def _tariffs_name_regimes(self) -> Self:
        """A misspelt regime would go free."""
        for name in (name for tariff in self.fees.tariffs for name in tariff.regimes):
            if name not in self.regimes:
                raise InputError("A tariff names the regime {name}, which the policy does not have.", name=name)
        return self

    @cached_property
    def regime_rows(self) -> dict[str, Regime]:
        """The enabled regimes, in their order."""
        return resolved_regimes(self.as_dict())

    def __hash__(self) -> int:
        return hash((self.name, self.weight_tolerance, self.overrides))

    @property
    def rules(self) -> Rules:
        return self.comparison

    def as_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    def figures(self) -> list[Figure]:
        values = self.as_dict()
        tables = {name: values.pop(name) for name in _TABLES_OF_ROWS}
        if not self.fees.tariffs:
            del values["fees"]
        figures = []
        for key, value in leaves(values):
            if key == "bridge_formula.calibration" and value:
                value = coefficients.fingerprint(coefficients.parse(value))
            figures.append(self._figure(key, value, Source(citation="", status="local")))
        for table, rows in tables.items():
            for name, row in sorted(rows.items(), key=lambda item: (item[1].get("order", 0), item[0])):
                own_source = Source(citation=row.pop("citation", ""), status=row.pop("status", "local"))
                figures.append(self._figure(f"{table}.{name}", row, own_source))
        return figures

    def _figure(self, key: str, value: Any, otherwise: Source) -> Figure:
        """With the source that is given for its key, or for the nearest table that holds it."""
        parts = key.split(".")
        scopes = (".".join(parts[:end]) for end in range(len(parts), 0, -1))
        source = next((self.sources[scope] for scope in scopes if scope in self.sources), otherwise)
        return Figure(key, value, source.citation, source.status)
