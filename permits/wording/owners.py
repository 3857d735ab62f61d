"""Whose road each part of a trip is, for the terminal, pages and documents."""

from django.utils.translation import gettext

from inventory.choices import Jurisdiction, OwnerKind
from inventory.network.legs import Leg, joined
from permits.engine.findings import Finding
from permits.wording.formatting import fill
from permits.wording.summaries import Result


def owner_lines(result: Result) -> list[str]:
    """A line for each owner and jurisdiction, in the order met. A result from before owners were kept has none."""
    legs: dict[str, list[Leg]] = {}
    for owned in result.get("owners", ()):
        legs.setdefault(_whose(owned), []).append(Leg(owned["road"], owned["km_from"], owned["km_to"]))
    return [f"{whose}: {'; '.join(map(_stretch, joined(own)))}" for whose, own in legs.items()]


def approval_lines(result: Result) -> list[str]:
    """A sentence for each approval that a worded result leans on, for its stretches or for a structure."""
    findings = [*result["findings"], *(finding for bridge in result["bridges"] for finding in bridge["findings"])]
    lines: dict[int, str] = {}
    for finding in findings:
        if finding["check"] == "approval" and "number" in finding:
            lines.setdefault(finding["number"], Finding.from_dict(finding).message)
    return list(lines.values())


def _stretch(leg: Leg) -> str:
    return fill("{road} km {km_from:km}–{km_to:km}", leg.as_dict())


def _whose(owned: Result) -> str:
    if not owned["owner"]:
        return gettext("No owner on record, so taken to be this agency's")
    about = [str(OwnerKind(owned["kind"]).label)]
    if owned["jurisdiction"]:
        about.append(str(Jurisdiction(owned["jurisdiction"]).label))
    if owned["outside"]:
        about.append(gettext("issues its own permits"))
    return f"{owned['owner']} ({', '.join(about).lower()})"
