"""Reads back the large arrays that a generated file holds as text."""

from base64 import b64decode
from typing import Any
from zlib import decompress

import numpy as np


def unpacked(kind: str, shape: tuple[int, ...], text: str) -> Any:
    return np.frombuffer(decompress(b64decode(text)), kind).reshape(shape).copy()
