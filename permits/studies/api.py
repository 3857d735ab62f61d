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

from accounts.throttling import limit
from analysis import InputError
from inventory.api.base import AnyFile
from inventory.text import quoted
from permits.models import Study
from permits.routing.api import VehicleField as VehicleInput
from permits.routing.forms import AXLE_FIELDS
from permits.studies.forms.base import VehicleField
from permits.studies.presentation.question import Question
from permits.studies.presentation.questions import QUESTIONS
from permits.studies.services import runs
from permits.studies.services.asking import ask, detailed_result, may_ask
from permits.studies.services.calculation import Calculation
from permits.studies.services.kinds import calculation_named

# For each kind of form field, the API's. The first that fits is taken.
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
    question = QUESTIONS.get(study.kind)
    result = study.result
    if question and study.state == Study.State.DONE:
        query = request.query_params
        if "csv" in query:
            table = question.layout(study.params, result).table(query["csv"])
            return table.csv_response(question.file_stem(study.params))
        if query.get("details", "").lower() in ("true", "1"):
            result = detailed_result(question.calculation, study)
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
    throttle_classes = [limit("study")]

    def admit(self, calculation: Calculation) -> None:
        if not may_ask(calculation, self.request.user):
            self.permission_denied(self.request)


class StudyRun(_StudyView):
    @extend_schema(operation_id="studies_run", parameters=_PARAMETERS, responses=_RESPONSES)
    def get(self, request: Request, pk: UUID) -> HttpResponseBase:
        """The progress of a study that the workers are doing, and then its result."""
        study = Study.objects.get(pk=pk)
        self.admit(calculation_named(study.kind))
        return answer_of(study, request)


def _serializer_for(question: Question) -> type[serializers.Serializer]:
    fields = {
        name: _api_field(field) for name, field in question.form_class.base_fields.items() if name not in AXLE_FIELDS
    }
    return type(f"{type(question).__name__}Serializer", (serializers.Serializer,), fields)


def _api_field(form_field: forms.Field) -> serializers.Field:
    api_class = next(api_class for form_class, api_class in _INPUTS if isinstance(form_field, form_class))
    return api_class(required=False, help_text=form_field.label)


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
            self.admit(question.calculation)
            given = serializer_class(data=request.data)
            given.is_valid(raise_exception=True)
            # A misspelt option must not quietly answer some other question.
            if unknown := sorted(set(request.data) - set(given.fields)):
                raise InputError("This study has no option {field}.", field=quoted(unknown[0]))
            form = question.form_class(given.validated_data)
            if not form.is_valid():
                raise ValidationError(form.errors.as_data())
            asked = {name: value for name, value in request.data.items() if isinstance(value, str | int | float)}
            study = ask(question.calculation, form.params(), request.user, asked, in_background=question.by_post)
            return answer_of(study, request)

    return Ask.as_view()
