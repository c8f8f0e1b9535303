"""Mathematics as one line of Unicode text."""

from __future__ import annotations

from symopt.explain import maths
from symopt.explain.document import Line
from symopt.explain.maths import Atom, Column, Fenced, Fraction, Grid, Math, Radical, Row, Script

_RAISED = dict(zip("0123456789+−()Tknj", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵀᵏⁿʲ", strict=True))
_LOWERED = dict(zip("0123456789+−kijn", "₀₁₂₃₄₅₆₇₈₉₊₋ₖᵢⱼₙ", strict=True))
_SIGNS = (maths.MINUS, maths.operator("+"), maths.operator("−"))
_BREAKS = (maths.COMMA, maths.MINUS, maths.ROUGHLY)


def plain(math: Math) -> str:
    match math:
        case Atom(text, "operator"):
            return f" {text} "
        case Atom(text, _):
            return ", " if math == maths.COMMA else text
        case Row(items):
            return "".join(plain(item) for item in with_fenced_fractions(items))
        case Fraction(above, below):
            unsigned = maths.items_of(above)[maths.is_negative(above) :]
            stacked = maths.is_sum(above) or (
                len(unsigned) == 1 and isinstance(unsigned[0], Fraction)
            )
            return f"{plain(Fenced(above) if stacked else above)}/{_unit(below)}"
        case Script(base, sub, sup):
            return plain(base) + _script(sub, "_", _LOWERED) + _script(sup, "^", _RAISED)
        case Fenced(body, left, right):
            return left + plain(body) + right
        case Radical(body):
            simple = isinstance(body, Atom) or (isinstance(body, Script) and body.sup is None)
            return "√" + plain(body if simple else Fenced(body))
        case Column(entries):
            return f"({', '.join(map(plain, entries))})ᵀ"
        case Grid(rows):
            return "[" + ", ".join(f"[{', '.join(map(plain, row))}]" for row in rows) + "]"


def plain_line(line: Line) -> str:
    return "".join(part if isinstance(part, str) else plain(part) for part in line)


def with_fenced_fractions(items: tuple[Math, ...]) -> list[Math]:
    """On one line a fraction needs brackets wherever it is a factor."""
    apart = [True, *(maths.is_operator(item) or item in _BREAKS for item in items), True]
    found = list(items)
    for i, item in enumerate(items):
        if not isinstance(item, Fraction):
            continue
        if not (apart[i] and apart[i + 2]):
            found[i] = Fenced(item)
        elif i and items[i - 1] in _SIGNS and maths.is_negative(item.above):
            found[i] = Fraction(Fenced(item.above), item.below)
    return found


def _unit(math: Math) -> str:
    items = maths.items_of(math)
    call = (
        len(items) == 2
        and isinstance(items[0], Atom)
        and items[0].kind == "word"
        and isinstance(items[1], Fenced)
    )
    return plain(Fenced(math) if isinstance(math, Row | Fraction) and not call else math)


def _script(script: Math | None, mark: str, small: dict[str, str]) -> str:
    if script is None:
        return ""
    text = plain(script)
    if text == "*":
        return text
    if all(character in small for character in text.replace(" ", "")):
        return "".join(small[character] for character in text.replace(" ", ""))
    bare = isinstance(script, Fenced) or (isinstance(script, Atom) and mark == "_")
    return mark + (text if bare else f"({text})")
