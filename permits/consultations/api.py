from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, mixins, serializers
from rest_framework.response import Response

from accounts.access import IsAgencyStaff, IsCarrier, IsRoadOwner
from accounts.models import User
from inventory.access import readable_by
from inventory.network.legs import joined
from inventory.network.snapshot import current
from inventory.selectors import bridge_documents
from permits.consultations import selectors
from permits.consultations.forms import ANSWERS, ConsultationFilter
from permits.consultations.services import answering
from permits.models import Consultation, Message, PermitRequest
from permits.office.api.base import OfficeRecords, step
from permits.office.api.outputs import ConsultationSummarySerializer, RequestSerializer

OwnerOrStaff = IsRoadOwner | IsAgencyStaff


class AskedStructureSerializer(serializers.Serializer):
    code = serializers.CharField()
    road = serializers.CharField(source="met_at.road")
    km = serializers.FloatField(source="met_at.km")
    verdict = serializers.CharField(source="effective")
    findings = serializers.SerializerMethodField(help_text="Those that do not pass.")
    to_vouch_for = serializers.BooleanField(help_text="A consent settles what its record lacks.")

    def get_findings(self, structure: dict[str, Any]) -> list[str]:
        return [finding["message"] for finding in structure["open"]]


class ListedConsultationSerializer(ConsultationSummarySerializer):
    carrier = serializers.CharField(source="request.carrier.name")
    vehicle = serializers.JSONField(source="request.spec")
    plates = serializers.ListField(child=serializers.CharField(), source="request.plates")
    cargo = serializers.CharField(source="request.cargo")
    escorted = serializers.BooleanField(source="request.escorted")
    route = serializers.CharField(source="request.route")
    needs_engineer = serializers.BooleanField(help_text="Only an engineer may consent.")

    class Meta(ConsultationSummarySerializer.Meta):
        fields = [
            *ConsultationSummarySerializer.Meta.fields,
            *("request", "carrier", "vehicle", "plates", "cargo", "escorted", "route", "needs_engineer"),
        ]


class ConsultationSerializer(ListedConsultationSerializer):
    structures = serializers.SerializerMethodField(help_text="The owner's own, on the route.")

    class Meta(ListedConsultationSerializer.Meta):
        fields = [*ListedConsultationSerializer.Meta.fields, "structures"]

    @extend_schema_field(AskedStructureSerializer(many=True))
    def get_structures(self, consultation: Consultation) -> Any:
        return AskedStructureSerializer(selectors.structures_asked_about(consultation), many=True).data


class _OwnersWordInput(serializers.Serializer):
    letter = serializers.CharField(max_length=300, required=False, help_text="Staff cite the owner's written word.")


class OwnerAnswerInput(_OwnersWordInput):
    answer = serializers.ChoiceField(ANSWERS)
    conditions = serializers.ListField(child=serializers.CharField(max_length=Message.MAX_LENGTH), required=False)
    other_way = serializers.CharField(max_length=20_000, required=False, help_text="The whole route, if proposed.")
    reason = serializers.CharField(max_length=Message.MAX_LENGTH, required=False, help_text="Needed unless consented.")
    signed_by = serializers.CharField(max_length=200, required=False, help_text="Who signed the letter.")

    def to_internal_value(self, data: Any) -> Any:
        # A misspelt `conditions` must not pass for a consent without any.
        values = super().to_internal_value(data)
        if unknown := sorted(set(data) - set(self.fields)):
            raise serializers.ValidationError({name[:64]: [_("There is no such field.")] for name in unknown[:20]})
        return values


class ConsentWithdrawalInput(_OwnersWordInput):
    reason = serializers.CharField(max_length=Message.MAX_LENGTH)


class LiftConditionInput(_OwnersWordInput):
    condition = serializers.CharField(max_length=Message.MAX_LENGTH, help_text="Its very words.")


