"""The formula through the API."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.views import APIView

from accounts.access import IsAgencyStaff
from analysis.codes import DESIGN_CLASSES, class_name
from permits.formula.presentation.describing import summary
from permits.formula.selectors import calibration_or_404
from permits.formula.services.background import start_calibration
from permits.formula.services.calibrating import CADASTRE, FAMILY
from permits.selectors import current_policy


class FormulaCurveSerializer(serializers.Serializer):
    key = serializers.CharField()
    design_class = serializers.CharField()
    standard = serializers.CharField()
    scheme = serializers.CharField(help_text="simple, or any.")
    up_to_m = serializers.FloatField(allow_null=True, help_text="The longest span if simple, else the deck's length.")
    axle_kn = serializers.FloatField(help_text="P, in W = min(N × P, f(B)).")
    weights_kn = serializers.ListField(child=serializers.FloatField(), help_text="f at each of knots_m.")
    segments = serializers.ListField(child=serializers.DictField(), help_text="f as a_kn + b_kn_m × B.")


class BridgeFormulaSerializer(serializers.Serializer):
    fingerprint = serializers.CharField()
    holds_under_policy = serializers.BooleanField(help_text="Whether the policy in force has the values it needs.")
    scope = serializers.ListField(child=serializers.CharField())
    knots_m = serializers.ListField(child=serializers.FloatField())
    curves = FormulaCurveSerializer(many=True)
    no_room = serializers.ListField(child=serializers.DictField(), help_text="Where traffic alone fills a bridge.")
    domain = serializers.DictField()
    rules = serializers.DictField()
    weight_tolerance = serializers.FloatField()
    structures = serializers.ListField(child=serializers.CharField(), allow_null=True, help_text="Null for a family.")


class CalibrationRequestSerializer(serializers.Serializer):
    over = serializers.ChoiceField([FAMILY, CADASTRE])
    classes = serializers.ListField(
        child=serializers.CharField(max_length=40), max_length=len(DESIGN_CLASSES), default=list
    )
    presume_class = serializers.CharField(max_length=40, required=False)


class CalibrationStartedSerializer(serializers.Serializer):
    study = serializers.UUIDField()
    progress_url = serializers.URLField()
    result_url = serializers.URLField(help_text="Not found until the calibration has finished.")


class BridgeFormula(APIView):
    permission_classes = [AllowAny]

    @extend_schema(
        operation_id="bridge_formula",
        parameters=[
            OpenApiParameter("design_class", str, description="Only this class."),
            OpenApiParameter("study", str, description="For staff: a finished calibration, instead."),
        ],
        responses=BridgeFormulaSerializer,
    )
    def get(self, request: Request) -> Response:
        """The Brazilian Bridge Formula in force."""
        policy = current_policy()
        query = request.query_params
        calibration = calibration_or_404(request.user, query.get("study"), policy)
        classes = {class_name(query["design_class"])} if query.get("design_class") else None
        return Response(summary(calibration, policy, classes))


class Calibrations(APIView):
    permission_classes = [IsAgencyStaff]

    @extend_schema(
        operation_id="bridge_formula_calibrate",
        request=CalibrationRequestSerializer,
        responses={202: CalibrationStartedSerializer},
    )
    def post(self, request: Request) -> Response:
        """Start a calibration under the policy in force."""
        asked = CalibrationRequestSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        study = start_calibration(by=request.user, **asked.validated_data)
        urls = {
            "progress_url": reverse("api-study-run", args=[study.pk], request=request),
            "result_url": f"{reverse('api-formula', request=request)}?study={study.pk}",
        }
        return Response({"study": study.pk, **urls}, status.HTTP_202_ACCEPTED)
