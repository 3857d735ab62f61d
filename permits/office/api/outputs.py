"""What callers get."""

from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from jobs.models import Job
from permits import models
from permits.engine.repeats import abridged
from permits.engine.results import reword
from permits.models.work import RECHECKING_KINDS
from permits.office.api.inputs import UnitSerializer
from permits.office.selectors.documents import required_documents
from permits.office.selectors.requests import offered_remedies, progress_of
from permits.office.selectors.staff_terms import inherited_terms, terms_of
from permits.office.services.objections import objections_to
from permits.selectors import permit_of
from permits.validity.imported import ImportedStanding
from permits.validity.standing import Answer, Standing, Validity

_STATUS_HELP = "For today. It is suspended on a day when the route is closed to the vehicle all day."
# Clients of release 0.1.0 know these alone, and go on waiting for a request that is in review.
REQUEST_STATUSES = [choice for choice in models.Status.choices if choice[0] != models.Status.AWAITING_PAYMENT]


class VehicleSerializer(serializers.ModelSerializer):
    units = UnitSerializer(many=True)

    class Meta:
        model = models.FleetVehicle
        fields = ["id", "carrier", "name", "spec", "units", "updated_at"]


class RequestAttachmentSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Attachment
        fields = ["id", "request", "document", "filename", "content_type", "size_bytes", "sha256", "created_at"]


class MessageSerializer(serializers.ModelSerializer):
    author = serializers.CharField()

    class Meta:
        model = models.Message
        fields = ["kind", "author", "text", "created_at"]


class DecisionSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.DecisionRecord
        fields = [
            "id",
            "round",
            "outcome",
            "evaluation",
            "created_at",
            "signed_by",
            "reason",
            "conditions",
            "overrides",
        ]


class ExclusionSerializer(serializers.Serializer):
    """A place that the vehicle may not pass at some times. With no days or hours given, it holds on all of them."""

    road = serializers.CharField(source="place.road")
    km_from = serializers.FloatField(source="place.km_from")
    km_to = serializers.FloatField(source="place.km_to")
    bridge = serializers.CharField(source="place.bridge_code", help_text="Its code, or empty for a stretch.")
    starts_on = serializers.DateField(source="restriction.starts_on", allow_null=True)
    ends_on = serializers.DateField(source="restriction.ends_on", allow_null=True)
    weekdays = serializers.CharField(source="restriction.weekdays", allow_null=True)
    on_holidays = serializers.BooleanField(source="restriction.on_holidays")
    daily_from = serializers.TimeField(source="restriction.daily_from", allow_null=True)
    daily_until = serializers.TimeField(source="restriction.daily_until", allow_null=True)
    message = serializers.CharField()


class VerificationSerializer(serializers.Serializer):
    """What anyone who holds the permit's code may know: its face, and whether it allows travel now."""

    number = serializers.CharField(source="permit.number", max_length=60)
    issued_elsewhere = serializers.BooleanField(help_text="It was imported, and its trip was never checked here.")
    status = serializers.ChoiceField(models.PermitStatus.choices, help_text=_STATUS_HELP)
    may_travel = serializers.BooleanField(help_text="Now, at the road and km given, or else along the whole route.")
    answer = serializers.ChoiceField(Answer.choices)
    causes = serializers.ListField(child=serializers.CharField(), help_text="The sentences behind the answer.")
    on_route = serializers.BooleanField(allow_null=True, help_text="Null where no road and km were given.")
    awaits_recheck = serializers.BooleanField(source="validity.awaits_recheck")
    exclusions = ExclusionSerializer(source="validity.exclusions", many=True)
    notes = serializers.ListField(child=serializers.CharField(), source="validity.noted")
    valid_from = serializers.DateField(source="permit.valid_from")
    valid_until = serializers.DateField(source="permit.last_day")
    carrier = serializers.CharField(source="permit.decision.face.carrier.name")
    plates = serializers.ListField(child=serializers.CharField(), source="permit.request.plates")
    spares = serializers.SerializerMethodField(help_text="For each unit, the plates that may stand in its place.")
    route = serializers.CharField(source="permit.request.route")
    area = serializers.JSONField(source="permit.request.area", help_text="Of a network permit, or else empty.")
    gross_t = serializers.FloatField(
        source="permit.gross_t", help_text="Left out of a permit issued elsewhere.", required=False
    )
    verify_url = serializers.CharField(source="permit.verify_url", read_only=True)

    def get_spares(self, standing: Standing) -> list[list[str]]:
        return [unit["spares"] for unit in standing.permit.units]

    def to_representation(self, standing: Standing | ImportedStanding) -> dict[str, Any]:
        if isinstance(standing, Standing):
            return super().to_representation(standing)
        permit = standing.permit
        return {
            "number": permit.number,
            "issued_elsewhere": True,
            "status": standing.status,
            "may_travel": standing.may_travel,
            "answer": standing.answer,
            "causes": standing.causes,
            "on_route": standing.on_route,
            "awaits_recheck": False,
            "exclusions": ExclusionSerializer(standing.exclusions, many=True).data,
            "notes": [*permit.conditions.splitlines(), *standing.noted],
            "valid_from": permit.valid_from.isoformat(),
            "valid_until": permit.valid_until.isoformat(),
            "carrier": permit.carrier_name,
            "plates": permit.plates,
            "spares": [[] for _plate in permit.plates],
            "route": permit.route,
            "area": {},
            "verify_url": "",
        }


