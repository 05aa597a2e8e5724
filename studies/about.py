"""The program's own version, and those of the libraries that its numbers depend on."""

import platform
from functools import cache
from importlib.metadata import version


@cache
def program() -> str:
    return f"rf-synth {version('rf-synth')}"


def versions() -> dict[str, str]:
    libraries = ("rf-synth", "numpy", "scipy", "optuna", "pandas", "joblib")
    return {"python": platform.python_version(), **{name: version(name) for name in libraries}}
