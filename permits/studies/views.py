"""The page of any study. Its address holds the question, or names the run that is answering it."""

import io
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
from permits.models import Study
from permits.studies.presentation.layout import Table
from permits.studies.presentation.question import Question, ask, may_ask
from permits.studies.services import runs
from permits.studies.services.calculation import Work, work_named

StudyLimit = limit("study")
ROWS_PER_PAGE = 50


@require_http_methods(["GET", "HEAD", "POST"])
def question_page(request: HttpRequest, question: Question) -> HttpResponse:
    if not may_ask(question, request.user):
        return _refuse(request)
    data = request.POST if request.method == "POST" else request.GET
    asked = {name: data[name] for name in question.form_class.base_fields if data.get(name)}
    if question.by_post and request.method != "POST":
        return render(request, question.template, {"question": question, "form": question.form_class()})
    form = question.form_class(asked)
    context = {"question": question, "form": form}
    if not form.is_valid():
        return _unanswered(request, question, context)
    if not _within_limit(request):
        form.add_error(None, gettext("Too many studies were asked for in the last minute. Wait a little."))
        return _unanswered(request, question, context, status=429)
    try:
        study = ask(question, form.params(), request.user, asked)
    except InputError as error:
        form.add_error(None, explain(error))
        return _unanswered(request, question, context)
    if study.pk:
        rest = {name: request.GET[name] for name in ("format", "table", "sheet") if name in request.GET}
        return redirect(study.get_absolute_url() + (f"?{urlencode(rest)}" if rest else ""))
    return _answered(request, question, study, context)


@require_safe
def run_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    work = work_named(study.kind)
    if not may_ask(work, request.user):
        return _refuse(request)
    if study.state == Study.State.DONE and (url := work.result_url(study.pk)):
        return redirect(url)
    context: dict[str, Any] = {"question": work, "study": study, "failure": runs.failure(study)}
    if isinstance(work, Question):
        context["form"] = work.form_class(study.asked)
        if study.state == Study.State.DONE:
            if not _within_limit(request):
                return render(request, "accounts/locked.html", status=429)
            return _answered(request, work, study, context | {"stale": study.basis != work.basis()})
    if study.state == Study.State.RUNNING:
        context["percent"] = runs.percent_done(study)
    return _unanswered(request, work, context)


@require_safe
def progress(request: HttpRequest, pk: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.only("kind", "state"), pk=pk)
    if not may_ask(work_named(study.kind), request.user):
        return _refuse(request)
    if study.state != Study.State.RUNNING:
        return HttpResponse(headers={"HX-Redirect": study.get_absolute_url()})
    return render(request, "studies/progress.html", {"study": study, "percent": runs.percent_done(study)})


def _refuse(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        raise PermissionDenied(gettext("Your role may not do this."))
    return redirect_to_login(request.get_full_path())


def _within_limit(request: HttpRequest) -> bool:
    return StudyLimit().allow_request(request, question_page)


def _unanswered(request: HttpRequest, work: Work, context: dict[str, Any], status: int = 200) -> HttpResponse:
    if request.GET.get("format") == "panel":
        # It is wanted as a card on another page.
        return render(request, "studies/waiting.html", context)
    return render(request, getattr(work, "template", Question.template), context, status=status)


def _answered(request: HttpRequest, question: Question, study: Study, context: dict[str, Any]) -> HttpResponse:
    wanted = request.GET.get("format")
    if wanted and wanted != "csv":
        if (response := question.other_format(wanted, study, request)) is None:
            raise Http404
        return response
    report = question.report(study.params, study.result)
    try:
        table = report.table(request.GET.get("table"))
    except InputError:
        raise Http404 from None
    if wanted:
        return csv_response(question, table)
    page = Paginator(table.rows, ROWS_PER_PAGE).get_page(request.GET.get("page"))
    shown = {"study": study, "report": report, "table": table, "page": page, "cells": table.cells(list(page))}
    return render(request, question.template, context | shown)


def csv_response(question: Question, table: Table) -> HttpResponse:
    # Without the byte order mark, Excel garbles accents.
    text = io.StringIO("\ufeff")
    text.seek(1)
    table.write_csv(text)
    disposition = f'attachment; filename="{question.name}-{table.key}.csv"'
    return HttpResponse(text.getvalue(), "text/csv; charset=utf-8", headers={"Content-Disposition": disposition})
