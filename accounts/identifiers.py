"""Brazilian registration numbers, read as people type them and stored without punctuation."""

import re
import unicodedata
from collections.abc import Callable

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from validate_docbr import CNPJ, CPF, RENAVAM


def _bare(text: str) -> str:
    return re.sub(r"[\s./\-‐‑–—\u200b\ufeff]", "", unicodedata.normalize("NFKC", text)).upper()


def clean_tax_id(text: str) -> str:
    """A company's CNPJ, numeric or alphanumeric, or a person's CPF."""
    bare = _bare(text)
    if re.fullmatch(r"[0-9]{11}", bare):
        valid = CPF().validate(bare)
    elif re.fullmatch(r"[0-9A-Z]{12}[0-9]{2}", bare):
        valid = CNPJ().validate(bare)
    else:
        raise ValidationError(_("A CNPJ has 14 characters and a CPF has 11 digits."), code="invalid")
    if not valid:
        raise ValidationError(_("The check digits do not match. Look for a typing mistake."), code="invalid")
    return bare


def clean_rntrc(text: str) -> str:
    """ANTT's register of carriers prints 8 digits, or 9 with a leading zero, often after the category."""
    digits = re.sub(r"^(RNTRC:?)?(TAC|ETC|CTC)?", "", _bare(text))
    if not re.fullmatch(r"[0-9]{8,9}", digits) or not int(digits):
        raise ValidationError(_("An RNTRC has 8 or 9 digits."), code="invalid")
    return digits.zfill(9)


def clean_plate(text: str) -> str:
    bare = _bare(text)
    if not re.fullmatch(r"[A-Z]{3}[0-9][0-9A-Z][0-9]{2}", bare):
        raise ValidationError(_("A plate looks like ABC1D23 or ABC-1234."), code="invalid")
    return bare


def mercosur_plate(plate: str) -> str:
    """ABC-1234 becomes ABC1C34 when it is replaced, so the two are one vehicle."""
    return plate[:4] + "ABCDEFGHIJ"[int(plate[4])] + plate[5:] if plate[4].isdigit() else plate


def clean_renavam(text: str) -> str:
    """Older numbers have 9 digits, and spreadsheets drop leading zeros."""
    bare = _bare(text)
    if not re.fullmatch(r"[0-9]{9,11}", bare) or not int(bare):
        raise ValidationError(_("A RENAVAM has 11 digits (9 on older documents)."), code="invalid")
    if not RENAVAM().validate(bare.zfill(11)):
        raise ValidationError(_("The check digits do not match. Look for a typing mistake."), code="invalid")
    return bare.zfill(11)


def format_tax_id(tax_id: str) -> str:
    return (CPF() if len(tax_id) == 11 else CNPJ()).mask(tax_id)


CLEANERS: dict[str, Callable[[str], str]] = {
    "tax_id": clean_tax_id,
    "rntrc": clean_rntrc,
    "plate": clean_plate,
    "renavam": clean_renavam,
}
