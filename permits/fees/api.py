"""Slips, payments and the reconciliation. Amounts are decimals written as text."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.access import IsAdministrator, IsAgencyStaff
from accounts.models import User
from permits.fees import selectors
from permits.fees.forms import PeriodForm
from permits.fees.presentation.pix import code_of
from permits.fees.presentation.slip import slip_pdf
from permits.fees.services import payments, slips
from permits.fees.services.statements import MOST_BYTES
from permits.models import Charge, Payment, PaymentSource, Refund, Slip, SlipStatus
from permits.office.api.base import PDF, OfficeRecords, step
from permits.office.api.idempotency import idempotent
from permits.office.api.inputs import ReasonInput
from permits.office.api.outputs import ChargeSerializer, reais_field


class _SlipField(serializers.CharField):
    """A slip, by its reference."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        slip = Slip.objects.filter(reference=super().run_validation(data).upper()).first()
        if slip is None:
            raise ValidationError(_("There is no slip with this reference."))
        return slip


class RefundSerializer(serializers.ModelSerializer):
    amount = reais_field()

    class Meta:
        model = Refund
        fields = ["amount", "refunded_on", "reason"]


class PaymentSerializer(serializers.ModelSerializer):
    slip = serializers.CharField(allow_null=True, help_text="Its reference, or null while it is unmatched.")
    amount = reais_field()
    sources = serializers.StringRelatedField(source="reports", many=True)
    refunds = RefundSerializer(many=True)

    class Meta:
        model = Payment
        fields = ["id", "slip", "amount", "paid_on", "end_to_end_id", "text", "sources", "refunds", "set_aside"]


class SlipSerializer(serializers.ModelSerializer):
    status = serializers.ChoiceField(SlipStatus.choices)
    amount = reais_field(help_text="As it was issued.")
    credit = reais_field(help_text="Received, and neither spent nor refunded.")
    outstanding = reais_field()
    due_on = serializers.DateField()
    pix_code = serializers.SerializerMethodField(help_text="For what is outstanding. Empty unless the slip is open.")
    charges = ChargeSerializer(many=True)
    payments = serializers.SerializerMethodField()

    class Meta:
        model = Slip
        fields = [
            *("reference", "carrier", "status", "amount", "outstanding", "credit", "due_on", "pix_code"),
            *("charges", "payments"),
        ]

    def get_pix_code(self, slip: Slip) -> str:
        return code_of(slip)

    @extend_schema_field(PaymentSerializer(many=True))
    def get_payments(self, slip: Slip) -> Any:
        return PaymentSerializer([payment for payment in slip.payments.all() if not payment.set_aside], many=True).data


class JointSlipInput(serializers.Serializer):
    requests = serializers.ListField(child=serializers.IntegerField(min_value=1, max_value=2**53), max_length=5000)


class PaymentInput(serializers.Serializer):
    identifier = serializers.CharField(max_length=100, help_text="The Pix transfer's end-to-end id, or the bank's own.")
    slip = _SlipField(required=False, max_length=40, help_text="Its reference, which is the Pix txid.")
    amount = reais_field()
    paid_on = serializers.DateField()


class MatchInput(serializers.Serializer):
    slip = _SlipField(max_length=40)


class RefundInput(ReasonInput):
    amount = reais_field()
    refunded_on = serializers.DateField()


class StatementInput(serializers.Serializer):
    file = serializers.FileField()


class StatementCountsSerializer(serializers.Serializer):
    matched = serializers.IntegerField()
    unmatched = serializers.IntegerField()
    known = serializers.IntegerField()


class ReconciliationSerializer(serializers.Serializer):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    totals = serializers.DictField(child=reais_field())
    payments = PaymentSerializer(many=True)
    unmatched = PaymentSerializer(many=True, help_text="As of today.")
    to_refund = serializers.ListField(child=serializers.CharField(), help_text="Slips with money left over, today.")


