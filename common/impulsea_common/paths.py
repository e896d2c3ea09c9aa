"""Checking the paths that a Python call is given."""

import os
from pathlib import Path
from typing import Any

from impulsea_common.errors import InputError


def file_path(name: str, given: Any) -> Path:
    text = os.fspath(given) if isinstance(given, str | os.PathLike) else None
    if not isinstance(text, str) or "\0" in text:
        raise InputError(f"{name} must be the path of a file; found {given!r:.60}")
    return Path(text)


def new_file(name: str, given: Any) -> Path:
    """The path of a file that is to be written."""
    path = file_path(name, given)
    if path.is_dir():
        raise InputError(f"{name}: {path} is a folder; give the name of a file")
    if not path.parent.is_dir():
        raise InputError(f"{name}: the folder {path.parent} does not exist")
    return path
