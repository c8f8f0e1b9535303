"""Reads classification data in LIBSVM's format: `label index:value index:value ...`."""

import math
from pathlib import Path

import numpy as np
import scipy.sparse


def _sample(words):
    label, features = float(words[0]), {}
    for word in words[1:]:
        index, _, value = word.partition(":")
        if int(index) < 1 or int(index) in features:
            raise ValueError
        features[int(index)] = float(value)
    if not all(map(math.isfinite, [label, *features.values()])):
        raise ValueError
    return label, features


def read_libsvm(path):
    """The samples as the rows of a sparse matrix, and their two labels as −1 and +1."""
    content = Path(path).read_bytes()
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    labels, columns, values, ends = [], [], [], [0]
    for number, line in enumerate(text.splitlines(), 1):
        if words := line.partition("#")[0].split():
            try:
                label, features = _sample(words)
            except ValueError:
                raise ValueError(
                    f"line {number} is not `label index:value ...` with distinct indices from 1"
                ) from None
            labels.append(label)
            columns += features
            values += features.values()
            ends.append(len(values))
    if len(set(labels)) != 2 or not values:
        raise ValueError(f"two classes with features are needed; there are {len(set(labels))}")
    parts = values, np.array(columns, np.int32) - 1, np.array(ends, np.int32)
    return scipy.sparse.csr_array(parts), np.where(np.array(labels) == max(labels), 1.0, -1.0)
