"""The far field round a beam, fast.

A mirror of finite size has a band-limited pattern, so a few Chebyshev nodes fix it everywhere in a window.
On a grid of nodes the kernel exp(jk(xu + yv + zw)) is a product of factors in u, in v and in w. With the
last interpolated from a few values of w, the sum over the surface becomes one matrix product.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from synth.arrays import Complex, Real
from synth.mirror.optics import CHUNK, Sources, ludwig

WIDEST_WINDOW = 0.66  # in direction sines; the window's corners must stay in real space

Sines: TypeAlias = tuple[float, float]  # in azimuth and in elevation


@dataclass(frozen=True, eq=False)
class Pattern:
    """Two components of the far field, for direction sines u and v up to `window` from the beam."""

    coefficients: Complex
    window: Sines

    def on_grid(self, u: Real, v: Real) -> Complex:
        """Shaped (2, len(u), len(v))."""
        return self._basis(u, 1) @ self.coefficients @ self._basis(v, 2).T

    def at(self, u: Real, v: Real) -> Complex:
        """Shaped (2, *u.shape)."""
        values = np.sum(self._basis(u.ravel(), 1) @ self.coefficients * self._basis(v.ravel(), 2), axis=-1)
        return np.asarray(values.reshape(2, *u.shape))

    def _basis(self, sines: Real, axis: int) -> Real:
        order = np.arange(self.coefficients.shape[axis])
        return np.cos(np.arccos(np.clip(sines / self.window[axis - 1], -1, 1))[:, None] * order)


def pattern_about(radiating: Sources, axes: Real, window: Sines, components: Complex) -> Pattern:
    """The pattern about the third row of `axes`. The rows of `components` combine Ludwig's x and y."""
    x, y, z = radiating.wavenumber * (axes @ radiating.points)
    currents = axes @ radiating.currents
    lowest = np.sqrt(1 - window[0] ** 2 - window[1] ** 2)
    depth = np.abs(z).max()
    u, v = (
        reach * chebpts1(_nodes(reach * (np.abs(s).max() + depth * reach / lowest), reach))
        for s, reach in zip((x, y), window, strict=True)
    )
    middle, half = (1 + lowest) / 2, (1 - lowest) / 2
    levels = chebpts1(_nodes(half * depth, 0.0))

    layers = np.zeros((3 * len(levels) * len(u), len(v)), dtype=complex)
    at_once = max(CHUNK // len(layers), 64)
    for first in range(0, len(x), at_once):
        part = slice(first, first + at_once)
        weighted = currents[:, None, part] * np.exp(1j * np.outer(middle + half * levels, z[part]))
        layers += (weighted[:, :, None] * _waves(u, x[part])).reshape(len(layers), -1) @ _waves(v, y[part]).T

    directions = np.stack(np.broadcast_arrays(u[:, None], v, np.sqrt(1 - u[:, None] ** 2 - v**2)))
    blend = chebvander((directions[2] - middle) / half, len(levels) - 1) @ _to_coefficients(len(levels))
    total = np.einsum("cluv,uvl->cuv", layers.reshape(3, len(levels), len(u), len(v)), blend)
    field = np.tensordot(components, ludwig(total, directions), axes=1)
    return Pattern(_to_coefficients(len(u)) @ field @ _to_coefficients(len(v)).T, window)


def _nodes(phase: float, window: float) -> int:
    """How many nodes hold exp(j phase t) on (-1, 1) to about 1e-5; a wide window's curvature needs more."""
    return int(np.ceil(phase + 4 * np.cbrt(phase) + 1.5 + 12 * window**2))


def _waves(nodes: Real, positions: Real) -> Complex:
    """exp(j node position). The nodes are symmetric about zero, so half are the conjugates of the rest."""
    upper = np.exp(1j * np.outer(nodes[len(nodes) // 2 :], positions))
    return np.concatenate([upper[::-1][: len(nodes) // 2].conj(), upper])


def _to_coefficients(count: int) -> Real:
    """The matrix that takes values at the Chebyshev nodes to the series' coefficients."""
    matrix = np.asarray(chebvander(chebpts1(count), count - 1).T * (2 / count), dtype=float)
    matrix[0] /= 2
    return matrix
