"""The earth's constants, and how it reflects each polarisation."""

from dataclasses import dataclass

import numpy as np

from synth.arrays import Complex, Real


@dataclass(frozen=True)
class Ground:
    name: str
    permittivity: float
    conductivity: float

    def complex_permittivity(self, wavelength: Real | float) -> Complex:
        return np.asarray(self.permittivity - 60j * self.conductivity * wavelength, dtype=complex)


NAMED_GROUNDS = {
    ground.name: ground
    for ground in (
        Ground("sea", 70, 5),
        Ground("fresh water", 80, 0.003),
        Ground("wet", 30, 0.01),
        Ground("medium dry", 15, 0.001),
        Ground("very dry", 3, 0.0001),
    )
}


def earth_constants(permittivity: Complex, cos_grazing: Real | float = 1.0) -> tuple[Complex, Complex]:
    """ζ for vertical and for horizontal polarisation. Millington II, eq. 8 and 10."""
    horizontal = np.asarray(1 / np.sqrt(permittivity - cos_grazing**2), dtype=complex)
    return permittivity * horizontal, horizontal


def reflection(zeta: Complex, sin_grazing: Real) -> Complex:
    """Millington II, eq. 7 and 9."""
    return (zeta * sin_grazing - 1) / (zeta * sin_grazing + 1)
