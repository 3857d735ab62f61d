"""An audit entry's data as labelled lines: what was decided, about what, and why."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import AuditEntry, Role
from permits.models import DecisionRecord, Referral, RulingRecord
from permits.office.selectors.staff_terms import StaffTerm
from permits.validity.causes import Cause, messages_of
from permits.wording.fees import reais
from permits.wording.formatting import local_date
from permits.wording.words import check_label

# The keys that are shown as they are, in this order. Seals and ids are left to the API.
_LABELS = {
    "number": "AET",
    "by_number": _("Replaced by"),
    "replaces": _("Replaces"),
    "renews": _("Renews"),
    "filed_for": _("Filed by staff for"),
    "instead": _("Request sent instead"),
    "owner": _("Road owner"),
    "letter": _("Written answer"),
    "signed_by": _("Signed by"),
    "slip": _("Slip"),
    "spare": _("Spare trailer"),
    "bridge": _("Structure"),
    "reference": _("Ruling"),
    "user": _("Account"),
    "email": _("E-mail"),
    "name": _("Name"),
    "filename": _("File"),
    "former_assignee": _("Former reviewer"),
    "assignee": _("Reviewer"),
    "version": _("Version"),
    "remarks": _("Remarks"),
    "note": _("Why"),
    "text": "",
}
Line = tuple[Any, str]


def details_of(entry: AuditEntry) -> list[Line]:
    """Each line is a label, which may be empty, and a text."""
    data = _completed(entry)
    if data.get("causes"):
        # Its text says the same, in the language of the day it was written.
        data = data | {"text": "\n".join(messages_of(map(Cause.from_dict, data["causes"])))}
    lines: list[Line] = [(label, str(data[key])) for key, label in _LABELS.items() if data.get(key)]
    if data.get("amount"):
        lines.append((_("Amount"), reais(data["amount"])))
    if data.get("valid_until"):
        lines.append((_("Valid until"), local_date(date.fromisoformat(data["valid_until"]))))
    if data.get("due_on"):
        lines.append((_("Deadline"), local_date(date.fromisoformat(data["due_on"]))))
    if data.get("referral") in Referral.values:
        lines.append((_("Why"), str(Referral(data["referral"]).label)))
    lines += _access(data)
    if "decision" in data or "held" in data:
        lines += _decision(data)
    for key, before, after in data.get("changes", ()):
        # Quoted from the policy's file, and so in no language.
        values = ("–" if value is None else value for value in (before, after))
        lines.append((format_html("<code>{}</code>", key), format_html("<code>{} → {}</code>", *values)))
    return lines


def _completed(entry: AuditEntry) -> dict[str, Any]:
    """Entries of release 0.1.0 only point at the decision or the ruling that holds the rest."""
    data = entry.data
    if "decision" in data and "overrides" not in data:
        return data | (
            DecisionRecord.objects.values("overrides", "conditions").filter(pk=data["decision"]).first() or {}
        )
    if entry.subject.startswith(RulingRecord._meta.label_lower) and "bridge" not in data:
        codes = RulingRecord.objects.filter(pk=entry.subject_id).values_list("bridge__code", flat=True)
        return data | {"bridge": codes.first()}
    return data


def _access(data: dict[str, Any]) -> Iterator[Line]:
    roles = [data[key] for key in ("role_before", "role") if data.get(key) in Role.values]
    if roles:
        yield _("Role"), " → ".join(str(Role(role).label) for role in dict.fromkeys(roles))
    if "is_active" in data:
        yield "", gettext("Has access") if data["is_active"] else gettext("Has no access")


def _decision(data: dict[str, Any]) -> Iterator[Line]:
    findings_by_reason: dict[str, list[str]] = {}
    for override in data.get("overrides", ()):
        if override["check"] == "consent":
            yield _("Owner's consent"), override["reason"]
            continue
        finding = f"{check_label(override['check'])} {override['bridge']}".strip()
        findings_by_reason.setdefault(f"{override['reason']} ({override['by']})", []).append(finding)
    for reason, findings in findings_by_reason.items():
        yield _("Overridden"), f"{', '.join(dict.fromkeys(findings))}: {reason}"
    for condition in data.get("conditions", ()):
        yield _("Condition"), ": ".join(filter(None, (condition["bridge"], condition["text"])))
    for term in data.get("lifted", ()):
        yield _("Lifted"), StaffTerm(**term).label
