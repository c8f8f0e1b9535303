"""All that the proofs assume. test_lemmas.py evaluates these same relations on examples."""

from sympy import Abs, Implies

from proofs.prover import equal
from symopt.arithmetic.arrays import total
from symopt.formulas.algebra import Coordinate, Dot, Largest, Operation, Solve


class OneNorm(Operation):
    @staticmethod
    def compute(arithmetic, vector):
        return total(map(abs, vector))


def cauchy_schwarz(u, v, A=1):
    """For A ⪰ 0."""
    uu, uv, vv = Dot(u, A * u), Dot(u, A * v), Dot(v, A * v)
    return [uu >= 0, vv >= 0, uv**2 <= uu * vv]


def definite(v, A=1, *, strictly=True, seen_by=()):
    """For A ≻ 0, or A ⪰ 0 unless `strictly`. Where vᵀAv = 0, v is 0 to every vector `seen_by`."""
    square = Dot(v, A * v)
    zero = [Implies(square <= 0, equal(Dot(u, v), 0)) for u in (v, *seen_by)]
    return [square >= 0, *(zero if strictly else ())]


def hoelder(u, v):
    return [OneNorm(v) >= 0, Abs(Dot(u, v)) <= Largest(u) * OneNorm(v)]


def coordinate(g):
    c = Coordinate(g)
    return [equal(Dot(g, c), Largest(g) ** 2), equal(OneNorm(-c), Largest(g))]


def operator_norm(B, norm, v):
    """For ‖B‖ ≤ norm."""
    return [Abs(Dot(v, B * v)) <= norm * Dot(v, v), Dot(B * v, B * v) <= norm**2 * Dot(v, v)]


def spectrum_bounds(H, m, M, v):
    """For 0 ≺ mI ⪯ H ⪯ MI."""
    square, curvature = Dot(v, v), Dot(v, H * v)
    between = [m * square <= curvature, curvature <= M * square]
    dual = Dot(v, Solve(H, v))
    return [*between, M * dual >= square, curvature + m * M * dual <= (m + M) * square]


def taylor_lower(f, moved, g, d, m):
    """For H ⪰ mI everywhere, where `moved` is f(x + d)."""
    return [moved >= f + Dot(g, d) + m * Dot(d, d) / 2]


def taylor_upper(f, moved, g, d, M):
    """For H ⪯ MI everywhere."""
    return [moved <= f + Dot(g, d) + M * Dot(d, d) / 2]


def line_minimum(new_g, d):
    """Where a step t > 0 along d ends at a minimum on that line, with the gradient `new_g`."""
    return [equal(Dot(new_g, d), 0)]


def normal_equations(J, transposed, r, damping, W, fit, v):
    """For the damped least-squares solution `fit` of Jd = r, as any vector v sees it."""
    residual = Dot(v, transposed * (J * fit)) + damping * Dot(v, W * fit) - Dot(v, transposed * r)
    return [equal(residual, 0)]
