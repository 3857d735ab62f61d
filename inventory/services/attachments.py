"""Photos, drawings and documents of a bridge."""

from pathlib import PurePath

from django.conf import settings
from django.core.files import File

from analysis import InputError
from inventory.history import Author, editing
from inventory.models import Attachment, Bridge
from inventory.services.rows import delete_row, save_row

# Ending: content type and first bytes. Nothing here can run as a script in a browser.
_FORMATS: dict[str, tuple[str, tuple[bytes, ...]]] = {
    ".jpg": ("image/jpeg", (b"\xff\xd8\xff",)),
    ".jpeg": ("image/jpeg", (b"\xff\xd8\xff",)),
    ".png": ("image/png", (b"\x89PNG\r\n\x1a\n",)),
    ".webp": ("image/webp", (b"RIFF",)),
    ".pdf": ("application/pdf", (b"%PDF-",)),
    ".tif": ("image/tiff", (b"II*\0", b"MM\0*")),
    ".tiff": ("image/tiff", (b"II*\0", b"MM\0*")),
    ".dwg": ("application/octet-stream", (b"AC",)),
    ".dxf": ("application/octet-stream", (b"",)),
    ".ifc": ("application/octet-stream", (b"ISO-10303",)),
    ".zip": ("application/zip", (b"PK",)),
}
PHOTO_ENDINGS = (".jpg", ".jpeg", ".png", ".webp")


def add_attachment(bridge: Bridge, *, file: File, kind: str, title: str = "", author: Author) -> Attachment:
    name = PurePath(file.name or "")
    endings = PHOTO_ENDINGS if kind == Attachment.Kind.PHOTO else tuple(_FORMATS)
    if name.suffix.lower() not in endings:
        raise InputError("The file's name must end in one of {endings}.", endings=", ".join(endings))
    if file.size > settings.ATTACHMENT_MAX_MB * 2**20:
        raise InputError("The file is larger than the limit of {most} MB.", most=settings.ATTACHMENT_MAX_MB)
    content_type, marks = _FORMATS[name.suffix.lower()]
    file.seek(0)
    if not file.size or not file.read(16).startswith(marks):
        raise InputError("The file is not what its ending, {ending}, says.", ending=name.suffix)
    file.seek(0)
    draft = Attachment(filename=name.name[-200:], content_type=content_type, size_bytes=file.size)
    values = {"bridge": bridge, "kind": kind, "title": title, "file": file, "uploaded_by": author.user}
    with editing(author):
        return save_row(draft, values, lambda _row: None, author)


def delete_attachment(attachment: Attachment, *, author: Author) -> None:
    """Its file stays on the disk, where only an undo can reach it."""
    with editing(author):
        delete_row(attachment, author)
