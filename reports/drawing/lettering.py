"""Text: its font, its width and its line breaks. A size is the height of a capital, in mm."""

import unicodedata
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.ft2font import FT2Font

SIZE = 2.5
LEADING = 1.7  # from one baseline to the next, in sizes
CAP_HEIGHT = 0.729  # of DejaVu Sans, in ems


def font_file(bold: bool) -> Path:
    """The font that comes with matplotlib, so that a sheet is the same on every machine."""
    import matplotlib

    return Path(matplotlib.get_data_path(), "fonts", "ttf", f"DejaVuSans{'-Bold' if bold else ''}.ttf")


def one_line(text: str) -> str:
    """The text with a space for each line break and control character."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") else c for c in text)


def printable(text: str, bold: bool) -> str:
    """The text with a replacement mark for each character that the font lacks."""
    return "".join(c if _font(bold).get_char_index(ord(c)) else "\ufffd" for c in text)


def text_width(text: str, size: float = SIZE, bold: bool = False) -> float:
    return sum(_advance(character, bold) for character in text) * size / CAP_HEIGHT


def wrapped(text: str, width: float, size: float = SIZE, bold: bool = False) -> list[str]:
    """Lines no wider than `width`. A word is split only when it is wider than a line."""
    lines = [""]
    for word in filter(None, one_line(text).split(" ")):
        joined = f"{lines[-1]} {word}" if lines[-1] else word
        if text_width(joined, size, bold) <= width + 1e-6:
            lines[-1] = joined
            continue
        if lines[-1]:
            lines.append("")
        for character in word:
            if lines[-1] and text_width(lines[-1] + character, size, bold) > width + 1e-6:
                lines.append("")
            lines[-1] += character
    return lines


def fitted(text: str, width: float, size: float, most_lines: int, bold: bool = False) -> list[str]:
    """Wrapped, and cut short with an ellipsis if it needs more lines than there is room for."""
    lines = wrapped(text, width, size, bold)
    if len(lines) <= most_lines:
        return lines
    last = wrapped(lines[most_lines - 1], width - text_width("…", size, bold), size, bold)[0]
    return [*lines[: most_lines - 1], last + "…"]


@cache
def _font(bold: bool) -> "FT2Font":
    from matplotlib.ft2font import FT2Font

    return FT2Font(str(font_file(bold)))


@cache
def _advance(character: str, bold: bool) -> float:
    from matplotlib.ft2font import LoadFlags

    font = _font(bold)
    font.set_size(100, 72)
    glyph = font.load_char(ord(printable(character, bold)), LoadFlags.NO_HINTING)
    return glyph.linearHoriAdvance / 65536 / 100
