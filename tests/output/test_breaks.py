import re

import pytest
import sympy

import symopt
from symopt.errors import display_width
from symopt.explain import maths
from symopt.explain.document import Table
from symopt.explain.expressions import Printer
from symopt.explain.formats import breaks, text
from symopt.explain.formats.shapes import shaped, width
from symopt.explain.plain import plain
from symopt.explain.style import Style

SUM = "x + 2y + 3x^2 + 4y^2 + 5x^3 + 6x y^3"


@pytest.mark.parametrize("room", [7, 12, 30])
@pytest.mark.parametrize("display", [True, False])
@pytest.mark.parametrize(
    "formula",
    [
        f"sqrt({SUM})",
        f"y - ({SUM})/(1 + x^2 + y^4)",
        f"x/(y ({SUM}))",
        f"log(x)({SUM})^3/7",
        f"e^(-({SUM})/9)",
        f"2^(({SUM})/9) y",
        f"(({SUM})/(1 + y))^(2/3)",
        f"sin({SUM})^2 + abs(y - ({SUM})^2)",
        f"x/2 + 3/(4y) + x^(1/3) + {7**60}y",
    ],
)
def test_broken_mathematics_fits_and_reads_back_as_the_same_value(formula, display, room):
    expression = symopt.Problem(formula).objective
    parts = breaks.pieces(shaped(Printer()(expression), display=display), room)
    assert max(map(width, parts)) <= room
    again = symopt.Problem(plain(maths.row(*parts))).objective
    point = dict(
        zip(sympy.symbols("x y"), (sympy.Rational(3, 7), sympy.Rational(5, 9)), strict=True)
    )
    assert abs((again / expression).subs(point).evalf(40) - 1) < 1e-30


def test_an_exponent_is_typeset_as_a_power_of_ten_and_stays_one_divisor():
    small = maths.number("2.5e-7")
    assert plain(shaped(small)) == "2.5×10⁻⁷"
    assert (
        plain(shaped(maths.row(maths.number(1), maths.Atom("/", "sign"), small))) == "1/(2.5×10⁻⁷)"
    )


def test_a_matrix_of_long_formulas_is_given_entry_by_entry():
    answer = symopt.derive("log(1 + x^2 + y^4)/sqrt(1 + x^2 y^2)").render("latex")
    assert re.findall(r"\[\\nabla\^\{2\}f\(x\)\]_\{(.*?)\}", answer) == [
        "1, 1",
        "1, 2",
        "2, 1",
        "2, 2",
    ]


def test_a_wide_table_goes_on_below_with_its_first_column_and_loses_nothing():
    rows = [[f"r{r}", *(f"{r}{c}" * 8 for c in range(1, 10))] for r in range(4)]
    header, *body = (tuple((cell,) for cell in row) for row in rows)
    table = Table(header, tuple(body))
    parts = list(breaks.table_parts(table, 39))
    assert len(parts) > 1
    assert all(sum(part.widths) <= 39 and part.table.header[0] == ("r0",) for part in parts)
    assert [cell for part in parts for cell in part.table.rows[2][1:]] == list(body[2][1:])
    written = text.write([table], Style())
    assert max(map(len, written.splitlines())) <= 80
    assert set(re.findall(r"\w+", written)) == {cell for row in rows for cell in row}


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_text_keeps_to_80_columns(lang, awkward_blocks):
    lines = text.write(awkward_blocks(lang), Style()).splitlines()
    assert max(map(display_width, lines)) <= 80
