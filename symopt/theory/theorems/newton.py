"""Newton's direction, and its modified form."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic import linear
from symopt.arithmetic.roots import eigenvalues
from symopt.formulas.derived import model_change
from symopt.formulas.descent import half_squared_decrement, newton_direction, squared_decrement
from symopt.theory import running
from symopt.theory.entry import DIGITS, Cases, Example, Promises, built, theorem
from symopt.theory.objective import size
from symopt.theory.strategies import draws, functions, matrices
from symopt.theory.strategies.draws import Draw, pick, to_fractions
from symopt.theory.theorems.common import HALF, constants, is_definite, square, start
from symopt.theory.trial import Trial


def _far_start(draw: Draw) -> Example:
    example = start(draw, "definite", 4)
    return example | {"x0": draws.vector(draw, example["f"].size, nonzero=True) * 10**4}


def _quadratics(_: Promises | None) -> Cases:
    return {**{c: built(start, c, 4) for c in matrices.DEFINITE}, "far-start": built(_far_start)}


@theorem(_quadratics, 60, calls="run", proof="whole")
def newton_one_step(trial: Trial, f: Any, x0: Any) -> None:
    trial.assume(f.m > 0)
    path = running.run(trial, f, x0, "newton", 1)
    if len(path) == 1:
        path.check_finished()
        trial.assume(False)  # the user's tolerance was met at the start
    error = size(x0 - f.centre)
    noise = size(f.M / f.m) * (path[0].noise.x + trial.unit * error)
    trial.check("x_1 = x^*", path[1].x, f.centre, noise=noise, scale=error)


def _changed_variables(draw: Draw, case: str, method: str) -> Example:
    example = start(draw, case)
    return example | {"T": draws.invertible(draw, example["f"].size), "method": method}


@theorem(
    lambda user: {
        "rational": built(_changed_variables, "rational", None if user else "newton"),
        **{
            case: built(_changed_variables, case, None if user else "damped-newton", digits=DIGITS)
            # A user's undamped steps may rightly leave a barrier's domain.
            for case in (("square-root",) if user else ("square-root", "log-barrier"))
        },
    },
    30,
    calls="run",
    proof="whole",
)
def newton_affine_invariance(trial: Trial, f: Any, x0: Any, T: Any, method: str = "") -> None:
    changed, steps = f.composed(T), 1 if trial.exact else 2
    options = {"line_search": "backtracking"} if method == "damped-newton" else {}
    path = running.run(trial, f, x0, method, steps, **options)
    other = running.run(trial, changed, linear.solve(T, x0), method, steps, **options)
    # Later steps amplify the first one's rounding by the changes of the Hessian, without bound.
    for _, (here, there), (same, moved) in zip(range(2), path.steps(), other.steps(), strict=False):
        scale = size(here.x - there.x) + size(here.x - f.centre)
        noise = trial.step_tolerance * scale + size(T) * moved.noise.x
        trial.show(x_k=here.x, x_next=there.x)
        trial.check("Ty_{k+1} = x_{k+1}", T * moved.x, there.x, noise=noise, scale=scale)
        if trial.against is None:
            mine = squared_decrement(here.g, f.hessian(here.x))
            theirs = squared_decrement(same.g, changed.hessian(same.x))
            trial.check("λ(y_k)^2 = λ(x_k)^2", theirs, mine)


def _model(draw: Draw, case: str) -> Example:
    count = pick(draw, 2, 3, 4)
    g, v = (draws.vector(draw, count, nonzero=True) for _ in range(2))
    return {"g": g, "H": matrices.symmetric(draw, count, case), "v": v}


@theorem(
    lambda _: {case: built(_model, case) for case in matrices.DEFINITE},
    60,
    proof="whole",
    lemmas=("cauchy-schwarz",),
)
def newton_decrement(trial: Trial, g: Any, H: Any, v: Any) -> None:
    trial.assume(is_definite(H))
    d, decrement = newton_direction(g, H), squared_decrement(g, H)
    trial.show(d=d)
    trial.check("λ^2 = d^THd", decrement, d.dot(H * d))
    trial.check("m(0) − m(d) = λ^2/2", -model_change(g, H, d), decrement / 2)
    trial.check("−g^Td/2 = λ^2/2", half_squared_decrement(g, d), decrement / 2)
    rival, own = (g.dot(each) ** 2 / each.dot(H * each) for each in (v, d))
    trial.check("(g^Tv)^2/v^THv ≤ (g^Td)^2/d^THd", rival, own)


def on_a_flank(draw: Draw) -> Example:
    """A start on the flank of a well, where the Hessian is indefinite."""
    f = functions.function(draw, 2, "well")
    along = to_fractions(f.rows[0])
    across = type(along)([-along[1], along[0]]) * draws.whole(draw, -3, 3)
    return {"f": f, "x0": to_fractions(f.centre) + along * pick(draw, 1, -1) + across * HALF}


def _modified(draw: Draw, rule: str) -> Example:
    search = {"line_search": rule, "digits": DIGITS if rule == "exact" else None}
    return on_a_flank(draw) | constants(draw, rule) | search


def _modified_cases(user: Promises | None) -> Cases:
    if user is not None:
        return {"negative-curvature": built(on_a_flank), "well": built(start, "well")}
    return {rule: built(_modified, rule) for rule in ("backtracking", "wolfe", "exact")}


@theorem(_modified_cases, 24, calls="run", proof="part", lemmas=("definite",), limit=True)
def modified_newton_descent(trial: Trial, f: Any, x0: Any, **search: Any) -> None:
    path = running.run(trial, f, x0, "modified-newton", 1 if trial.exact else 2, **search)
    for here, there in path.steps():
        s = there.x - here.x
        trial.check("g^Ts < 0", here.g.dot(s), 0, noise=here.noise.f, aside=True)
        trial.check("f^+ < f", there.f, here.f, noise=here.noise.f, aside=True)
        if trial.against is None:
            _check_zoutendijk(trial, f, here, there, **search)
    if trial.against is not None:
        path.check_finished()


def _check_zoutendijk(trial: Trial, f: Any, here: Any, there: Any, **search: Any) -> None:
    shifted = [entry.value for entry in here.entries if entry.key == "shifted_hessian"]
    least, most = eigenvalues(shifted[-1] if shifted else f.hessian(here.x))
    trial.check("λ_1(H + εI) > 0", least, 0, aside=True)
    share = (least / most) ** 2 / f.M
    if "shrink" in search:
        c1 = search["c1"]
        share = c1 * min(1 / most, 2 * search["shrink"] * (1 - c1) * share)
    elif "c2" in search:
        share *= search["c1"] * (1 - search["c2"])
    else:
        share /= 2
    trial.check("f − f^+ ≥ c‖g‖^2", here.f - there.f, share * square(here.g), noise=here.noise.f)
