"""Sheets as the bytes of files. The PDF and DXF libraries are loaded only here, when a file is wanted."""

from collections.abc import Sequence

from reports.drawing.profile import Profile
from reports.drawing.sheet import Sheet
from reports.drawing.units import Units


def pdf_file(sheets: Sequence[Sheet]) -> bytes:
    """One page for each sheet, with text that can be searched."""
    from reports.drawing import pdf

    return pdf.render(sheets)


def drawing_files(sheets: Sequence[Sheet], pdf_name: str = "drawings.pdf") -> dict[str, bytes]:
    """All the sheets as one PDF, and each as `<its name>.dxf`."""
    from reports.drawing import dxf

    files = {pdf_name: pdf_file(sheets)}
    for number, sheet in enumerate(sheets, start=1):
        files[f"{sheet.name}.dxf"] = dxf.render(sheet, sheet.numbered(number, len(sheets)))
    if len(files) <= len(sheets):
        raise ValueError("two sheets have the same name")
    return files


def profile_dxf(profile: Profile, units: Units, banner: str | None = None) -> bytes:
    """The bare profile for a lathe, full size, as one closed polyline with x = z and y = r."""
    from reports.drawing import dxf

    return dxf.render_profile(profile, units, banner)
