from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from accounts.access import IsAgencyStaff, IsCarrier, IsParty, require
from accounts.api.serializers import AuditEntrySerializer
from accounts.audit import trail_of
from accounts.models import Role, User
from accounts.throttling import limit
from permits.gathering import decide_with_pauses
from permits.models import Attachment, PermitRequest, Status
from permits.office.api import inputs, outputs
from permits.office.api.base import FILE, OfficeRecords, step
from permits.office.api.idempotency import idempotent
from permits.office.selectors.filters import ApiRequestFilter, QueueFilter
from permits.office.selectors.requests import expected_wait_s, queue_for
from permits.office.selectors.tariffs import previewed_fee
from permits.office.selectors.trips import inputs_to_preview
from permits.office.services import assigning, correspondence, drafts, files, remedies, reviewing

_LIMITS = {
    "create": "submit",
    "submit": "submit",
    "remedy": "submit",
    "preview": "preview",
    "partial_update": "preview",
}


class Requests(mixins.ListModelMixin, OfficeRecords):
    """Requests for a permit. While one is `evaluating`, read it again after the seconds in `Retry-After`."""

    queryset = PermitRequest.objects.all()
    filterset_class = ApiRequestFilter

    def records(self, user: User) -> QuerySet[PermitRequest]:
        requests = super().records(user)
        return requests.prefetch_related("permits") if self.action == "list" else requests

    def filter_queryset(self, queryset: QuerySet[PermitRequest]) -> QuerySet[PermitRequest]:
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    def get_serializer_class(self) -> Any:
        return outputs.RequestSummarySerializer if self.action == "list" else outputs.RequestSerializer

    def get_throttles(self) -> list[Any]:
        return [limit(_LIMITS[self.action])()] if self.action in _LIMITS else super().get_throttles()

    def check_permissions(self, request: Any) -> None:
        super().check_permissions(request)
        if self.action in {"create", "partial_update", "destroy"}:
            require(request.user, Role.CARRIER)

    def answer_with(self, record: PermitRequest, status: int = 200) -> Response:
        response = super().answer_with(record, status)
        if record.status == Status.EVALUATING:
            response["Retry-After"] = expected_wait_s(record)
        return response

    def _apply(self, service: Any, input_class: Any = None) -> Response:
        """Call a service on the request in the address, with the body's values if it takes any."""
        case = self.get_object()
        values = self.validated(input_class) if input_class else {}
        service(by=self.request.user, request=case, **values)
        return self.answer_afresh(case)

    def retrieve(self, request: Any, pk: str) -> Response:
        return self.answer_with(self.get_object())

    @extend_schema(request=inputs.NewRequestInput)
    @idempotent
    def create(self, request: Any) -> Response:
        values = self.validated(inputs.NewRequestInput)
        save = drafts.save_and_submit if values.pop("submit") else drafts.save_draft
        return self.answer_with(save(by=request.user, **values), 201)

    @extend_schema(request=inputs.DraftInput)
    def partial_update(self, request: Any, pk: str) -> Response:
        """Change a draft."""
        return self._apply(drafts.save_draft, inputs.DraftInput)

    def destroy(self, request: Any, pk: str) -> Response:
        """Delete a draft."""
        drafts.delete_draft(by=request.user, request=self.get_object())
        return Response(status=204)

    @step(IsCarrier, responses=dict)
    def preview(self, request: Any, pk: str) -> Response:
        """What the checks say now, as `travessia check --json` prints it, with `remedies` and any `fee`."""
        case = self.get_object()
        decision = decide_with_pauses(inputs_to_preview(case))
        result = decision.as_dict() | {"remedies": remedies.remedies_for(decision, request=case)}
        fee = previewed_fee(decision.inputs.trip.policy.fees, result, case.units)
        return Response(result | {"fee": fee} if fee else result)

    @step(IsCarrier)
    def submit(self, request: Any, pk: str) -> Response:
        """Send a draft to be evaluated."""
        return self._apply(drafts.submit)

    @step(IsCarrier)
    def withdraw(self, request: Any, pk: str) -> Response:
        """Give up a request that has not been decided."""
        return self._apply(correspondence.withdraw)

    @step(IsCarrier, inputs.TextInput)
    def answer(self, request: Any, pk: str) -> Response:
        """Answer the reviewer's question."""
        return self._apply(correspondence.answer, inputs.TextInput)

    @step(IsCarrier, inputs.TextInput)
    def appeal(self, request: Any, pk: str) -> Response:
        """Ask, once, for a review of a denial."""
        return self._apply(correspondence.appeal, inputs.TextInput)

    @step(IsCarrier, inputs.CopyInput, {201: outputs.RequestSerializer})
    def copy(self, request: Any, pk: str) -> Response:
        """A new draft: a plain copy, a renewal, or an amendment that replaces the permit from its first day."""
        draft = drafts.copy(by=request.user, request=self.get_object(), **self.validated(inputs.CopyInput))
        return self.answer_afresh(draft, 201)

    @step(IsCarrier, inputs.RemedyInput, {201: outputs.RequestSerializer})
    def remedy(self, request: Any, pk: str) -> Response:
        """Submit a copy with less cargo, as a single trip or by the detour."""
        case = self.get_object()
        submitted = remedies.take(by=request.user, request=case, **self.validated(inputs.RemedyInput))
        return self.answer_afresh(submitted, 201)

    @step(IsParty, inputs.FileInput, {201: outputs.RequestAttachmentSerializer}, parser_classes=[MultiPartParser])
    def attach(self, request: Any, pk: str) -> Response:
        """Add a PDF, JPEG or PNG."""
        case = self.get_object()
        values = self.validated(inputs.FileInput)
        attachment = files.attach(
            by=request.user, request=case, upload=values["file"], document=values.get("document", "")
        )
        return Response(outputs.RequestAttachmentSerializer(attachment).data, 201)

    @step(IsAgencyStaff, inputs.AssignInput)
    def assign(self, request: Any, pk: str) -> Response:
        """Set the reviewer, or none."""
        case = self.get_object()
        values = self.validated(inputs.AssignInput)
        if values["assignee"] is not None:
            values["assignee"] = User.objects.get(pk=values["assignee"])
        case = assigning.assign(by=request.user, request=case, **values)
        return self.answer_afresh(case)

    @step(IsAgencyStaff, inputs.TextInput)
    def ask(self, request: Any, pk: str) -> Response:
        """Ask the carrier for information."""
        return self._apply(correspondence.ask, inputs.TextInput)

    @step(IsAgencyStaff)
    def evaluate(self, request: Any, pk: str) -> Response:
        """Evaluate a waiting request again."""
        return self._apply(correspondence.evaluate_again)

    @step(IsAgencyStaff, inputs.IssueInput)
    def issue(self, request: Any, pk: str) -> Response:
        """Issue the permit, with a reason for each objection of the evaluation."""
        return self._apply(reviewing.issue, inputs.IssueInput)

    @step(IsAgencyStaff, inputs.ReasonInput)
    def deny(self, request: Any, pk: str) -> Response:
        """Deny a waiting request."""
        return self._apply(reviewing.deny, inputs.ReasonInput)

    @extend_schema(responses=AuditEntrySerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def history(self, request: Any, pk: str) -> Response:
        """Its entries in the audit trail."""
        return Response(AuditEntrySerializer(trail_of(self.get_object()), many=True).data)


class Queue(mixins.ListModelMixin, OfficeRecords):
    """Requests that wait for staff, the longest wait first."""

    queryset = PermitRequest.objects.all()
    serializer_class = outputs.RequestSummarySerializer
    permission_classes = [IsAgencyStaff]
    filterset_class = QueueFilter

    def records(self, user: User) -> QuerySet[PermitRequest]:
        return queue_for(user).prefetch_related("permits")


class Attachments(OfficeRecords):
    """The documents of requests."""

    queryset = Attachment.objects.all()
    serializer_class = outputs.RequestAttachmentSerializer

    @extend_schema(responses=FILE)
    def retrieve(self, request: Any, pk: str) -> Any:
        return files.download(self.get_object())

    def destroy(self, request: Any, pk: str) -> Response:
        """Only from a draft."""
        files.detach(by=request.user, attachment=self.get_object())
        return Response(status=204)
