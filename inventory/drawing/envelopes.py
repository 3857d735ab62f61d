"""Two envelopes of one effect along a deck, plotted together."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.formats import number_format
from django.utils.safestring import SafeString

from inventory.drawing.svg import LETTER_WIDTH, Sheet, metres

WIDTH, HEIGHT = 640, 260
LEFT, RIGHT, TOP, BOTTOM = 78, 622, 10, 222


class Band(NamedTuple):
    """The least and the greatest value at each section."""

    low: Sequence[float]
    high: Sequence[float]


def envelope_plot(
    x_m: Sequence[float],
    permit: Band,
    design: Band | None,
    *,
    supports_m: Sequence[float],
    description: str,
    positive_down: bool = False,
) -> SafeString:
    """`positive_down` draws moments on the side in tension, as Brazilian engineers do."""
    values = [value for band in (permit, design) if band for side in band for value in side]
    ticks = _ticks(min(0.0, *values), max(0.0, *values))

    def across(at_m: float) -> float:
        return LEFT + (RIGHT - LEFT) * at_m / x_m[-1]

    def level(value: float) -> float:
        fraction = (value - ticks[0]) / (ticks[-1] - ticks[0])
        return TOP + (BOTTOM - TOP) * (fraction if positive_down else 1 - fraction)

    sheet = Sheet(WIDTH, HEIGHT, description)
    for tick in ticks:
        sheet.line("gridline", [(LEFT, level(tick)), (RIGHT, level(tick))])
        sheet.text(LEFT - 8, level(tick) + 4, number_format(tick, force_grouping=True).replace("-", "−"), "end")
    for css, band in (("design", design), ("permit", permit)):
        if band:
            low, high = ([(across(x), level(v)) for x, v in zip(x_m, side, strict=True)] for side in band)
            sheet.shape(css, high + low[::-1])
    sheet.line("thin", [(LEFT, level(0)), (RIGHT, level(0))])
    labelled = -math.inf
    for support_m in supports_m:
        x = across(support_m)
        sheet.shape("dark", [(x, BOTTOM + 4), (x + 5, BOTTOM + 12), (x - 5, BOTTOM + 12)])
        if x - labelled > 6 * LETTER_WIDTH:
            sheet.text(x, HEIGHT - 6, metres(round(support_m, 1)))
            labelled = x
    return sheet.render()


def _ticks(low: float, high: float) -> list[int]:
    """Round values that span the range in at most seven steps."""
    rough = max((high - low) / 5, 1.0)
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    first = math.floor(low / step)
    return [index * step for index in range(first, max(math.ceil(high / step), first + 1) + 1)]
