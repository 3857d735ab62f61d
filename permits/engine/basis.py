"""Which basis a structure's verdict rests on. The table of checks says what each finding can be one for."""

from collections.abc import Sequence

from analysis import Outcome
from permits.engine.findings import Finding
from permits.engine.table import Basis

_STRONGEST_FIRST = list(Basis)


def basis_of(findings: Sequence[Finding]) -> Basis | None:
    """None where the vehicle's effects were compared with nothing.

    What stops the vehicle comes first. Otherwise each unit has its strongest basis, and the bridge its units' weakest.
    """
    standing = [finding for finding in findings if not finding.overridden_by and _basis(finding)]
    for outcome in (Outcome.FAIL, Outcome.REVIEW):
        if stops := [finding for finding in standing if finding.outcome is outcome]:
            return _strongest(stops)
    if any(finding.stops and finding.code == "class_unknown" for finding in findings):
        return None

    by_unit: dict[str | None, list[Finding]] = {}
    for finding in standing:
        by_unit.setdefault(finding.values.get("structural_unit"), []).append(finding)
    of_the_whole = by_unit.pop(None, None)
    if of_the_whole and (not by_unit or _strongest(of_the_whole) is Basis.RULING):
        return _strongest(of_the_whole)
    bases = [_strongest(group) for group in (*by_unit.values(), of_the_whole) if group]
    return max(bases, key=_STRONGEST_FIRST.index, default=None)


def _basis(finding: Finding) -> Basis | None:
    row = finding.row
    compares_nothing = finding.advice or finding.is_error or finding.code == "class_unknown"
    # Sound piers say nothing of the deck that they carry.
    is_of_sound_piers = finding.member == "piers" and not finding.stops
    if compares_nothing or is_of_sound_piers or (row.basis_codes and finding.code not in row.basis_codes):
        return None
    return row.basis


def _strongest(findings: Sequence[Finding]) -> Basis:
    bases = {_basis(finding) for finding in findings}
    return next(basis for basis in Basis if basis in bases)
