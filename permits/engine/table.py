"""The table of checks: all that the rest of the product knows about each one.

A check is one row here and one file of the same name in `checks/`. Rows run from top to bottom within each scope.
"""

from dataclasses import dataclass
from enum import Enum, StrEnum


def N_(text: str) -> str:
    """Marks a text for the translators. It is translated where it is shown."""
    return text


class Scope(StrEnum):
    """When a check runs. The value names the function that its file must have, which returns a `CheckResult`."""

    TRIP = "check_trip"  # (trip, scan): once for the trip; the scan is None where there is no route
    PASSAGE = "check_passage"  # (trip, passage): for each structure, whether the vehicle passes on it or under it
    DECK = "check_deck"  # (trip, bridge): for each structure that carries the vehicle
    UNIT = "check_unit"  # (trip, unit): for each of its structural units
    # The last two are given what was found so far, and return it with their own findings. They may override it.
    GIRDERS = "check_girders"  # (trip, bridge, unit, traffic, so_far): for each unit, on each rung of the escort ladder
    FINDINGS = "check_findings"  # (trip, passage, so_far): last, over all of a structure's findings


class Signer(Enum):
    ANALYST = "analyst"
    ENGINEER = "engineer"


class Basis(StrEnum):
    """What a vehicle's effects are compared with, strongest first. A stronger basis overrides a weaker one."""

    RULING = "ruling"
    CAPACITY = "capacity"
    RATING = "rating"
    DESIGN_LOAD = "design_load"
    LEGAL_TRAFFIC = "legal_traffic"


@dataclass(frozen=True, kw_only=True)
class Check:
    name: str
    label: str
    scopes: tuple[Scope, ...]
    structural: bool  # it is about the bridge's strength
    binds_ordinary: bool  # its failure also stops a vehicle that needs no permit
    overridden_by: Signer  # who may set its review aside; a failure always takes an engineer
    ruling_settles: bool
    needs_class: bool = False  # its answer depends on the design class
    final_codes: tuple[str, ...] = ()  # failures that no signature sets aside: the record must be corrected
    binding_reviews: tuple[str, ...] = ()  # reviews that, like its failures, stop a vehicle that needs no permit
    missing_data_codes: tuple[str, ...] = ()  # reviews that come from missing data, which an approval settles
    basis: Basis | None = None  # what a verdict rests on where this check decides it
    basis_codes: tuple[str, ...] = ()  # the findings that give that basis, where not all do
    precedence: int = 0  # of findings with the same outcome, that of the highest is given as the reason


