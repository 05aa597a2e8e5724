"""Vector physical optics. The time factor is exp(+jωt), and a far field's square is the gain.

Feed positions come singly, or as a batch along the first axis.
"""

from dataclasses import dataclass

import numpy as np

from synth.arrays import Complex, Real
from synth.mirror.feeds import Feed, Polarisation
from synth.mirror.lens import index_at
from synth.mirror.sampling import Surface

CHUNK = 1 << 20  # elements of a directions-by-points array held at once


@dataclass(frozen=True, eq=False)
class Sources:
    """Both are (3, N). The far field toward u is the part across u of Σ current exp(jk u·point)."""

    points: Real
    currents: Complex
    wavenumber: float


def beam_direction(azimuth: Real | float, elevation: Real | float) -> Real:
    """`elevation` is measured from the mirror's axis, so it includes the offset."""
    level = np.cos(azimuth)
    return np.array([np.sin(azimuth), level * np.sin(elevation), level * np.cos(elevation)])


def axes_along(direction: Real) -> Real:
    """Rows x, y, z of the right-handed axes whose z is `direction` and whose y is nearest to upright."""
    axes = np.zeros((*direction.shape, 3))
    axes[..., 2, :] = direction / np.sqrt((direction**2).sum(axis=-1, keepdims=True))
    x, y, z = axes[..., 2, 0], axes[..., 2, 1], axes[..., 2, 2]
    axes[..., 1, 1] = level = np.hypot(x, z)
    axes[..., 0, 0], axes[..., 0, 2] = z / level, -x / level
    axes[..., 1, 0], axes[..., 1, 2] = -y * x / level, -y * z / level
    return axes


def beam_polarisations(feed: Polarisation) -> Complex:
    """Rows that take a beam's Ludwig x and y to co-polar and cross-polar. Co-polar is the feed's image."""
    x, y = -feed[0], feed[1]
    return np.array([[np.conj(x), np.conj(y)], [y, -x]], dtype=complex)


def ludwig(field: Complex, direction: Real) -> Complex:
    """Ludwig's third x and y components of (3, ...) vectors, toward (3, ...) directions in the same axes."""
    radial = (np.sum(field * direction, axis=0) + field[2]) / (1 + direction[2])
    return np.asarray(field[:2] - radial * direction[:2])


def illuminate(surface: Surface, feed: Feed, position: Real, axes: Real, wavelength: float) -> Sources:
    """The currents 2 n × H that a feed at `position`, with rows `axes`, induces on a mirror."""
    current, distance = _induced(surface, feed, position, axes)
    k = 2 * np.pi / wavelength
    return Sources(surface.points, axes.T @ current * np.exp(-1j * k * distance) * (-1j / wavelength), k)


def sources(surface: Surface, feed: Feed, position: Real, beam: Real, wavelength: float) -> Sources:
    """What radiates when the feed points at the vertex. A lens's output is drawn mirrored, toward +z."""
    axes = axes_along(-position)
    if surface.tubes is None:
        return illuminate(surface, feed, position, axes, wavelength)
    k = 2 * np.pi / wavelength
    field, path, points = _through_lens(surface, feed, position, beam, wavelength)
    vector = beam_polarisations(feed.polarisation)[0].conj() @ axes_along(beam)[:2]
    return Sources(points, np.outer(vector, field * np.exp(-1j * k * path) * (1j / wavelength)), k)


def contributions(
    surface: Surface, feed: Feed, positions: Real, beam: Real, wavelength: float
) -> tuple[Real | Complex, Real]:
    """Each point's share of the co-polar field toward `beam`, as an amplitude and a path length.

    Both are shaped (P, N), for (P, 3) positions of a feed that points at the vertex.
    """
    if surface.tubes is not None:
        field, path, points = _through_lens(surface, feed, positions, beam, wavelength)
        return field / wavelength, path - beam @ points
    both = axes_along(np.concatenate([beam[None], -positions]))
    axes, (x, y) = both[1:], feed.polarisation
    current, distance = _induced(surface, feed, positions, axes)
    wanted = (y.conjugate() * both[0, 1] - x.conjugate() * both[0, 0]) / wavelength
    return ((axes @ wanted)[:, None] @ current)[:, 0], distance - beam @ surface.points


def gain(surface: Surface, feed: Feed, positions: Real, beam: Real, wavelength: float) -> Real:
    """Co-polar gain toward `beam`, as a ratio, for (P, 3) positions of a feed that points at the vertex."""
    at_once = max(CHUNK // 32 // surface.points.shape[1], 1)
    fields = []
    for first in range(0, len(positions), at_once):
        amplitude, path = contributions(surface, feed, positions[first : first + at_once], beam, wavelength)
        fields.append((amplitude * np.exp((-2j * np.pi / wavelength) * path)).sum(axis=-1))
    return np.asarray(np.abs(np.concatenate(fields)) ** 2)


def far_field(radiating: Sources, directions: Real) -> Complex:
    """The (3, M) far field toward (3, M) unit vectors, by the plain sum."""
    at_once = max(CHUNK // radiating.points.shape[1], 1)
    parts = np.split(directions, range(at_once, directions.shape[1], at_once), axis=1)
    phase = radiating.wavenumber * radiating.points.T
    total = np.concatenate([radiating.currents @ np.exp(1j * (phase @ part)) for part in parts], axis=1)
    return np.asarray(total - directions * np.sum(total * directions, axis=0))


def _rays(surface: Surface, positions: Real, axes: Real) -> tuple[Real, Real, Real]:
    """Unit rays from the feed and the surface's areas, both in the feed's axes, and the rays' lengths."""
    rays = axes @ (surface.points - positions[..., None])
    distance = np.sqrt(np.einsum("...in,...in->...n", rays, rays))
    return rays.swapaxes(0, -2) / distance, (axes @ surface.areas).swapaxes(0, -2), distance


def _induced(surface: Surface, feed: Feed, positions: Real, axes: Real) -> tuple[Real | Complex, Real]:
    """n dS × (ray × E) in the feed's axes, without its phase. Points that face away carry none."""
    (x, y, z), (nx, ny, nz), distance = _rays(surface, positions, axes)
    a, b = feed.pattern(x, y, z)
    along = a * x + b * y
    bend = along / (1 + z)
    ex, ey = a - bend * x, b - bend * y  # and ez = -along
    facing = nx * x + ny * y + nz * z
    normal = nx * ex + ny * ey - nz * along
    lit = (facing < 0) * surface.sign / distance
    current = np.array([normal * x - facing * ex, normal * y - facing * ey, normal * z + facing * along])
    return (current * lit).swapaxes(0, -2), distance


def _through_lens(
    surface: Surface, feed: Feed, positions: Real, beam: Real, wavelength: float
) -> tuple[Real | Complex, Real, Real]:
    """The aperture field: each tube passes on all the co-polar power that falls on its mouth."""
    assert surface.tubes is not None
    rays, areas, distance = _rays(surface, positions, axes_along(-positions))
    a, b = feed.pattern(*rays)
    wanted = np.conj(feed.polarisation)
    caught = np.maximum(-np.sum(rays * areas, axis=0), 0)
    field = (wanted[0] * a + wanted[1] * b) * np.sqrt(caught * surface.areas[2] * beam[2]) / distance
    x, y, z = surface.points
    path = distance + index_at(surface.tubes.lens, wavelength) * surface.tubes.length
    return field, path, np.stack([x, y, surface.tubes.length - z])
