"""Rational symmetric matrices, built from their eigenvalues."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import accumulate
from typing import Any

from hypothesis import strategies as st

from symopt.errors import InputError
from symopt.notation.values import about, read_vector
from symopt.theory.strategies import draws
from symopt.theory.strategies.draws import Draw, Strategy, pick, to_sympy, whole

DEFINITE = ("definite", "repeated-eigenvalues", "ill-conditioned", "bad-scaling")
SYMMETRIC = (*DEFINITE, "indefinite", "singular", "negative-definite", "zero-matrix")
_NEEDS_TWO = ("repeated-eigenvalues", "ill-conditioned", "indefinite")


def spectrum(draw: Draw, size: int, case: str, digits: int = 6) -> list[Fraction]:
    """Rising eigenvalues. Bad scaling and ill conditioning reach about 10 to the `digits`."""
    values = list(accumulate(whole(draw, 1, 5) for _ in range(size)))
    match case:
        case "repeated-eigenvalues":
            index = int(whole(draw, 1, size - 1))
            values[index] = values[index - 1]
        case "ill-conditioned":
            values[-1] *= 10 ** int(whole(draw, (digits + 1) // 2, digits))
        case "bad-scaling":
            scale = draws.power_of_ten(draw, (digits + 1) // 2, digits)
            values = [value * scale for value in values]
        case "indefinite":
            count = int(whole(draw, 1, size - 1))
            values = [-whole(draw, 1, 9) for _ in range(count)] + values[count:]
        case "singular":
            count = int(whole(draw, 1, max(1, size - 1)))
            values[:count] = [Fraction(0)] * count
        case "negative-definite":
            values = [-value for value in values]
        case "zero-matrix":
            values = [Fraction(0)] * size
    return sorted(values)


def symmetric(draw: Draw, size: int, case: str, digits: int = 6) -> Any:
    values = spectrum(draw, size, case, digits)
    return draws.rotated(values[:: pick(draw, 1, -1)], draws.rotation(draw, size))


def sizes_and_cases(
    size: int | None,
    case: str | None,
    known: Iterable[str],
    needs_two: Collection[Any] = _NEEDS_TWO,
) -> Strategy:
    """Checks both arguments at once, as Hypothesis would only at the first draw."""
    possible = [name for name in known if size != 1 or name not in needs_two or name == case]
    return st.tuples(draws.sizes(size, 2 if case in needs_two else 1), draws.cases(case, possible))


def _matrices(size: int | None, given: Any, case: str | None, known: tuple[str, ...]) -> Strategy:
    if given is None:
        return _from_case(sizes_and_cases(size, case, known))
    if case is not None:
        raise InputError("give a spectrum or a case, not both")
    with about("spectrum"):
        values = read_vector(given, size=size)
        if not all(value.is_Rational for value in values):
            raise InputError("the eigenvalues must be rational")
        if known is DEFINITE and min(values) <= 0:
            raise InputError("the matrix must be positive definite")
    draws.sizes(len(values))
    return _from_spectrum(list(draws.to_fractions(values)))


@st.composite
def _from_case(draw: Draw, kinds: Strategy) -> Any:
    return to_sympy(symmetric(draw, *draw(kinds)))


@st.composite
def _from_spectrum(draw: Draw, values: list[Fraction]) -> Any:
    shuffled = draw(st.permutations(values))
    return to_sympy(draws.rotated(shuffled, draws.rotation(draw, len(values))))


def spd_matrices(
    size: int | None = None, *, spectrum: Any = None, case: str | None = None
) -> Strategy:
    """Rational positive definite matrices with rational eigenvalues: `spectrum`, if it is given.

    Cases: definite, repeated-eigenvalues, ill-conditioned, bad-scaling.
    """
    return _matrices(size, spectrum, case, DEFINITE)


def symmetric_matrices(
    size: int | None = None, *, spectrum: Any = None, case: str | None = None
) -> Strategy:
    """As `spd_matrices`, with the cases indefinite, singular, negative-definite and zero-matrix."""
    return _matrices(size, spectrum, case, SYMMETRIC)
