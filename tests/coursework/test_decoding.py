import pytest

from symopt import InputError
from symopt.decoding import decode, read_text

CHINESE = "步长 λ = 5/18，一维搜索\nx = （1，2）\n"
WESTERN = "Größe,été,°C\nx² × 3,½,€\n"
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [(CHINESE, encoding) for encoding in [*UNICODE, "gbk", "gb18030"]]
    + [(WESTERN, "cp1252"), ("température,durée\n1,2\n", "cp1252"), ("1\n", "utf-16-le")],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_comes_back_however_it_was_saved(text, encoding, line_end):
    assert decode(text.replace("\n", line_end).encode(encoding)) == text


@pytest.mark.parametrize(
    "data", [b"PK\x03\x04abcd", b"%PDF-1.7", b"\x00\x00\x00\x01\x02", b"\xff\xfea", b"\x81 \x8d"]
)
def test_what_is_not_text_is_refused(data):
    with pytest.raises(InputError, match="not plain text"):
        decode(data)


def test_a_file_that_cannot_be_used_is_named(tmp_path):
    (tmp_path / "long.txt").write_text("12345")
    assert read_text(tmp_path / "long.txt", 5) == "12345"
    with pytest.raises(InputError, match=r"long\.txt: .* limit of 4 bytes"):
        read_text(tmp_path / "long.txt", 4)
    for path in (tmp_path / "missing.txt", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read_text(path)


def test_a_stray_byte_does_not_garble_the_rest():
    assert decode("x² − 1 # caf".encode() + b"\xe9\n") == "x² − 1 # café\n"
