"""The shape that mathematics takes in print, and how much room that needs, in ems."""

from __future__ import annotations

from symopt.errors import display_width
from symopt.explain import maths
from symopt.explain.maths import Atom, Column, Fenced, Fraction, Grid, Math, Radical, Row, Script

SLASH, TIMES, THIN_SPACE = Atom("/", "sign"), Atom("×", "sign"), Atom("\u2009", "sign")
TRANSPOSED = Atom("T", "name")
_TALLEST_COLUMN, _TALLEST_GRID = 6, 14
_WIDEST_SLASHED = 12
# Upper estimates for Computer Modern, which is wider than the other usual fonts.
_WIDTHS = (
    dict.fromkeys("0123456789/*", 0.5)
    | dict.fromkeys("abcdeghijklopqrstuvyzλ", 0.56)
    | dict.fromkeys("xnf", 0.62)
    | dict.fromkeys("()[]|′", 0.4)
    | dict.fromkeys("mwMW", 1.1)
    | {".": 0.28, ",": 0.45, "·": 0.73, "×": 1.23, "…": 1.35, "\u2009": 0.17}
)
_OTHER_WIDTH, _OPERATOR_WIDTH, _SCRIPT_SIZE = 0.86, 1.4, 0.8


def shaped(math: Math, *, display: bool = False, small: bool = False) -> Math:
    """Vectors stand upright only in a display; in `small` places, fractions take a slash."""
    small = small or not display

    def inner(part: Math, *, small: bool = small) -> Math:
        return shaped(part, display=display, small=small)

    match math:
        case Atom(text, "number") if "e" in text:
            digits, _, exponent = text.partition("e")
            power = maths.raised(maths.number(10), maths.number(int(exponent)))
            return power if digits == "1" else maths.row(maths.number(digits), TIMES, power)
        case Row(items):
            return _row(items, display, small)
        case Fraction(above, below):
            stacked = Fraction(inner(above, small=True), inner(below, small=True))
            return _slashed(stacked) if small else stacked
        case Script(base, sub, sup):
            body = inner(base)
            low, high = (None if part is None else shaped(part) for part in (sub, sup))
            grown = not isinstance(base, Row | Script) and isinstance(body, Row | Script)
            return Script(Fenced(body) if grown else body, low, high)
        case Fenced(body, left, right):
            return Fenced(inner(body), left, right)
        case Radical(body):
            return Radical(inner(body))
        case Column(entries):
            if display and len(entries) <= _TALLEST_COLUMN:
                return Column(tuple(inner(entry, small=True) for entry in entries))
            return lying(Column(tuple(map(shaped, entries))))
        case Grid(rows):
            grid = Grid(tuple(tuple(inner(entry, small=True) for entry in row) for row in rows))
            return grid if len(rows) <= _TALLEST_GRID else lying(grid)
    return math


def spaced(math: Math) -> Math:
    """A bare list gets a full space after each comma, so that 802, 400 is not one number."""
    parts = (
        (item, THIN_SPACE) if item == maths.COMMA else (item,) for item in maths.items_of(math)
    )
    return maths.row(*(item for part in parts for item in part))


def lying(array: Column | Grid) -> Math:
    """A vector as (a, b)ᵀ, and a matrix as the list of its rows."""
    if isinstance(array, Column):
        return Script(Fenced(maths.listed(array.entries)), sup=TRANSPOSED)
    return Fenced(maths.listed(Fenced(maths.listed(row), "[", "]") for row in array.rows), "[", "]")


def _slashed(fraction: Fraction) -> Math:
    above, below = fraction.above, fraction.below
    simple = not (
        maths.is_sum(above)
        or maths.is_negative(above)
        or {SLASH, TIMES} & set(maths.items_of(above))
        or isinstance(below, Row)
        or is_tall(above)
        or is_tall(below)
    )
    line = maths.row(above, SLASH, below)
    return line if simple and width(line) <= _WIDEST_SLASHED else fraction


def _is_break(item: Math | None) -> bool:
    return (
        item is None or item in (maths.COMMA, maths.MINUS, maths.ROUGHLY) or maths.is_operator(item)
    )


def _row(items: tuple[Math, ...], display: bool, small: bool) -> Math:
    parts: list[Math] = []
    for before, item, after in zip((None, *items), items, (*items[1:], None), strict=False):
        part = shaped(item, display=display, small=small)
        slashed_factor = isinstance(item, Fraction) and not (_is_break(before) and _is_break(after))
        if isinstance(part, Row) and (slashed_factor or before == SLASH):
            part = Fenced(part)
        if before is not None and _wants_space(before, item):
            parts.append(THIN_SPACE)
        parts.append(part)
    return maths.row(*parts)


def _wants_space(left: Math, right: Math) -> bool:
    """Whether a word, such as log, would run into its neighbour."""
    ends = [part.base if isinstance(part, Script) else part for part in (left, right)]
    atoms = [end for end in ends if isinstance(end, Atom)]
    if any(atom.kind in ("operator", "sign") for atom in atoms) or isinstance(ends[1], Fenced):
        return False
    return any(atom.kind in ("word", "name") and len(atom.text) > 1 for atom in atoms)


def is_tall(math: Math) -> bool:
    """Whether brackets round it have to grow."""
    match math:
        case Row(items):
            return any(map(is_tall, items))
        case Script(body) | Fenced(body) | Radical(body):
            return is_tall(body)
    return not isinstance(math, Atom)


def text_width(text: str) -> float:
    return sum(0.55 * display_width(c) + 0.25 * (c.isupper() or c in "mw") for c in text)


def width(math: Math | None) -> float:
    match math:
        case Atom(text, "operator"):
            return _OPERATOR_WIDTH * len(text)
        case Atom(text, _):
            return sum(_WIDTHS.get(c) or max(_OTHER_WIDTH, text_width(c)) for c in text)
        case Row(items):
            return sum(map(width, items))
        case Fraction(above, below):
            return max(width(above), width(below)) + 0.45
        case Script(base, sub, sup):
            return width(base) + _SCRIPT_SIZE * max(width(sub), width(sup)) + 0.06
        case Fenced(body):
            return width(body) + (1.9 if is_tall(body) else 0.9)
        case Radical(body):
            return width(body) + 1.05
        case Column(entries):
            return max(map(width, entries)) + 2.1
        case Grid(rows):
            return sum(max(map(width, column)) + 1 for column in zip(*rows, strict=True)) + 1.1
    return 0
