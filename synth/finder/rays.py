"""The direct ray, the reflected ray and Norton's surface wave, at any angle of elevation."""

from dataclasses import dataclass

import numpy as np
from scipy.special import wofz

from synth.arrays import Complex, Real
from synth.finder.coupling import L, Pairing, T, V, assemble, from_paper
from synth.finder.ground import earth_constants, reflection
from synth.finder.path import Path


@dataclass(frozen=True, eq=False)
class _Echo:
    """What the ground returns of one polarisation, against the direct ray, with 0, 1 and 2 factors of sin Ψ.

    The surface wave leans by -1/ζ where the reflected ray rises by sin Ψ.
    """

    ray: Complex
    surface: Complex | float
    sine: Real
    zeta: Complex

    def times_sine(self, power: int) -> Complex:
        return self.ray * self.sine**power + self.surface * (-1 / self.zeta) ** power


def ray_coupling(
    pairing: Pairing,
    path: Path,
    wavelength: Real,
    permittivity: Complex,
    *,
    divergence: Real | float = 1.0,
    surface_wave: bool = True,
) -> Complex:
    """The coupling over a plane. Without the surface wave it is Millington II, eq. 17, as printed.

    With it, the end-on moment also gains its induction field, which is of the same order along the ground.
    The image's term in 1 + ρ is small unless the source is magnetic and the ground a good conductor.
    """
    k = 2 * np.pi / wavelength
    direct, reflected = path.direct, path.reflected
    s1, c1 = (path.transmitter_height - path.mast_height) / direct, path.distance / direct
    s, c = (path.transmitter_height + path.mast_height) / reflected, path.distance / reflected
    delay = divergence * np.exp(-1j * k * path.difference)

    def echo(zeta: Complex) -> _Echo:
        rho = reflection(zeta, s)
        if not surface_wave:
            return _Echo(rho * delay, 0.0, s, zeta)
        u = np.exp(-0.25j * np.pi) * np.sqrt(k * reflected / 2) * (s + 1 / zeta)
        attenuation = 1 - 1j * np.sqrt(np.pi) * u * wofz(-u)
        return _Echo(rho * delay, (1 - rho) * attenuation * delay, s, zeta)

    upright, broadside = map(echo, pairing.upright_and_broadside(*earth_constants(permittivity, c)))
    if not pairing.alike:
        return pairing.sign * assemble(
            {
                (T, V): c1**2 + upright.times_sine(0) * c**2,
                (T, L): s1 * c1 + upright.times_sine(1) * c,
                (L, T): -s1 * c1 + broadside.times_sine(1) * c,
                (V, T): -(c1**2) - broadside.times_sine(0) * c**2,
            }
        )
    end_on = -(s1**2) * c1 + upright.times_sine(2) * c
    if surface_wave:
        image = (1 - 3 * c**2) * delay + (delay + broadside.times_sine(0))
        end_on += (image * c / reflected - (1 - 3 * c1**2) * c1 / direct) / (1j * k)
    leaning = upright.times_sine(1) * c**2
    return from_paper(
        a=c1 + broadside.times_sine(0) * c,
        b=s1 * c1**2 - leaning,
        c=end_on,
        d=c1**3 + upright.times_sine(0) * c**3,
        f=-s1 * c1**2 - leaning,
    )
