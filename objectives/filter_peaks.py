"""The true worst carriers of one filter, which a fixed grid would miss."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from objectives.filter import Grid, Transmitter, grid_of
from synth.arrays import Real
from synth.filter.geometry import Geometry, Media
from synth.filter.scattering import Scattering
from synth.filter.sweep import response_over

OnGrid = Callable[[Grid], Scattering]
MOST_PEAKS = 12  # of each curve


def full_wave(geometry: Geometry, media: Media, transmitter: Transmitter) -> OnGrid:
    """The exact response on any grid of this transmitter's."""
    low, high = transmitter.band
    bands = [response_over(geometry, media, order * low, order * high) for order in (1, *transmitter.orders)]

    def on(grid: Grid) -> Scattering:
        wanted = [grid.passing, *(order * grid.stopping for order in transmitter.orders)]
        parts = [band(frequency) for band, frequency in zip(bands, wanted, strict=True)]
        return Scattering(*np.concatenate([[part.s11, part.s21, part.s22] for part in parts], axis=1))

    return on


def peaks_of(response: OnGrid, transmitter: Transmitter, points: int = 401, zooms: int = 4) -> Grid:
    """The carriers at which reflection, loss or any harmonic has a local peak.

    However sharp a resonance is, its skirts make a peak on a coarse grid, and each zoom closes in fivefold.
    """
    grid = grid_of(transmitter, points, points)
    for zoom in range(zooms + 1):
        curves = grid.curves(response(grid))
        passing = _summits(np.array([np.abs(curves.s11), curves.loss_db]))
        stopping = _summits(np.array([curves.levels.sum(axis=0), *curves.levels]))
        if zoom < zooms:
            grid = replace(
                grid, passing=_around(grid.passing, passing), stopping=_around(grid.stopping, stopping)
            )
    return replace(grid, passing=grid.passing[passing], stopping=grid.stopping[stopping])


def joined(one: Grid, other: Grid) -> Grid:
    return Grid(
        one.transmitter, np.union1d(one.passing, other.passing), np.union1d(one.stopping, other.stopping)
    )


def _summits(curves: Real) -> list[int]:
    padded = np.pad(curves, ((0, 0), (1, 1)), constant_values=-np.inf)
    is_peak = (curves >= padded[:, :-2]) & (curves > padded[:, 2:])
    highest = (
        np.flatnonzero(row)[np.argsort(-curve[row])[:MOST_PEAKS]]
        for row, curve in zip(is_peak, curves, strict=True)
    )
    return sorted({int(index) for indices in highest for index in indices})


def _around(carriers: Real, summits: list[int]) -> Real:
    at = np.array(summits)
    before, after = carriers[np.maximum(at - 1, 0)], carriers[np.minimum(at + 1, len(carriers) - 1)]
    sides = [np.linspace(before, carriers[at], 6), np.linspace(carriers[at], after, 6)]
    return np.unique(np.concatenate(sides))
