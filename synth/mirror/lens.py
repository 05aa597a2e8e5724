"""The coma-corrected eggbox lens: square tubes along the axis, their inner mouths on the coma sphere."""

from dataclasses import dataclass

import numpy as np

from synth.arrays import Real
from synth.mirror.geometry import Mirror, Zone


@dataclass(frozen=True, eq=False)
class Tubes:
    """One entry for each tube whose axis lies within the rim. Column 0, row 0 is on the lens's axis."""

    column: Real
    row: Real
    zone: Real
    inner_mouth: Real
    length: Real


def cut_off_wavelength(wavelength: float, index: float) -> float:
    """Of a guide whose index λ/λg at `wavelength` is `index`."""
    return float(wavelength / np.sqrt(1 - index**2))


def tube_width(lens: Mirror) -> float:
    return cut_off_wavelength(lens.wavelength, lens.lens_index) / 2


def index_at(lens: Mirror, wavelength: float) -> float:
    return float(np.sqrt(1 - (wavelength / (2 * tube_width(lens))) ** 2))


def tube_length(lens: Mirror, radius: Real, zone: Zone) -> Real:
    """δ / (1 - μ), where δ is the sag less whole steps, on top of one wavelength that holds it together."""
    excess = lens.sag(radius, zone) - 2 * lens.step * zone
    return lens.wavelength + excess / (1 - lens.lens_index)


def thickness(lens: Mirror) -> float:
    """Along the axis, from the rim of the inner face to the farthest outer mouth."""
    zone = np.arange(lens.steps + 1)
    outer = lens.edges[1:]
    return lens.rim_sag + float(np.max(tube_length(lens, outer, zone) - lens.sag(outer, zone)))


def tubes(lens: Mirror) -> Tubes:
    pitch = tube_width(lens)
    reach = int(lens.radius / pitch)
    row, column = np.mgrid[-reach : reach + 1, -reach : reach + 1].astype(float)
    inside = np.hypot(column / lens.diameter, row / lens.height) * pitch <= 0.5
    column, row = column[inside], row[inside]
    radius = pitch * np.hypot(column, row)
    zone = lens.zone_at(radius)
    return Tubes(column, row, np.asarray(zone), lens.sag(radius, zone), tube_length(lens, radius, zone))
