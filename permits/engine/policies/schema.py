"""Every figure that an agency may choose, with the range that it may take."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from analysis import InputError, Rules, Scheme, System
from analysis.capacity.factors import Factors
from analysis.codes import class_name
from permits.engine import coefficients
from permits.engine.policies.tables import leaves

Tonnes = Annotated[float, Field(strict=True, gt=0, le=5000)]
Metres = Annotated[float, Field(strict=True, ge=0, le=2500)]
Share = Annotated[float, Field(strict=True, ge=0, le=0.5)]
Count = Annotated[int, Field(strict=True, ge=1, le=3660)]
Grade = Annotated[int, Field(strict=True, ge=-1, le=5)]
Text = Annotated[str, Field(max_length=500, pattern=r"^[^\x00-\x1f\x7f]*$")]
DesignClass = Annotated[str, AfterValidator(class_name)]
TonnesByTyres = tuple[Tonnes, Tonnes]  # with four tyres to an axle, and with eight


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Size(Section):
    length_m: Metres
    width_m: Metres
    height_m: Metres
    gross_t: Tonnes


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


class Local(Section):
    axle_tolerance: Share
    within_m: Metres
    cross_beam_limit: Annotated[float, Field(strict=True, ge=0.1, le=3)]


class Escort(Section):
    """Escort vehicles for a load beyond any of these measures."""

    vehicles: Count
    police: bool = False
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


class Source(Section):
    citation: Text
    status: Literal["published", "secondary", "unconfirmed", "project", "local"]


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
    crossing: CrossingTerms
    capacity: Factors
    office: Office
    escorts: Annotated[tuple[Escort, ...], Field(max_length=100)]
    agency_rules: Annotated[tuple[AgencyRule, ...], Field(max_length=200)]
    sources: dict[str, Source]  # by key, or by the section that a key is in
    overrides: tuple[Text, ...] = ()  # made with --set, and printed on the decision

    @model_validator(mode="after")
    def _weights_need_no_bridge(self) -> Self:
        if self.legal.weights == "bridge_formula" and self.bridge_formula.formula == "brazilian":
            raise InputError("The Brazilian formula depends on the bridge, so it cannot set legal.weights.")
        return self

    def __hash__(self) -> int:
        return hash((self.name, self.weight_tolerance, self.overrides))

    @property
    def rules(self) -> Rules:
        return self.comparison

    def as_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    def figures(self) -> list[Figure]:
        rows = []
        for key, value in leaves(self.as_dict()):
            if key == "bridge_formula.calibration" and value:
                value = coefficients.fingerprint(coefficients.parse(value))
            parts = key.split(".")
            scopes = (".".join(parts[:end]) for end in range(len(parts), 0, -1))
            source = next((self.sources[scope] for scope in scopes if scope in self.sources), None)
            rows.append(Figure(key, value, source.citation if source else "", source.status if source else "local"))
        return rows
