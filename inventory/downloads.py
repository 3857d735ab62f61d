"""Sending an attachment. The caller has checked who may have it."""

from functools import lru_cache
from io import BytesIO

from django.core.files.storage import default_storage
from django.http import FileResponse, Http404
from PIL import Image, ImageOps

from inventory.models import Attachment

THUMBNAIL_PX = 480


def download(attachment: Attachment, *, small: bool = False) -> FileResponse:
    """A photo shows in the browser, small if asked. Anything else is saved."""
    photo = attachment.kind == Attachment.Kind.PHOTO
    if photo and small and (thumbnail := _thumbnail(attachment.file.name)):
        response = FileResponse(BytesIO(thumbnail), content_type="image/jpeg")
    else:
        try:
            file = attachment.file.open("rb")
        except FileNotFoundError:
            raise Http404 from None
        response = FileResponse(
            file, as_attachment=not photo, filename=attachment.filename, content_type=attachment.content_type
        )
    response["Cache-Control"] = "private, max-age=3600" if photo else "private, no-store"
    return response


# benchmarks.caches: saves 70 ms for each photo on a page.
@lru_cache(maxsize=256)
def _thumbnail(name: str) -> bytes | None:
    small = BytesIO()
    try:
        with default_storage.open(name) as file, Image.open(file, formats=("JPEG", "PNG", "WEBP")) as image:
            image.thumbnail((THUMBNAIL_PX, THUMBNAIL_PX))
            ImageOps.exif_transpose(image).convert("RGB").save(small, "JPEG", quality=80)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return small.getvalue()
