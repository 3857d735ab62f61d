"""Documents that come with a request or a ruling."""

import codecs
import hashlib
from functools import partial
from pathlib import PureWindowsPath

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.http import FileResponse, Http404

from accounts.access import require
from accounts.models import Event, Role, User
from analysis import InputError
from inventory.text import quoted
from jobs.queue import enqueue
from permits.models import Attachment, JobKind, PermitRequest, Referral, Status, StoredFile
from permits.office.services.locking import Conflict, locked
from permits.office.services.notices import announce
from permits.selectors import current_policy

MAX_ATTACHMENTS = 20
# First bytes: content type and endings. The content decides, since scanners and phones misname files.
_FORMATS = {
    b"%PDF-": ("application/pdf", (".pdf",)),
    b"\xff\xd8\xff": ("image/jpeg", (".jpg", ".jpeg")),
    b"\x89PNG\r\n\x1a\n": ("image/png", (".png",)),
}
ACCEPTED = ",".join(ending for _, endings in _FORMATS.values() for ending in endings)


def store(record: StoredFile, upload: File) -> None:
    """Write the file and describe it on the record, which is saved afterwards: a row never names a missing file."""
    if upload.size > settings.ATTACHMENT_MAX_MB * 2**20:
        raise InputError("The file is larger than the limit of {most} MB.", most=settings.ATTACHMENT_MAX_MB)
    content_type, endings = _format_of(upload)
    name = _display_name(upload)
    record.content_type = content_type
    record.filename = name if name.lower().endswith(endings) else name + endings[0]
    record.sha256 = sha256_of(upload)
    record.size_bytes = upload.size
    record.file.save(name, upload, save=False)


def sha256_of(upload: File) -> str:
    """Leaves the upload ready to be read from its start."""
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    upload.seek(0)
    return digest.hexdigest()


def _format_of(upload: File) -> tuple[str, tuple[str, ...]]:
    """The content type, and the endings that a name may have for it."""
    upload.seek(0)
    first_bytes = upload.read(1024).removeprefix(codecs.BOM_UTF8).lstrip()
    for signature, file_format in _FORMATS.items():
        if first_bytes.startswith(signature):
            return file_format
    raise InputError("The file must be a PDF, a JPEG or a PNG.")


def _display_name(upload: File) -> str:
    """The name as it was sent, without folders or control characters, and short enough to store."""
    name = PureWindowsPath(upload.name or "").name
    printable = "".join(filter(str.isprintable, name))
    return printable[-190:] or "document"


def download(record: StoredFile) -> FileResponse:
    try:
        stream = record.file.open("rb")
    except FileNotFoundError:
        raise Http404 from None
    response = FileResponse(stream, as_attachment=True, filename=record.filename, content_type=record.content_type)
    response["Cache-Control"] = "private, no-store"
    return response


def attach(*, by: User, request: PermitRequest, upload: File, document: str = "") -> Attachment:
    """Add a file to the request, perhaps as one of the policy's documents, by name.

    The same content sent again as the same document gives the attachment that is already there.
    """
    known = current_policy().documents
    if document and document not in known:
        raise InputError(
            "{field} must be one of {choices}, not {value}.",
            field="document",
            choices=", ".join(known),
            value=quoted(document),
        )
    attachment = Attachment(uploaded_by=by, document=document)
    store(attachment, upload)
    try:
        with locked(request, by) as current:
            if not current.takes_attachments:
                raise Conflict("This request is closed, and takes no more documents.")
            if same := current.attachments.filter(sha256=attachment.sha256, document=document).first():
                attachment.file.delete(save=False)
                return same
            if current.attachments.count() >= MAX_ATTACHMENTS:
                raise InputError("A request may have {most} attachments.", most=MAX_ATTACHMENTS)
            attachment.request = current
            attachment.save()
            if current.status != Status.DRAFT:
                sealed = {"filename": attachment.filename, "sha256": attachment.sha256, "document": document}
                announce(Event.ATTACHMENT_ADDED, current, by, **sealed)
            if current.is_queued and current.referral == Referral.DOCUMENTS:
                enqueue(JobKind.EVALUATE, current.pk)
    except (InputError, PermitRequest.DoesNotExist):
        attachment.file.delete(save=False)
        raise
    return attachment


def detach(*, by: User, attachment: Attachment) -> None:
    """Only from a draft: what was submitted stays on the record."""
    require(by, Role.CARRIER)
    with locked(attachment.request, by, Status.DRAFT):
        Attachment.objects.filter(pk=attachment.pk).delete()
        # Copies of a request share its files.
        if not Attachment.objects.filter(file=attachment.file.name).exists():
            transaction.on_commit(partial(attachment.file.delete, save=False), robust=True)
