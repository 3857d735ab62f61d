"""The type and colours of the PDFs, which are those of the pages."""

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

for _name in (REGULAR, BOLD):
    pdfmetrics.registerFont(TTFont(_name, Path(__file__).with_name("fonts") / f"{_name}.ttf"))


def _style(size: float, font: str = REGULAR, colour: Any = INK, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(f"{font}-{size}", fontName=font, fontSize=size, leading=1.32 * size, textColor=colour, **more)


TITLE = _style(17, BOLD, BRAND)
HEADING = _style(10.5, BOLD, BRAND)
LEAD = _style(10.5)
BODY = _style(8.5)
STRONG = _style(8.5, BOLD)
SMALL = _style(7, colour=MUTED)
HEADER = _style(7, BOLD, MUTED)


def paragraph(text: str, style: ParagraphStyle = BODY, *, bullet: str | None = None, **changes: Any) -> Paragraph:
    """Text stays text: ReportLab would read tags in it, and some of those open files."""
    lines = ("".join(char if char.isprintable() else " " for char in line) for line in text.splitlines())
    style = style.clone(style.name, **changes) if changes else style
    return Paragraph("<br/>".join(map(escape, lines)), style, bulletText=bullet)
