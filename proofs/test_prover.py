"""The prover refuses what is not proved, and its algebra agrees with plain matrices."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import ImmutableMatrix, sqrt

from proofs.prover import GeneralMatrix, NotProved, Proof, equal, matrices, scalars, vectors
from symopt import theory
from symopt.formulas.algebra import Dot, Identity, Norm, Outer, Solve
from symopt.formulas.expansion import expand
from symopt.formulas.quasi_newton import bfgs_update

u, v = vectors("u v")
A, B = matrices("A B")
T = GeneralMatrix("T")
a, b = scalars("a b")


def test_contradictory_hypotheses_prove_nothing():
    with pytest.raises(NotProved, match="contradict"):
        Proof([a > 0, a < 0]).show(b > 0)


@pytest.mark.parametrize("claim", [b / a * b / a >= 0, sqrt(a) >= 0, Norm(u) >= 0])
def test_divisions_and_roots_need_a_guard(claim):
    with pytest.raises(NotProved, match="guards"):
        Proof().show(claim)


def test_an_identity_needs_its_denominator_guarded():
    left = Dot(u / Dot(u, v), v)
    with pytest.raises(NotProved, match="guards"):
        Proof().identity(left, 1)
    Proof([Dot(u, v) > 0]).identity(left, 1)


def test_nothing_is_known_without_a_lemma():
    with pytest.raises(NotProved, match="fails for"):
        Proof().show(Dot(u, v) ** 2 <= Dot(u, u) * Dot(v, v))


def test_a_case_keeps_its_hypotheses_to_itself():
    proof = Proof()
    proof.case(equal(a, 1)).show(a > 0)
    with pytest.raises(NotProved):
        proof.show(a > 0)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (A * B * u, B * A * u),
        (Dot(u, T * v), Dot(T * u, v)),
        (Dot(u, A * B * v), Dot(v, A * B * u)),
        (Outer(u, v) * u, Outer(v, u) * u),
    ],
)
def test_what_differs_for_some_matrices_is_no_identity(left, right):
    with pytest.raises(NotProved):
        Proof().identity(left, right)


def by_matrices(node, values):
    if node in values or not node.args:
        return values.get(node, node)
    parts = [by_matrices(argument, values) for argument in node.args]
    match node:
        case Dot():
            return parts[0].dot(parts[1])
        case Outer():
            return parts[0] * parts[1].T
        case Solve():
            return parts[0].solve(parts[1])
        case Identity():
            return ImmutableMatrix.eye(3)
    total = parts[0]
    for part in parts[1:]:
        total = total + part if node.is_Add else total * part if node.is_Mul else total**part
    return total


@settings(max_examples=8, derandomize=True, database=None, deadline=None)
@given(theory.spd_matrices(3), theory.spd_matrices(3), st.integers(1, 4))
def test_multiplying_out_keeps_the_value(first, second, k):
    general = ImmutableMatrix([[1, k, 0], [0, 2, 1], [0, 0, 1]])
    values = {A: first, B: second, T: general, T.transpose_symbol: general.T}
    values |= {u: ImmutableMatrix([1, k, 2]), v: ImmutableMatrix([3, 1, k])}
    for expression in (
        Dot(T * u + Solve(A, v), B * T * v - 2 * u),
        Dot(v, Solve(T.transpose_symbol * A * T, (B + 3 * Identity(B)) * u)),
        Dot(Solve(A + 2 * T * B + Outer(u, v), u), v),
        bfgs_update.of(A, u, v) * B * u,
    ):
        assert by_matrices(expand(expression), values) == by_matrices(expression, values)
