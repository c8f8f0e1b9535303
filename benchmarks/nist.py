"""`symopt.fit` beside SciPy's `least_squares` on NIST's 27 regression problems, from both starts.

    python benchmarks/nist.py DATA_FOLDER

Digits are those that agree with the certified values, for the worst parameter of each fit.
"""

import argparse
import os
import re
import time
import warnings
from pathlib import Path
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import sympy
from scipy.optimize import least_squares

import symopt

CERTIFIED_DIGITS = 11


class Case(NamedTuple):
    model: str
    starts: np.ndarray
    parameters: np.ndarray
    errors: np.ndarray
    rss: float


def read_case(path):
    text = path.read_text()
    model = re.search(r"^\s*((?:y|log\[y\])\s*=.*?)\+\s+e\s*$", text, re.MULTILINE | re.DOTALL)[1]
    rows = np.array([row.split() for row in re.findall(r"^\s*b\d+ =(.*)", text, re.MULTILINE)])
    values = rows.astype(float).T
    rss = float(re.search(r"Residual Sum of Squares:(.*)", text)[1])
    return Case(" ".join(model.split()), values[:2], values[2], values[3], rss)


def digits(found, certified):
    error = np.max(np.abs(np.array(list(found), dtype=float) / certified - 1))
    return 0.0 if np.isnan(error) else max(0, -np.log10(max(error, 10.0**-CERTIFIED_DIGITS)))


def peer_fit(path, case, start):
    """From the formula, as ours is: `lambdify`, exact Jacobians, and the tightest tolerances."""
    data = np.loadtxt(path, skiprows=60).T
    columns = sympy.symbols(path.read_text().splitlines()[59].split()[1:])
    b = sympy.symbols(f"b1:{len(start) + 1}")
    plain = case.model.replace("[", "(").replace("]", ")").replace("arctan", "atan")
    left, right = map(sympy.sympify, plain.split("="))
    r = sympy.lambdify([b, columns], left - right, cse=True)
    J = sympy.lambdify([b, columns], [(left - right).diff(each) for each in b], cse=True)
    return least_squares(
        lambda x: r(x, data),
        start,
        lambda x: np.column_stack(np.broadcast_arrays(*J(x, data))),
        **dict.fromkeys(("xtol", "ftol", "gtol"), 1e-15),
        max_nfev=10_000,
    ).x


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    warnings.simplefilter("ignore")
    table = []
    for path in sorted((parser.parse_args().data / "nist").glob("*.dat")):
        case = read_case(path)
        for number, start in enumerate(case.starts, 1):
            started = time.process_time()
            fit = symopt.fit(case.model, path, start)
            middle = time.process_time()
            peer = digits(peer_fit(path, case, start), case.parameters)
            times = middle - started, time.process_time() - middle
            mine = digits(fit.parameters.values(), case.parameters)
            errors = digits(fit.standard_errors.values(), case.errors)
            table.append((mine, errors, peer, *times))
            print(
                f"{path.stem:9} start {number}: {fit.status:10} {mine:4.1f} digits, errors "
                f"{errors:4.1f}, {times[0]:5.2f} s | SciPy {peer:4.1f} digits, {times[1]:5.2f} s"
            )
    mine, errors, peer, seconds, peer_seconds = np.array(table).T
    for name, found, spent in (("symopt", mine, seconds), ("SciPy", peer, peer_seconds)):
        print(
            f"{name}: {sum(found >= 6)} of {len(found)} to 6 digits, "
            f"least {found.min():.1f}, {spent.sum():.1f} s"
        )
    print(f"standard errors: {sum(errors >= 6)} of {len(errors)} to 6 digits")


if __name__ == "__main__":
    main()
