"""The field of a mirror, in the optical sense: the surface on which its foci lie, and the gain about it."""

from dataclasses import dataclass, replace

import numpy as np

from synth.arrays import Real
from synth.mirror.aerial import WIDEST_BEAM, Aerial, Beam, widest_azimuth
from synth.mirror.scan import Performance

FAINTEST_DB = 6.0  # curves end about here: past it the beam has no single focus


@dataclass(frozen=True, eq=False)
class Isophotes:
    """The mid-band loss as each feed slides along its line to the vertex, shaped (beams, distances)."""

    beams: list[Beam]
    distances: Real
    loss_db: Real


@dataclass(frozen=True, eq=False)
class FieldMap:
    """How far the feed lies from the axis, and the loss, for beams `angles` from the axis.

    The tables are shaped (3, angles): the beam leans toward x, halfway, and toward y.
    """

    angles: Real
    radius: Real
    loss_db: Real

    def feed_at(self, directions: Real) -> tuple[Real, Real]:
        """The feed's x and y for (3, N) beams; NaN beyond the map."""
        bearing, angle = np.arctan2(directions[1], directions[0]), np.arccos(directions[2])
        along = np.array([np.interp(angle, self.angles, row, right=np.nan) for row in self.radius])
        radius = _round_the_axis(along, bearing)
        return -radius * np.cos(bearing), -radius * np.sin(bearing)

    def contour(self, loss_db: float) -> Real:
        """The (3, N) beams that lose this much; NaN if the map does not reach it."""
        roots = np.sqrt(np.maximum.accumulate(np.maximum(self.loss_db, 0), axis=1))
        angles = np.array([np.interp(np.sqrt(loss_db), row, self.angles, right=np.nan) for row in roots])
        bearing = np.linspace(0, 2 * np.pi, 97)
        angle = _round_the_axis(angles[:, None], bearing)
        return np.stack([np.sin(angle) * np.cos(bearing), np.sin(angle) * np.sin(bearing), np.cos(angle)])


def without_offset(performance: Performance) -> Performance:
    """A line scan through the axis, with a feed that blocks nothing, as the paper's reference is."""
    aerial = replace(performance.aerial, horn_diameter=0.0)
    return Performance(aerial, replace(performance.scan, offset=0.0, elevation=0.0))


def azimuths(performance: Performance, cone: float, count: int) -> Real:
    """From zero to well past the scan, or to where the beam has broken up. `cone` is a typical half scan."""
    end = min(max(1.45 * cone, 1.05 * performance.scan.azimuth), performance.widest_azimuth)
    angles, faintest = np.linspace(0, end, count), max(FAINTEST_DB, performance.scan.loss_limit_db)
    lost = (index for index in range(1, count) if performance.loss_db_at(float(angles[index])) > faintest)
    return angles[: next(lost, count) + 1]


def curvature(axial: Performance) -> float:
    """Zero for a flat field, and one for a sphere about the vertex. `axial` has no offset."""
    angle = max(0.8 * axial.half_scan, 1e-3)
    focus, scanned = (axial.aerial.beam(each, 0.0).feed_position for each in (0.0, angle))
    return float((1 - scanned[2] / focus[2]) / (1 - scanned[2] / np.linalg.norm(scanned)))


def along_feed_axis(aerial: Aerial, beam: Beam, distances: Real) -> Real:
    """The unblocked mid-band gain in dBi with the feed at these distances from the vertex."""
    best = float(np.linalg.norm(beam.feed_position))
    defocus = aerial.mirror.radius * float(np.abs(1 / distances - 1 / best).max())
    return aerial.gain_dbi_from(np.outer(distances / best, beam.feed_position), beam.direction, defocus)


def focal_reach(aerial: Aerial) -> float:
    """The natural logarithm of the change in the feed's distance that costs about 10 dB."""
    mirror = aerial.mirror
    return min(9 * mirror.wavelength * mirror.focal_length / (mirror.diameter * mirror.height), 0.7)


def isophotes(aerial: Aerial, elevation: float, azimuths: Real) -> Isophotes:
    beams = [aerial.beam(float(each), elevation) for each in azimuths if each <= widest_azimuth(elevation)]
    best = np.log([np.linalg.norm(beam.feed_position) for beam in beams])
    distances = np.exp(np.linspace(best.min() - focal_reach(aerial), best.max() + focal_reach(aerial), 49))
    gains = np.array([along_feed_axis(aerial, beam, distances) for beam in beams])
    return Isophotes(beams, distances, _mid_band(aerial.axial_gain_dbi()) - gains)


def field_map(axial: Performance) -> FieldMap:
    """A quadrant of the field; the rest follows by the mirror's two planes of symmetry."""
    angles = np.linspace(0, min(1.3 * max(axial.half_scan, 1e-3), WIDEST_BEAM), 11)
    beams = [
        [
            axial.aerial.beam(
                float(np.arcsin(np.sin(a) * np.cos(b))), float(np.arctan(np.tan(a) * np.sin(b)))
            )
            for a in angles
        ]
        for b in np.radians([0, 45, 90])
    ]
    radius = [[np.hypot(*beam.feed_position[:2]) for beam in row] for row in beams]
    return FieldMap(angles, np.array(radius), np.array([[axial.loss_db(b) for b in row] for row in beams]))


def _mid_band(values: Real) -> float:
    return float(values[len(values) // 2])


def _round_the_axis(values: Real, bearing: Real) -> Real:
    """The even, half-periodic series through values at bearings of 0°, 45° and 90°."""
    x, halfway, y = values
    mean = (x + y) / 2
    return np.asarray(
        (mean + halfway) / 2 + (x - y) / 2 * np.cos(2 * bearing) + (mean - halfway) / 2 * np.cos(4 * bearing)
    )
