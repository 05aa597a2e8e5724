"""The coupling over a round earth: rays well within the line of sight, and the low-angle relation beyond it.

Rays fail before the horizon. With m = (ka/2)^(1/3), the divergence factor adds a false field of about
1/(4 m³Ψ³), and as mΨ falls to 0 the heights above the tangent plane vanish although the height gain does not.
So each model hands over to the next by degrees, at points set against Fock's residue series.
"""

import numpy as np

from synth.arrays import Complex, Mask, Real
from synth.finder.coupling import L, Pairing, V
from synth.finder.lowangle import low_angle_coupling
from synth.finder.path import Path, curved_path, divergence, horizon
from synth.finder.rays import ray_coupling

DIVERGENCE_FADES_IN = (1.5, 3.5)  # in mΨ
RAYS_TAKE_OVER = (0.5, 1.5)  # in mΨ
SURFACE_WAVE_FADES_OUT = (0.5, 1.0)  # in md/a: nearer than this, the earth is flat to a grazing wave


def curvature_scale(wavelength: Real | float, radius: float) -> Real:
    """Fock's m. Diffraction sets in at a grazing angle of 1/m, a distance of a/m and a height of m/k."""
    return np.asarray(np.cbrt(np.pi * radius / wavelength))


def sight(transmitter_height: Real, mast_height: Real, distance: Real, radius: float) -> Path:
    """The path, or from beyond the horizon the one that just grazes it."""
    in_sight = np.minimum(distance, (1 - 1e-6) * horizon(transmitter_height, mast_height, radius))
    return curved_path(transmitter_height, mast_height, in_sight, radius)


def curved_coupling(
    pairing: Pairing, ground_path: Path, wavelength: Real, permittivity: Complex, radius: float
) -> Complex:
    """`ground_path` has heights above the ground and distances along it, in arrays of one length."""
    height, mast, distance = ground_path.transmitter_height, ground_path.mast_height, ground_path.distance
    path = sight(height, mast, distance, radius)
    m = curvature_scale(wavelength, radius)
    grazing = m * path.sin_grazing

    def rays(at: Mask) -> Complex:
        seen = Path(path.transmitter_height[at], path.mast_height[at], path.distance[at])
        spread = 1 + _ramp(grazing[at], DIVERGENCE_FADES_IN) * (divergence(seen, radius) - 1)
        coupling = ray_coupling(pairing, seen, wavelength[at], permittivity[at], divergence=spread)
        return _pitch(np.asarray(path.mast_arc)[at]) @ coupling @ _pitch(np.asarray(path.transmitter_arc)[at])

    def near(at: Mask) -> Complex:
        return ray_coupling(
            pairing, Path(height[at], mast[at], distance[at]), wavelength[at], permittivity[at]
        )

    def far(at: Mask) -> Complex:
        coupling = low_angle_coupling(
            pairing, height[at], mast[at], distance[at], wavelength[at], permittivity[at]
        )
        return coupling @ _pitch(np.asarray(path.transmitter_arc)[at])

    lit, distant = _ramp(grazing, RAYS_TAKE_OVER), _ramp(m * distance / radius, SURFACE_WAVE_FADES_OUT)
    ratios, level = np.zeros((len(mast), 3, 3), dtype=complex), np.zeros(len(mast), dtype=complex)
    for model, weight in ((rays, lit), (near, (1 - lit) * (1 - distant)), (far, (1 - lit) * distant)):
        if (at := weight > 0).any():  # the models agree on ratios, not on level, so the two are blended apart
            coupling = model(at)
            wanted = pairing.wanted(coupling)
            ratios[at] += coupling * (weight[at] / wanted)[:, None, None]
            level[at] += weight[at] * wanted
    return ratios * level[:, None, None]


def _ramp(value: Real, between: tuple[float, float]) -> Real:
    share = np.clip((value - between[0]) / (between[1] - between[0]), 0, 1)
    return np.asarray(share**2 * (3 - 2 * share))


def _pitch(angle: Real) -> Real:
    """Takes components from one horizontal to that of a place `angle` further along the earth."""
    turn = np.zeros((len(angle), 3, 3))
    turn[:, 0, 0] = 1
    turn[:, L, L] = turn[:, V, V] = np.cos(angle)
    turn[:, V, L] = np.sin(angle)
    turn[:, L, V] = -turn[:, V, L]
    return turn