class StaffTermSerializer(serializers.Serializer):
    key = serializers.CharField()
    kind = serializers.CharField(help_text="condition, escort, last_day, revocation or owner_condition.")
    bridge = serializers.CharField()
    text = serializers.CharField()
    needs_engineer = serializers.BooleanField(help_text="Only an engineer can lift it.")
    owner = serializers.CharField(help_text="The road owner that set it, and alone can lift it.")


class ConsultationSummarySerializer(serializers.ModelSerializer):
    owner = serializers.CharField()
    overdue = serializers.BooleanField(source="is_overdue")
    conditions = serializers.ListField(child=serializers.CharField())
    lifted = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = models.Consultation
        fields = [
            *("id", "owner", "stage", "stretches", "starts_on", "ends_on", "asked_at", "due_on", "overdue"),
            *("answered_at", "signed_by", "letter", "reason", "conditions", "lifted", "other_way"),
        ]


class PermitSerializer(serializers.ModelSerializer):
    status = serializers.ChoiceField(models.PermitStatus.choices, help_text=_STATUS_HELP)
    state = serializers.ChoiceField(
        models.PermitStatus.choices, source="state_today", help_text="As status, whatever a restriction takes of today."
    )
    closed_days = serializers.SerializerMethodField(help_text="Those on which its whole route is never open.")
    superseded_by = serializers.CharField(allow_null=True)
    staff_terms = serializers.SerializerMethodField(help_text="They follow it through amendment and renewal.")
    face = serializers.JSONField(source="decision.face")
    decision = DecisionSerializer()
    units = UnitSerializer(many=True, help_text="With the spare plates that they have today.")

    class Meta:
        model = models.Permit
        fields = [
            *("number", "status", "state_reason", "valid_from", "valid_until", "issued_at", "code", "verify_url"),
            *("request", "superseded_by", "last_check", "decision", "face", "units", "in_doubt"),
            *("replaced_from", "staff_terms", "state", "closed_days"),
        ]

    @extend_schema_field(StaffTermSerializer(many=True))
    def get_staff_terms(self, permit: models.Permit) -> Any:
        return StaffTermSerializer(terms_of(permit), many=True).data

    def get_closed_days(self, permit: models.Permit) -> list[str]:
        return permit.closed_days.split()

    def to_representation(self, permit: models.Permit) -> dict[str, Any]:
        shown = super().to_representation(permit)
        if shown["status"] == models.PermitStatus.VALID and self._rechecks_are_owed:
            shown["status"] = Validity.of(permit).status.value
        return shown

    @cached_property
    def _rechecks_are_owed(self) -> bool:
        """Then what is stored on a permit may be behind the records. Asked once for a whole page."""
        return Job.objects.filter(kind__in=RECHECKING_KINDS).exists()


class RequiredDocumentSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    missing = serializers.BooleanField(source="is_missing")


def reais_field(**options: Any) -> serializers.DecimalField:
    """Written as text, which no client rounds."""
    return serializers.DecimalField(max_digits=14, decimal_places=2, coerce_to_string=True, **options)


class ChargeSerializer(serializers.ModelSerializer):
    amount = reais_field()
    slip = serializers.CharField(help_text="The reference of the slip to pay, or that paid it.")

    class Meta:
        model = models.Charge
        fields = ["id", "request", "spare", "amount", "lines", "due_on", "stage", "slip", "reason"]