class OtherWayInput(serializers.Serializer):
    consultation = serializers.IntegerField(min_value=1, max_value=2**62)


class Consultations(mixins.ListModelMixin, mixins.RetrieveModelMixin, OfficeRecords):
    """Trips that need another road owner's consent. An owner sees those put to it; the office sees all."""

    queryset = Consultation.objects.all()
    permission_classes = [OwnerOrStaff]
    filterset_class = ConsultationFilter

    def records(self, user: User) -> QuerySet[Consultation]:
        return selectors.consultations_for(user)

    def get_serializer_class(self) -> Any:
        return ListedConsultationSerializer if self.action == "list" else ConsultationSerializer

    @step(OwnerOrStaff, OwnerAnswerInput)
    def answer(self, request: Any, pk: str) -> Response:
        """Consent, propose another way, or refuse. Staff record the letter of an owner that has no account."""
        return self._done(answering.answer, OwnerAnswerInput)

    @step(OwnerOrStaff, ConsentWithdrawalInput)
    def withdraw(self, request: Any, pk: str) -> Response:
        """Withdraw a consent. The permits that rest on it are suspended."""
        return self._done(answering.withdraw_consent, ConsentWithdrawalInput)

    @step(OwnerOrStaff, LiftConditionInput)
    def lift(self, request: Any, pk: str) -> Response:
        """Lift one of a consent's conditions from every later permit."""
        return self._done(answering.lift_condition, LiftConditionInput)

    def _done(self, service: Any, input_class: Any) -> Response:
        consultation = self.get_object()
        return self.answer_afresh(
            service(by=self.request.user, consultation=consultation, **self.validated(input_class))
        )


class ConsultedRequests(OfficeRecords):
    queryset = PermitRequest.objects.all()
    serializer_class = RequestSerializer

    @step(IsAgencyStaff, url_path="ask-owners")
    def ask_owners(self, request: Any, pk: str) -> Response:
        """Ask again each road owner that has not consented, or give one that is late a new deadline."""
        return self.answer_afresh(answering.ask_again(by=request.user, request=self.get_object()))

    @step(IsCarrier, OtherWayInput, url_path="other-way")
    def other_way(self, request: Any, pk: str) -> Response:
        """Withdraw this request for one on the route that an owner proposed. Answers with the new request."""
        case = self.get_object()
        consultation_id = self.validated(OtherWayInput)["consultation"]
        return self.answer_afresh(
            answering.take_other_way(by=request.user, request=case, consultation_id=consultation_id)
        )


class OwnStretchSerializer(serializers.Serializer):
    road = serializers.CharField()
    km_from = serializers.FloatField()
    km_to = serializers.FloatField()


class OwnBridgeSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    record = serializers.DictField(help_text="As in a bridge file.")


class OwnRoads(generics.GenericAPIView):
    permission_classes = [IsRoadOwner]
    serializer_class = OwnStretchSerializer
    filter_backends: list[Any] = []

    @extend_schema(responses=OwnStretchSerializer(many=True))
    def get(self, request: Any) -> Response:
        """The stretches of the caller's road owner."""
        stretches: Any = joined(owned.leg for owned in selectors.stretches_of(current(), request.user.owner))
        return self.get_paginated_response(OwnStretchSerializer(self.paginate_queryset(stretches), many=True).data)


class OwnBridges(generics.GenericAPIView):
    permission_classes = [IsRoadOwner]
    serializer_class = OwnBridgeSerializer
    filter_backends: list[Any] = []

    @extend_schema(responses=OwnBridgeSerializer(many=True))
    def get(self, request: Any) -> Response:
        """The structures on the stretches of the caller's road owner."""
        page = self.paginate_queryset(selectors.bridges_of(current(), request.user.owner)) or []
        ids = [bridge.pk for bridge in page]
        documents = readable_by(request.user, bridge_documents(ids))
        return self.get_paginated_response([{"id": pk, "record": documents[pk]} for pk in ids if pk in documents])
