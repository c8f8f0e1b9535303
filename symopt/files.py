"""Writing files so that a failure never damages one that is already there."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from symopt.errors import InputError


def _cannot_write(path: Path, cause: object) -> InputError:
    return InputError("cannot write {path}: {cause}", path=path, cause=cause)


def check_writable(path: Path) -> None:
    try:
        if path.is_dir():
            raise InputError("{path} is a folder; give a file name", path=path)
        if not path.parent.is_dir():
            raise InputError("the folder {path} does not exist", path=path.parent)
    except OSError as error:
        raise _cannot_write(path, error.strerror) from None


def write_safely(path: Path, content: str | bytes) -> None:
    """Write beside the target and rename, so that it is replaced whole or not at all."""
    check_writable(path)
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    target = path.resolve()
    draft = target.with_name(f".symopt-{os.getpid()}.tmp")
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            path.write_bytes(data)
            return
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error.strerror) from None
