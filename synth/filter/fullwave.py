"""The exact solver: mode matching of the TM0n waves, with lossy walls, faces and liner.

Each piece of the filter is a symmetric matrix [[near, through], [throughᵀ, far]] that takes the aperture
fields at its two ends to the currents there. Joining two pieces eliminates the aperture between them.
"""

from typing import NamedTuple

import numpy as np
from scipy.constants import c

from synth.arrays import Complex, Real
from synth.filter.geometry import Geometry, Media
from synth.filter.junctions import ORDER, End, chain_of
from synth.filter.radial import Section, modes_of, wall_term
from synth.filter.scattering import Scattering

CHUNK = 64  # frequencies solved at once, which bounds the memory


class _Piece(NamedTuple):
    near: Complex
    through: Complex
    far: Complex

    def reversed(self) -> "_Piece":
        return _Piece(self.far, self.through.swapaxes(1, 2), self.near)


def solve(geometry: Geometry, media: Media, frequency: Real, order: int = ORDER) -> Scattering:
    """One filter's response, solved afresh at every frequency."""
    parts = [
        _solve(geometry, media, frequency[start : start + CHUNK], order)
        for start in range(0, len(frequency), CHUNK)
    ]
    return Scattering(*np.concatenate(parts, axis=1))


def _solve(geometry: Geometry, media: Media, frequency: Real, order: int) -> Complex:
    chain = chain_of(geometry, media.impedance, order)
    wall = wall_term(media, frequency)
    wavenumber = 2 * np.pi * frequency / c
    modes = {section: modes_of(section, media, frequency) for section in dict.fromkeys(chain.sections[1:-1])}

    pieces: dict[tuple[End, End, float], _Piece] = {}
    whole = _feeder(chain.sections[0], chain.junctions[0][0], wavenumber, wall)
    for index, length in enumerate(geometry.lengths.tolist()):
        start, stop = chain.junctions[index][1], chain.junctions[index + 1][0]
        if (start, stop, length) not in pieces:
            piece = _segment(*modes[chain.sections[index + 1]], start, stop, length, wall)
            pieces[stop, start, length], pieces[start, stop, length] = piece.reversed(), piece
        whole = _join(whole, pieces[start, stop, length])
    whole = _join(whole, _feeder(chain.sections[-1], chain.junctions[-1][1], wavenumber, wall).reversed())

    near, through, far = (2j * wavenumber * part[:, 0, 0] for part in whole)
    return np.array([1 - near, -through, 1 - far])


def _feeder(section: Section, end: End, wavenumber: Real, wall: Complex) -> _Piece:
    """An endless air line. Its near side is the TEM port."""
    gamma = np.sqrt(section.cutoffs - wavenumber[:, None] ** 2 + 0j)
    identity = np.eye(len(section.cutoffs))
    drives = np.hstack([identity[:, :1], -end.overlap])
    matrix = drives.T @ np.linalg.solve(gamma[:, :, None] * identity + wall * end.face, drives)
    return _Piece(matrix[:, :1, :1], matrix[:, :1, 1:], matrix[:, 1:, 1:])


def _segment(gamma: Complex, modes: Complex, start: End, stop: End, length: float, wall: Complex) -> _Piece:
    count = gamma.shape[1]
    across = modes.swapaxes(1, 2)
    decay = np.exp(-gamma * length)
    scale = -gamma / np.expm1(-2 * gamma * length)
    own, mutual = scale * (1 + decay**2), -2 * scale * decay  # γ coth γL and -γ csch γL

    matrix = np.zeros((len(gamma), 2 * count, 2 * count), dtype=complex)
    matrix[:, :count, :count] = wall * (across @ start.face @ modes)
    matrix[:, count:, count:] = wall * (across @ stop.face @ modes)
    first, second = np.arange(count), np.arange(count, 2 * count)
    matrix[:, first, first] += own
    matrix[:, second, second] += own
    matrix[:, first, second] = matrix[:, second, first] = mutual

    split = start.overlap.shape[1]
    drives = np.zeros((len(gamma), 2 * count, split + stop.overlap.shape[1]), dtype=complex)
    drives[:, :count, :split] = across @ start.overlap
    drives[:, count:, split:] = -across @ stop.overlap
    whole = drives.swapaxes(1, 2) @ np.linalg.solve(matrix, drives)
    return _Piece(whole[:, :split, :split], whole[:, :split, split:], whole[:, split:, split:])


def _join(left: _Piece, right: _Piece) -> _Piece:
    sides = np.concatenate([left.through.swapaxes(1, 2), right.through], axis=2)
    taken = sides.swapaxes(1, 2) @ np.linalg.solve(left.far + right.near, sides)
    split = left.near.shape[1]
    return _Piece(
        left.near - taken[:, :split, :split], -taken[:, :split, split:], right.far - taken[:, split:, split:]
    )
