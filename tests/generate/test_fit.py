"""`fit`: its numbers, how it ends, and its answer."""

import re

import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.stats import linregress

import symopt

X = np.arange(8.0)
NOISE = np.array([0.03, -0.02, 0.05, -0.04, 0.01, 0.02, -0.05, 0.04])
LINE = {"x": X, "y": 2 * X + 1 + NOISE}


def test_a_line_agrees_with_linear_regression():
    fit, peer = symopt.fit("y = a*x + b", LINE, [0, 0]), linregress(X, LINE["y"])
    assert (fit.status, fit.success) == ("converged", True)
    assert fit.parameters == pytest.approx({"a": peer.slope, "b": peer.intercept}, rel=1e-10)
    assert fit.standard_errors == pytest.approx({"a": peer.stderr, "b": peer.intercept_stderr})
    assert fit.residuals == pytest.approx(LINE["y"] - peer.slope * X - peer.intercept)
    assert fit.rss == pytest.approx(sum(fit.residuals**2))


@pytest.mark.parametrize(
    ("model", "function", "truth"),
    [
        ("y = v_max*x/(w + x)", lambda x, a, b: a * x / (b + x), [5, 2]),
        ("y = 4(1 - exp(-(x/a)^b))", lambda x, a, b: 4 * (1 - np.exp(-((x / a) ** b))), [3, 0.7]),
        ("y = sqrt(a*x) + b", lambda x, a, b: np.sqrt(a * x) + b, [3, 1]),
        ("y = a*max(x - b, 0)", lambda x, a, b: a * np.maximum(x - b, 0), [2, 3.4]),
        (
            "y = Piecewise((a*log(x), x > 0), (b, True))",
            lambda x, a, b: np.where(x > 0, a * np.log(np.maximum(x, 1)), b),
            [2, 3],
        ),
    ],
)
def test_curves_agree_with_scipy(model, function, truth):
    y = function(X, *truth) + NOISE
    expected, covariance = curve_fit(function, X, y, truth, xtol=1e-14, ftol=1e-14)
    fit = symopt.fit(model, {"x": X, "y": y}, [1.3 * value for value in truth])
    assert list(fit.parameters.values()) == pytest.approx(expected, rel=1e-6)
    errors = np.sqrt(covariance.diagonal())
    assert list(fit.standard_errors.values()) == pytest.approx(errors, rel=1e-4)


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_units_play_no_part_in_an_exact_fit(scale):
    fit = symopt.fit("y = a*exp(-k*x)", {"x": X, "y": 3 * scale * np.exp(-X / 2)}, [scale, 1])
    assert fit.success
    assert [fit.parameters["a"] / scale, fit.parameters["k"]] == pytest.approx([3, 0.5], rel=1e-12)


def test_vars_orders_and_let_holds():
    fit = symopt.fit("y = slope*x + c + d", LINE, [2, 1], vars="slope,c", let={"d": 10})
    assert list(fit.parameters) == ["slope", "c"]
    assert fit.parameters["c"] == pytest.approx(linregress(X, LINE["y"]).intercept - 10)


def test_a_parameter_too_many_is_named():
    fit = symopt.fit("y = a*b*x + c", LINE, [1, 2, 0])
    assert (fit.status, fit.success) == ("singular-hessian", False)
    assert set(fit.standard_errors.values()) == {None}
    assert "does not determine a, b:" in fit.render()


def test_a_stationary_start_is_not_taken_for_a_minimum():
    # The residual sum is 5 + 4 cos a, and a = 0 is its maximum.
    table = {"y": [0, -2], "s": [1, 0], "c": [0, 1]}
    fit = symopt.fit("y = s*sin(a) + c*cos(a)", table, [0])
    assert (fit.success, fit.rss) == (True, pytest.approx(1))


def test_an_unfinished_fit_has_no_standard_errors():
    fit = symopt.fit("y = a*exp(b*x)", LINE, [1, 1], steps=1)
    assert (fit.status, fit.success, fit.standard_errors["a"]) == ("step-limit", False, None)


