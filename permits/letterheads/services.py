"""Publishing a letterhead. Permits that were issued keep the version that they were issued on."""

import base64
import unicodedata
from io import BytesIO
from typing import IO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from accounts import audit
from accounts.access import require
from accounts.models import Event, Role, User
from permits.models import Letterhead
from permits.office.services.locking import Conflict, required_text

CREST_PX = 400
_MOST_PIXELS = 30_000_000


def draft(*, crest: IO[bytes] | None = None, remove_crest: bool = False, **texts: str) -> Letterhead:
    """An unsaved next version, with `Letterhead.TEXTS` as given. With no new crest, it keeps the latest one's."""
    letterhead = Letterhead(**{name: _printable(name, texts.get(name, "")) for name in Letterhead.TEXTS})
    required_text(letterhead.name, "name")
    if crest:
        letterhead.crest = _as_png(crest)
    elif not remove_crest:
        letterhead.crest = Letterhead.objects.values_list("crest", flat=True).first() or ""
    return letterhead


def publish(*, by: User, letterhead: Letterhead, based_on: int | None = None) -> Letterhead:
    """`letterhead` is a `draft`. `based_on` is the version that was edited (0 for none), so that no edit is lost."""
    require(by, Role.ADMINISTRATOR)
    with audit.official_act():
        latest = Letterhead.objects.first()
        if latest and all(getattr(latest, name) == getattr(letterhead, name) for name in (*Letterhead.TEXTS, "crest")):
            return latest
        number = latest.number if latest else 0
        if based_on not in (None, number):
            raise Conflict("Version {number} was published while you were editing. Read it first.", number=number)
        letterhead.number = number + 1
        letterhead.author = by
        letterhead.save()
        seal = {"letterhead": letterhead.pk, "digest": letterhead.digest}
        audit.record(Event.LETTERHEAD_PUBLISHED, letterhead, by, version=letterhead.number, **seal)
    return letterhead


def _printable(field: str, text: str) -> str:
    from permits.documents.presentation.styles import outside_the_font  # ReportLab is slow to load

    text = unicodedata.normalize("NFC", text.replace("\r\n", "\n").strip())
    if lacking := outside_the_font(text):
        named = ", ".join(f"{char} (U+{ord(char):04X})" for char in lacking[:10])
        raise ValidationError({field: _("The permit's font cannot print: {characters}.").format(characters=named)})
    return text


def _as_png(upload: IO[bytes]) -> str:
    """Drawn again, so that nothing of the file but its picture is kept."""
    png = BytesIO()
    try:
        with Image.open(upload, formats=("PNG", "JPEG")) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise ValueError
            image.thumbnail((CREST_PX, CREST_PX))
            ImageOps.exif_transpose(image).convert("RGBA").save(png, "PNG")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise ValidationError({"crest": _("The crest must be a PNG or JPEG picture of up to 30 megapixels.")}) from None
    return base64.b64encode(png.getvalue()).decode()
