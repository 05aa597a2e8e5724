"""What a rotating aerial makes of the field in its plane: where the minimum lies, and how deep it is."""

from collections.abc import Sequence

import numpy as np

from synth.arrays import Complex, Real


def bearing_error(longitudinal: Complex, transverse: Complex) -> Real:
    """The angle from the true bearing to the polarisation ellipse's minor axis, within ±π/2."""
    in_phase = (longitudinal * transverse.conj()).real
    return np.asarray(np.arctan2(2 * in_phase, np.abs(transverse) ** 2 - np.abs(longitudinal) ** 2) / 2)


def null_ratio(longitudinal: Complex, transverse: Complex) -> Real:
    """The ellipse's minor axis over its major: the least signal over the greatest. With no field it is 1."""
    quadrature = np.abs((longitudinal * transverse.conj()).imag)
    size = np.abs(transverse) ** 2 + np.abs(longitudinal) ** 2 + np.abs(transverse**2 + longitudinal**2)
    return np.asarray(np.divide(2 * quadrature, size, out=np.ones_like(size), where=size > 0))


def off_level(
    field: Sequence[Complex] | Complex, lean: Real | float, heading: Real | float
) -> tuple[Complex, Complex]:
    """The longitudinal and transverse pick-up from a field (T, L, V), when the aerial's plane is not level.

    The plane rises by `lean` toward `heading`, which is 0 along the path. A rod that droops on an upright
    mast does much the same as that, since at its minimum it lies along the path.
    """
    transverse, longitudinal, vertical = field
    along, across = np.cos(heading), np.sin(heading)
    gained = (longitudinal * along + transverse * across) * (np.cos(lean) - 1) + vertical * np.sin(lean)
    return longitudinal + gained * along, transverse + gained * across
