"""A document's content, apart from its medium. The same blocks make the page and the PDF, so the two cannot differ."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from django.utils.safestring import SafeString


@dataclass(frozen=True)
class Cell:
    text: str = ""
    detail: str = ""  # a smaller second line
    verdict: str = ""  # shown in place of the text
    anchor: str = ""
    is_code: bool = False  # quoted from a file, and so in no language


@dataclass(frozen=True)
class Heading:
    kind: ClassVar[str] = "heading"
    text: str
    verdict: str = ""
    anchor: str = ""


@dataclass(frozen=True)
class Prose:
    kind: ClassVar[str] = "prose"
    text: str
    small: bool = False


@dataclass(frozen=True)
class Facts:
    kind: ClassVar[str] = "facts"
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Items:
    kind: ClassVar[str] = "items"
    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Grid:
    """`columns` are (header, share of the width)."""

    kind: ClassVar[str] = "grid"
    columns: Sequence[tuple[str, float]]
    rows: Sequence[Sequence[Cell | str]]

    @property
    def labelled_rows(self) -> list[list[tuple[str, Cell]]]:
        """Each cell with its column's header."""
        headers = [header for header, _share in self.columns]
        labelled = []
        for row in self.rows:
            cells = [cell if isinstance(cell, Cell) else Cell(cell) for cell in row]
            labelled.append(list(zip(headers, cells, strict=True)))
        return labelled


@dataclass(frozen=True)
class Picture:
    kind: ClassVar[str] = "picture"
    svg: SafeString


Block = Prose | Facts | Items | Grid | Picture


@dataclass(frozen=True)
class Part:
    """A heading and what stands under it. Blocks with nothing in them are dropped."""

    heading: Heading
    content: Sequence[Block | None]

    @property
    def blocks(self) -> list[Block]:
        return [block for block in self.content if block is not None and not _is_empty(block)]


def facts(*pairs: tuple[str, object]) -> Facts:
    return Facts([(name, str(value)) for name, value in pairs if value not in (None, "")])


def _is_empty(block: Block) -> bool:
    if isinstance(block, Prose):
        return not block.text
    if isinstance(block, Facts):
        return not block.pairs
    if isinstance(block, Items):
        return not block.items
    if isinstance(block, Grid):
        return not block.rows
    return False
