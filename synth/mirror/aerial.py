"""A mirror with its feed, and the beams that it forms over a band."""

from dataclasses import dataclass, field

import numpy as np

from synth.arrays import Real
from synth.errors import OutOfRangeError
from synth.mirror import blockage, optics, rules
from synth.mirror.feeds import Feed
from synth.mirror.focus import best_position
from synth.mirror.geometry import Mirror
from synth.mirror.pattern import Pattern, Sines, pattern_about
from synth.mirror.sampling import Surface, ray_spread, sample

WIDEST_BEAM = np.radians(45)  # from the axis; past it the steps and the rim shade the mirror
FEWEST_WAVELENGTHS = 5
MOST_WAVELENGTHS = 1000


@dataclass(frozen=True, eq=False)
class Beam:
    """`elevation` includes the offset. The gains are one for each of the aerial's wavelengths."""

    azimuth: float
    elevation: float
    feed_position: Real
    gain_dbi: Real
    blocked: bool

    @property
    def direction(self) -> Real:
        return optics.beam_direction(self.azimuth, self.elevation)


@dataclass(frozen=True, eq=False)
class Aerial:
    """Each beam's feed is placed at the mirror's own wavelength, and stays there across `wavelengths`."""

    mirror: Mirror
    feed: Feed
    wavelengths: tuple[float, ...]
    horn_diameter: float = 0.0
    surface_rms: float = 0.0
    density: float = 1.0
    _beams: dict[tuple[float, float], Beam] = field(default_factory=dict, init=False, repr=False)

    def beam(self, azimuth: float, elevation: float) -> Beam:
        if (azimuth, elevation) not in self._beams:
            self._beams[azimuth, elevation] = self._form(azimuth, elevation)
        return self._beams[azimuth, elevation]

    def mouth(self, position: Real) -> Real:
        """The middle of the horn's mouth, when its phase centre is at `position`."""
        ahead = max(self.feed.origin_ahead, 0.0) * self.mirror.wavelength
        return position * (1 - ahead / float(np.linalg.norm(position)))

    def axial_gain_dbi(self) -> Real:
        """On the axis and unblocked, with the feed at each wavelength's own best focus."""
        axis = optics.beam_direction(0.0, 0.0)
        surface = self._surface(axis)
        gains = [
            self._gain_dbi(surface, self._place(surface, axis, wavelength)[None], axis, wavelength)
            for wavelength in self.wavelengths
        ]
        return np.concatenate(gains)

    def gain_dbi_from(self, positions: Real, direction: Real, defocus: float = 0.0) -> Real:
        """The unblocked mid-band gain from (P, 3) feed positions, whose rays stray by `defocus` radians."""
        return self._gain_dbi(self._surface(direction, defocus), positions, direction, self.mirror.wavelength)

    def pattern(self, beam: Beam, wavelength: float, window: Sines) -> Pattern:
        """Co-polar and cross-polar fields about a beam, with the vertex as the origin of phase."""
        direction, position = beam.direction, beam.feed_position
        corner = float(np.hypot(*window))
        whole = self._surface(direction, corner)
        surface = self._unhidden(whole, position, direction, corner)
        radiating = optics.sources(surface, self.feed, position, direction, wavelength)
        kept = 10 ** (-rules.ruze_loss_db(self.mirror, self.surface_rms, wavelength) / 20)
        components = kept * optics.beam_polarisations(self.feed.polarisation)
        return pattern_about(radiating, optics.axes_along(direction), window, components)

    def _form(self, azimuth: float, elevation: float) -> Beam:
        if azimuth < 0 and self.feed.symmetric:
            twin = self.beam(-azimuth, elevation)
            return Beam(azimuth, elevation, twin.feed_position * (-1, 1, 1), twin.gain_dbi, twin.blocked)
        direction = optics.beam_direction(azimuth, elevation)
        check_beam(azimuth, elevation)
        whole = self._surface(direction)
        position = self._place(whole, direction, self.mirror.wavelength)
        surface = self._unhidden(whole, position, direction, 0.0)
        gains = [self._gain_dbi(surface, position[None], direction, each) for each in self.wavelengths]
        return Beam(azimuth, elevation, position, np.concatenate(gains), surface is not whole)

    def _place(self, surface: Surface, direction: Real, wavelength: float) -> Real:
        position = best_position(self.mirror, surface, self.feed, direction, wavelength)
        if self.feed.reach < np.pi:
            turn = np.linspace(0, 2 * np.pi, 72, endpoint=False)
            x, y = self.mirror.diameter / 2 * np.cos(turn), self.mirror.height / 2 * np.sin(turn)
            rays = np.column_stack([x, y, self.mirror.sag(np.hypot(x, y))]) - position
            cosines = -rays @ position / np.linalg.norm(rays, axis=1) / np.linalg.norm(position)
            check_reach(self.feed, float(np.arccos(cosines.min())))
        return position

    def _spread(self, direction: Real) -> float:
        detuning = max(abs(self.mirror.wavelength / each - 1) for each in self.wavelengths)
        chromatic = detuning * self.mirror.radius / self.mirror.focal_length if self.mirror.steps else 0.0
        return ray_spread(self.mirror, float(np.arccos(direction[2]))) + chromatic

    def _surface(self, direction: Real, window: float = 0.0) -> Surface:
        return sample(self.mirror, min(self.wavelengths), self._spread(direction) + window, self.density)

    def _unhidden(self, surface: Surface, position: Real, direction: Real, window: float) -> Surface:
        rate = 2 * np.pi / min(self.wavelengths) * (self._spread(direction) + window)
        hidden = blockage.shadow(self.mirror, self.mouth(position), direction, self.horn_diameter, rate)
        return surface if hidden is None else surface.without(hidden)

    def _gain_dbi(self, surface: Surface, positions: Real, direction: Real, wavelength: float) -> Real:
        gain = optics.gain(surface, self.feed, positions, direction, wavelength)
        loss_db = rules.ruze_loss_db(self.mirror, self.surface_rms, wavelength)
        return np.asarray(10 * np.log10(gain + 1e-30) - loss_db)


def widest_azimuth(elevation: float) -> float:
    """How far the model lets a beam scan at this elevation."""
    return float(np.arccos(min(np.cos(WIDEST_BEAM) / np.cos(elevation), 1.0)))


def check_beam(azimuth: float, elevation: float) -> None:
    off_axis = np.arccos(np.cos(azimuth) * np.cos(elevation))
    if off_axis > WIDEST_BEAM + 1e-9:
        raise OutOfRangeError(
            f"the scan and offset put a beam {np.degrees(off_axis):.1f}° from the axis, past the "
            f"model's range of {np.degrees(WIDEST_BEAM):g}°; scan less, or offset less"
        )


def check_reach(feed: Feed, rim_angle: float) -> None:
    if rim_angle > feed.reach:
        raise OutOfRangeError(
            f"the feed's pattern misses the rim: it ends {np.degrees(feed.reach):.1f}° from boresight, and "
            f"the rim lies at {np.degrees(rim_angle):.1f}°; export a wider pattern, or raise the F-number"
        )
