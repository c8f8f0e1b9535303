import numpy as np
import pytest
import scipy.io
import scipy.sparse

from symopt import InputError
from symopt.codegen.indexed.data_files import read_data

M = np.array([[1.5, -2, 0], [0, 0.25, 1e3]])
WRITERS = {
    "a.npy": lambda path: np.save(path, M),
    "named.npz": lambda path: np.savez(path, b=M[0], A=M),
    "single.npz": lambda path: np.savez_compressed(path, M),
    "sparse.npz": lambda path: scipy.sparse.save_npz(path, scipy.sparse.csc_array(M)),
    "dense.mtx": lambda path: scipy.io.mmwrite(path, M),
    "sparse.mtx": lambda path: scipy.io.mmwrite(path, scipy.sparse.coo_array(M)),
    "saved.txt": lambda path: np.savetxt(path, M, header="made by NumPy 2"),
}


def read(tmp_path, content):
    path = tmp_path / "data"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_data(str(path), "A")


@pytest.mark.parametrize("name", WRITERS)
def test_formats(name, tmp_path):
    WRITERS[name](tmp_path / name)
    found = read_data(str(tmp_path / name), "A")
    assert scipy.sparse.issparse(found) == name.startswith("sparse")
    np.testing.assert_array_equal(found @ np.eye(3), M)


@pytest.mark.parametrize(
    "content",
    [
        "1.5,-2,0\n0,.25,1e3",
        "1.5, -2, 0,\r\n\r\n0, 0.25, 1000,\r\n,,,\r\n",
        "  1.5   −2  0\n  0  0.25  1E+3\n",
        "1,5;-2;0\n0;0,25;1000",
        "1,5 -2 0\n0 0,25 1000",
        '"1,5","-2","0"\n"0","0,25","1000"',
        "My matrix\n\nx1,x2,x3\n1.5,-2,0\n# second row\n0,0.25,1000\n",
        "1.5\t-2\t0\n0\t0.25\t1000\n".encode("utf-16"),
        "矩阵\n1.5，-2，0\n0，0.25，1000\n".encode("gbk"),
    ],
)
def test_text_as_people_save_it(content, tmp_path):
    np.testing.assert_array_equal(read(tmp_path, content), M)


def test_a_row_or_a_column_is_a_vector_and_one_cell_a_number(tmp_path):
    assert read(tmp_path, "1\n2\n3\n").tolist() == read(tmp_path, "1 2 3").tolist() == [1, 2, 3]
    assert read(tmp_path, "7\n") == 7


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2\n3,x\n", "line 2, column 2: 'x' is not a number"),
        ("1,,2\n", "line 1, column 2: '' is not"),
        ("NA\n1\n2\n", "line 1, column 1: 'NA'"),
        ("1\n#DIV/0!\n2\n", "line 2, column 1"),
        ("about 1.5\n2\n", "line 1, column 1"),
        ('1\n""\n2\n', "line 2 has 0 number"),
        ("1\nnan\n", "'nan' is not a number"),
        ("1\n1e999\n", "not a finite number"),
        (",a,b\n0,1,2\n1,3,4\n", "line 1, column 1"),
        ("1 2\n\n3\n", "line 3 has 1 number"),
        ("1,234\t2\n", "may or may not group thousands"),
        ("only words\n", "no numbers"),
        (b"\x93NUMPY\x01\x00 cut short", "not an array"),
        (b"PK\x03\x04 cut short", "not an array"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 1.0\n", "not an array"),
    ],
)
def test_bad_files_name_their_cause(content, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_arrays_that_are_refused(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([1, {}], dtype=object))
    np.save(tmp_path / "cube.npy", np.ones((2, 2, 2)))
    np.savez(tmp_path / "others.npz", b=M, c=M)
    causes = {"objects.npy": "allow_pickle", "cube.npy": "3 axes", "others.npz": "holds b, c"}
    for name, message in (causes | {"absent": "cannot read"}).items():
        with pytest.raises(InputError, match=message):
            read_data(str(tmp_path / name), "A")


def test_files_on_the_command_line(symopt_command, tmp_path):
    np.save(tmp_path / "A.npy", [[1, 0], [1, 2], [0, 1]])
    (tmp_path / "b.txt").write_text("1\n2\n3\n")
    lets = ["--let", f"A=@{tmp_path / 'A.npy'}", "--let", f"b=@{tmp_path / 'b.txt'}"]
    exact = symopt_command(
        "solve", "norm(A x - b)^2", *lets, "--x0", "0,0", "--method", "newton", "--format", "json"
    )
    assert exact.json["x"] == ["1/6", "4/3"]
    namespace = {}
    exec(symopt_command("generate", "norm(A x - b)^2", *lets).out, namespace)
    np.testing.assert_allclose(namespace["solve"]([0, 0]).x, [1 / 6, 4 / 3])
