"""Which theorem each float implementation is held to, with what it promises."""

from functools import partial

from scipy import optimize

from tests.theory import solvers as s

_BACKTRACKS = {"c1": 0.1, "shrink": 0.8}
_backtracking = partial(s.backtracking, **_BACKTRACKS)
_damped_newton = partial(s.newton, search=_backtracking)
_by_values = {"search": s.by_values}


def _strong_wolfe(fun, jac, x, d):
    return optimize.line_search(fun, jac, x, d, c2=0.4, maxiter=50)[0] or 0.0


CORRECT = [
    ("cauchy-decrease", s.cauchy, {}),
    ("cauchy-decrease", s.steihaug, {}),
    ("cauchy-decrease", s.dogleg, {"definite": True}),
    ("beats-cauchy", s.cauchy, {}),
    ("beats-cauchy", s.steihaug, {}),
    ("beats-cauchy", s.dogleg, {"definite": True}),
    ("beats-cauchy", s.exact_subproblem, {}),
    ("trust-region-optimality", s.exact_subproblem, {}),
    ("armijo", s.backtracking, {"shrink": 0.5}),
    ("armijo", _backtracking, _BACKTRACKS),
    ("armijo", s.wolfe, {}),
    ("wolfe", s.wolfe, {}),
    ("exact-step", s.by_values, {}),
    ("exact-step", s.by_slopes, {}),
    *(("secant-equation", update, {}) for update in (s.bfgs, s.dfp, s.sr1)),
    *(("positive-definite-update", update, {}) for update in (s.bfgs, s.dfp)),
    *(
        (name, partial(run, **search), {})
        for search in ({}, _by_values)
        for run, names in (
            (s.steepest, ("steepest-orthogonality", "zigzag", "kantorovich-rate")),
            (s.steepest, ("steepest-asymptotic-rate", "gradient-linear-rate")),
            (s.conjugate_gradients, ("cg-conjugacy", "cg-termination", "fletcher-reeves")),
            (s.quasi_newton, ("quasi-newton-termination",)),
        )
        for name in names
    ),
    ("gradient-linear-rate", partial(s.steepest, search=_backtracking), _BACKTRACKS),
    ("gradient-convergence", partial(s.steepest, search=_backtracking), _BACKTRACKS),
    ("gradient-convergence", partial(s.steepest, search=s.wolfe), {}),
    ("fletcher-reeves", partial(s.conjugate_gradients, search=_strong_wolfe), {"c2": 0.4}),
    *((f"newton-{name}", s.newton, {}) for name in ("one-step", "contraction", "quadratic-rate")),
    ("newton-affine-invariance", _damped_newton, {}),
    ("newton-affine-invariance", s.newton, {}),
    ("newton-two-phases", _damped_newton, _BACKTRACKS),
    ("newton-step-count", _damped_newton, _BACKTRACKS),
    ("self-concordant-newton", _damped_newton, _BACKTRACKS),
    ("modified-newton-descent", s.modified_newton, {}),
    ("inexact-newton-rate", s.newton_cg, {}),
    ("trust-region-convergence", s.trust_region, {}),
]

PLANTED = [
    (name, function, bug, promises)
    for name, function, bugs, promises in (
        ("cauchy-decrease", s.cauchy, "dropped-curvature-test ignored-radius wrong-sign", {}),
        ("cauchy-decrease", s.cauchy, "squared-norm always-to-boundary", {}),
        ("beats-cauchy", s.dogleg, "clipped-newton other-root", {"definite": True}),
        ("beats-cauchy", s.steihaug, "dropped-curvature-test stops-at-negative-curvature", {}),
        (
            "trust-region-optimality",
            s.exact_subproblem,
            "missed-hard-case multiplier-from-zero",
            {},
        ),
        ("armijo", s.backtracking, "wrong-sign any-decrease shrinks-once", {}),
        ("armijo", s.backtracking, "one-shrink-too-many", {"shrink": 0.5}),
        ("wolfe", s.wolfe, "dropped-curvature-test", {}),
        ("exact-step", s.by_slopes, "only-up-to-one", {}),
        ("secant-equation", s.bfgs, "s-and-y-swapped missing-transpose", {}),
        ("secant-equation", s.dfp, "elementwise-product", {}),
        ("positive-definite-update", s.bfgs, "dropped-term wrong-sign", {}),
        ("steepest-orthogonality", s.steepest, "short-steps", {}),
        ("newton-one-step", s.newton, "diagonal-only regularised", {}),
        ("newton-quadratic-rate", s.newton, "stale-hessian", {}),
        ("cg-termination", s.conjugate_gradients, "unsquared-beta", {}),
        ("quasi-newton-termination", s.quasi_newton, "stale-gradient", {}),
        ("trust-region-convergence", s.trust_region, "never-shrinks accepts-every-step", {}),
    )
    for bug in bugs.split()
]


def label(function):
    if not isinstance(function, partial):
        return function.__name__
    search = function.keywords.get("search")
    return function.func.__name__ + (f"+{label(search)}" if search else "")
