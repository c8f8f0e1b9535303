"""Tables as people save them give the same columns, or a message that names the cause."""

import pytest

from symopt import InputError
from symopt.codegen.fitting.model import ModelText
from symopt.codegen.fitting.table import read_table

EXPECTED = {"y": [-2.5, 1234.5, 0.001], "x": [1.0, 2.0, 3.25]}
PLAIN = "x,y\n1,-2.5\n2,1234.5\n3.25,0.001\n"


@pytest.fixture
def read(tmp_path):
    def columns(content, mark=None, model="y = a*x + b"):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        table = read_table(path, ModelText(model, None, None).used_among, mark)
        return {name: column.tolist() for name, column in table.columns.items()}

    return columns


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        f"实验数据，第一组\n{PLAIN}".encode("gbk"),
        PLAIN.upper(),
        "sep=;\nx;y\n1;-2,5\n2;1.234,5\n3,25;1e-3",
        "x\ty\n1\t-2,5\n2\t1 234,5\n3,25\t0,001",
        "# x y\n  1   -2.5\n 2  1234.5\n\n 3.25  1.0D-03\n",
        "x y\n1 -2,5\n2 1234,5\n3,25 0,001",
        '"x","y"\n"1","-2,5"\n"2","1234,5"\n"3,25","0,001"',
        'x,y\n1,−2.5\n2,"1,234.5"\n３．２５,.001',
        "Fit of y against x\n\n,,\nx (s), y [m],\n1, -2.5,\n,,\n2, 1234.5,\n3.25, 0.001,\n\n",
        "x (s)  y (m/s)\n1 -2.5\n2 1234.5\n3.25 0.001",
        'note,y,x,more\n"two\nlines",-2.5,1\nn/a,1234.5,2,\n,0.001,3.25,z',
        "x，y\n1，-2.5\n2，1234.5\n3.25，0.001",
    ],
)
def test_the_same_columns(read, content):
    assert read(content) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("1,2\n3,4\n", "no header row"),
        ("Title\nx,y\n1,2\n\n2,n/a\n", "row 5, column y: 'n/a'"),
        ("x,y\nfirst,second\n1,2\n", "row 2, column y: 'second'"),
        ("x,y\n1,2\n,3\n", "row 3, column x: the cell is empty"),
        ("x,y\n1,2\n2\n", "row 3, column y: the cell is empty"),
        ("x,y\n1,nan\n", "row 2, column y"),
        ("x,y\n1,1e999\n", "row 2, column y"),
        ("x,y\n1,10²\n", "row 2, column y"),
        ("x,y\n1,2\n#N/A,3\n", "row 3, column x"),
        ("x,y\n1,2\n2,3,5\n", "row 3 has 3 cell"),
        ("x y z\n1 2 3\n4 5\n", "row 3 has 2 cell"),
        ("x;y\n1;2,5\n2;3.5\n", "row 3, column y: '3.5' has the wrong decimal mark"),
        ("x\ty\n1\t1,234\n", "--decimal-mark"),
        ("x;y\n1;1.234\n", "--decimal-mark"),
        ("x,y,y\n1,2,3\n", "two columns are called y"),
        ("x,y\n1,2\nx,y\n3,4\n5,6\n", "row 3, column y"),
        ("1,2\nx,y\n3,4\n", "row 1 holds data"),
        ("run,x,y\na,1,2\nb,2,3\nTotal,3,5\n", "row 4 is headed 'Total'"),
        ('x,y,note\n1,2,"open\n2,3,b\n3,4,c\n', "row 2: a quotation mark"),
        ('x,y,note\n1,2,"open\n2,3,b\n3,4,"c"\n5,6,d', "row 2: a quotation mark"),
    ],
)
def test_the_cause_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_decimal_mark_can_be_given(read):
    assert read("x\ty\n1\t1,234\n", "point")["y"] == [1234]
    assert read("x\ty\n1\t1,234\n", "comma")["y"] == [1.234]


def test_headings_become_names(read):
    content = "Flow rate (L/s),温度（℃）\n1,2\n"
    assert read(content, model="Flow_rate = a*温度") == {"Flow_rate": [1], "温度": [2]}
