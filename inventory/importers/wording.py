"""An import's refusals in the words of the forms, where the cadastre's rules speak of fields and codes."""

import re
from functools import cache

from django.utils.functional import Promise

from analysis import InputError
from inventory.errors import explain
from inventory.models import Bridge, Crossing, Inspection, Restriction, RoadSegment, StructuralUnit

# A quoted value, which is the user's own and stays as it is, or a field's name.
_QUOTED_OR_FIELD = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|\b[a-z]+(?:_[a-z0-9]+)+\b""")


def in_words(error: InputError) -> str:
    labels = _labels()
    field = error.values.get("field")
    if isinstance(field, str) and field in labels:
        error = InputError(error.template, **error.values | {"field": labels[field]})
    text = _QUOTED_OR_FIELD.sub(lambda match: str(labels.get(match[0], match[0])), explain(error))
    # A path into a file, as concrete.sections[1], keeps its spelling.
    return text if re.match(r"\w+[.\[]\w", text) else text[:1].upper() + text[1:]


@cache
def _labels() -> dict[str, str | Promise]:
    models = (Inspection, RoadSegment, Restriction, Bridge, Crossing, StructuralUnit)
    return {field.name: field.verbose_name for model in models for field in model._meta.concrete_fields}
