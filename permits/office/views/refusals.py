"""Showing a service's refusal to the person who asked."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms import BaseForm
from django.http import HttpRequest

from accounts.forms import errors_on
from analysis import InputError
from inventory.errors import explain


@contextmanager
def on_form(form: BaseForm, field: str | None = None) -> Iterator[None]:
    """Show a refusal among the form's errors, at `field` if the refusal names none."""
    with errors_on(form):
        try:
            yield
        except InputError as error:
            form.add_error(field, explain(error))


@contextmanager
def as_message(request: HttpRequest) -> Iterator[None]:
    """Show a refusal as a message on the next page."""
    try:
        yield
    except InputError as error:
        messages.error(request, explain(error))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))


def cleaned(form: BaseForm) -> dict:
    """The values of a small form that has no page to return to. Its errors are raised, for `as_message`."""
    if not form.is_valid():
        raise ValidationError([f"{field.label}: {error}" for field in form for error in field.errors])
    return form.cleaned_data
