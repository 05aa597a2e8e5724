"""Typical materials, from secondary sources. Where a range is quoted, the value here is at its safer end."""

from dataclasses import dataclass

from scipy.constants import zero_Celsius


@dataclass(frozen=True)
class Metal:
    conductivity: float  # at 20 °C
    resistance_coefficient: float
    thermal_conductivity: float
    expansion: float


@dataclass(frozen=True)
class Plastic:
    permittivity: float
    loss_tangent: float
    strength: float
    thermal_conductivity: float
    service_temperature: float
    expansion: float


METALS = {
    "copper": Metal(58.1e6, 0.00393, 390.0, 17e-6),
    "silver": Metal(61.7e6, 0.0038, 390.0, 17e-6),  # as a plating on copper
    "aluminium": Metal(38.2e6, 0.0043, 200.0, 23e-6),
    "brass": Metal(25.6e6, 0.002, 110.0, 19e-6),
}
PLASTICS = {
    "polyethylene": Plastic(2.26, 3e-4, 22e6, 0.33, zero_Celsius + 70, 150e-6),
    "ptfe": Plastic(2.1, 3e-4, 20e6, 0.25, zero_Celsius + 260, 150e-6),
}
