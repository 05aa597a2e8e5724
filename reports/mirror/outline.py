"""The cross-section of a mirror or a lens, shared by the report, the drawing and the solid."""

import numpy as np

from synth.arrays import Real
from synth.mirror import lens
from synth.mirror.body import faces
from synth.mirror.geometry import Mirror

PROFILE_NAMES = {
    "zoned": "Zoned mirror",
    "spherical": "Sphere",
    "paraboloid": "Paraboloid",
    "lens": "Eggbox lens",
}


def lens_back(mirror: Mirror) -> list[Real]:
    """The tubes' outer mouths, as (z, r) rows for each zone, from the rim in to the axis."""
    zones = [
        np.column_stack([z - lens.tube_length(mirror, r, zone), r])
        for zone, (z, r) in enumerate(face.T for face in faces(mirror))
    ]
    return [zone[::-1] for zone in zones[::-1]]


def zone_rows(mirror: Mirror) -> list[tuple[int, float, float, float, float, float | None]]:
    """For each zone: its number, its inner and outer diameters, the heights there, and the step that ends it.

    For a lens the heights are the tubes' lengths.
    """
    zone, inner, outer = np.arange(mirror.steps + 1), mirror.edges[:-1], mirror.edges[1:]
    if mirror.profile == "lens":
        first, last = lens.tube_length(mirror, inner, zone), lens.tube_length(mirror, outer, zone)
    else:
        first, last = mirror.sag(inner, zone), mirror.sag(outer, zone)
    steps = [*np.abs(first[1:] - last[:-1]).tolist(), None]
    return [(n, 2 * inner[n], 2 * outer[n], first[n], last[n], steps[n]) for n in range(len(zone))]


def zone_headings(mirror: Mirror) -> list[str]:
    what = "Tube length" if mirror.profile == "lens" else "Height"
    return ["Zone", "Inner Ø", "Outer Ø", f"{what}, inner", f"{what}, outer", "Step"]
