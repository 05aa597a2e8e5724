"""The metal behind a mirror's face: a flat pad to mount it by, and a cone out to a cylindrical rim.

Nothing stands outside the face's own rim, so the body reflects and shadows nothing that was not analysed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from synth.arrays import Real
from synth.mirror.geometry import Mirror
from synth.mirror.sampling import sample

_CHORD_ERROR = 5e-5  # in wavelengths, between neighbouring points of a face


def faces(mirror: Mirror) -> list[Real]:
    """Each zone from the axis outward, as (z, r) rows close enough to be joined by straight lines."""
    spacing = np.sqrt(8 * mirror.focal_length * mirror.wavelength * _CHORD_ERROR)
    zones = []
    for zone, (inner, outer) in enumerate(zip(mirror.edges, mirror.edges[1:], strict=False)):
        straight = zone > 0 and mirror.profile == "zoned" and mirror.zoning.conical
        radii = np.linspace(
            inner, outer, 2 if straight or outer - inner < 1e-5 else 5 + int((outer - inner) / spacing)
        )
        zones.append(np.column_stack([mirror.sag(radii, zone), radii]))
    return zones


@dataclass(frozen=True)
class Body:
    """`thickness` is at the vertex, and along the axis it is nowhere less."""

    mirror: Mirror
    thickness: float

    @property
    def pad_radius(self) -> float:
        return float(f"{0.4 * min(self.mirror.diameter, self.mirror.height):.2g}") / 2

    @cached_property
    def rim_thickness(self) -> float:
        """At the widest part of the rim, rounded up to two figures."""
        z, r = np.concatenate(faces(self.mirror)).T
        beyond = r > self.pad_radius
        slope = np.min(z[beyond] / (r[beyond] - self.pad_radius))
        least = self.thickness + self.mirror.rim_sag - slope * (self.mirror.radius - self.pad_radius)
        quantum = 10 ** (np.floor(np.log10(least)) - 1)
        return float(min(np.ceil(least / quantum - 1e-9) * quantum, self.thickness + self.mirror.rim_sag))

    @property
    def back(self) -> Real:
        """(z, r) rows from the rim in to the axis."""
        rim = (self.mirror.rim_sag - self.rim_thickness, self.mirror.radius)
        return np.array([rim, (-self.thickness, self.pad_radius), (-self.thickness, 0.0)])

    @property
    def volume(self) -> float:
        surface = sample(self.mirror, self.mirror.wavelength, 0.0, density=4)
        x, y, z = surface.points
        back_z, back_r = self.back[::-1].T
        return float(surface.areas[2] @ (z - np.interp(np.hypot(x, y), back_r, back_z)))
