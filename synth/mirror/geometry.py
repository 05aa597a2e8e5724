"""The shape of a mirror, or of a lens's inner face: a profile turned about z and cut to a rim."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from synth.arrays import Real

Profile: TypeAlias = Literal["zoned", "spherical", "paraboloid", "lens"]
Zone: TypeAlias = NDArray[np.intp] | int

# The coma circle ends at F = 0.5, and a feed that looks forward sees no rim past F = 0.25.
LEAST_F_NUMBER = {"zoned": 0.55, "lens": 0.55, "spherical": 0.3, "paraboloid": 0.3}


@dataclass(frozen=True)
class Zoning:
    """How a zoned mirror is stepped. A lens uses only `half_waves`: its steps are twice that in path."""

    half_waves: int = 1
    tooth: Literal["filled", "removed"] = "filled"
    on_coma_circle: Literal["tips", "mid-steps"] = "tips"
    conical: bool = False
    spherical_centre: bool = False


@dataclass(frozen=True)
class Mirror:
    """The rim, seen along the axis, is an ellipse `diameter` wide (x) and `height` high (y).

    `wavelength` is the one that the steps are cut for, and `lens_index` is a lens's index at it.
    """

    profile: Profile
    diameter: float
    height: float
    focal_length: float
    wavelength: float
    zoning: Zoning = Zoning()
    lens_index: float = 0.6

    @property
    def f_number(self) -> float:
        return self.focal_length / self.diameter

    @property
    def radius(self) -> float:
        """Of the blank that it is turned from."""
        return max(self.diameter, self.height) / 2

    @property
    def step(self) -> float:
        """How much shorter each zone's focal length is than that of the zone inside it."""
        return self.zoning.half_waves * self.wavelength / 2

    @cached_property
    def edges(self) -> Real:
        """The radii that bound the zones: the axis, each riser, the rim."""
        risers = self._risers() if self.profile in ("zoned", "lens") else np.empty(0)
        return np.concatenate([[0.0], risers[risers < self.radius], [self.radius]])

    @property
    def steps(self) -> int:
        return len(self.edges) - 2

    def zone_at(self, radius: Real) -> Zone:
        return np.searchsorted(self.edges[1:-1], radius, side="right")

    def sag(self, radius: Real, zone: Zone | None = None) -> Real:
        """Height above the vertex. Name the zone to choose a side of a riser."""
        return self.sag_and_slope(radius, self.zone_at(radius) if zone is None else zone)[0]

    def sag_and_slope(self, radius: Real, zone: Zone) -> tuple[Real, Real]:
        if self.profile == "spherical":
            return _sphere(radius, 2 * self.focal_length)
        if self.profile == "lens":
            return _sphere(radius, self.focal_length)
        sag, slope = self._confocal(radius, zone)
        if self.profile == "paraboloid":
            return sag, slope
        centre = np.asarray(zone) == 0
        if self.zoning.conical:
            inner, outer = self.edges[zone], self.edges[zone + 1]
            start = self._confocal(inner, zone)[0]
            chord = (self._confocal(outer, zone)[0] - start) / (outer - inner)
            sag = np.where(centre, sag, start + chord * (radius - inner))
            slope = np.where(centre, slope, chord)
        if self.zoning.spherical_centre:
            sphere = _sphere(radius, 2 * self.focal_length)
            sag, slope = np.where(centre, sphere[0], sag), np.where(centre, sphere[1], slope)
        return sag, slope

    @property
    def step_depths(self) -> Real:
        """The height of each riser."""
        risers, inside = self.edges[1:-1], np.arange(self.steps)
        return self.sag(risers, inside + 1) - self.sag(risers, inside)

    @property
    def rim_sag(self) -> float:
        return float(self.sag(np.array(self.radius)))

    def _confocal(self, radius: Real, zone: Zone) -> tuple[Real, Real]:
        """The paraboloids that share one focus, each a step nearer to it than the last."""
        lift = zone * self.step
        slope = radius / (2 * (self.focal_length - lift))
        return lift + radius * slope / 2, slope

    def _risers(self) -> Real:
        f, s = self.focal_length, self.step
        n = np.arange(1, int(f / (2 * s)) + 1)
        inner, outer = f - (n - 1) * s, f - n * s  # the focal lengths on either side of riser n
        if self.profile == "zoned" and self.zoning.on_coma_circle == "mid-steps":
            # The riser's middle lies at z = (n - 1/2) s + c r², and on the circle r² = 2 f z - z².
            c = (1 / inner + 1 / outer) / 8
            b = 1 - 2 * f * c
            z = (np.sqrt(b**2 + 4 * c * (n - 0.5) * s) - b) / (2 * c)
        else:
            z = np.asarray(2 * n * s)
        radii = np.sqrt(z * (2 * f - z))
        if self.profile == "zoned" and self.zoning.tooth == "removed":
            radii = radii * inner / outer  # where the ray through the tip meets the zone inside
        return np.asarray(radii)


def _sphere(radius: Real, curvature_radius: float) -> tuple[Real, Real]:
    along = np.sqrt(curvature_radius**2 - radius**2)
    return radius**2 / (curvature_radius + along), radius / along
