from typing import Any

from django.conf import settings
from django.http import Http404
from django.urls import reverse
from django.utils import timezone
from rest_framework import generics, serializers
from rest_framework.permissions import AllowAny

from permits.documents.presentation.verification import public_face
from permits.driver.presentation import directions
from permits.driver.services import issued_on
from permits.office.api.outputs import VerificationSerializer
from permits.selectors import permit_by_code
from permits.validity.standing import Validity


class SignSerializer(serializers.Serializer):
    km_from = serializers.FloatField()
    km_to = serializers.FloatField()
    bridge = serializers.CharField(help_text="Its name, or empty for a stretch.")
    closes = serializers.BooleanField(help_text="The vehicle may not pass there, at the times that `texts` give.")
    texts = serializers.ListField(child=serializers.CharField())


class DirectionSerializer(serializers.Serializer):
    road = serializers.CharField(source="step.leg.road")
    km_from = serializers.FloatField(source="step.leg.km_from")
    km_to = serializers.FloatField(source="step.leg.km_to")
    instruction = serializers.CharField()
    detail = serializers.CharField()
    signs = SignSerializer(source="step.signs", many=True, help_text="What applies along it, in travel order.")


class DriverSerializer(serializers.Serializer):
    standing = VerificationSerializer()
    confirmed_at = serializers.DateTimeField()
    conditions = serializers.ListField(child=serializers.CharField(), help_text="Those of the whole trip.")
    directions = DirectionSerializer(many=True, help_text="Empty for a network, whose roads are at `network/`.")
    page_url = serializers.CharField()
    gpx_url = serializers.CharField()


class Driver(generics.RetrieveAPIView):
    """What the driver's page shows, for anyone who has the permit's code."""

    serializer_class = DriverSerializer
    permission_classes = [AllowAny]

    def get_object(self) -> dict[str, Any]:
        if (permit := permit_by_code(self.kwargs["code"])) is None:
            raise Http404
        validity = Validity.of(permit)
        return {
            "standing": validity.standing(),
            "confirmed_at": timezone.now(),
            "conditions": public_face(permit, issued_on(permit))["conditions"],
            "directions": directions(validity),
            "page_url": settings.SITE_URL + reverse("driver", args=[permit.code]),
            "gpx_url": settings.SITE_URL + reverse("driver-gpx", args=[permit.code]),
        }
