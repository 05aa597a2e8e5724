"""rf-synth's Python functions. The names here are the whole public surface; docs/python.md describes them.

Each is imported on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from studies.checking import Check as Check
    from studies.checking import check as check
    from studies.comparing import compare as compare
    from studies.errors import InputError as InputError
    from studies.errors import LimitError as LimitError
    from studies.errors import RunError as RunError
    from studies.exporting import Export as Export
    from studies.exporting import export as export
    from studies.filter.tune import Tuning as Tuning
    from studies.filter.tune import tune as tune
    from studies.results import Run as Run
    from studies.results import open_run as open_run
    from studies.running import run as run
    from studies.starting import examples as examples
    from studies.starting import new as new

_HOMES = {
    "checking": ("Check", "check"),
    "comparing": ("compare",),
    "errors": ("InputError", "LimitError", "RunError"),
    "exporting": ("Export", "export"),
    "filter.tune": ("Tuning", "tune"),
    "results": ("Run", "open_run"),
    "running": ("run",),
    "starting": ("examples", "new"),
}
__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"studies.{home}"), name)
    raise AttributeError(f"module 'studies' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
