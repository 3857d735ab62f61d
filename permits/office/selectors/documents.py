"""The documents that a request's regime requires, and which of them it has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from permits.engine.decision import regime_summary
from permits.models import Attachment, Evaluation, PermitRequest
from permits.office.selectors.trips import trip_of
from permits.wording.formatting import own_text

WAIVED = "waived"


@dataclass(frozen=True)
class RequiredDocument:
    """`name` is the policy's, and `title` is in the reader's language."""

    name: str
    title: str
    attachments: Sequence[Attachment]
    waiver: Mapping[str, Any] | None  # an engineer's override

    @property
    def is_missing(self) -> bool:
        return not self.attachments and self.waiver is None


def required_documents(request: PermitRequest, evaluation: Evaluation | None = None) -> list[RequiredDocument]:
    """Those that the evaluation names, by default the request's latest. Before any, today's policy says."""
    evaluation = evaluation or request.evaluation
    summary = evaluation.result if evaluation else regime_summary(trip_of(request))
    if not (required := summary.get("documents")):
        return []
    attachments = list(request.attachments.all())
    signed = request.held or request.decision
    overrides = signed.overrides if signed else ()
    waivers = {override["document"]: override for override in overrides if override["code"] == WAIVED}
    return [
        RequiredDocument(
            name=document["name"],
            title=own_text(document),
            attachments=[attachment for attachment in attachments if attachment.document == document["name"]],
            waiver=waivers.get(document["name"]),
        )
        for document in required
    ]


def missing_documents(request: PermitRequest, evaluation: Evaluation | None = None) -> list[RequiredDocument]:
    return [document for document in required_documents(request, evaluation) if document.is_missing]
