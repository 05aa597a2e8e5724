"""Writing sheets. matplotlib and ezdxf are loaded only here, when a file is wanted."""

from collections.abc import Sequence
from pathlib import Path

from reports.drawing.profile import Profile
from reports.drawing.sheet import Sheet
from reports.drawing.units import Units


def write_pdf(sheets: Sequence[Sheet], path: Path) -> None:
    """One page for each sheet, with text that can be searched."""
    from reports.drawing import pdf

    pdf.write(sheets, path)


def write_set(sheets: Sequence[Sheet], pdf_path: Path, dxf_folder: Path) -> None:
    """All the sheets as one PDF, and each as `<name>.dxf` in a folder that is made if need be."""
    from reports.drawing import dxf

    write_pdf(sheets, pdf_path)
    dxf_folder.mkdir(parents=True, exist_ok=True)
    for number, sheet in enumerate(sheets, start=1):
        dxf.write(sheet, sheet.numbered(number, len(sheets)), dxf_folder / f"{sheet.name}.dxf")


def write_profile_dxf(profile: Profile, path: Path, units: Units, banner: str | None = None) -> None:
    """The bare profile for a lathe, full size, as one closed polyline with x = z and y = r."""
    from reports.drawing import dxf

    dxf.write_profile(profile, path, units, banner)