class Slips(mixins.ListModelMixin, mixins.RetrieveModelMixin, OfficeRecords):
    """Fees to pay by Pix, by reference."""

    queryset = Slip.objects.all()
    serializer_class = SlipSerializer
    lookup_field = "reference"
    lookup_value_regex = "[0-9A-Z]{1,25}"

    def records(self, user: User) -> QuerySet[Slip]:
        return selectors.slips_for(user).prefetch_related("charges__slip", "payments__reports", "payments__refunds")

    @extend_schema(request=JointSlipInput)
    @idempotent
    def create(self, request: Any) -> Response:
        """Put what these requests owe on one slip."""
        return self.answer_afresh(slips.put_on_one_slip(by=request.user, **self.validated(JointSlipInput)), 201)

    @extend_schema(responses=PDF)
    @action(detail=True)
    def pdf(self, request: Any, reference: str) -> HttpResponse:
        """The slip, or once it is paid its receipt."""
        return HttpResponse(slip_pdf(self.get_object()), "application/pdf")


class Charges(OfficeRecords):
    queryset = Charge.objects.all()
    serializer_class = ChargeSerializer

    @step(IsAdministrator, ReasonInput)
    def waive(self, request: Any, pk: str) -> Response:
        """Let the permit go ahead unpaid, or free a paid fee to be refunded."""
        return self.answer_with(slips.waive(by=request.user, charge=self.get_object(), **self.validated(ReasonInput)))


class Payments(mixins.ListModelMixin, mixins.RetrieveModelMixin, OfficeRecords):
    """Money that reached the agency's account."""

    queryset = Payment.objects.all()
    serializer_class = PaymentSerializer
    permission_classes = [IsAgencyStaff]

    def records(self, user: User) -> QuerySet[Payment]:
        return super().records(user).select_related("slip").prefetch_related("reports", "refunds")

    @extend_schema(request=PaymentInput, responses={200: PaymentSerializer, 201: PaymentSerializer})
    @idempotent
    def create(self, request: Any) -> Response:
        """Confirm a payment. One that is already on record answers 200, and counts once."""
        values: dict[str, Any] = {"slip": None, **self.validated(PaymentInput)}
        payment, is_new = payments.confirm(by=request.user, source=PaymentSource.API, **values)
        return self.answer_afresh(payment, 201 if is_new else 200)

    @step(IsAgencyStaff, StatementInput, StatementCountsSerializer, detail=False, parser_classes=[MultiPartParser])
    def statement(self, request: Any) -> Response:
        """Record the credits of a bank statement, in OFX or CSV."""
        content = self.validated(StatementInput)["file"].read(MOST_BYTES + 1)
        return Response(payments.import_statement(by=request.user, content=content))

    @step(IsAgencyStaff, MatchInput)
    def match(self, request: Any, pk: str) -> Response:
        """Put it on a slip. The answer is another payment, if that slip already had this one from another source."""
        return self._apply(payments.match, MatchInput)

    @step(IsAgencyStaff, ReasonInput, url_path="set-aside")
    def set_aside(self, request: Any, pk: str) -> Response:
        """Leave out a deposit that is no fee, or a confirmation made by mistake."""
        return self._apply(payments.set_aside, ReasonInput)

    @step(IsAdministrator, RefundInput)
    def refund(self, request: Any, pk: str) -> Response:
        """Record that money was sent back."""
        made = payments.refund(by=request.user, payment=self.get_object(), **self.validated(RefundInput))
        return self.answer_afresh(made.payment)

    def _apply(self, service: Any, input_class: Any) -> Response:
        return self.answer_afresh(
            service(by=self.request.user, payment=self.get_object(), **self.validated(input_class))
        )


class ReconciliationView(APIView):
    permission_classes = [IsAgencyStaff]

    @extend_schema(
        parameters=[OpenApiParameter(name, date) for name in PeriodForm.base_fields], responses=ReconciliationSerializer
    )
    def get(self, request: Any) -> Response:
        """A period's totals and payments, by default this month's, and what is left to see to."""
        form = PeriodForm(request.query_params)
        if not form.is_valid():
            raise ValidationError({name: list(errors) for name, errors in form.errors.items()})
        period = selectors.reconciliation(**form.cleaned_data)
        return Response(ReconciliationSerializer(vars(period) | form.cleaned_data | {"totals": period.totals}).data)
