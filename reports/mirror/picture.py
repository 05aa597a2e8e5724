"""The mirror and its feed, to scale, from above and from the side."""

from dataclasses import dataclass, field

import numpy as np

from reports.blocks import Picture
from reports.charts import GREY, colour
from reports.mirror.outline import lens_back
from synth.arrays import Real
from synth.mirror.aerial import Beam
from synth.mirror.body import faces
from synth.mirror.scan import Performance

_PANEL = (560, 400)  # pixels for each view
_MARGIN = 44


@dataclass
class _View:
    """Takes points as (z, across) in metres."""

    origin: Real
    scale: float
    parts: list[str] = field(default_factory=list)

    def path(
        self, points: Real, stroke: str, width: float = 1, fill: str = "none", dash: str = "none"
    ) -> None:
        placed = " ".join(f"{x:.1f},{y:.1f}" for x, y in self._placed(points))
        style = f'stroke="{stroke}" stroke-width="{width}" fill="{fill}" stroke-dasharray="{dash}"'
        self.parts.append(f'<polyline points="{placed}" {style} stroke-linejoin="round"/>')

    def label(self, point: Real, words: str, shift: tuple[float, float], anchor: str = "start") -> None:
        x, y = self._placed(point) + shift
        self.parts.append(f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>')

    def _placed(self, points: Real) -> Real:
        return np.asarray(self.origin + points * (self.scale, -self.scale))


def picture(performance: Performance) -> Picture:
    aerial, scan = performance.aerial, performance.scan
    mirror = aerial.mirror
    plan = [aerial.beam(float(share) * scan.azimuth, scan.offset) for share in np.linspace(-1, 1, 9)]
    side = [aerial.beam(0.0, each) for each in scan.elevations(5)]
    feeds = np.array([beam.feed_position for beam in plan + side])
    half = max(mirror.radius, float(np.abs(feeds[:, :2]).max()) + aerial.horn_diameter)
    behind = (0.45 if mirror.profile == "lens" else 0.04) * mirror.focal_length
    ahead = float(feeds[:, 2].max()) + max(2 * aerial.horn_diameter, 0.1 * mirror.focal_length)
    scale = min((_PANEL[0] - 2 * _MARGIN - 60) / (ahead + behind), (_PANEL[1] - 2 * _MARGIN) / (2 * half))

    parts = []
    for index, (title, beams) in enumerate((("From above", plan), ("From the side", side))):
        view = _View(np.array([index * _PANEL[0] + _MARGIN + behind * scale, _PANEL[1] / 2]), scale)
        view.path(np.array([[-behind, 0], [ahead, 0]]), GREY, 0.7, dash="10 3 2 3")
        _draw(view, performance, beams, across=index)
        parts += [f'<text x="{index * _PANEL[0] + 8}" y="16" font-weight="600">{title}</text>', *view.parts]
    size = f'width="{2 * _PANEL[0]}" height="{_PANEL[1]}" viewBox="0 0 {2 * _PANEL[0]} {_PANEL[1]}"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-size="13" role="img">{"".join(parts)}</svg>'
    caption = (
        "To scale. The blue line is the feed's locus, and the horn always points at the vertex. "
        "Orange: the beam at one end of the scan (from above), and unscanned (from the side)."
    )
    return Picture(svg, caption)


def _draw(view: _View, performance: Performance, beams: list[Beam], across: int) -> None:
    mirror = performance.aerial.mirror
    half = (mirror.diameter, mirror.height)[across] / 2
    shown = beams[-1] if across == 0 else performance.unscanned
    feed, way = shown.feed_position[[2, across]], shown.direction[[2, across]]
    edge = float(mirror.sag(np.array(half)))
    rim = np.array([[edge, half], [edge, -half]])
    is_lens = mirror.profile == "lens"
    run = way * ((-0.45, 0.45) if is_lens else 1.0) * mirror.focal_length / way[0]
    if across:
        view.path(np.array([rim[0], rim[0] + run, rim[1] + run, rim[1]]), "none", fill="rgba(230,159,0,0.16)")
    else:
        view.path(np.array([0 * run, 0.8 * run]), colour(1), 2)
    view.path(np.array([rim[0], feed, rim[1]]), GREY, 0.7, dash="4 3")

    front = np.concatenate(faces(mirror))
    back = np.concatenate(lens_back(mirror)) if is_lens else np.array([[-3 / view.scale, half]])
    front, back = (each[each[:, 1] <= half * (1 + 1e-9)] for each in (front, back))
    outline = np.concatenate([front, rim[:1], back])
    view.path(np.concatenate([outline, outline[::-1] * (1, -1)]), "#333", 1, fill="#c9cdd3")
    view.label(rim[1], f"{1e3 * 2 * half:.5g} mm", (0, 18), "middle")

    view.path(np.array([beam.feed_position[[2, across]] for beam in beams]), colour(0), 2.4)
    for beam in dict.fromkeys((beams[0], beams[len(beams) // 2], beams[-1])):
        place = performance.aerial.mouth(beam.feed_position)[[2, across]]
        mouth = max(performance.aerial.horn_diameter, 7 / view.scale)
        out = place / np.linalg.norm(place)
        sideways = out[::-1] * (1, -1) * mouth / 2
        throat = place + max(1.3 * mouth, np.linalg.norm(beam.feed_position[[2, across]] - place)) * out
        horn = [
            place + sideways,
            throat + sideways / 4,
            throat - sideways / 4,
            place - sideways,
            place + sideways,
        ]
        view.path(np.array(horn), colour(0), 1, fill="#cfe5f3")
        if across == 0 or beam is performance.unscanned:
            angle = np.degrees(beam.elevation if across else beam.azimuth)
            view.label(throat, f"{angle + 0:.3g}° {'offset' if across else 'beam'}", (8, 4))
    if across:
        lowest = beams[-1].feed_position[[2, 1]] - (0, performance.aerial.horn_diameter)
        distance = 1e3 * np.linalg.norm(shown.feed_position)
        view.label(lowest, f"{distance:.1f} mm from the vertex", (0, 24), "middle")
