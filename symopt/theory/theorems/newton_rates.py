"""How fast Newton's method converges, for strongly convex f with a Lipschitz Hessian."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from symopt.arithmetic.roots import eigenvalues
from symopt.theory import bounds, running
from symopt.theory.entry import DIGITS, Cases, Example, Promises, built, theorem
from symopt.theory.objective import size
from symopt.theory.strategies import functions
from symopt.theory.strategies.draws import Draw, pick, to_fractions
from symopt.theory.theorems.common import HALF, constants, need_backtracking, root, square
from symopt.theory.trial import Trial

_SHAPES = ("rational", "square-root")
_MOST_STEPS = 60


def _near(draw: Draw, shape: str, count: int = 2) -> Example:
    """Within m/(2L) of the minimum."""
    f = functions.function(draw, count, shape)
    distance = to_fractions(f.m / f.L) * pick(draw, HALF, HALF**3, Fraction(1, 100))
    return {"f": f, "x0": functions.point_at(draw, f, distance)}


def _local_cases(_: Promises | None) -> Cases:
    return {
        "rational": built(_near, "rational"),
        "square-root": built(_near, "square-root", digits=DIGITS),
    }


def _pure_steps(trial: Trial, f: Any, x0: Any) -> Any:
    return running.run(trial, f, x0, "newton", 1 if trial.exact else 3).steps()


@theorem(_local_cases, 40, calls="run", proof="whole", lemmas=("operator-norm",))
def newton_contraction(trial: Trial, f: Any, x0: Any) -> None:
    # On the ball through x0 these constants meet the hypotheses.
    k1, k2 = 1 / f.m, f.L * root(square(x0 - f.centre)) / 2
    trial.assume(k1 * k2 < 1)
    for here, there in _pure_steps(trial, f, x0):
        before, after = square(here.x - f.centre), square(there.x - f.centre)
        noise = (here.noise.g * size(k1)) ** 2
        relation = "‖x^+ − x^*‖^2 ≤ (k_1k_2)^2‖x − x^*‖^2"
        trial.check(relation, after, (k1 * k2) ** 2 * before, noise=noise)


@theorem(_local_cases, 40, calls="run")
def newton_quadratic_rate(trial: Trial, f: Any, x0: Any) -> None:
    factor = f.L / eigenvalues(f.hessian(f.centre))[0]
    trial.assume(4 * factor**2 * square(x0 - f.centre) <= 1)
    for here, there in _pure_steps(trial, f, x0):
        before, after = square(here.x - f.centre), square(there.x - f.centre)
        noise = (here.noise.g / size(f.m)) ** 2
        relation = "‖x^+ − x^*‖^2 ≤ (L‖H(x^*)^{−1}‖)^2‖x − x^*‖^4"
        trial.check(relation, after, (factor * before) ** 2, noise=noise)
        _check_quadratic_gradient(trial, f, here, there)


def _check_quadratic_gradient(trial: Trial, f: Any, here: Any, there: Any) -> None:
    bound = f.L * square(here.g) / (2 * f.m**2)
    noise = here.noise.g * (here.noise.g + 2 * size(bound))
    trial.check("‖g^+‖^2 ≤ (L‖g‖^2/(2m^2))^2", square(there.g), bound**2, noise=noise)


def _in_a_phase(draw: Draw, phase: str, user: Promises | None) -> Example:
    """‖g‖ lies between m and M times the distance, which therefore settles the first phase."""
    f = functions.function(draw, 2, pick(draw, *_SHAPES))
    search = constants(draw, "backtracking", user)
    m, M, L = map(to_fractions, (f.m, f.M, f.L))
    threshold = min(1, 3 * (1 - 2 * Fraction(str(search["c1"])))) * m**2 / L
    if phase == "damped-phase":
        distance = pick(draw, 1, 2, 9) * max(threshold / m, pick(draw, 0, HALF))
    else:
        distance = threshold / M * pick(draw, Fraction(9, 10), HALF**3)
    digits = None if f.shape == "rational" else DIGITS
    return {"f": f, "x0": functions.point_at(draw, f, distance), **search, "digits": digits}


def _phases(user: Promises | None) -> Cases:
    need_backtracking(user)
    return {phase: built(_in_a_phase, phase, user) for phase in ("damped-phase", "quadratic-phase")}


def damped_run(trial: Trial, f: Any, x0: Any, steps: int, **options: Any) -> running.Path:
    return running.run(trial, f, x0, "damped-newton", steps, line_search="backtracking", **options)


def check_unit_step(trial: Trial, f: Any, here: Any, there: Any) -> None:
    """As H(x⁺ − x) = −g, which a user's iterates show as well as symopt's record."""
    H = f.hessian(here.x)
    noise = here.noise.g + size(H) * here.noise.x
    trial.check("H(x^+ − x) = −g", H * (there.x - here.x), -here.g, noise=noise)


@theorem(_phases, 30, calls="run")
def newton_two_phases(trial: Trial, f: Any, x0: Any, c1: Any, shrink: Any) -> None:
    eta, fall = bounds.phase_threshold(f.m, f.L, c1), bounds.damped_fall(f.m, f.M, f.L, c1, shrink)
    path = damped_run(trial, f, x0, 1 if trial.exact else 5, c1=c1, shrink=shrink)
    for here, there in path.steps():
        if square(here.g) >= eta**2:
            trial.check("f − f^+ ≥ αβη^2m/M^2", here.f - there.f, fall, noise=here.noise.f)
        else:
            check_unit_step(trial, f, here, there)
            _check_quadratic_gradient(trial, f, here, there)


def steps_to_reach(path: running.Path, accuracy: Any, allowed: int) -> int | None:
    """The first k with f − p* ≤ accuracy, or one past those allowed; None if the run ends first."""
    reached = (k for k in range(len(path)) if k > allowed or path[k].f <= accuracy)
    return next(reached, None)


def _with_accuracy(draw: Draw, phase: str, user: Promises | None) -> Example:
    example = _in_a_phase(draw, phase, user)
    f = example["f"]
    # From the largest accuracy that the theorem allows; a user's run does not go as far.
    share = pick(draw, Fraction(1, 10**6), HALF**4, HALF, *(() if user else [Fraction(1, 10**20)]))
    return example | {"epsilon": to_fractions(2 * f.m**3 / f.L**2) * share, "digits": DIGITS}


def _accuracies(user: Promises | None) -> Cases:
    return {phase: built(_with_accuracy, phase, user) for phase in _phases(user)}


@theorem(_accuracies, 30, calls="run")
def newton_step_count(trial: Trial, f: Any, x0: Any, c1: Any, shrink: Any, epsilon: Any) -> None:
    first = 2 * f.m**3 / f.L**2
    trial.assume(float(2 * epsilon / first) <= 1)
    damped = f.value(x0) / bounds.damped_fall(f.m, f.M, f.L, c1, shrink)
    allowed = math.ceil(float(damped) + math.log2(math.log2(float(first / epsilon))))
    enough = {"tol": root(2 * f.m * epsilon)}  # a gradient this small puts f within ε of p*
    path = damped_run(trial, f, x0, min(allowed + 1, _MOST_STEPS), c1=c1, shrink=shrink, **enough)
    trial.assume(size(epsilon) > 100 * path[-1].noise.f)
    taken = steps_to_reach(path, epsilon, allowed)
    trial.assume(taken is not None)
    trial.check("k ≤ (f_0 − p^*)/γ + log_2log_2(ε_0/ε)", taken, allowed)


def _inexact(draw: Draw, forcing: str, user: Promises | None) -> Example:
    example = _near(draw, pick(draw, *_SHAPES), pick(draw, 3, 4))
    if user is not None:
        return example | {"eta": user.eta or HALF}
    eta = Fraction(pick(draw, "1/2", "1/10", "9/10"))
    exact = forcing == "linear" and example["f"].shape == "rational"
    return example | {"eta": eta, "forcing": forcing, "digits": None if exact else DIGITS}


def _forcings(user: Promises | None) -> Cases:
    names = ("linear",) if user else ("linear", "superlinear", "quadratic")
    return {f"{forcing}-forcing": built(_inexact, forcing, user) for forcing in names}


@theorem(_forcings, 30, calls="run", limit=True)
def inexact_newton_rate(trial: Trial, f: Any, x0: Any, eta: Any, forcing: str = "linear") -> None:
    options = {"line_search": "fixed", "forcing": forcing, "eta": eta}
    steps = 1 if trial.exact else 3
    for here, there in running.run(trial, f, x0, "newton-cg", steps, **options).steps():
        length = root(square(here.g))
        share = min(eta, {"linear": eta, "superlinear": root(length), "quadratic": length}[forcing])
        residual = root(square(f.hessian(here.x) * (there.x - here.x) + here.g))
        trial.check("‖Hs + g‖ ≤ η_k‖g‖", residual, share * length, noise=here.noise.g, aside=True)
        bound = share * length + f.L * ((1 + share) * length / f.m) ** 2 / 2
        relation = "‖g^+‖ ≤ η_k‖g‖ + L(1 + η_k)^2‖g‖^2/(2m^2)"
        trial.check(relation, root(square(there.g)), bound, noise=here.noise.g)
