"""Shaped mathematics in MathML Core, which browsers display without scripts."""

from __future__ import annotations

from html import escape

from symopt.explain import maths
from symopt.explain.formats.shapes import THIN_SPACE, TIMES, is_tall
from symopt.explain.maths import Atom, Column, Fenced, Fraction, Grid, Math, Radical, Row, Script

_INFIX, _TIGHT = ' form="infix"', ' lspace="0" rspace="0"'
_SIGNS = {
    THIN_SPACE: '<mspace width="0.17em"></mspace>',
    maths.COMMA: "<mo>,</mo>",
    maths.DOT: '<mo lspace="0.17em" rspace="0.17em">⋅</mo>',
    TIMES: '<mo lspace="0.17em" rspace="0.17em">×</mo>',
    Atom("*", "sign"): f"<mo{_TIGHT}>∗</mo>",
}


def text(words: str) -> str:
    return escape("".join(c if c.isprintable() else " " for c in words))


def _atom(atom: Atom) -> str:
    content = text(atom.text)
    if atom in _SIGNS:
        return _SIGNS[atom]
    if atom.kind == "number":
        return f"<mn>{content}</mn>"
    if atom.kind == "operator":
        return f"<mo{_INFIX}>{content}</mo>"
    if atom.kind == "sign":
        return f'<mo stretchy="false"{_TIGHT}>{content}</mo>'
    if atom.kind == "word" or "Α" <= atom.text <= "Ω":
        return f'<mi mathvariant="normal">{content}</mi>'
    return f'<mi class="name">{content}</mi>' if len(atom.text) > 1 else f"<mi>{content}</mi>"


def _script(math: Math | None) -> str:
    """Small print has no space round + and −."""
    return "" if math is None else mathml(math).replace(_INFIX, _TIGHT)


def mathml(math: Math) -> str:
    """One element."""
    match math:
        case Atom():
            return _atom(math)
        case Row(items):
            return f"<mrow>{''.join(map(mathml, items))}</mrow>"
        case Fraction(above, below):
            return f"<mfrac>{mathml(above)}{mathml(below)}</mfrac>"
        case Script(base, sub, sup):
            tag = "m" + "sub" * (sub is not None) + "sup" * (sup is not None)
            parts = mathml(base) + _script(sub) + _script(sup)
            return parts if tag == "m" else f"<{tag}>{parts}</{tag}>"
        case Fenced(body, left, right):
            size = "" if is_tall(body) else ' stretchy="false"'
            opener, closer = (f"<mo{size}{_TIGHT}>{text(sign)}</mo>" for sign in (left, right))
            return f"<mrow>{opener}{mathml(body)}{closer}</mrow>"
        case Radical(body):
            return f"<msqrt>{mathml(body)}</msqrt>"
        case Column(entries):
            return mathml(Grid(tuple((entry,) for entry in entries)))
        case Grid(rows):
            # The style sheet draws the brackets: many phones have no font that can stretch them.
            lines = ("".join(f"<mtd>{mathml(entry)}</mtd>" for entry in row) for row in rows)
            table = "".join(f"<mtr>{line}</mtr>" for line in lines)
            return f'<mrow class="matrix"><mtable>{table}</mtable></mrow>'
