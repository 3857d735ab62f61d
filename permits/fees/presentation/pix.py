"""A static Pix code, in the central bank's BR Code format: fields of id, length and value, and then a checksum."""

import unicodedata
from binascii import crc_hqx
from decimal import Decimal

import segno
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from permits.models import Slip, SlipStatus


def br_code(*, pix_key: str, receiver: str, city: str, amount: Decimal | None = None, txid: str = "***") -> str:
    fields = [
        _field("00", "01"),  # the format's version
        _field("26", _field("00", "br.gov.bcb.pix") + _field("01", pix_key)),
        _field("52", "0000"),  # no category of merchant
        _field("53", "986"),  # reais
        _field("54", f"{amount:.2f}") if amount else "",
        _field("58", "BR"),
        _field("59", _without_accents(receiver)),
        _field("60", _without_accents(city)),
        _field("62", _field("05", txid)),
    ]
    # The checksum, CRC-16 with polynomial 0x1021, covers its own id and length.
    checked = "".join(fields) + "6304"
    return f"{checked}{crc_hqx(checked.encode('ascii'), 0xFFFF):04X}"


def code_of(slip: Slip) -> str:
    """For what is still to be paid, or "" if this slip is not to be paid."""
    if slip.status != SlipStatus.OPEN:
        return ""
    return br_code(**slip.payee, amount=slip.outstanding, txid=slip.reference)


def qr_svg(code: str) -> SafeString:
    return mark_safe(segno.make(code, error="m", micro=False).svg_inline(scale=4, light="#fff", title=_("Pix QR code")))


def _field(number: str, value: str) -> str:
    return f"{number}{len(value):02}{value}"


def _without_accents(text: str) -> str:
    return unicodedata.normalize("NFKD", " ".join(text.split())).encode("ascii", "ignore").decode()
