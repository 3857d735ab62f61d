"""The endpoints of any study, described from its form."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponseBase
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from analysis import InputError
from inventory.api.base import AnyFile
from inventory.text import quoted
from permits.models import Study
from permits.routing.api import VehicleField as VehicleInput
from permits.studies.forms.base import AXLE_FIELDS, VehicleField
from permits.studies.presentation.question import Question, ask, may_ask
from permits.studies.services import runs
from permits.studies.services.calculation import Work, work_named
from permits.studies.views import StudyLimit, csv_response

MOST_DETAILED_BRIDGES = 5000
_INPUTS: tuple[tuple[type[forms.Field], Callable[..., serializers.Field]], ...] = (
    (VehicleField, VehicleInput),
    (forms.BooleanField, serializers.BooleanField),
    (forms.FloatField, serializers.FloatField),
    (forms.IntegerField, serializers.IntegerField),
    (forms.DateField, serializers.DateField),
    (forms.Field, serializers.CharField),
)
_PARAMETERS = [
    OpenApiParameter("csv", str, description="The name of one of the result's lists, to get it as a CSV file."),
    OpenApiParameter("details", bool, description="For reach: each bridge in full, as a trip's check gives it."),
]


class StudySerializer(serializers.Serializer):
    id = serializers.UUIDField(allow_null=True, help_text="Null where the answer was found at once.")
    url = serializers.CharField(allow_null=True, help_text="Where to ask again while it is running.")
    kind = serializers.CharField()
    state = serializers.CharField(help_text=f"One of: {', '.join(Study.State.values)}.")
    percent_done = serializers.IntegerField()
    error = serializers.CharField(allow_null=True)
    result = serializers.DictField(allow_null=True, help_text="As the study's command prints it with --json.")


_RESPONSES: dict[Any, Any] = {200: StudySerializer, (200, "text/csv"): OpenApiTypes.STR, 202: StudySerializer}


def answer_of(study: Study, request: Request) -> Any:
    """202 while it is running."""
    work, result = work_named(study.kind), study.result
    if isinstance(work, Question) and study.state == Study.State.DONE:
        if "csv" in request.query_params:
            return csv_response(work, work.report(study.params, result).table(request.query_params["csv"]))
        if request.query_params.get("details", "").lower() in ("true", "1"):
            if len(result.get("bridges", ())) > MOST_DETAILED_BRIDGES:
                raise InputError("Details are given for up to {most} bridges.", most=MOST_DETAILED_BRIDGES)
            result = work.in_full(study.params, result)
    body = {
        "id": study.pk,
        "url": study.pk and reverse("api-study-run", args=[study.pk]),
        "kind": study.kind,
        "state": study.state,
        "percent_done": runs.percent_done(study),
        "error": runs.failure(study),
        "result": result,
    }
    return Response(body, status=202 if study.state == Study.State.RUNNING else 200)


class _StudyView(APIView):
    content_negotiation_class = AnyFile
    permission_classes = [AllowAny]  # it depends on the kind of study
    throttle_classes = [StudyLimit]

    def admit(self, work: Work) -> None:
        if not may_ask(work, self.request.user):
            self.permission_denied(self.request)


class StudyRun(_StudyView):
    @extend_schema(operation_id="studies_run", parameters=_PARAMETERS, responses=_RESPONSES)
    def get(self, request: Request, pk: UUID) -> HttpResponseBase:
        """The progress of a study that the workers are doing, and then its result."""
        study = Study.objects.get(pk=pk)
        self.admit(work_named(study.kind))
        return answer_of(study, request)


def _serializer_for(question: Question) -> type[serializers.Serializer]:
    fields = {
        name: next(make for kind, make in _INPUTS if isinstance(field, kind))(required=False, help_text=field.label)
        for name, field in question.form_class.base_fields.items()
        if name not in AXLE_FIELDS
    }
    return type(f"{type(question).__name__}QuestionSerializer", (serializers.Serializer,), fields)


def question_view(question: Question) -> Callable[..., HttpResponseBase]:
    serializer_class = _serializer_for(question)

    class Ask(_StudyView):
        @extend_schema(
            operation_id=f"studies_{question.name.replace('-', '_')}",
            description=question.__doc__,
            parameters=_PARAMETERS,
            request=serializer_class,
            responses=_RESPONSES,
        )
        def post(self, request: Request) -> HttpResponseBase:
            self.admit(question)
            given = serializer_class(data=request.data)
            given.is_valid(raise_exception=True)
            # A misspelt option must not quietly answer some other question.
            if unknown := sorted(set(request.data) - set(given.fields)):
                raise InputError("This study has no option {field}.", field=quoted(unknown[0]))
            form = question.form_class(given.validated_data)
            if not form.is_valid():
                raise ValidationError(form.errors.as_data())
            asked = {name: value for name, value in request.data.items() if isinstance(value, str | int | float)}
            return answer_of(ask(question, form.params(), request.user, asked), request)

    return Ask.as_view()
