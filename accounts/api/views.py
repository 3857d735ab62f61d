from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, viewsets
from rest_framework.permissions import AllowAny
from rest_framework.response import Response

from accounts import invitations, selectors, services
from accounts.access import IsAdministrator, IsAgencyStaff, IsCarrier, IsParty
from accounts.api import serializers
from accounts.models import ApiToken, AuditEntry, Carrier, Invitation, User
from accounts.throttling import limit


class Records(viewsets.GenericViewSet):
    """`queryset` only tells the schema the model: what a caller reaches is what `records` gives."""

    lookup_value_regex = "[0-9]{1,18}"
    request: Any

    def records(self, user: User) -> QuerySet[Any]:
        return self.queryset.model.objects.visible_to(user)

    def get_queryset(self) -> QuerySet[Any]:
        return self.queryset.none() if getattr(self, "swagger_fake_view", False) else self.records(self.request.user)


class _Patch:
    """PATCH without PUT, since most fields are read-only."""

    def partial_update(self: Any, request: Any, pk: str) -> Response:
        record = self.get_object()
        serializer = self.get_serializer(record, data=request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        return Response(self.get_serializer(self.change(record, serializer.validated_data)).data)


def _with_first_token(user: User) -> Response:
    token, secret = services.create_token(user=user, name="API", days=365)
    return Response({**serializers.TokenSerializer(token).data, "secret": secret}, 201)


class _Anonymous(generics.GenericAPIView):
    authentication_classes: list[Any] = []
    permission_classes = [AllowAny]
    throttle_classes = [limit("account")]

    def valid_data(self) -> dict[str, Any]:
        serializer = self.get_serializer(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data


class SignUp(_Anonymous):
    serializer_class = serializers.SignUpSerializer

    @extend_schema(responses={201: serializers.TokenSerializer})
    def post(self, request: Any) -> Response:
        """Register a carrier and its first user, and get a token."""
        return _with_first_token(services.sign_up(**self.valid_data()))


class Join(_Anonymous):
    serializer_class = serializers.JoinSerializer

    @extend_schema(responses={201: serializers.TokenSerializer})
    def post(self, request: Any, secret: str) -> Response:
        """Accept an invitation, by the last part of its link, and get a token."""
        if (invitation := selectors.invitation_by_secret(secret)) is None:
            raise Invitation.DoesNotExist
        if User(role=invitation.role).needs_second_factor:
            raise PermissionDenied(_("Open this invitation in a browser: the account needs two-step verification."))
        return _with_first_token(invitations.accept(invitation=invitation, **self.valid_data()))


class Me(generics.RetrieveAPIView):
    """The account that is calling."""

    serializer_class = serializers.UserSerializer

    def get_object(self) -> Any:
        return self.request.user


class Carriers(_Patch, mixins.ListModelMixin, mixins.RetrieveModelMixin, Records):
    """A carrier sees itself. The office sees all, and administrators can correct them."""

    queryset = Carrier.objects.all()
    serializer_class = serializers.CarrierSerializer
    permission_classes = [IsParty]

    def change(self, carrier: Carrier, values: dict[str, Any]) -> Carrier:
        return services.change_carrier(by=self.request.user, carrier=carrier, **values)


class Users(_Patch, mixins.ListModelMixin, mixins.RetrieveModelMixin, Records):
    """A carrier's colleagues; for an administrator, everyone."""

    queryset = User.objects.all()
    serializer_class = serializers.UserSerializer
    permission_classes = [IsCarrier | IsAdministrator]

    def records(self, user: User) -> QuerySet[User]:
        return selectors.users_managed_by(user)

    def change(self, user: User, values: dict[str, Any]) -> User:
        return services.change_access(by=self.request.user, user=user, **values)


class Invitations(mixins.ListModelMixin, mixins.CreateModelMixin, mixins.DestroyModelMixin, Records):
    """Open invitations. Deleting one cancels it."""

    queryset = Invitation.objects.all()
    serializer_class = serializers.InvitationSerializer
    permission_classes = [IsCarrier | IsAdministrator]

    def records(self, user: User) -> QuerySet[Invitation]:
        return selectors.invitations_managed_by(user)

    def get_throttles(self) -> list[Any]:
        return [limit("account")()] if self.action == "create" else super().get_throttles()

    def perform_create(self, serializer: Any) -> None:
        values, user = serializer.validated_data, self.request.user
        carrier_id = values.pop("carrier_id", None)
        carrier = None if carrier_id is None else Carrier.objects.visible_to(user).get(pk=carrier_id)
        serializer.instance, link = invitations.invite(by=user, carrier=carrier, **values)
        serializer.instance.link = link

    def perform_destroy(self, invitation: Invitation) -> None:
        invitations.cancel(by=self.request.user, invitation=invitation)


class Tokens(mixins.ListModelMixin, mixins.CreateModelMixin, mixins.DestroyModelMixin, Records):
    """The caller's tokens. Deleting one revokes it."""

    queryset = ApiToken.objects.all()
    serializer_class = serializers.TokenSerializer

    def records(self, user: User) -> QuerySet[ApiToken]:
        return user.tokens.filter(revoked_at=None)

    def perform_create(self, serializer: Any) -> None:
        # Or a stolen token could outlive its own revocation, with no code ever asked.
        if self.request.auth and self.request.user.has_second_factor:
            raise PermissionDenied(_("An account with two-step verification creates its tokens in a browser."))
        serializer.instance, secret = services.create_token(user=self.request.user, **serializer.validated_data)
        serializer.instance.secret = secret

    def perform_destroy(self, token: ApiToken) -> None:
        services.revoke_token(by=self.request.user, token=token)


class AuditTrail(mixins.ListModelMixin, viewsets.GenericViewSet):
    """Every official act, newest first."""

    queryset = AuditEntry.objects.all()
    serializer_class = serializers.AuditEntrySerializer
    permission_classes = [IsAgencyStaff]
    filterset_fields = ["event", "subject"]
