"""Reading a stretch's owner from what road files say of its operator."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext

from analysis import InputError
from inventory.choices import Jurisdiction, OwnerKind
from inventory.importers import values
from inventory.importers.orientation import Segment
from inventory.importers.report import ImportReport
from inventory.models import Owner
from inventory.text import fold, quoted

# By how the word starts, in either language.
_JURISDICTIONS = {
    "fed": Jurisdiction.FEDERAL,
    "estad": Jurisdiction.STATE,
    "state": Jurisdiction.STATE,
    "distrit": Jurisdiction.STATE,
    "munic": Jurisdiction.MUNICIPAL,
}


def jurisdiction(cell: Any) -> str:
    text = values.text(cell)
    for start, found in _JURISDICTIONS.items():
        if fold(text).startswith(start):
            return found.value
    raise InputError("{value} is not a jurisdiction. Use federal, state or municipal.", value=quoted(text))


def name_owners(segments: Sequence[Segment], report: ImportReport, *, operator_header: str) -> list[Owner]:
    """Set each segment's `owner`, and return the owners that are not yet on record, unsaved."""
    owners = {fold(owner.name): owner for owner in Owner.objects.all()}
    length_km: dict[str, float] = defaultdict(float)
    # A column headed "Concessionária" holds their names.
    all_conceded = fold(operator_header).startswith("concess")
    for segment in segments:
        name, kind = _owner_of(segment, all_conceded)
        segment.pop("maintainer", None)
        if name:
            owner = owners.setdefault(fold(name), Owner(name=name, kind=kind.value))
            segment["owner"] = owner.name
            length_km[owner.name] += segment["km_end"] - segment["km_start"]

    new = [owner for owner in owners.values() if owner.pk is None]
    authorities = [owner for owner in new if owner.kind == OwnerKind.AUTHORITY]
    if authorities and not any(owner.kind == OwnerKind.AGENCY for owner in owners.values()):
        agency = max(authorities, key=lambda owner: length_km[owner.name])
        agency.kind = OwnerKind.AGENCY.value
        if len(authorities) > 1:
            cause = gettext("{owner} runs the most km, and is taken to be this agency. Check it under Owners.")
            report.note(None, None, cause.format(owner=agency.name))
    return new


def _owner_of(segment: Segment, all_conceded: bool) -> tuple[str, OwnerKind]:
    """Files give the kind of operator, and its name in another column or not at all."""
    named = segment.get("owner", "")
    operator = segment.get("operator", "")
    sort = fold(operator or named)
    if "concess" in sort or (all_conceded and operator):
        return named or segment.get("maintainer") or operator, OwnerKind.CONCESSIONAIRE
    if "prefeitura" in sort or "munic" in sort:
        is_unnamed = sort in {"prefeitura", "municipal", "municipio", "municipality"}
        town = segment.get("municipality")
        return named or (f"Prefeitura de {town}" if town and is_unnamed else operator), OwnerKind.MUNICIPALITY
    return named or operator, OwnerKind.AUTHORITY