def test_a_best_value_at_infinity_is_no_success():
    assert not symopt.fit("y = exp(-a*x)", {"x": X + 1, "y": -1 + NOISE}, [1]).success


def test_as_many_rows_as_parameters_leave_no_standard_errors():
    fit = symopt.fit("y = a*x + b", {"x": [1, 2], "y": [3, 5]}, [0, 0])
    assert fit.parameters == pytest.approx({"a": 2, "b": 1})
    assert (fit.success, fit.standard_errors) == (True, {"a": None, "b": None})


@pytest.mark.parametrize(
    ("model", "table", "x0", "message"),
    [
        ("a*x + b", LINE, [1, 1], "equation"),
        ("z = a*x", LINE, [1], "z is not a column"),
        ("y = a*X", LINE, [1], r"parameters are X, a \(the columns are x, y\)"),
        ("y = a*x + e", LINE, [1], "error term"),
        ("y = 2x", LINE, None, "no parameter"),
        ("y = a*(x", LINE, [1], "never closed"),
        ("y = a*log(x - 2)", {"x": [3, 4, 1], "y": [1, 2, 3]}, [1], "row 3"),
        ("y = a*x + b", {"x": [1], "y": [1]}, [1, 1], "as many rows"),
        ("y = a*x", {"x": [1, 2], "y": [1]}, [1], "different lengths"),
        ("y = a*x", {"x": [1, None], "y": [1, 2]}, [1], "row 2, column x"),
        ("y = a*x", {"x": X, "y": np.r_[X[:7], np.nan]}, [1], "row 8, column y"),
        ("y = a*x", [[1, 2]], [1], "mapping"),
    ],
)
def test_bad_input_is_refused(model, table, x0, message):
    with pytest.raises(symopt.InputError, match=message):
        symopt.fit(model, table, x0)


def test_command(symopt_command, tmp_path):
    path = tmp_path / "data.csv"
    path.write_text(
        "A title\nx,y\n" + "".join(f"{a},{b}\n" for a, b in zip(X, LINE["y"], strict=True))
    )
    arguments = "fit", "y = a*x + b", path, "--x0", "-1,1"
    peer, found = linregress(X, LINE["y"]), symopt_command(*arguments, "--format", "json").json
    assert (found["format"], found["status"]) == (1, "converged")
    assert float(found["parameters"]["a"]) == pytest.approx(peer.slope)
    assert float(found["standard_errors"]["a"]) == pytest.approx(peer.stderr)
    assert float(found["rss"]) == pytest.approx(6 * peer.stderr**2 * 42)
    answer = symopt_command(*arguments, "--plot", tmp_path / "fit.svg")
    assert (answer.status, (tmp_path / "fit.svg").exists()) == (0, True)
    assert f"{peer.slope:.7f}" in answer.out
    assert "above the header, 1 line," in answer.prose
    assert "标准误差" in symopt_command(*arguments, "--lang", "zh").out
    assert symopt_command("fit", "y = a*b*x", path, "--x0", "1,1").status == 1


def test_nist_problems_to_six_digits(reference_data):
    paths = sorted((reference_data / "nist").glob("*.dat"))
    assert len(paths) == 27
    for path in paths:
        text = path.read_text()
        model = re.search(r"^\s*((?:y|log\[y\])\s*=.*?)\+\s+e\s*$", text, re.M | re.S)[1]
        rows = [row.split() for row in re.findall(r"^\s*b\d+ =(.*)", text, re.M)]
        *starts, values, errors = np.array(rows, dtype=float).T
        rss = float(re.search(r"Residual Sum of Squares:(.*)", text)[1])
        for start in starts:
            fit = symopt.fit(model, path, start)
            assert fit.success, path.name
            assert list(fit.parameters.values()) == pytest.approx(values, rel=1e-6, abs=0)
            assert fit.rss == pytest.approx(rss, rel=1e-6, abs=1e-26)
            # Lanczos1's residuals are of the size of rounding, so its errors have three digits.
            within = 1e-2 if path.stem == "Lanczos1" else 1e-6
            assert list(fit.standard_errors.values()) == pytest.approx(errors, rel=within, abs=0)
