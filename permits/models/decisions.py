"""What is frozen: policies, evaluations and decisions. The audit trail holds the digest of each row."""

import json
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.audit import digest_of
from accounts.digests import digest_of_text
from accounts.models import AppendOnly, CarrierRecords, User
from permits.engine.repeats import unpacked_result, unpacked_scan
from permits.models.requests import PermitRequest
from permits.models.shared import read_shared


class Sealed(AppendOnly):
    # Listed, so that a column added later leaves old digests as they are.
    SEALED: tuple[str, ...]

    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True

    @property
    def digest(self) -> str:
        content = {name: getattr(self, name) for name in self.SEALED}
        return digest_of({**content, "id": self.pk, "created_at": self.created_at.timestamp()})


class PolicyVersion(Sealed):
    SEALED = ("number", "source", "values", "note", "author_id")

    number = models.PositiveIntegerField(unique=True)
    source = models.TextField(help_text="The TOML as it was typed.")
    values = models.JSONField(help_text="Every value, with those inherited from a preset.")
    note = models.CharField(_("what changed, and why"), max_length=300)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-number"]

    def __str__(self) -> str:
        return f"{self.values['name']} v{self.number}"


class Evaluation(Sealed):
    """What the engine read and what it answered. Both are large, so they are kept and hashed as the text written."""

    CARRIER_PATH = "request__carrier"
    SEALED = ("request_id", "policy_version_id", "inputs_digest", "result_digest", "outcome", "fingerprint", "remedies")

    request = models.ForeignKey(PermitRequest, models.PROTECT, related_name="evaluations")
    policy_version = models.ForeignKey(PolicyVersion, models.PROTECT, null=True, related_name="+")
    inputs_json = models.TextField()
    result_json = models.TextField()
    outcome = models.CharField(max_length=24, help_text="The result's decision.")
    fingerprint = models.CharField(max_length=64)
    remedies = models.JSONField(default=dict, help_text="max_gross_t and detour, where there are any.")

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"#{self.request_id}: {self.outcome}"

    @cached_property
    def inputs(self) -> dict[str, Any]:
        """Of a network, `area` is only the digest of its records: see `whole_inputs`."""
        stored = json.loads(self.inputs_json)
        stored["scan"] = unpacked_scan(stored["scan"])
        return stored | {"policy": read_shared(stored["policy"])} if "area" in stored else stored

    @property
    def whole_inputs(self) -> dict[str, Any]:
        """All that it takes to decide again."""
        return self.inputs | {"area": read_shared(self.inputs["area"])} if self.is_for_network else self.inputs

    @property
    def whole_result(self) -> dict[str, Any]:
        """With the whole map of a network, where `result` has only its totals."""
        if not self.is_for_network:
            return self.result
        return self.result | {"network": self.result["network"] | self.network_map}

    @property
    def is_for_network(self) -> bool:
        return "network" in self.result

    @property
    def network_map(self) -> dict[str, Any]:
        """As `NetworkMap.stored`."""
        return read_shared(self.result["network"]["map"])

    @cached_property
    def result(self) -> dict[str, Any]:
        return unpacked_result(json.loads(self.result_json))

    @property
    def inputs_digest(self) -> str:
        return digest_of_text(self.inputs_json)

    @property
    def result_digest(self) -> str:
        return digest_of_text(self.result_json)


class Resolution(models.TextChoices):
    ISSUED = "issued", pgettext_lazy("request", "Issued")
    DENIED = "denied", pgettext_lazy("request", "Denied")
    NOT_REQUIRED = "not_required", pgettext_lazy("request", "No permit required")


class DecisionRecord(Sealed):
    """The agency's answer to one round of a request."""

    CARRIER_PATH = "request__carrier"
    SEALED = (
        *("request_id", "round", "evaluation_id", "outcome", "decided_by_id", "signed_by"),
        *("reason", "conditions", "overrides", "face"),
    )

    request = models.ForeignKey(PermitRequest, models.PROTECT, related_name="decisions")
    round = models.PositiveSmallIntegerField()
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, null=True, related_name="decisions")
    outcome = models.CharField(max_length=16, choices=Resolution)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", help_text="Null if automatic.")
    signed_by = models.CharField(max_length=320, blank=True)
    reason = models.TextField(blank=True)
    conditions = models.JSONField(default=list, help_text="Added by staff: bridge (a code, or empty), text.")
    overrides = models.JSONField(default=list, help_text="key, bridge, check, code, outcome, reason, by, role.")
    face = models.JSONField(help_text="The carrier, units, cargo and dates as they stood.")

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint("request", "round", name="one_decision_per_round"),
            models.CheckConstraint(
                condition=models.Q(outcome="denied") | models.Q(evaluation__isnull=False),
                name="only_denial_without_evaluation",
            ),
        ]

    def __str__(self) -> str:
        return f"#{self.request_id}: {self.outcome}"
