"""A sheet to draw on. Every value is escaped, and numbers never take the reader's decimal mark."""

from collections.abc import Iterable

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from inventory.formfields import show_number

Point = tuple[float, float]
LETTER_WIDTH = 10  # of a digit at the size that phones use


def metres(length_m: float) -> str:
    return show_number(round(length_m, 2))


class Sheet:
    def __init__(self, width: float, height: float, description: str) -> None:
        self.width, self.height, self.description = width, height, description
        self._parts: list[SafeString] = []

    def add(self, tag: str, css: str, content: str = "", **attributes: float | str) -> None:
        pairs = (
            (name.replace("_", "-"), value if isinstance(value, str) else f"{value:.1f}")
            for name, value in attributes.items()
        )
        written = format_html_join("", ' {}="{}"', pairs)
        self._parts.append(format_html('<{0} class="{1}"{2}>{3}</{0}>', tag, css, written, content))

    def box(self, css: str, left: float, top: float, right: float, bottom: float) -> None:
        self.add("rect", css, x=left, y=top, width=max(right - left, 0.5), height=bottom - top)

    def line(self, css: str, points: Iterable[Point]) -> None:
        self.add("polyline", css, points=_joined(points))

    def shape(self, css: str, points: Iterable[Point]) -> None:
        self.add("polygon", css, points=_joined(points))

    def text(self, x: float, y: float, content: str, anchor: str = "middle", css: str = "") -> None:
        self.add("text", css, content, x=x, y=y, text_anchor=anchor)

    def dimension(self, left: float, right: float, y: float, label: str) -> None:
        """A dimension line. Its label is left out where it would run into its neighbours."""
        self.line("thin", [(left, y), (right, y)])
        for x in (left, right):
            self.line("thin", [(x, y - 4), (x, y + 4)])
        if len(label) * LETTER_WIDTH <= right - left + LETTER_WIDTH / 2:
            self.text((left + right) / 2, y - 5, label)

    def render(self) -> SafeString:
        return format_html(
            '<svg class="drawing sheet" viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>',
            f"{self.width:g}",
            f"{self.height:g}",
            self.description,
            format_html_join("", "{}", ((part,) for part in self._parts)),
        )


def _joined(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