CHECKS = (
    Check(
        name="legal",
        label=N_("Legal limits"),
        scopes=(Scope.TRIP,),
        structural=False,
        binds_ordinary=True,
        overridden_by=Signer.ANALYST,
        ruling_settles=False,
    ),
    Check(
        name="escort",
        label=N_("Escort"),
        scopes=(Scope.TRIP,),
        structural=False,
        binds_ordinary=True,
        overridden_by=Signer.ANALYST,
        ruling_settles=False,
    ),
    Check(
        name="document",
        label=N_("Documents"),
        scopes=(Scope.TRIP,),
        structural=False,
        binds_ordinary=True,
        overridden_by=Signer.ANALYST,
        ruling_settles=False,
    ),
    Check(
        name="study",
        label=N_("Engineering studies"),
        scopes=(Scope.TRIP,),
        structural=False,
        binds_ordinary=True,
        overridden_by=Signer.ENGINEER,
        ruling_settles=False,
    ),
    # Where the route or the survey has a gap, there may be bridges that nobody has checked.
    Check(
        name="route",
        label=N_("Route"),
        scopes=(Scope.TRIP,),
        structural=False,
        binds_ordinary=True,
        overridden_by=Signer.ENGINEER,
        ruling_settles=False,
        final_codes=("planned", "nothing_open"),
    ),
    Check(
        name="coverage",
        label=N_("Survey coverage"),
        scopes=(Scope.TRIP,),
        structural=False,
        binds_ordinary=True,
        overridden_by=Signer.ENGINEER,
        ruling_settles=False,
    ),
    # Nobody overrides a missing consent: staff record the owner's answer.
    Check(
        name="consent",
        label=N_("Owner's consent"),
        scopes=(Scope.TRIP,),
        structural=False,
        binds_ordinary=True,
        overridden_by=Signer.ANALYST,
        ruling_settles=False,
    ),
    Check(
        name="restriction",
        label=N_("Restrictions"),
        scopes=(Scope.TRIP, Scope.PASSAGE),
        structural=False,
        binds_ordinary=True,
        overridden_by=Signer.ANALYST,
        ruling_settles=False,
        final_codes=("closed", "no_time_left"),
        precedence=3,
    ),
    Check(
        name="geometry",
        label=N_("Clearance and width"),
        scopes=(Scope.PASSAGE,),
        structural=False,
        binds_ordinary=True,
        overridden_by=Signer.ANALYST,
        ruling_settles=False,
        precedence=5,
    ),
    Check(
        name="record",
        label=N_("Consistency of the record"),
        scopes=(Scope.DECK, Scope.UNIT),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=True,
        needs_class=True,
        precedence=20,
    ),
    Check(
        name="condition",
        label=N_("Bridge condition"),
        scopes=(Scope.DECK,),
        structural=True,
        binds_ordinary=True,
        overridden_by=Signer.ENGINEER,
        ruling_settles=True,
        missing_data_codes=("unknown", "old"),
        precedence=2,
    ),
    Check(
        name="bridge_formula",
        label=N_("Bridge Formula"),
        scopes=(Scope.TRIP, Scope.FINDINGS),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=True,
        needs_class=True,
        basis=Basis.DESIGN_LOAD,
        basis_codes=("first_tier",),
        precedence=1,
    ),
    Check(
        name="agency_rule",
        label=N_("Agency's rule"),
        scopes=(Scope.UNIT,),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=True,
        needs_class=True,
        precedence=4,
    ),
    Check(
        name="local",
        label=N_("Slab and cross-beams"),
        scopes=(Scope.UNIT,),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=True,
        needs_class=True,
        missing_data_codes=("class_unknown",),
        precedence=6,
    ),
    # The checks of the main girders stand from the weakest evidence to the strongest.
    Check(
        name="comparison",
        label=N_("Comparison with the design load"),
        scopes=(Scope.GIRDERS,),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=True,
        needs_class=True,
        missing_data_codes=("class_unknown", "silent_record"),
        basis=Basis.DESIGN_LOAD,
        precedence=7,
    ),
    # The law lets a truck cross an unposted bridge, but a rating that it may exceed says that a posting is missing.
    Check(
        name="rating",
        label=N_("Load rating"),
        scopes=(Scope.GIRDERS, Scope.FINDINGS),
        structural=True,
        binds_ordinary=True,
        overridden_by=Signer.ENGINEER,
        ruling_settles=True,
        binding_reviews=("effect", "family", "bound", "nothing"),
        basis=Basis.RATING,
        precedence=8,
    ),
    Check(
        name="capacity",
        label=N_("Capacity"),
        scopes=(Scope.GIRDERS,),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=True,
        basis=Basis.CAPACITY,
        precedence=9,
    ),
    Check(
        name="legal_traffic",
        label=N_("Comparison with legal traffic"),
        scopes=(Scope.FINDINGS,),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=False,
        basis=Basis.LEGAL_TRAFFIC,
        precedence=7,
    ),
    # No rating or capacity data covers these two, so they come after the checks that override.
    Check(
        name="shared_pier",
        label=N_("Pier between units"),
        scopes=(Scope.GIRDERS,),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=True,
        needs_class=True,
        precedence=7,
    ),
    Check(
        name="fill",
        label=N_("Load through fill"),
        scopes=(Scope.GIRDERS,),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=True,
        needs_class=True,
        precedence=7,
    ),
    Check(
        name="ruling",
        label=N_("Ruling"),
        scopes=(Scope.FINDINGS,),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=False,
        basis=Basis.RULING,
        basis_codes=("covers",),
    ),
    Check(
        name="approval",
        label=N_("Owner's approval"),
        scopes=(Scope.TRIP, Scope.FINDINGS),
        structural=True,
        binds_ordinary=False,
        overridden_by=Signer.ENGINEER,
        ruling_settles=False,
    ),
)
_BY_NAME = {check.name: check for check in CHECKS}

# What a ruling can settle, with the checks of the main girders first.
RULABLE = tuple(check.name for check in reversed(CHECKS) if check.ruling_settles)
# For a vehicle within the ordinary legal limits, these checks are only advice.
STRUCTURAL = frozenset(check.name for check in CHECKS if not check.binds_ordinary)


def check_named(name: str) -> Check:
    """The check's row. A stored finding may name one that has no row: it gets the strictest answers."""
    if name in _BY_NAME:
        return _BY_NAME[name]
    return Check(
        name=name,
        label=name,
        scopes=(),
        structural=True,
        binds_ordinary=True,
        overridden_by=Signer.ENGINEER,
        ruling_settles=False,
    )
