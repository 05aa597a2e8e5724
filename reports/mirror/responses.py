"""Loss against scan angle, and the patterns in the E and H planes."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from reports.blocks import Chart, Trace
from reports.charts import GREY, chart, limit, line, shaded
from synth.mirror import field, rules
from synth.mirror.aerial import Beam
from synth.mirror.scan import Performance

Named: TypeAlias = Sequence[tuple[str, Performance]]


def loss_chart(designs: Named, axial: Performance | None = None) -> Chart:
    """With `axial`, the first design without its offset is drawn too."""
    curves = [(name, each, index, "solid") for index, (name, each) in enumerate(designs)]
    first = designs[0][1]
    if axial is not None and first.scan.offset:
        curves.append((f"{designs[0][0]}, no offset", axial, 0, "dot"))
    traces, end = [], 0.0
    for name, each, shade, dash in curves:
        angles = field.azimuths(each, max(0.8 * rules.rule_half_scan(each.aerial.mirror), each.half_scan), 15)
        end = max(end, float(np.degrees(angles[-1])))
        traces.append(
            line(name, np.degrees(angles), [each.loss_db_at(float(a)) for a in angles], shade, dash)
        )
    limits = sorted({each.scan.loss_limit_db for _, each in designs})
    traces += [limit(f"{level:g} dB limit", [0, end], [level, level]) for level in limits]
    return chart(
        "Loss against scan angle",
        "Azimuth of the beam (°)",
        "Loss from the gain on axis (dB)",
        traces,
        "At the worst frequency and elevation. Shaded: the scan asked for.",
        yaxis={"range": [max(field.FAINTEST_DB, limits[-1] + 1), -0.2]},
        wide=True,
        shapes=[shaded(0, float(np.degrees(first.scan.azimuth)))],
    )


def pattern_charts(beams: Sequence[tuple[str, Performance, Beam]], cross_polar: bool) -> list[Chart]:
    """Cuts through each beam, in azimuth and in elevation."""
    cuts: tuple[list[Trace], list[Trace]] = ([], [])
    top = -np.inf
    for index, (name, performance, beam) in enumerate(beams):
        wavelength = performance.aerial.mirror.wavelength
        pattern = performance.aerial.pattern(beam, wavelength, performance.window(wavelength))
        for axis, traces in enumerate(cuts):
            sines = pattern.window[axis] * np.linspace(-1, 1, 321)
            u, v = (0 * sines, sines) if axis else (sines, 0 * sines)
            co, cross = 20 * np.log10(np.abs(pattern.at(u, v)) + 1e-9)
            top = max(top, co.max())
            traces.append(line(name, np.degrees(np.arcsin(sines)), co, index))
            if cross_polar and cross.max() > co.max() - 55:
                traces.append(line(f"{name}, cross-polar", np.degrees(np.arcsin(sines)), cross, index, "dot"))
    first = beams[0][1]
    x, y = np.abs(first.aerial.feed.polarisation)
    planes = (
        ("H plane", "E plane") if x < 0.1 else ("E plane", "H plane") if y < 0.1 else ("Pattern", "Pattern")
    )
    edges = np.degrees(np.arcsin(first.main_beam(first.aerial.mirror.wavelength)))
    rule = {
        "type": "line",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": GREY, "width": 1, "dash": "dot"},
    }
    return [
        chart(
            f"{plane} ({way})",
            "Angle from the beam (°)",
            "Gain (dBi)",
            traces,
            "At mid-band, with blockage. Outside the dotted lines, any level counts as a sidelobe.",
            yaxis={"range": [top - 55, top + 2]},
            shapes=[{**rule, "x0": side * edge, "x1": side * edge} for side in (-1, 1)],
        )
        for plane, way, traces, edge in zip(planes, ("azimuth", "elevation"), cuts, edges, strict=True)
    ]
