"""Calibrating under a policy, over its family of bridges or over the cadastre."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from analysis import Structure
from analysis.codes import BRAZILIAN_CLASSES, class_name
from analysis.formula.calibration.calibrating import DOMAIN, Progress, over_family, over_structures
from analysis.formula.curves import Calibration, Domain
from inventory.selectors import bridge_records
from permits.engine.policies import Policy

FAMILY = "family"
CADASTRE = "cadastre"


def calibrate(
    policy: Policy,
    over: str = FAMILY,
    classes: Sequence[str] = (),
    presumed_class: str | None = None,
    domain: Domain = DOMAIN,
    progress: Progress | None = None,
) -> Calibration:
    """With no `classes`: every Brazilian one for the family, and every one on record for the cadastre."""
    names = tuple(dict.fromkeys(map(class_name, classes)))
    if over == FAMILY:
        return over_family(policy.rules, policy.weight_tolerance, names or BRAZILIAN_CLASSES, domain, progress=progress)
    presumed = class_name(presumed_class) if presumed_class else None
    structures = _structures_carrying_a_road(presumed)
    wanted = (structure for structure in structures if not names or structure.design_class in names)
    return over_structures(wanted, policy.rules, policy.weight_tolerance, domain, progress)


def _structures_carrying_a_road(presumed_class: str | None) -> Iterator[Structure]:
    for record in bridge_records(None).values():
        if any(crossing.may_carry for crossing in record.crossings):
            for unit in record.units:
                yield replace(unit.structure, design_class=unit.structure.design_class or presumed_class)
