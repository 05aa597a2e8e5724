"""Each segment as a uniform transmission line: air and liner in series across the gap."""

from dataclasses import dataclass

import numpy as np
from scipy.constants import c, epsilon_0, mu_0

from synth.arrays import Real
from synth.filter.geometry import Geometry, Media


@dataclass(frozen=True, eq=False)
class Lines:
    """Constants per metre, one for each segment."""

    inductance: Real
    capacitance: Real
    liner_share: Real  # of the voltage, and so of the electric energy

    @property
    def impedance(self) -> Real:
        return np.sqrt(self.inductance / self.capacitance)

    @property
    def index(self) -> Real:
        return c * np.sqrt(self.inductance * self.capacitance)


def lines_of(geometry: Geometry) -> Lines:
    air = np.log(geometry.liner_radius[..., None] / geometry.radii)
    liner = np.log(geometry.bore_radius / geometry.liner_radius)[..., None]
    plastic = liner / geometry.permittivity[..., None]
    return Lines(
        inductance=mu_0 / (2 * np.pi) * (air + liner),
        capacitance=2 * np.pi * epsilon_0 / (air + plastic),
        liner_share=plastic / (air + plastic),
    )


def squares_per_metre(geometry: Geometry, media: Media) -> tuple[Real, Real]:
    """Resistance per metre over surface resistance, for the inner conductor and for the tube.

    A step's end face carries the thinner segment's current, so its resistance is spread along that segment.
    A face that looks at a feeder is spread along the end segment.
    """
    before, after = geometry.neighbour_radii(media.impedance)
    rise_before, rise_after = np.log(before / geometry.radii), np.log(after / geometry.radii)
    faces = np.maximum(rise_before, 0) + np.maximum(rise_after, 0)
    faces[..., 0] += np.maximum(-rise_before[..., 0], 0)
    faces[..., -1] += np.maximum(-rise_after[..., -1], 0)
    inner = (1 / geometry.radii + media.face_loss * faces / geometry.lengths) / (2 * np.pi)
    return inner, np.broadcast_to(1 / (2 * np.pi * geometry.bore_radius[..., None]), inner.shape)


def te11_cutoff(geometry: Geometry) -> float:
    """The lowest TE11 cut-off of any segment: one wavelength, in the line's own index, round the mean circle.

    The rule is closest for a narrow gap, and the slugs are what set the answer.
    """
    mean_circle = np.pi * (geometry.radii + geometry.bore_radius[..., None])
    return float(np.min(c / (mean_circle * lines_of(geometry).index)))
