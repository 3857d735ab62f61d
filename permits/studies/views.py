"""The page of any study. Its address holds the question, or names the run that is answering it."""

from typing import Any
from uuid import UUID

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_safe

from accounts.throttling import limit
from analysis import InputError
from inventory.errors import explain
from inventory.network.places import AmbiguousPlaceError
from permits.models import Study
from permits.studies.presentation.question import Question
from permits.studies.presentation.questions import QUESTIONS
from permits.studies.services import runs
from permits.studies.services.asking import ask, basis_of, may_ask
from permits.studies.services.kinds import calculation_named

StudyLimit = limit("study")
ROWS_PER_PAGE = 50


@require_http_methods(["GET", "HEAD", "POST"])
def question_page(request: HttpRequest, question: Question) -> HttpResponse:
    if not may_ask(question.calculation, request.user):
        return _refuse(request)
    data = request.POST if request.method == "POST" else request.GET
    asked = {name: data[name] for name in question.form_class.base_fields if data.get(name)}
    if question.by_post and request.method != "POST":
        return render(request, question.template, {"question": question, "form": question.form_class()})
    form = question.form_class(asked)
    context = {"question": question, "form": form}
    if not form.is_valid():
        return _unanswered(request, question.template, context)
    if not _within_limit(request):
        form.add_error(None, gettext("Too many studies were asked for in the last minute. Wait a little."))
        return _unanswered(request, question.template, context, status=429)
    try:
        study = ask(question.calculation, form.params(), request.user, asked, in_background=question.by_post)
    except InputError as error:
        form.add_error(None, explain(error))
        if isinstance(error, AmbiguousPlaceError):
            context["choices"] = [
                (choice, f"{question.url}?{urlencode(asked | {'origin': choice})}") for choice in error.choices
            ]
        return _unanswered(request, question.template, context)
    if study.pk:
        return redirect(_run_url(request, study))
    return _answered(request, question, study, context)


def _run_url(request: HttpRequest, study: Study) -> str:
    """The stored study's own address, with the same table and format."""
    kept = {name: request.GET[name] for name in ("format", "table", "sheet") if name in request.GET}
    url = study.get_absolute_url()
    return f"{url}?{urlencode(kept)}" if kept else url


@require_safe
def run_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    calculation = calculation_named(study.kind)
    if not may_ask(calculation, request.user):
        return _refuse(request)
    is_done = study.state == Study.State.DONE
    if is_done and (url := calculation.result_url(study.pk)):
        return redirect(url)

    context: dict[str, Any] = {"study": study, "failure": runs.failure(study)}
    if study.state == Study.State.RUNNING:
        context["percent"] = runs.percent_done(study)
    question = QUESTIONS.get(study.kind)
    if question is None:
        # Another feature's calculation has only a title to show here.
        return _unanswered(request, Question.template, context | {"question": calculation})

    context["question"] = question
    context["form"] = question.form_class(study.asked)
    if not is_done:
        return _unanswered(request, question.template, context)
    if not _within_limit(request):
        return render(request, "accounts/locked.html", status=429)
    context["stale"] = study.basis != basis_of(calculation)
    return _answered(request, question, study, context)


@require_safe
def progress(request: HttpRequest, pk: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.only("kind", "state"), pk=pk)
    if not may_ask(calculation_named(study.kind), request.user):
        return _refuse(request)
    if study.state != Study.State.RUNNING:
        return HttpResponse(headers={"HX-Redirect": _run_url(request, study)})
    return render(request, "studies/progress.html", {"study": study, "percent": runs.percent_done(study)})


def _refuse(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        raise PermissionDenied(gettext("Your role may not do this."))
    return redirect_to_login(request.get_full_path())


def _within_limit(request: HttpRequest) -> bool:
    return StudyLimit().allow_request(request, question_page)


def _unanswered(request: HttpRequest, template: str, context: dict[str, Any], status: int = 200) -> HttpResponse:
    if request.GET.get("format") == "panel":
        # It is wanted as a card on another page.
        return render(request, "studies/waiting.html", context)
    return render(request, template, context, status=status)


def _answered(request: HttpRequest, question: Question, study: Study, context: dict[str, Any]) -> HttpResponse:
    wanted_format = request.GET.get("format")
    if wanted_format and wanted_format != "csv":
        response = question.other_format(wanted_format, study, request)
        if response is None:
            raise Http404
        return response

    layout = question.layout(study.params, study.result)
    key = request.GET.get("table")
    if "HX-Request" in request.headers and all(table.key != key for table in layout.tables):
        # The slider keeps its tab, but the form beside it may no longer ask for that table.
        key = None
    try:
        table = layout.table(key)
    except InputError:
        raise Http404 from None
    if wanted_format == "csv":
        return table.csv_response(question.file_stem(study.params))
    page = Paginator(table.rows, ROWS_PER_PAGE).get_page(request.GET.get("page"))
    shown = {"study": study, "layout": layout, "table": table, "page": page, "cells": table.cells(list(page))}
    return render(request, question.template, context | shown)
