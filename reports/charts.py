"""The usual traces and charts, in one set of colours."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from reports.blocks import Chart, Trace

# The first five are Okabe and Ito's, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#8c6d31", "#6a3d9a", "#222222")
GREY = "#7a7f87"
RED = "#c62828"


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def line(
    name: str, x: ArrayLike, y: ArrayLike, shade: int | str = 0, dash: str = "solid", **more: Any
) -> Trace:
    """A curve, broken at any NaN. `shade` is a colour or its index. No name, no legend entry."""
    style = {"color": _shade(shade), "dash": dash, "width": 2.4 if shade == 0 else 1.5}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": style, **_named(name), **more}


def points(
    name: str, x: ArrayLike, y: ArrayLike, shade: int | str = 0, symbol: str = "circle", **more: Any
) -> Trace:
    marker = {"color": _shade(shade), "symbol": symbol, "size": 9}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker, **_named(name), **more}


def limit(name: str, x: ArrayLike, y: ArrayLike) -> Trace:
    return line(name, x, y, RED, "dash")


def shaded(low: float, high: float, fill: str = "rgba(0,158,115,0.12)") -> dict[str, Any]:
    """A stripe over a range of x, for a chart's `shapes`."""
    box = {"type": "rect", "x0": low, "x1": high, "yref": "paper", "y0": 0, "y1": 1}
    return {**box, "fillcolor": fill, "line": {"width": 0}, "layer": "below"}


def chart(
    title: str,
    x_label: str,
    y_label: str,
    traces: Sequence[Trace],
    caption: str = "",
    *,
    wide: bool = False,
    **layout: Any,
) -> Chart:
    """`layout` takes plotly's keys, such as yaxis={"type": "log"}, shapes=[...] or height=500."""
    for axis, label in (("xaxis", x_label), ("yaxis", y_label)):
        layout[axis] = {"title": {"text": label}, **layout.get(axis, {})}
    return Chart(title, traces, layout, caption, wide)


def _shade(shade: int | str) -> str:
    return colour(shade) if isinstance(shade, int) else shade


def _named(name: str) -> dict[str, Any]:
    return {"name": name, "showlegend": bool(name)}
