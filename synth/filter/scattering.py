"""A reciprocal two-port's response."""

from dataclasses import dataclass
from typing import Self

from synth.arrays import Complex


@dataclass(frozen=True, eq=False)
class Scattering:
    """S-parameters at the end faces, in the feeders' impedance. Frequency is the last axis; S12 is S21."""

    s11: Complex
    s21: Complex
    s22: Complex

    def at(self, frequencies: slice) -> Self:
        return type(self)(self.s11[..., frequencies], self.s21[..., frequencies], self.s22[..., frequencies])


@dataclass(frozen=True, eq=False)
class Correction:
    """What carries the circuit model's response onto the full-wave one, for a filter and those near it."""

    s11_shift: Complex
    s21_factor: Complex
    s22_shift: Complex

    @classmethod
    def between(cls, fast: Scattering, exact: Scattering) -> Self:
        return cls(exact.s11 - fast.s11, exact.s21 / fast.s21, exact.s22 - fast.s22)

    def apply(self, fast: Scattering) -> Scattering:
        return Scattering(fast.s11 + self.s11_shift, fast.s21 * self.s21_factor, fast.s22 + self.s22_shift)
