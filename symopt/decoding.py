"""Bytes to text, for every file that users write: as editors, Windows and spreadsheets save it."""

from __future__ import annotations

import codecs
import re
import sys
from contextlib import suppress
from pathlib import Path

from symopt.errors import InputError

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_DOCUMENTS = (b"PK\x03\x04", b"%PDF-", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"\x1f\x8b")
_SAMPLE = 4096
_STRAY = re.compile("[\udc80-\udcff]")


def _is_chinese(text: str) -> bool:
    """Western bytes can pass for GBK too, but then they make its rare characters."""
    wide = "".join(c for c in text[: 64 * _SAMPLE] if not c.isascii())
    common = len(wide.encode("gb2312", "ignore")) // 2
    return 3 * common >= 2 * len(wide)


def _decoded(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:_SAMPLE].rstrip(b"\0"):
        even, odd = (data[start:_SAMPLE:2].count(0) for start in (0, 1))
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    with suppress(UnicodeDecodeError):
        if _is_chinese(text := data.decode("gb18030")):
            return text
    # UTF-8 with a few bytes pasted in from elsewhere must not turn into Windows-1252 as a whole.
    mixed = data.decode("utf-8", "surrogateescape")
    if 2 * len(_STRAY.findall(mixed)) > len(mixed) - len(mixed.encode("ascii", "ignore")):
        return data.decode("cp1252")
    return _STRAY.sub(lambda c: bytes([ord(c[0]) - 0xDC00]).decode("cp1252"), mixed)


def decode(data: bytes) -> str:
    """The text, with "\\n" line ends and no marks: UTF-8, -16 or -32, else GBK or Windows-1252."""
    try:
        text = _decoded(data).rstrip("\0\x1a")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text or data.startswith(_DOCUMENTS):
        raise InputError("this is not plain text in a known encoding; save it as UTF-8 text")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: str | Path, most_bytes: int | None = None) -> str:
    """The decoded file; "-" is standard input. Any failure is an InputError that names it."""
    size = -1 if most_bytes is None else most_bytes + 1
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(size)
        else:
            with open(path, "rb") as file:
                data = file.read(size)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError("cannot read {path}: {cause}", path=path, cause=cause) from None
    try:
        if len(data) == size:
            raise InputError("the file is larger than the limit of {limit} bytes", limit=most_bytes)
        return decode(data)
    except InputError as error:
        raise error.about(str(path)) from None
