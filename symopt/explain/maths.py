"""Mathematics as a small tree that no output format owns, and builders that add the brackets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Atom:
    """A name is italic and a word upright; an operator is spaced and a sign is not."""

    text: str
    kind: Literal["name", "word", "number", "operator", "sign"]


@dataclass(frozen=True)
class Row:
    items: tuple[Math, ...]


@dataclass(frozen=True)
class Fraction:
    above: Math
    below: Math


@dataclass(frozen=True)
class Script:
    base: Math
    sub: Math | None = None
    sup: Math | None = None


@dataclass(frozen=True)
class Fenced:
    body: Math
    left: str = "("
    right: str = ")"


@dataclass(frozen=True)
class Radical:
    body: Math


@dataclass(frozen=True)
class Column:
    entries: tuple[Math, ...]


@dataclass(frozen=True)
class Grid:
    rows: tuple[tuple[Math, ...], ...]


Math = Atom | Row | Fraction | Script | Fenced | Radical | Column | Grid

MINUS, DOT, COMMA = Atom("−", "sign"), Atom("·", "sign"), Atom(",", "sign")
ROUGHLY = Atom("≈", "sign")
_SAFE_NEIGHBOURS = "xyzw"  # no run of these letters spells a function or a Greek name


def operator(text: str) -> Atom:
    return Atom(text, "operator")


def number(value: int | str) -> Math:
    text = str(value)
    digits = Atom(text.removeprefix("-"), "number")
    return row(MINUS, digits) if text.startswith("-") else digits


def items_of(math: Math) -> tuple[Math, ...]:
    return math.items if isinstance(math, Row) else (math,)


def row(*parts: Math) -> Math:
    items = tuple(item for part in parts for item in items_of(part))
    return items[0] if len(items) == 1 else Row(items)


def listed(entries: Iterable[Math]) -> Math:
    return row(*[part for entry in entries for part in (COMMA, entry)][1:])


def is_operator(math: Math) -> bool:
    return isinstance(math, Atom) and math.kind == "operator"


def is_sum(math: Math) -> bool:
    return any(map(is_operator, items_of(math)))


def is_negative(math: Math) -> bool:
    return items_of(math)[0] == MINUS


def is_number(math: Math) -> bool:
    return isinstance(math, Atom) and math.kind == "number"


def negated(math: Math) -> Math:
    return row(MINUS, Fenced(math) if is_sum(math) or is_negative(math) else math)


def summed(terms: Sequence[tuple[str, Math]]) -> Math:
    """Each term comes with + or −. One that starts with its own minus sign is bracketed."""
    parts: list[Math] = []
    for sign, term in terms:
        if not parts:
            parts.append(term if sign == "+" else negated(term))
        else:
            fenced = is_negative(term) or (sign == "−" and is_sum(term))
            parts += [operator(sign), Fenced(term) if fenced else term]
    return row(*parts)


def _is_long_name(math: Math | None) -> bool:
    """Such as rate or dose_mg, which would run into a neighbouring letter."""
    if isinstance(math, Script):
        return _is_long_name(math.base) or _is_long_name(math.sub)
    return isinstance(math, Atom) and math.kind == "name" and len(math.text) > 1


def _needs_dot(left: Math, right: Math) -> bool:
    start = right.base if isinstance(right, Script) else right
    if is_number(start) or isinstance(start, Fraction):
        return True
    if _is_long_name(left) or (_is_long_name(right) and not is_number(left)):
        return True
    if isinstance(start, Fenced) and start.left == "(" and not is_sum(start.body):
        return True
    if is_number(left) or isinstance(left, Fraction):
        return isinstance(start, Column) or left == number(1)
    if isinstance(left, Radical) or (isinstance(start, Atom) and start.kind == "word"):
        return True
    if isinstance(left, Script):
        plain = left.sup is None or is_number(left.sup)
        return (not plain and left.base == Atom("e", "word")) or not (
            left.sub is None or isinstance(left.base, Atom) or plain
        )
    if isinstance(left, Atom) and left.kind in ("name", "word"):
        if isinstance(start, Atom) and left.kind == "name":
            return (
                not all(
                    len(t) == 1 and (t in _SAFE_NEIGHBOURS or not t.isascii())
                    for t in (left.text, start.text)
                )
                and left.text.isascii()
            )
        return not isinstance(start, Grid)
    return False


def product(factors: Sequence[Math], *, tight: bool = False) -> Math:
    """`tight` is for vector notation, where neighbouring letters need no dot between them."""
    parts: list[Math] = []
    for factor in factors:
        if len(factors) > 1 and (is_sum(factor) or (is_negative(factor) and parts)):
            factor = Fenced(factor)
        if parts and not tight and _needs_dot(items_of(parts[-1])[-1], items_of(factor)[0]):
            parts.append(DOT)
        parts.append(factor)
    return row(*parts)


def raised(base: Math, exponent: Math) -> Math:
    if isinstance(base, Script) and base.sup is None:
        return Script(base.base, base.sub, exponent)
    items = items_of(base)
    if (
        len(items) == 2
        and isinstance(items[0], Atom)
        and items[0].kind == "word"
        and isinstance(items[1], Fenced)
    ):
        return row(items[0], Script(items[1], sup=exponent))
    scientific = isinstance(base, Atom) and base.kind == "number" and "e" in base.text
    whole = isinstance(base, Atom | Fenced | Grid) and not scientific
    return Script(base if whole else Fenced(base), sup=exponent)
