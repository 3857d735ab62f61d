"""The two shapes that every edit takes: a form that calls a service, and a button that calls one."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from analysis import InputError
from inventory.errors import explain
from inventory.history import Author
from inventory.pages.forms import RecordForm, Section

Form = TypeVar("Form", bound=RecordForm)


def author_of(request: Any) -> Author:
    return Author(request.user)


def form_for(request: HttpRequest, *sections: Section, initial: Any = None) -> RecordForm:
    posted = request.method == "POST"
    return RecordForm(*sections, data=request.POST if posted else None, files=request.FILES or None, initial=initial)


def form_page(
    request: HttpRequest,
    form: Form,
    save: Callable[[Form], str | None],
    *,
    back: str,
    template: str = "inventory/edit.html",
    **context: object,
) -> HttpResponse:
    """`save` may return where to go instead of `back`. A refusal keeps all that was typed."""
    if form.is_valid():
        try:
            destination = save(form)
        except (InputError, ValidationError) as error:
            form.refuse(error)
        else:
            if not len(messages.get_messages(request)):
                messages.success(request, _("Saved."))
            return redirect(destination or back)
    return render(request, template, {"form": form, "back": back, **context})


def act(request: HttpRequest, action: Callable[[], object], *, done: str, back: str, then: str = "") -> HttpResponse:
    try:
        action()
    except InputError as error:
        messages.error(request, explain(error))
        return redirect(back)
    messages.success(request, done)
    return redirect(then or back)
