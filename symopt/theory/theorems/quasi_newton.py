"""The updates of the inverse Hessian approximation H."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from symopt.arithmetic import linear
from symopt.formulas.quasi_newton import bfgs_update, dfp_update, sr1_update
from symopt.theory import running
from symopt.theory.entry import Cases, Example, Promises, built, theorem
from symopt.theory.objective import size
from symopt.theory.strategies import draws, matrices
from symopt.theory.strategies.draws import Draw, pick
from symopt.theory.theorems.common import check_definite, is_definite, start
from symopt.theory.theorems.conjugate_gradients import drift, quadratics
from symopt.theory.trial import Trial

_UPDATES = {"bfgs": bfgs_update, "dfp": dfp_update, "sr1": sr1_update}
_UPHILL = (*matrices.DEFINITE, "nearly-orthogonal")


def _pair(draw: Draw, case: str, methods: tuple[str | None, ...]) -> Example:
    """H, s and y, with sᵀy > 0 in every case but negative-curvature."""
    count = pick(draw, 2, 3, 4)
    H = matrices.symmetric(draw, count, case if case in matrices.SYMMETRIC else "definite", 4)
    s, y = (draws.vector(draw, count, nonzero=True) for _ in range(2))
    if case == "nearly-orthogonal":
        y = y - s * (s.dot(y) / s.dot(s) - Fraction(1, 100))
    y = y + s if s.dot(y) == 0 else y
    y = -y if (s.dot(y) < 0) != (case == "negative-curvature") else y
    if case == "bad-scaling":
        s = s * draws.power_of_ten(draw, 1, 3)
    return {"H": H, "s": s, "y": y, "method": pick(draw, *methods)}


def _secant_cases(user: Promises | None) -> Cases:
    """Many correct updates leave H alone unless sᵀy > 0, so a user's is asked nothing else."""
    if user is not None:
        return {case: built(_pair, case, (None,)) for case in _UPHILL}
    cases = (*_UPHILL, "indefinite", "negative-curvature")
    return {case: built(_pair, case, tuple(_UPDATES)) for case in cases}


def _noise(trial: Trial, H: Any, s: Any, y: Any, updated: Any) -> Any:
    """Of the updated matrix: each of its terms is rounded, and so is the denominator sᵀy."""
    if trial.exact:
        return 0
    secant = size(s) * size(y) / size(s.dot(y))
    return trial.unit * secant * (size(H) * secant + size(s) / size(y) + size(updated))


@theorem(_secant_cases, 70, calls="update", proof="whole")
def secant_equation(trial: Trial, H: Any, s: Any, y: Any, method: str = "") -> None:
    denominators = {"bfgs": [s], "dfp": [s, H * y], "sr1": [s - H * y]}
    for v in denominators.get(method, [s, H * y, s - H * y]):
        trial.assume(size(v.dot(y)) > 10**7 * trial.unit * (size(v) + size(s)) * size(y))
    updated = running.update(trial, _UPDATES.get(method), H, s, y)
    trial.check("H^+y = s", updated * y, s, noise=_noise(trial, H, s, y, updated) * size(y))


def _definite_cases(user: Promises | None) -> Cases:
    return {case: built(_pair, case, (None,) if user else ("bfgs", "dfp")) for case in _UPHILL}


@theorem(_definite_cases, 60, calls="update", proof="whole", lemmas=("definite",))
def positive_definite_update(trial: Trial, H: Any, s: Any, y: Any, method: str = "") -> None:
    trial.assume(is_definite(H) and s.dot(y) > 0)
    updated = running.update(trial, _UPDATES.get(method), H, s, y)
    noise = _noise(trial, H, s, y, bfgs_update(H, s, y))
    if not trial.exact:
        # DFP's is the least of the usual updates. Floats must have room to keep it definite.
        unit = linear.identity(len(s), trial.arithmetic)
        trial.assume(is_definite(dfp_update(H, s, y) - unit * trial.arithmetic.number(noise)))
    trial.check("H^+ = (H^+)^T", updated, updated.transpose(), noise=noise)
    check_definite(trial, "H^+", updated)


def _with_first_matrix(draw: Draw, method: str) -> Example:
    example = start(draw, pick(draw, "definite", "repeated-eigenvalues"))
    H0 = matrices.symmetric(draw, example["f"].size, "definite") if pick(draw, 0, 1) else None
    return example | {"method": method, "H0": H0}


def _termination_cases(user: Promises | None) -> Cases:
    return quadratics(user) if user else {m: built(_with_first_matrix, m) for m in ("bfgs", "dfp")}


@theorem(_termination_cases, 30, calls="run")
def quasi_newton_termination(
    trial: Trial, f: Any, x0: Any, method: str = "", H0: Any = None
) -> None:
    trial.assume(f.m > 0)
    path = running.run(trial, f, x0, method, len(x0), h0=H0)
    took_all = path.check_finished(len(x0), drift(trial, f))
    trial.assume(len(path) > 1)
    if took_all and trial.against is None:
        here, there = path[-2], path[-1]
        last = path.settings.update(here.facts["H"], there.x - here.x, there.g - here.g)
        trial.check("H_nQ = I", last * f.Q, linear.identity(len(x0), trial.arithmetic))
