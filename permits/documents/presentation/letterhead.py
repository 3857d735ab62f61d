"""The agency's name, crest and words, as its PDFs print them."""

import base64
from io import BytesIO

from django.utils.translation import gettext as _
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Image, Table

from permits.documents.presentation import pdf, styles
from permits.documents.presentation.blocks import Block, Items, Prose
from permits.models import Letterhead

_CREST_SIZE = 17 * mm


def banner(letterhead: Letterhead, width: float = pdf.WIDTH) -> list[Flowable]:
    words = [styles.paragraph(letterhead.name, styles.HEADING)]
    if letterhead.contact:
        words.append(styles.paragraph(letterhead.contact, styles.SMALL, spaceAfter=4))
    if not letterhead.crest:
        return [*words]
    crest = Image(BytesIO(base64.b64decode(letterhead.crest)), _CREST_SIZE, _CREST_SIZE, kind="proportional")
    style = [*pdf.FLUSH, ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    return [Table([[crest, words]], (_CREST_SIZE + 2 * mm, width - _CREST_SIZE - 2 * mm), style=style, hAlign="LEFT")]


def authority(letterhead: Letterhead) -> list[Block]:
    """Under what law, and in whose name, the permit is issued."""
    signatory = ", ".join(filter(None, (letterhead.signatory, letterhead.signatory_title)))
    return [
        Items(_("Legal basis"), [line for line in letterhead.legal_basis.splitlines() if line.strip()]),
        Prose(signatory and _("Issued in the name of {signatory}.").format(signatory=signatory)),
    ]
