"""Sums of money, and the lines of a fee, in the reader's language."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from permits.wording.formatting import local_number


def reais(amount: Decimal | str) -> str:
    return f"R$ {local_number(Decimal(amount), ',.2f')}"


def line_text(line: Mapping[str, Any]) -> str:
    """`line` is one of a charge's."""
    if line["code"] == "spares":
        return _("Spare trailers: {count} × {each}").format(count=line["count"], each=reais(line["each"]))
    if line["code"] == "weight":
        figures = {name: local_number(Decimal(line[name]), "f") for name in ("excess_t", "per_tonne", "factor")}
        return _("Weight and distance: {excess_t} t × R$ {per_tonne} × {factor}").format(**figures)
    return _("Permit, with an engineer's approval") if line["code"] == "with_engineer" else _("Permit")
