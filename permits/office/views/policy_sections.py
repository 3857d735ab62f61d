"""A policy's figures under headings that say what each table is for."""

from collections import defaultdict
from typing import Any

from django.utils.translation import gettext_lazy as _

from permits.engine.policies import Policy
from permits.wording.words import figure_text, status_label

# A figure stands under the longest of these that begins its key.
_TITLES = {
    "": _("General"),
    "office.": _("Automatic decisions and validity"),
    "fees.": _("Fees"),
    "legal.": _("Legal limits"),
    "legal.axles.": _("Legal limits: axles and their groups"),
    "legal.ordinary.": _("Legal limits: vehicles that need no permit"),
    "legal.combination.": _("Legal limits: combinations with a permit"),
    "legal.sugar_cane.": _("Legal limits: sugar cane"),
    "legal.indivisible.": _("Legal limits: indivisible loads"),
    "regimes.": _("Regimes"),
    "documents.": _("Documents"),
    "terms.": _("Standard terms"),
    "geometry.": _("Clearance and width"),
    "condition.": _("Bridge condition"),
    "bridge_formula.": _("Bridge Formula"),
    "local.": _("Slab and cross-beams"),
    "comparison.": _("Comparison with the design load"),
    "comparison.family.": _("Structures that an incomplete record may describe"),
    "rating.": _("Load ratings"),
    "legal_traffic.": _("Comparison with legal traffic"),
    "crossing.": _("Crossing on conditions"),
    "capacity.": _("Capacity"),
}


def sections(policy: Policy) -> list[tuple[Any, list[dict[str, str]]]]:
    """Each heading with its figures' rows, in the order shown."""
    rows = defaultdict(list)
    for figure in policy.figures():
        prefixes = [prefix for prefix in _TITLES if figure.key.startswith(prefix)]
        rows[max(prefixes, key=len)].append(
            {
                "key": figure.key,
                "value": figure_text(figure.value),
                "citation": figure.citation,
                "status": status_label(figure.status),
            }
        )
    return [(title, rows[prefix]) for prefix, title in _TITLES.items() if rows[prefix]]
