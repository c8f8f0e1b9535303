"""Each experiment in examples/ runs at a small size, and shows what it sets out to show."""

import re
import runpy
import sys
from pathlib import Path

import pytest

from examples.libsvm import read_libsvm

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture
def experiment(capsys, monkeypatch, tmp_path):
    def run(name, *arguments):
        monkeypatch.chdir(tmp_path)
        monkeypatch.syspath_prepend(EXAMPLES)
        monkeypatch.setattr(sys, "argv", [name, *arguments])
        runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        return capsys.readouterr().out

    return run


def step_counts(output):
    return [int(count) for count in re.findall(r"converged, (\d+) steps", output)]


def test_tighter_forcing_takes_fewer_steps(experiment):
    counts = step_counts(experiment("logistic_regression"))
    for linear, superlinear, quadratic in (counts[:3], counts[3:]):
        assert linear > superlinear >= quadratic


def test_newton_beats_gradient_descent(experiment):
    exact, backtracking, *newton = step_counts(experiment("gradient_against_newton", "--n", "15"))
    assert len(newton) == 2
    assert min(exact, backtracking) > 3 * max(newton)


def test_the_norm_that_fits_the_level_sets_is_fastest(experiment):
    fitting, crossing, euclidean = step_counts(experiment("choice_of_norm"))
    assert fitting < euclidean < crossing


def test_the_barrier_takes_few_steps_at_each_size(experiment):
    counts = step_counts(experiment("large_barrier", "--n", "200"))
    assert len(counts) == 3
    assert max(counts) < 20


def test_step_counts_stay_under_the_bound(experiment):
    output = experiment("newton_step_counts", "--count", "3", "--divide", "10")
    shares = [float(share) for share in re.findall(r"([\d.]+)% of the bound", output)]
    assert len(shares) == 3
    assert 0 < max(shares) < 100
    assert re.search(r"[1-9]\d* unbounded", output)


def test_libsvm_reader(tmp_path):
    path = tmp_path / "samples"
    path.write_bytes(b"\xef\xbb\xbf2 1:0.5 3:-1 \r\n\r\n1 # no features\r\n1 2:4\r\n")
    A, b = read_libsvm(path)
    assert (A.toarray().tolist(), b.tolist()) == ([[0.5, 0, -1], [0, 0, 0], [0, 4, 0]], [1, -1, -1])
    for line in ("1 0:1", "1 1:1 1:2", "1 1", "a 1:1", "1 1:nan"):
        path.write_text(f"-1 1:1\n{line}\n")
        with pytest.raises(ValueError, match="line 2"):
            read_libsvm(path)
