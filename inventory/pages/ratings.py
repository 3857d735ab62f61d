"""Editing a bridge's load ratings."""

import json
from typing import Any

from django import forms
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from accounts.access import engineer_required
from analysis.codes import DESIGN_CLASSES
from inventory import services
from inventory.bridge_file import MAX_RATING_FACTOR, MAX_SOURCE, Document
from inventory.choices import Condition, RatingLevel, RatingMethod
from inventory.formfields import DateField, NumberField
from inventory.models import Bridge
from inventory.pages.bridge_edit import page_of
from inventory.pages.editing import act, author_of, form_page
from inventory.pages.forms import RecordForm

_BLANK = [("", "—")]


class RatingForm(RecordForm):
    vehicle = forms.ChoiceField(
        label=_("Rating vehicle"), choices=[*_BLANK, *zip(DESIGN_CLASSES, DESIGN_CLASSES, strict=True)]
    )
    factor = NumberField(
        label=_("Rating factor"),
        min_value=0,
        max_value=MAX_RATING_FACTOR,
        help_text=_("Of the weakest member. A factor, not tonnes: 32.4 t of HS20 is 1."),
    )
    level = forms.ChoiceField(label=_("Rating level"), choices=[*_BLANK, *RatingLevel.choices])
    method = forms.ChoiceField(label=_("Rating method"), choices=[*_BLANK, *RatingMethod.choices], required=False)
    rated_on = DateField(label=_("Rated on"), required=False)
    grade = forms.TypedChoiceField(
        label=_("Grade allowed for"),
        choices=[*_BLANK, *Condition.choices],
        coerce=int,
        required=False,
        help_text=_("The bridge's condition as the rating took it. Under a worse one it clears nothing."),
    )
    source = forms.CharField(
        label=_("Source of the rating"),
        max_length=MAX_SOURCE,
        required=False,
        help_text=_("The report or calculation. Whoever can read the inventory can read this."),
    )
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    @property
    def rating(self) -> dict[str, Any]:
        return {name: value for name, value in self.values.items() if name != "seen"}


def _seen(request: HttpRequest) -> Document:
    """The rating as it was when its form opened. Its place in the list may have shifted since."""
    try:
        return dict(json.loads(request.POST["seen"]))
    except (KeyError, TypeError, ValueError, RecursionError):
        raise BadRequest from None


@engineer_required
def rating_edit(request: HttpRequest, pk: int, number: int | None = None) -> HttpResponse:
    def save(form: RatingForm) -> None:
        old = None if number is None else _seen(request)
        services.replace_rating(bridge, old=old, new=form.rating, author=author_of(request))

    bridge = get_object_or_404(Bridge, pk=pk)
    ratings = bridge.ratings or []
    if request.method == "POST":
        form = RatingForm(data=request.POST)
    elif number is None:
        form = RatingForm()
    elif 1 <= number <= len(ratings):
        form = RatingForm(initial=ratings[number - 1] | {"seen": json.dumps(ratings[number - 1])})
    else:
        raise Http404
    return form_page(
        request,
        form,
        save,
        back=page_of(pk, "ratings"),
        template="inventory/rating_edit.html",
        title=_("Load rating"),
        lead=_("A rating decides in place of the design class, for better or worse."),
        bridge=bridge,
        delete=number and reverse("rating-delete", args=[pk]),
    )


@require_POST
@engineer_required
def rating_delete(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge, pk=pk)
    return act(
        request,
        lambda: services.replace_rating(bridge, old=_seen(request), new=None, author=author_of(request)),
        done=gettext("Deleted."),
        back=page_of(pk, "ratings"),
    )
