"""Nothing issues while a required document is missing, unless an engineer waives it with a reason."""

from collections.abc import Mapping

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from accounts.models import User
from analysis import InputError
from permits.models import Evaluation, PermitRequest
from permits.office.selectors.documents import WAIVED, required_documents
from permits.validity.grounds import Override


def sign_waivers(
    by: User, request: PermitRequest, evaluation: Evaluation, reasons: Mapping[str, str]
) -> list[Override]:
    """An override for each document that is not attached: an earlier one, or a new one with its reason, by name."""
    waivers = []
    for document in required_documents(request, evaluation):
        reason = reasons.get(document.name, "").strip()
        if document.attachments:
            continue
        if document.waiver:
            waivers.append(dict(document.waiver))
        elif not reason:
            raise InputError("A required document is missing: {document}.", document=document.title)
        elif not by.is_engineer:
            raise PermissionDenied(_("Only a bridge engineer can waive a required document."))
        else:
            about = {"bridge": "", "check": "document", "code": WAIVED, "outcome": "review", "document": document.name}
            signed = {"reason": f"{document.title}: {reason}", "by": str(by), "role": by.role}
            waivers.append({"key": f"{WAIVED}:{document.name}", **about, **signed})
    return waivers