class RequestSummarySerializer(serializers.ModelSerializer):
    status = serializers.SerializerMethodField()
    awaits_payment = serializers.BooleanField(help_text="It is approved. Its `status` is in_review until it is paid.")
    permit = serializers.SerializerMethodField(help_text="The number of its newest permit.")
    via = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = models.PermitRequest
        fields = [
            *("id", "status", "permit", "carrier", "vehicle", "kind", "escorted", "cargo", "starts_on", "ends_on"),
            *("route", "origin", "destination", "submitted_at", "queued_at", "referral", "needs_engineer", "assignee"),
            *("via", "returns", "area", "awaits_payment"),
        ]

    @extend_schema_field(serializers.ChoiceField(REQUEST_STATUSES))
    def get_status(self, request: models.PermitRequest) -> str:
        return models.Status.IN_REVIEW.value if request.awaits_payment else request.status

    def get_permit(self, request: models.PermitRequest) -> str | None:
        permit = permit_of(request) if request.status == models.Status.ISSUED else None
        return permit.number if permit else None


class RequestSerializer(RequestSummarySerializer):
    units = UnitSerializer(many=True)
    replaces = serializers.CharField(allow_null=True)
    renews = serializers.CharField(allow_null=True)
    renews_imported = serializers.CharField(allow_null=True, help_text="The number of a permit issued elsewhere.")
    filed_by = serializers.CharField(help_text="The member of staff who filed it for the carrier, or else empty.")
    inherited_terms = serializers.SerializerMethodField(help_text="Of the permit that it amends or renews.")
    decisions = DecisionSerializer(many=True)
    messages = MessageSerializer(many=True)
    consultations = ConsultationSummarySerializer(many=True, help_text="The other road owners that were asked.")
    charges = ChargeSerializer(many=True)
    attachments = RequestAttachmentSerializer(many=True)
    documents = serializers.SerializerMethodField(help_text="Those that its regime requires.")
    remedies = serializers.SerializerMethodField(help_text="max_gross_t, single_trip and detour, where on offer.")
    progress = serializers.SerializerMethodField(help_text="done and total bridges, while an evaluation is owed.")

    class Meta(RequestSummarySerializer.Meta):
        fields = [
            *RequestSummarySerializer.Meta.fields,
            *("spec", "units", "art", "copied_from", "replaces", "round", "progress", "evaluation", "remedies"),
            *("decisions", "messages", "attachments", "documents", "renews", "inherited_terms", "consultations"),
            "charges",
            *("renews_imported", "filed_by", "batch"),
        ]

    @extend_schema_field(StaffTermSerializer(many=True))
    def get_inherited_terms(self, request: models.PermitRequest) -> Any:
        terms = [] if request.status == models.Status.ISSUED else inherited_terms(request)
        return StaffTermSerializer(terms, many=True).data

    @extend_schema_field(RequiredDocumentSerializer(many=True))
    def get_documents(self, request: models.PermitRequest) -> Any:
        return RequiredDocumentSerializer(required_documents(request), many=True).data

    def get_remedies(self, request: models.PermitRequest) -> dict[str, Any]:
        return offered_remedies(request)

    def get_progress(self, request: models.PermitRequest) -> dict[str, int] | None:
        return progress_of(request)


class ObjectionSerializer(serializers.Serializer):
    key = serializers.CharField()
    bridge = serializers.CharField()
    check = serializers.CharField(source="finding.check")
    message = serializers.CharField(source="finding.message")
    needs_engineer = serializers.BooleanField()
    final = serializers.BooleanField(help_text="It cannot be overridden.")


class EvaluationSerializer(serializers.ModelSerializer):
    result = serializers.SerializerMethodField(help_text="As `travessia check --json` prints it.")
    objections = serializers.SerializerMethodField()
    policy_version = serializers.IntegerField(source="policy_version.number", allow_null=True)

    class Meta:
        model = models.Evaluation
        fields = ["id", "request", "created_at", "outcome", "policy_version", "objections", "remedies", "result"]

    def get_result(self, evaluation: models.Evaluation) -> dict[str, Any]:
        return abridged(reword(evaluation.result))

    @extend_schema_field(ObjectionSerializer(many=True))
    def get_objections(self, evaluation: models.Evaluation) -> Any:
        return ObjectionSerializer(objections_to(evaluation), many=True).data


class RulingSerializer(serializers.ModelSerializer):
    status = serializers.ChoiceField(models.RulingRecord.State.choices)

    class Meta:
        model = models.RulingRecord
        fields = [
            *("id", "bridge", "status", "state_reason", "kind", "reference", "spec", "permit_kind", "conditions"),
            *("checks", "valid_from", "valid_until", "remarks", "signed_by", "filename", "sha256"),
        ]


class PolicyVersionSerializer(serializers.ModelSerializer):
    author = serializers.CharField()

    class Meta:
        model = models.PolicyVersion
        fields = ["number", "created_at", "author", "note", "source", "values"]
