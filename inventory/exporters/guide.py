"""What each column of an exported table holds, in the reader's language."""

from collections.abc import Iterable

from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.codes import DESIGN_CLASSES
from analysis.structure import RANGES
from inventory.bridge_file import LIMITS
from inventory.formfields import show_number
from inventory.labels import HINTS, field_of

_OWN_WORDS = {
    "code": _("Changing it renames the bridge. In a new row it may be left empty."),
    "latitude": _("In degrees. Left empty, the road and km place it on the map."),
    "longitude": _("In degrees. Left empty, the road and km place it on the map."),
    "inspected_on": _("The date of the grade, as 2024-03-31."),
    "prestressed": _("Yes or no."),
    "stiffness": _("Pairs of a position in m and a relative EI, as [[0, 1], [20, 2.5]]."),
    "details": _("For engineers. It is easier to edit on the bridge's page."),
    "ratings": _("For engineers. It is easier to edit on the bridge's page."),
    "units": _("The structural units, where there are several. Leave it, and type in the structural columns."),
    "other_crossings": _("The other roads that it meets. It is easier to edit on the bridge's page."),
    "restrictions": _("Its closures and limits. A file can add one, and never changes or deletes one."),
    "inspections": _("Its inspections. A file can add one, and never changes or deletes one."),
    "placement": _("How it is put on the map. Changing it has no effect."),
    "record_version": _("Do not change it: it tells your changes from other people's. Leave it empty in a new row."),
}


def instructions() -> list[str]:
    return [
        gettext("Edit the first sheet and import it. Only the cells that you changed are applied."),
        gettext("If somebody else has changed the same value meanwhile, theirs stays, and the import tells you."),
        gettext("An empty cell changes nothing. To empty this field, type (clear)."),
        gettext("A deleted row deletes nothing. A new row adds a bridge."),
        gettext(
            "On a bridge of several units, a class or a width goes to all of them. "
            "To give each its own, put | between them, as in 12+12 | 40."
        ),
    ]


def explanations(columns: Iterable[str]) -> dict[str, str]:
    return {name: " ".join(filter(None, _sentences(name))) for name in columns}


def _sentences(name: str) -> list[str]:
    field = field_of(name)
    sentences = [f"{capfirst(field.verbose_name)}." if field and field.editable else ""]
    sentences.append(str(_OWN_WORDS.get(name) or HINTS.get(name) or ""))
    if name == "design_class":
        sentences.append(gettext("One of: {choices}.").format(choices=", ".join(DESIGN_CLASSES)))
    elif field and field.editable and field.choices:
        choices = (str(label) if name == "condition" else f"{value} ({label})" for value, label in field.flatchoices)
        sentences.append(gettext("One of: {choices}.").format(choices="; ".join(choices)))
    elif limits := LIMITS.get(name) or RANGES.get(name):
        low, high = map(show_number, limits)
        sentences.append(gettext("From {low} to {high}.").format(low=low, high=high))
    return sentences
