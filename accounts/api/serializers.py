from typing import Any

from rest_framework import serializers

from accounts.identifiers import CLEANERS
from accounts.models import ApiToken, AuditEntry, Carrier, Invitation, Role, User


class IdentifierField(serializers.CharField):
    def __init__(self, kind: str, **kwargs: Any) -> None:
        self.kind = kind
        super().__init__(max_length=40, **kwargs)

    def to_internal_value(self, data: Any) -> str:
        return CLEANERS[self.kind](super().to_internal_value(data)[:41])


class CarrierSerializer(serializers.ModelSerializer):
    rntrc = IdentifierField("rntrc", required=False, allow_blank=True)

    class Meta:
        model = Carrier
        fields = ["id", "name", "tax_id", "rntrc", "phone", "address"]
        read_only_fields = ["tax_id"]


class UserSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="__str__", read_only=True)

    class Meta:
        model = User
        fields = ["id", "name", "email", "role", "carrier", "owner", "is_active"]
        read_only_fields = ["email", "carrier", "owner"]


class JoinSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=150)
    password = serializers.CharField(max_length=256, trim_whitespace=False)


class SignUpSerializer(JoinSerializer):
    company = serializers.CharField(max_length=200)
    tax_id = IdentifierField("tax_id")
    rntrc = IdentifierField("rntrc", required=False, allow_blank=True)
    email = serializers.EmailField(max_length=150)


class InvitationSerializer(serializers.ModelSerializer):
    email = serializers.EmailField(max_length=150)
    role = serializers.ChoiceField(Role.choices, default=Role.CARRIER.value)
    carrier = serializers.IntegerField(
        source="carrier_id", required=False, allow_null=True, help_text="Administrators only."
    )
    link = serializers.CharField(read_only=True, allow_null=True, help_text="Given once, on creation.")

    class Meta:
        model = Invitation
        fields = ["id", "email", "role", "carrier", "owner", "expires_at", "link"]
        read_only_fields = ["expires_at"]
        extra_kwargs = {"owner": {"required": False, "help_text": "For a road owner's roles."}}


class TokenSerializer(serializers.ModelSerializer):
    days = serializers.IntegerField(min_value=1, max_value=3650, required=False, write_only=True)
    secret = serializers.CharField(read_only=True, allow_null=True, help_text="Given once, on creation.")

    class Meta:
        model = ApiToken
        fields = ["id", "name", "days", "prefix", "secret", "created_at", "expires_at", "last_used_at"]
        read_only_fields = ["prefix", "expires_at", "last_used_at"]


class AuditEntrySerializer(serializers.ModelSerializer):
    class Meta:
        model = AuditEntry
        fields = ["id", "at", "event", "actor_name", "subject", "data", "previous", "digest"]
