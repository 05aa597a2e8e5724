"""Millington's relations for small angles of elevation, which also hold beyond the horizon."""

import numpy as np

from synth.arrays import Complex, Real
from synth.finder.coupling import L, Pairing, T, V, assemble, from_paper
from synth.finder.ground import earth_constants


def low_angle_fields(
    pairing: Pairing,
    mast_height: Real | float,
    wavelength: Real | float,
    permittivity: Complex,
    moment: Complex,
) -> tuple[Complex, Complex]:
    """The longitudinal and transverse fields, to a common factor, from a high transmitter.

    Their ratio is Millington III, eq. 8 or eq. 16, the second with the sign of Part II's axes.
    """
    upright, broadside = pairing.upright_and_broadside(*earth_constants(permittivity))
    rise = 2j * np.pi * mast_height / wavelength
    if pairing.alike:
        return moment[..., V], moment[..., T] * (broadside + rise)
    return -moment[..., T], moment[..., V] * (upright + rise)


def rule_height(wavelength: float, unwanted_over_wanted: float, null_ratio: float) -> float:
    """Part I's rule: the mast at which λ/2πh, times the ratio of the two moments, falls to the null ratio."""
    return wavelength * unwanted_over_wanted / (2 * np.pi * null_ratio)


def low_angle_coupling(
    pairing: Pairing,
    transmitter_height: Real,
    mast_height: Real,
    distance: Real,
    wavelength: Real,
    permittivity: Complex,
) -> Complex:
    """The coupling from the height-gain factors of Millington III, eq. 1, 2, 4, 5 and 9 to 13.

    It keeps the transmitter's own height gain, so it holds for a low transmitter too, and reciprocity
    supplies the end-on moment that the paper neglects. The common factor is the flat earth's: beyond the
    horizon only the ratios have meaning.
    """
    k = 2 * np.pi / wavelength
    upright, broadside = pairing.upright_and_broadside(*earth_constants(permittivity))
    sent, received = 1j * k * transmitter_height, 1j * k * mast_height
    common = np.asarray(2 / (1j * k * distance), dtype=complex)
    if pairing.alike:
        return from_paper(
            a=common * (broadside + sent) * (broadside + received),
            b=common * (upright + sent),
            c=common,
            d=common * (upright + sent) * (upright + received),
            f=common * (upright + received),
        )
    return pairing.sign * assemble(
        {
            (T, V): common * (upright + sent) * (upright + received),
            (T, L): -common * (upright + received),
            (L, T): -common * (broadside + sent),
            (V, T): -common * (broadside + sent) * (broadside + received),
        }
    )
