"""The type and colours of the PDFs, which are those of the pages."""

import unicodedata
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

REGULAR = "inter-regular"
BOLD = "inter-semibold"
INK = HexColor("#16252d")
MUTED = HexColor("#51626b")
LINE = HexColor("#d9dfe1")
BRAND = HexColor("#0c3441")
SUNKEN = HexColor("#eef1f1")
GREEN = HexColor("#0f6b4f")
BLUE = HexColor("#17579e")
AMBER = HexColor("#7d5200")
RED = HexColor("#a8231a")
TONES = {"pass": GREEN, "issue": GREEN, "review": AMBER, "refer": AMBER, "fail": RED, "deny": RED}

_FONTS = [TTFont(name, Path(__file__).with_name("fonts") / f"{name}.ttf") for name in (REGULAR, BOLD)]
for _font in _FONTS:
    pdfmetrics.registerFont(_font)
_IN_THE_FONT = set.intersection(
    *({chr(code) for code, glyph in font.face.charToGlyph.items() if glyph} for font in _FONTS)
)


def _style(size: float, font: str = REGULAR, colour: Any = INK, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(f"{font}-{size}", fontName=font, fontSize=size, leading=1.32 * size, textColor=colour, **more)


TITLE = _style(17, BOLD, BRAND)
HEADING = _style(10.5, BOLD, BRAND)
LEAD = _style(10.5)
BODY = _style(8.5)
STRONG = _style(8.5, BOLD)
SMALL = _style(7, colour=MUTED)
HEADER = _style(7, BOLD, MUTED)


def outside_the_font(text: str) -> list[str]:
    """The characters that would leave a gap, each once. Spaces and control characters are printed as spaces."""
    return [char for char in dict.fromkeys(text) if char not in _IN_THE_FONT and not _is_blank(char)]


def in_the_font(text: str) -> str:
    """A character that the font lacks is spelt out as [U+4E2D], so that no reader misses that one was there."""
    composed = unicodedata.normalize("NFC", text)
    return "".join(
        " " if _is_blank(char) else char if char in _IN_THE_FONT else f"[U+{ord(char):04X}]" for char in composed
    )


def _is_blank(char: str) -> bool:
    return char.isspace() or unicodedata.category(char) in ("Cc", "Cf")


def one_line(text: str, width: float, **changes: Any) -> Paragraph:
    """In type small enough to fit the width."""
    size = min(BODY.fontSize, 0.99 * width / pdfmetrics.stringWidth(text, REGULAR, 1))
    return paragraph(text, fontSize=size, **changes)


def paragraph(text: str, style: ParagraphStyle = BODY, *, bullet: str | None = None, **changes: Any) -> Paragraph:
    """Text stays text: ReportLab would read tags in it, and some of those open files."""
    lines = map(in_the_font, text.splitlines())
    style = style.clone(style.name, **changes) if changes else style
    return Paragraph("<br/>".join(map(escape, lines)), style, bulletText=bullet)
