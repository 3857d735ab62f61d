"""Whose road each part of a trip is, for the terminal, pages and documents."""

from django.utils.translation import gettext

from inventory.choices import Jurisdiction, OwnerKind
from permits.wording.formatting import fill
from permits.wording.summaries import Result


def owner_lines(result: Result) -> list[str]:
    """A line for each owner and jurisdiction, in the order met. A result from before owners were kept has none."""
    stretches: dict[str, list[str]] = {}
    for owned in result.get("owners", ()):
        stretches.setdefault(_whose(owned), []).append(fill("{road} km {km_from:km}–{km_to:km}", owned))
    return [f"{whose}: {'; '.join(texts)}" for whose, texts in stretches.items()]


def _whose(owned: Result) -> str:
    if not owned["owner"]:
        return gettext("No owner on record, so taken to be this agency's")
    about = [str(OwnerKind(owned["kind"]).label)]
    if owned["jurisdiction"]:
        about.append(str(Jurisdiction(owned["jurisdiction"]).label))
    if owned["outside"]:
        about.append(gettext("issues its own permits"))
    return f"{owned['owner']} ({', '.join(about).lower()})"
