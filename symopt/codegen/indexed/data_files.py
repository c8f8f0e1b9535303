"""Reads the vector or matrix that `--let A=@FILE` names. Nothing is ever unpickled."""

from __future__ import annotations

import io
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from symopt.codegen.indexed.names import as_floats
from symopt.codegen.indexed.numeric_text import read_numbers
from symopt.decoding import decode
from symopt.errors import InputError
from symopt.notation.values import about

_NUMPY_MARKS = (b"\x93NUMPY", b"PK\x03\x04")
_DAMAGE = (ValueError, KeyError, TypeError, EOFError, OSError, RuntimeError, OverflowError)


def read_data(path: str, name: str) -> Any:
    """The file's content tells its format. `name` chooses among the arrays of an .npz file."""
    try:
        content = Path(path).expanduser().read_bytes()
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError("cannot read {path}: {cause}", path=path, cause=cause) from None
    with about(path):
        try:
            data = _parsed(content, name)
        except InputError:
            raise
        except (*_DAMAGE, MemoryError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError("this is not an array of numbers: {cause}", cause=error) from None
        data = as_floats(data.reshape(1) if data.shape == () else data)
    return float(data[0]) if data.shape == (1,) else data


def _parsed(content: bytes, name: str) -> Any:
    if content.startswith(_NUMPY_MARKS):
        return _from_numpy(content, name)
    text = decode(content)
    if text.lstrip().startswith("%%MatrixMarket"):
        return scipy.io.mmread(io.BytesIO((text.strip() + "\n").encode()))
    return read_numbers(text)


def _from_numpy(content: bytes, name: str) -> Any:
    loaded = np.load(io.BytesIO(content), allow_pickle=False)
    if isinstance(loaded, np.ndarray):
        return loaded
    if {"format", "shape", "data"} <= set(loaded.files):
        matrix = scipy.sparse.load_npz(io.BytesIO(content))
        if hasattr(matrix, "check_format"):
            matrix.check_format()  # compiled code trusts the indices
        return matrix
    if name not in loaded.files and len(loaded.files) != 1:
        raise InputError(
            "there is no array {name}; the file holds {names}",
            name=name,
            names=", ".join(loaded.files),
        )
    array = loaded[name if name in loaded.files else loaded.files[0]]
    if not isinstance(array, np.ndarray):
        raise ValueError(loaded.files[0])
    return array
