"""The tests and trial steps of the line searches."""

from __future__ import annotations

from sympy import Abs, Max, Min, sqrt

from symopt.formulas.algebra import Largest, Norm, Roundoff
from symopt.formulas.formula import Scalar, Vector, formula


@formula("b", t="λ")
def armijo_bound(fx: Scalar, c1: Scalar, t: Scalar, slope: Scalar) -> Scalar:
    return fx + c1 * t * slope


@formula("b")
def armijo_slope_bound(c1: Scalar, slope: Scalar) -> Scalar:
    """On a parabola, φ′(λ) at most this is the same as sufficient decrease (Hager and Zhang)."""
    return (2 * c1 - 1) * slope


@formula("b")
def curvature_bound(c2: Scalar, slope: Scalar) -> Scalar:
    return c2 * slope


@formula("b")
def strong_curvature_bound(c2: Scalar, slope: Scalar) -> Scalar:
    return c2 * Abs(slope)


@formula("|a|")
def magnitude(a: Scalar) -> Scalar:
    return Abs(a)


@formula("−a")
def opposite(a: Scalar) -> Scalar:
    return -a


@formula("|a − b|")
def gap(a: Scalar, b: Scalar) -> Scalar:
    return Abs(a - b)


@formula("ν")
def rounding_noise(a: Scalar) -> Scalar:
    """How far rounding may have moved a computed value."""
    return 64 * Roundoff(a) * Abs(a)


@formula("b")
def within_noise(a: Scalar) -> Scalar:
    return a + rounding_noise.of(a)


@formula("ν")
def half_precision(a: Scalar) -> Scalar:
    return sqrt(Roundoff(a)) * Abs(a)


@formula("c")
def change_in_sight(fx: Scalar, value: Scalar, t: Scalar, slope: Scalar) -> Scalar:
    """The larger of the change in f that was found and the one that the slope predicts."""
    return Max(Abs(value - fx), Abs(t * slope))


@formula("δ")
def step_resolution(x: Vector, t: Scalar, d: Vector) -> Scalar:
    """The least change of t that rounded numbers can tell in x + t·d."""
    return 4 * Roundoff(Largest(d)) * (Largest(x) / Largest(d) + t)


@formula("λ", t="λ", shrink="β")
def shrunk_step(t: Scalar, shrink: Scalar) -> Scalar:
    return shrink * t


@formula("λ", t="λ")
def grown_step(t: Scalar) -> Scalar:
    return 4 * t


@formula("λ", t="λ")
def smallest_step(t: Scalar) -> Scalar:
    return t / 10**30


@formula("λ")
def midpoint(a: Scalar, b: Scalar) -> Scalar:
    return (a + b) / 2


@formula("λ", t="λ")
def well_inside(t: Scalar, a: Scalar, b: Scalar) -> Scalar:
    """t, kept a tenth of the bracket away from both its ends."""
    margin = Abs(b - a) / 10
    return Min(Max(t, Min(a, b) + margin), Max(a, b) - margin)


@formula("λ")
def secant_root(a: Scalar, sa: Scalar, b: Scalar, sb: Scalar) -> Scalar:
    return b - sb * (b - a) / (sb - sa)


@formula("λ", t="λ_{k−1}", last_slope="g_{k−1}^Td_{k−1}")
def carried_step(t: Scalar, last_slope: Scalar, slope: Scalar) -> Scalar:
    """The step that predicts the same fall in f as the last one did."""
    return t * last_slope / slope


@formula("λ", t="λ")
def short_step(t: Scalar, d: Vector) -> Scalar:
    """t, or less if that moves further than 1."""
    return Min(t, 1 / Norm(d))


@formula("λ")
def cautious_step(x: Vector, d: Vector) -> Scalar:
    """A first trial that is unlikely to jump over a minimum; growing it is cheap."""
    return Min(1, (1 + Largest(x)) / (10 * Largest(d)))


@formula("b")
def small_share(a: Scalar) -> Scalar:
    return Abs(a) / 1000


@formula("b")
def half(a: Scalar) -> Scalar:
    return Abs(a) / 2


@formula("b", t="λ")
def plunge(t: Scalar, slope: Scalar) -> Scalar:
    """A fall so far beyond what the first slope predicts that only a pole or overflow gives it."""
    return 10**10 * Abs(t * slope)


@formula("b", t="λ")
def mean_slope(fall: Scalar, t: Scalar) -> Scalar:
    return fall / t
