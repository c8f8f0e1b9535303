"""The options of the methods, for every command that takes a method."""

from symopt.cli.options import Row
from symopt.methods.catalogue import LINE_SEARCHES, METHODS

METHOD: tuple[Row, ...] = (
    ("--method", "M", f"One of: {', '.join(METHODS)}."),
    ("--line-search", "R", f"One of: {', '.join(LINE_SEARCHES)}."),
    ("--tol", "T", "Stop when the gradient's norm is at most T.  [default: 1e-6]"),
    ("--steps", "N", "Do at most N iterations."),
    ("--step", "T", "The fixed step, or the first trial step."),
    ("--c1", "C", "Sufficient decrease.  [default: 1e-4]"),
    ("--c2", "C", "Wolfe curvature.  [default: 0.9; 0.1 for cg and dfp]"),
    ("--shrink", "B", "The backtracking factor.  [default: 1/2]"),
    ("--whole-line", None, "Let an exact search take negative steps too."),
    ("--norm", "1|2|P", "steepest: the norm; P is a matrix."),
    ("--unit-direction", None, "steepest: scale each direction to length 1."),
    ("--stop-rule", "gradient|decrement", "Newton methods: what --tol bounds."),
    ("--epsilon", "E", "modified-newton: the shift, else it is chosen."),
    ("--forcing", "linear|superlinear|quadratic", "The accuracy of inner CG."),
    ("--eta", "E", "The largest forcing term.  [default: 1/2]"),
    ("--beta", "fletcher-reeves|polak-ribiere", "cg: the coefficient."),
    ("--restart", "N", "cg: restart every N steps."),
    ("--directions", "D1;D2", "cg: use these conjugate directions."),
    ("--h0", "H", "dfp, bfgs, sr1: the first inverse Hessian.  [default: I]"),
    ("--memory", "M", "lbfgs: the pairs kept.  [default: 10]"),
    ("--interval", "A,B", "golden: the first interval."),
    ("--ratio", "exact|0.618", "golden: the ratio."),
)
