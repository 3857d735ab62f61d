"""Bad input, in the reader's language."""

from django.utils.translation import gettext

from analysis import InputError


def explain(error: InputError) -> str:
    return gettext(error.template).format(**error.values) if error.values else gettext(error.template)
