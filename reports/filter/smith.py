"""A Smith chart that opens on its centre, where a matched filter's loop lies."""

from collections.abc import Sequence

import numpy as np

from reports import charts
from reports.blocks import Chart, Trace

GRID = "#c9cdd2"


def smith(loops: Sequence[Trace], reach: float, limit: float | None) -> Chart:
    """`reach` is the largest reflection to keep in view."""
    reach = min(1.25 * max(reach, limit or 0.0, 0.002), 1.05)
    step = next(step for step in (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0) if step > reach / 1.8)
    resistances = sorted({0.0, 0.2, 0.5, 2.0, 5.0, *(1 + step * k for k in range(-4, 5) if 1 + step * k > 0)})
    reactances = sorted({sign * x for sign in (-1, 1) for x in (0.5, 1, 2, *(step * k for k in range(5)))})
    run = np.tan(np.linspace(-1.56, 1.56, 181))
    lines = [
        *(r + 1j * (1 + r) * run**3 for r in resistances),
        *(np.exp(run[20:-20]) + 1j * x for x in reactances),
    ]
    grid = np.concatenate([np.append((z - 1) / (z + 1), complex(np.nan, np.nan)) for z in lines])
    traces: list[Trace] = [
        {**charts.line("", grid.real, grid.imag, hoverinfo="skip"), "line": {"color": GRID, "width": 1}}
    ]
    if limit is not None:
        circle = limit * np.exp(1j * np.linspace(0, 2 * np.pi, 121))
        traces.append(charts.limit("Limit", circle.real, circle.imag))
    marks = [
        {
            "x": (r - 1) / (r + 1),
            "y": 0,
            "text": f"{r:g}",
            "showarrow": False,
            "yshift": -9,
            "font": {"size": 10},
        }
        for r in resistances
        if abs((r - 1) / (r + 1)) < 0.95 * reach and abs((r - 1) / step - round((r - 1) / step)) < 1e-6
    ]
    axis = {"range": [-reach, reach], "showgrid": False, "constrain": "domain"}
    return charts.chart(
        "The reflection loop on a Smith chart",
        "Re S11",
        "Im S11",
        [*traces, *loops],
        "The chart's centre, enlarged; a dot marks the band's low end. Zoom out for the whole chart.",
        xaxis=axis,
        yaxis={**axis, "scaleanchor": "x"},
        annotations=marks,
        height=420,
    )
