"""Patterns as GRASP .cut files."""

import numpy as np

from synth.mirror.aerial import Beam
from synth.mirror.optics import beam_polarisations
from synth.mirror.scan import Performance

PLANES_DEG = (0.0, 45.0, 90.0, 135.0)
_ROWS = 201
_TITLE = "Field data in cuts"  # some readers know a cut by these words alone


def cut_file(performance: Performance, beam: Beam) -> bytes:
    """Polar cuts about the beam, in Ludwig's third x and y; a set for each frequency, lowest first."""
    aerial, wavelengths = performance.aerial, performance.band_marks
    window = max(performance.window(max(wavelengths)))
    reach = float(f"{np.degrees(np.arcsin(window)) * 0.99:.3g}")
    sines = np.sin(np.radians(np.linspace(-reach, reach, _ROWS)))
    to_ludwig = beam_polarisations(aerial.feed.polarisation).conj().T
    lines = []
    for wavelength in wavelengths:
        pattern = aerial.pattern(beam, wavelength, (window, window))
        for phi in PLANES_DEG:
            x, y = to_ludwig @ pattern.at(sines * np.cos(np.radians(phi)), sines * np.sin(np.radians(phi)))
            lines += [
                _TITLE,
                f"{-reach:18.10E}{2 * reach / (_ROWS - 1):18.10E}{_ROWS:5d}{phi:18.10E}    3    1    2",
            ]
            lines += [
                " ".join(f"{n:17.10E}" for n in row)
                for row in zip(x.real, x.imag, y.real, y.imag, strict=True)
            ]
    return "\n".join([*lines, ""]).encode("ascii")
