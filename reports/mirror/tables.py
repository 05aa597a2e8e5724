"""The pack's CSV files. They hold numbers only, with the unit in each column's name."""

import numpy as np
import pandas as pd

from reports.drawing import Units
from reports.mirror.outline import zone_rows
from synth.mirror import lens
from synth.mirror.aerial import Beam
from synth.mirror.body import faces
from synth.mirror.geometry import Mirror
from synth.mirror.scan import Performance

_MOST_AZIMUTHS = 20  # on each side


def profile_csv(mirror: Mirror, units: Units) -> bytes:
    """From the vertex to the rim. A step is two rows at one radius."""
    zones = faces(mirror)
    z, r = np.concatenate(zones).T
    zone = np.repeat(np.arange(len(zones)), [len(each) for each in zones])
    return _csv({"zone": zone, **_lengths(units, r=r, z=z)})


def zones_csv(mirror: Mirror, units: Units) -> bytes:
    zone, inner, outer, first, last, step = np.array(zone_rows(mirror), dtype=float).T
    what = "tube_length" if mirror.profile == "lens" else "z"
    sizes = {"inner_diameter": inner, "outer_diameter": outer, f"inner_{what}": first, f"outer_{what}": last}
    return _csv({"zone": zone.astype(int), **_lengths(units, **sizes, step=step)})


def tubes_csv(mirror: Mirror, units: Units) -> bytes:
    tubes, pitch = lens.tubes(mirror), lens.tube_width(mirror)
    counts = {name: getattr(tubes, name).astype(int) for name in ("column", "row", "zone")}
    sizes = _lengths(
        units,
        x=pitch * tubes.column,
        y=pitch * tubes.row,
        inner_mouth_z=tubes.inner_mouth,
        length=tubes.length,
    )
    return _csv({**counts, **sizes})


def feeds_csv(performance: Performance, units: Units) -> bytes:
    """Beams about λ/D apart in azimuth. The aim is the unit vector along the horn's boresight."""
    mirror, scan = performance.aerial.mirror, performance.scan
    count = (
        int(np.clip(np.ceil(scan.azimuth * mirror.diameter / mirror.wavelength / 4), 1, _MOST_AZIMUTHS / 4))
        * 4
    )
    azimuths = sorted({scan.azimuth * each / count + 0.0 for each in range(-count, count + 1)})
    beams: list[Beam] = [performance.aerial.beam(a, e) for e in scan.elevations(5) for a in azimuths]
    positions = np.array([beam.feed_position for beam in beams]).T
    distance = np.linalg.norm(positions, axis=0)
    return _csv(
        {
            "azimuth_deg": np.degrees([beam.azimuth for beam in beams]),
            "elevation_deg": np.degrees([beam.elevation for beam in beams]),
            **_lengths(units, **dict(zip("xyz", positions, strict=True)), distance=distance),
            **{f"aim_{axis}": -each / distance for axis, each in zip("xyz", positions, strict=True)},
            "gain_dbi": np.round([beam.gain_dbi.min() for beam in beams], 3),
            "scan_loss_db": np.round([performance.loss_db(beam) for beam in beams], 3),
        }
    )


def _lengths(units: Units, **columns: np.ndarray) -> dict[str, np.ndarray]:
    places = units.most_decimals + 1
    return {f"{name}_{units.name}": np.round(sizes / units.metres, places) for name, sizes in columns.items()}


def _csv(columns: dict[str, np.ndarray]) -> bytes:
    table = pd.DataFrame({name: np.round(column, 6) + 0 for name, column in columns.items()})
    return table.to_csv(index=False, lineterminator="\n", float_format="%.10g").encode()
