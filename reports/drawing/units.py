"""How sizes are printed."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Units:
    """A drawing's unit of length. Every method takes metres."""

    name: str
    metres: float
    fewest_decimals: int
    most_decimals: int

    def decimals(self, *sizes: float) -> int:
        """The fewest places that print these sizes as exactly as the most places would."""
        for places in range(self.fewest_decimals, self.most_decimals):
            values = [size / self.metres for size in sizes]
            if all(round(v, places) == round(v, self.most_decimals) for v in values):
                return places
        return self.most_decimals

    def number(self, size: float, decimals: int | None = None) -> str:
        places = self.decimals(size) if decimals is None else decimals
        return f"{round(size / self.metres, places) + 0.0:.{places}f}"

    def length(self, size: float, decimals: int | None = None) -> str:
        return f"{self.number(size, decimals)} {self.name}"

    def rounded(self, size: float) -> float:
        """The size that is printed."""
        return round(size / self.metres, self.most_decimals) * self.metres

    def tightened(self, tolerance: float) -> float:
        """A tolerance rounded down to what can be printed, so that the drawing never allows more."""
        step = self.metres * 10.0**-self.most_decimals
        return math.floor(tolerance / step + 1e-6) * step

    def toleranced(self, size: float, tolerance: float) -> str:
        """Such as `32.20 ±0.10`."""
        tolerance = self.tightened(tolerance)
        places = self.decimals(size, tolerance)
        return f"{self.number(size, places)} ±{self.number(tolerance, places)}"


MM = Units("mm", 1e-3, 2, 3)
INCH = Units("in", 0.0254, 3, 4)


def units_named(name: str) -> Units:
    for units in (MM, INCH):
        if units.name == name:
            return units
    raise ValueError(f'drawings are in "mm" or "in", not "{name}"')
