"""Blocks laid out on A4."""

from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO
from threading import Lock
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, PageTemplate, Spacer, Table

from jobs.running import give_way
from permits.documents.presentation import styles
from permits.documents.presentation.blocks import Block, Cell, Facts, Grid, Heading, Items, Part, Picture
from permits.documents.presentation.pictures import from_svg
from permits.documents.presentation.styles import paragraph
from permits.wording.words import verdict_label

MARGIN = 16 * mm
WIDTH = A4[0] - 2 * MARGIN
FLUSH = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (0, -1), 0)]
_FACTS_IN_A_ROW = 4
# ReportLab's fonts are shared by the whole process, and cutting them down for a document is not thread-safe.
_BUILDING = Lock()


def build(
    title: str, head: Sequence[Flowable], parts: Iterable[Part], *, footer: str, author: str = "", stamp: str = ""
) -> bytes:
    """`stamp` is written across every page."""

    def decorate(canvas: Canvas, _document: Any) -> None:
        give_way()
        canvas.saveState()
        canvas.setFont(styles.REGULAR, 7)
        canvas.setFillColor(styles.MUTED)
        canvas.drawString(MARGIN, 10 * mm, styles.in_the_font(footer))
        canvas.drawRightString(A4[0] - MARGIN - 12, 10 * mm, _("Page {page} of").format(page=canvas.getPageNumber()))
        canvas.doForm("pages")
        if stamp:
            canvas.translate(A4[0] / 2, A4[1] / 2)
            canvas.rotate(50)
            canvas.setFont(styles.BOLD, 80)
            canvas.setFillColor(styles.RED, alpha=0.22)
            canvas.drawCentredString(0, -25, stamp.upper())
        canvas.restoreState()

    out = BytesIO()
    frame = Frame(MARGIN, MARGIN, WIDTH, A4[1] - 2 * MARGIN, 0, 0, 0, 0)
    document = BaseDocTemplate(
        out,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPageEnd=decorate)],
        title=title,
        author=author or "Travessia",
        subject="",
        creator="Travessia",
        lang=get_language(),
        initialFontName=styles.REGULAR,
    )
    story = list(head)
    for part in parts:
        story += _part(part)
        give_way()
    with _BUILDING:
        document.build(story, canvasmaker=_CountingCanvas)
    return out.getvalue()


class _CountingCanvas(Canvas):
    """Every page refers to one form, which is filled in once the number of pages is known."""

    def save(self) -> None:
        self.beginForm("pages")
        self.setFont(styles.REGULAR, 7)
        self.setFillColor(styles.MUTED)
        self.drawString(A4[0] - MARGIN - 10, 10 * mm, str(self.getPageNumber() - 1))
        self.endForm()
        super().save()


def _part(part: Part) -> Iterator[Flowable]:
    if blocks := part.blocks:
        yield Spacer(0, 9)
        yield CondPageBreak(100 * mm if isinstance(blocks[0], Picture) else 30 * mm)
        yield _heading(part.heading)
        for block in blocks:
            yield Spacer(0, 3)
            yield from _block(block)


def _heading(heading: Heading) -> Table:
    tone = styles.TONES.get(heading.verdict, styles.BLUE)
    verdict = paragraph(heading.verdict and verdict_label(heading.verdict), styles.HEADING, textColor=tone, alignment=2)
    style = [*FLUSH, ("RIGHTPADDING", (-1, 0), (-1, 0), 0), ("LINEBELOW", (0, 0), (-1, 0), 0.8, styles.BRAND)]
    return Table([[paragraph(heading.text, styles.HEADING), verdict]], (0.72 * WIDTH, 0.28 * WIDTH), style=style)


def _block(block: Block) -> Iterator[Flowable]:
    if isinstance(block, Facts):
        yield _facts(block)
    elif isinstance(block, Grid):
        yield _grid(block)
    elif isinstance(block, Picture):
        yield from_svg(block.svg, WIDTH)
    elif isinstance(block, Items):
        if block.title:
            yield paragraph(block.title, styles.STRONG, spaceBefore=3, keepWithNext=True)
        for item in block.items:
            yield paragraph(item, bullet="•", leftIndent=9, bulletFontName=styles.REGULAR, bulletFontSize=8.5)
    else:
        yield paragraph(block.text, styles.SMALL if block.small else styles.BODY)


def _facts(facts: Facts) -> Table:
    cells: list[Any] = [[paragraph(name, styles.SMALL), paragraph(value, styles.STRONG)] for name, value in facts.pairs]
    # Five share a row, so that the last does not stand alone.
    across = 5 if len(cells) == 5 else min(_FACTS_IN_A_ROW, max(len(cells), 3))
    cells += [""] * (-len(cells) % across)
    rows = [cells[start : start + across] for start in range(0, len(cells), across)]
    return Table(rows, [WIDTH / across] * across, style=FLUSH, splitInRow=1)


def _grid(grid: Grid) -> Table:
    rows: list[Any] = []
    # Only a row that may be taller than a page is allowed to break.
    has_tall_row = False
    for labelled in grid.labelled_rows:
        cells = [cell for _header, cell in labelled]
        rows.append([_cell(cell) for cell in cells])
        has_tall_row |= any(map(_may_fill_a_page, cells))
    style: list[Any] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, styles.LINE),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2.5) for side in ("TOP", "BOTTOM", "LEFT")),
    ]
    if headed := any(header for header, _share in grid.columns):
        rows.insert(0, [paragraph(header, styles.HEADER) for header, _share in grid.columns])
        style.append(("BACKGROUND", (0, 0), (-1, 0), styles.SUNKEN))
    widths = [share * WIDTH for _header, share in grid.columns]
    return Table(rows, widths, style=style, repeatRows=int(headed), splitInRow=int(has_tall_row))


def _may_fill_a_page(cell: Cell) -> bool:
    return len(cell.text + cell.detail) > 1200 or cell.text.count("\n") > 30


def _cell(cell: Cell) -> list[Flowable]:
    if cell.verdict:
        tone = styles.TONES.get(cell.verdict, styles.BLUE)
        return [paragraph(verdict_label(cell.verdict), styles.STRONG, textColor=tone)]
    lines = ((cell.text, styles.BODY), (cell.detail, styles.SMALL))
    return [paragraph(text, style) for text, style in lines if text] or [paragraph("")]
