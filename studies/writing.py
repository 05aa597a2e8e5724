"""Files that are written whole or not at all."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory


def write_whole(path: Path, content: bytes) -> None:
    """Write beside the file, then rename over it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_all(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        write_whole(folder / name, content)


def json_bytes(data: object) -> bytes:
    return (json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()


def write_folder(folder: Path, files: Mapping[str, bytes], stale: Iterable[str] = ()) -> None:
    """Put all the files in place and take the stale ones away, or leave the folder as it was."""
    home = folder if folder.is_dir() else folder.parent
    home.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".partial-", dir=home) as scratch:
        new, old = Path(scratch, "new"), Path(scratch, "old")
        write_all(new, files)
        if not folder.exists():
            new.rename(folder)
            return
        moves = [
            (folder / name, old / name)
            for name in dict.fromkeys([*files, *stale])
            if (folder / name).is_file()
        ]
        moves += [(new / name, folder / name) for name in files]
        done = []
        try:
            for source, target in moves:
                target.parent.mkdir(parents=True, exist_ok=True)
                source.rename(target)
                done.append((target, source))
        except BaseException:
            for source, target in reversed(done):
                source.rename(target)
            raise
