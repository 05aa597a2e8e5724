"""What the drawings say in words."""

from dataclasses import dataclass

import numpy as np

from reports.drawing import Units
from synth.mirror import lens, rules
from synth.mirror.body import Body
from synth.mirror.scan import Performance

_ROUGHNESS_GRADES_UM = (0.1, 0.2, 0.4, 0.8, 1.6, 3.2)


@dataclass(frozen=True)
class Making:
    """`counted` says whether the judged gain already bears the loss of `surface_rms`."""

    body: Body
    material: str
    mass: str
    surface_rms: float
    counted: bool

    @property
    def general_tolerance(self) -> float:
        """Moving a step or the rim by this much changes no phase: it only trades area between zones."""
        return float(f"{min(self.body.mirror.wavelength / 40, self.body.thickness / 20):.1g}")

    @property
    def roughness_um(self) -> float:
        return max(
            [grade for grade in _ROUGHNESS_GRADES_UM if grade <= 1e6 * self.surface_rms / 20] or [0.05]
        )

    @property
    def root_radius(self) -> float:
        """Of a fillet at the steps' roots, which then takes a tenth of the allowed mean square error."""
        mirror = self.body.mirror
        radius = np.cbrt((self.surface_rms * mirror.radius) ** 2 / (1.92 * mirror.edges[1:-1].sum()))
        return float(f"{min(0.95 * radius, mirror.step / 5):.2g}")

    def tolerance_note(self, subject: str, units: Units) -> str:
        mirror = self.body.mirror
        loss = rules.ruze_loss_db(mirror, self.surface_rms, mirror.wavelength)
        rms, peak = (units.length(units.tightened(times * self.surface_rms)) for times in (1, 3))
        borne = f"which the predicted gain {'includes' if self.counted else 'leaves out'}"
        return f"{subject} within {rms} rms, and nowhere over {peak} out. That costs {loss:.2f} dB, {borne}."


def mirror_notes(making: Making, units: Units) -> list[str]:
    mirror = making.body.mirror
    notes = [
        "Heights z are from the vertex, toward the feed; r is from the axis. The axis is square to datum A.",
        f"{_equation(making, units)} profile.csv and profile.dxf hold the same face as points.",
        making.tolerance_note("The face's heights, the table's among them:", units),
    ]
    if mirror.steps:
        notes.append(
            "Step walls are cylinders. Their roots may be rounded to "
            f"R{units.number(units.tightened(making.root_radius))}, and count toward the face's error. "
            "Leave the tips sharp, and only deburr them."
        )
    if mirror.diameter != mirror.height:
        notes.append(
            f"Turn the whole disc, then cut the rim to an ellipse {units.length(mirror.diameter)} wide and "
            f"{units.length(mirror.height)} high, with its wall along the axis. "
            "The section is on the long axis."
        )
    return [
        *notes,
        "The face runs right to the rim. Add no flange or lip: none was analysed.",
        "Mount by datum A. Holes there, to suit the mount, go no deeper than "
        f"{units.length(0.7 * making.body.thickness)}.",
    ]


def lens_notes(making: Making, units: Units) -> list[str]:
    mirror = making.body.mirror
    pitch = lens.tube_width(mirror)
    return [
        "The section shows the envelope of the tubes, not solid metal. "
        "tubes.csv gives each tube's place and length.",
        f"The tubes are square and parallel to the axis, {units.length(pitch)} inside, for an index of "
        f"{mirror.lens_index:g} at a wavelength of {units.length(mirror.wavelength)}. The model takes the "
        "walls to have no thickness: keep the inside size, and find each length from where its tube lies.",
        f"The inner mouths lie on a sphere of radius {units.length(mirror.focal_length)} about the focus.",
        f"Length = λ + δ/(1 − {mirror.lens_index:g}), where δ is the inner mouth's height above the vertex, "
        f"less {units.length(2 * mirror.step)} for each zone.",
        making.tolerance_note("Tube lengths:", units),
        f"The rim is {units.length(mirror.diameter)} wide and {units.length(mirror.height)} high.",
    ]


def feed_notes(performance: Performance, units: Units) -> list[str]:
    aerial = performance.aerial
    mirror = aerial.mirror
    unscanned = performance.unscanned
    step = 0.05 * mirror.wavelength * np.linalg.norm(unscanned.feed_position) / (2 * mirror.radius)
    depth = 0.1 * mirror.wavelength * min(mirror.focal_length / mirror.radius, 4) ** 2
    across, along = (units.length(units.tightened(float(f"{size:.1g}"))) for size in (step, depth))
    ahead = aerial.feed.origin_ahead * mirror.wavelength
    origin = f" The origin of its .cut file lies {units.length(ahead)} ahead of that." if ahead else ""
    leaves = "The beam leaves the lens toward −z." if mirror.profile == "lens" else ""
    return [
        "The origin is the vertex; z is the axis, x the scan and y the offset. "
        f"Elevation includes the offset. {leaves}",
        f"Each position is that of the feed's phase centre.{origin} Aim the horn at the vertex, with its y "
        "axis upright. feeds.csv has more beams, and the aim of each.",
        f"Set the feed within {across} across its aim, about a twentieth of a beam width, and within "
        f"{along} along it.",
    ]


def _equation(making: Making, units: Units) -> str:
    mirror = making.body.mirror
    f, s = (units.number(size, units.most_decimals + 1) for size in (mirror.focal_length, mirror.step))
    sphere = f"a sphere of radius {units.number(2 * mirror.focal_length)}"
    if mirror.profile == "spherical":
        return f"The face is {sphere}."
    if mirror.profile == "paraboloid":
        return f"The face is the paraboloid z = r² / (4 × {f})."
    zones = f"Zone n is the paraboloid z = n s + r² / (4 (f − n s)), with f = {f} and s = {s}."
    if mirror.zoning.conical:
        zones = f"Zone 0 is z = r² / (4 × {f}). Each other zone is a cone between its tabled ends."
    if mirror.zoning.spherical_centre:
        zones = f"Zone 0 is {sphere}. " + (
            zones.split(". ", 1)[1] if mirror.zoning.conical else zones.replace("Zone n", "Each other zone n")
        )
    return zones
