"""Quadrature over a mirror: Gauss points along each zone's radius, equal steps round it."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from synth.arrays import Real
from synth.mirror import lens
from synth.mirror.geometry import Mirror


@dataclass(frozen=True, eq=False)
class Surface:
    """Any sampled surface. `points` and `areas` are (3, N); an area lies along the normal to the lit side.

    `lead` is the whole wavelengths of path that zoning takes out at each point. `tubes` marks a lens.
    A `sign` of -1 marks a point that takes its current away again, because it is hidden.
    """

    points: Real
    areas: Real
    lead: Real | float = 0.0
    tubes: "TubeSamples | None" = None
    sign: Real | float = 1.0

    def without(self, hidden: "Surface") -> "Surface":
        sign = np.repeat([1.0, -1.0], [self.points.shape[1], hidden.points.shape[1]])
        return Surface(
            np.hstack([self.points, hidden.points]), np.hstack([self.areas, hidden.areas]), sign=sign
        )


@dataclass(frozen=True, eq=False)
class TubeSamples:
    lens: Mirror
    length: Real


@cache
def gauss(count: int) -> tuple[Real, Real]:
    """Gauss-Legendre nodes and weights on (0, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def ray_spread(mirror: Mirror, off_axis: float) -> float:
    """A bound, in radians, on how far the rays stray from a focused beam `off_axis` from the axis.

    Its terms are astigmatism (seen from either focal line), coma and spherical aberration.
    """
    aperture, field = mirror.radius / mirror.focal_length, np.sin(off_axis)
    return float(aperture * field**2 + aperture**2 * field / 2 + aperture**3 / 16)


def sample(mirror: Mirror, wavelength: float, spread: float, density: float = 1.0) -> Surface:
    """Enough points for directions within `spread` radians of every ray that leaves the mirror."""
    rate = 2 * np.pi / wavelength * spread  # the integrand's phase per metre

    def along(width: float) -> int:
        return int(np.ceil(density * (2 + 7 * width / mirror.radius + 0.28 * rate * width)))

    def around(radius: float) -> int:
        turns = rate * radius
        return 4 * int(np.ceil(density * (9 + turns + 2 * np.cbrt(turns)) / 4))

    minor, major = sorted((mirror.diameter / 2, mirror.height / 2))
    edges = sorted({*mirror.edges.tolist(), minor})
    parts = [
        _ring(inner, outer, along(outer - inner), around(outer))
        if outer <= minor
        else _ellipse_ends(inner, outer, minor, major, along(2 * (outer - inner)) + 2, around(outer) * 3 // 4)
        for inner, outer in pairwise(edges)
    ]
    radius, angle, area = np.concatenate(parts, axis=1)
    if mirror.height > mirror.diameter:
        angle = angle + np.pi / 2
    return surface_at(mirror, radius * np.cos(angle), radius * np.sin(angle), area)


def surface_at(mirror: Mirror, x: Real, y: Real, area: Real) -> Surface:
    """The mirror above points of the aperture plane, each of which stands for `area` of that plane."""
    radius = np.hypot(x, y)
    zone = mirror.zone_at(radius)
    sag, slope = mirror.sag_and_slope(radius, zone)
    tilt = -slope / np.maximum(radius, 1e-300)
    areas = np.array([tilt * x * area, tilt * y * area, area])
    points, lead = np.array([x, y, sag]), mirror.zoning.half_waves * np.asarray(zone, dtype=float)
    if mirror.profile == "lens":  # a step shortens the tubes, which lengthens the path
        return Surface(points, areas, -lead, TubeSamples(mirror, lens.tube_length(mirror, radius, zone)))
    return Surface(points, areas, lead)


def _ring(inner: float, outer: float, along: int, around: int) -> Real:
    nodes, weights = gauss(along)
    radius = inner + (outer - inner) * nodes
    area = (outer - inner) * weights * radius * 2 * np.pi / around
    ring = np.empty((3, along, around))
    ring[0], ring[2] = radius[:, None], area[:, None]
    ring[1] = (np.arange(around) + 0.5) * (2 * np.pi / around)
    return ring.reshape(3, -1)


def _ellipse_ends(inner: float, outer: float, minor: float, major: float, along: int, around: int) -> Real:
    """What an elliptical rim leaves of a ring: two arcs about the major axis.

    The rim's point (major sin t, minor cos t) ends each arc. The integrand is smooth in t, and not in radius.
    """
    stretch = major**2 - minor**2
    first, last = np.arcsin(np.sqrt(np.clip((np.array([inner, outer]) ** 2 - minor**2) / stretch, 0, 1)))
    nodes, weights = gauss(along)
    t = first + (last - first) * nodes
    half_arc = np.arctan2(minor * np.cos(t), major * np.sin(t))
    arc_nodes, arc_weights = gauss(around)
    radius = np.repeat(np.sqrt(minor**2 + stretch * np.sin(t) ** 2), around)
    angle = np.outer(half_arc, 2 * arc_nodes - 1).ravel()
    area = np.outer((last - first) * weights * stretch * np.sin(2 * t) * half_arc, arc_weights).ravel()
    return np.concatenate([[radius, angle, area], [radius, angle + np.pi, area]], axis=1)
