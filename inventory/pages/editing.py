"""The two shapes that every edit takes: a form that calls a service, and a button that calls one.

A form carries the version that it showed. Its service refuses a change to what has been changed since, and asks about
a doubtful value; the form then comes back as it was typed, with a box to tick.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from accounts.access import View, staff_required
from analysis import InputError
from inventory.errors import explain
from inventory.history import Author
from inventory.labels import conflict_values
from inventory.models import Change
from inventory.pages.forms import RecordForm, Section
from inventory.services.validation import UnconfirmedError
from inventory.versions import StaleEditError, latest_version

Form = TypeVar("Form", bound=RecordForm)
SHOWN_CONFLICTS = 50


def edit_page(view: View) -> View:
    """For staff. Notes the version before the view reads its record, so that no change can slip between the two."""

    @wraps(view)
    def noting_the_version(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        version_shown(request)
        return view(request, *args, **kwargs)

    return staff_required(noting_the_version)


def version_shown(request: Any) -> int:
    if not hasattr(request, "version_shown"):
        posted = _posted_version(request)
        request.version_shown = latest_version() if posted is None else posted
    return int(request.version_shown)


def _posted_version(request: HttpRequest) -> int | None:
    text = request.POST.get("seen_version", "")
    if text and not (text.isascii() and text.isdigit() and len(text) <= 18):
        raise BadRequest
    return int(text) if text else None


def author_of(request: Any) -> Author:
    return Author(
        request.user,
        seen=_posted_version(request),
        overrules=request.POST.get("overrules"),
        confirmed=request.POST.get("confirmed", ""),
    )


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
    context |= {"seen_version": str(version_shown(request)), "overrules": request.POST.get("overrules")}
    if form.is_valid():
        start = latest_version()
        try:
            destination = save(form)
        except (InputError, ValidationError) as error:
            form.refuse(error)
            context |= _question(error, form)
        except PermissionDenied as error:
            form.add_error(None, str(error))
            return render(request, template, {"form": form, "back": back, **context}, status=403)
        else:
            if not len(messages.get_messages(request)):
                say_done(request, _("Saved."), start)
            return redirect(destination or back)
    return render(request, template, {"form": form, "back": back, **context})


def _question(error: Exception, form: RecordForm) -> dict[str, object]:
    if isinstance(error, UnconfirmedError):
        return {"to_confirm": error.token}
    if isinstance(error, StaleEditError) and error.conflicts:
        models = dict.fromkeys(section.model for section in form.sections)
        rows = [(code, *conflict_values(one, *models)) for code, one in error.conflicts[:SHOWN_CONFLICTS]]
        return {"conflicts": rows, "more_conflicts": len(error.conflicts) - len(rows), "overrules": error.token}
    return {}


def say_done(request: Any, text: str, since: int) -> None:
    """With a link to undo whatever this user has changed after that version."""
    own = Change.objects.filter(id__gt=since, user=request.user).values_list("change_set", flat=True)
    if change_set := own.first():
        text = format_html('{} <a href="{}">{}</a>', text, reverse("change-set-undo", args=[change_set]), _("Undo…"))
    messages.success(request, text)


def act(request: HttpRequest, action: Callable[[], object], *, done: str, back: str, then: str = "") -> HttpResponse:
    start = latest_version()
    try:
        action()
    except InputError as error:
        messages.error(request, explain(error))
        return redirect(back)
    say_done(request, done, start)
    return redirect(then or back)
